"""Real worker processes, hosting a service that misbehaves to order."""

import os
import subprocess
import sys
from contextlib import ExitStack, closing

import psutil
import pytest

from goaround.formats.load import load
from goaround.messages.tasks import ExactTask, SearchTask
from goaround.problem.compile import compile_problem
from goaround.problem.solutions import as_planned
from goaround.runtime.compiling import Kernels
from goaround.runtime.lane import Patience
from goaround.runtime.pool import WorkerPool
from goaround.solving import store
from tests.e2e.user import REPOSITORY, SMALL, has_ended, wait_until
from tests.unit.runtime.fakes import WIRING, Act

PROBLEM = compile_problem(load(SMALL / "tail-swap"))
FLIGHTS = 8


def task(act, *, kind=ExactTask, lane=0, seconds=60, metered=False):
    start = as_planned(PROBLEM)
    return kind(
        run="r", snapshot="s", lane=lane, seconds=seconds, seed=act, start=start, metered=metered
    )


def next_answer(pool):
    return wait_until(lambda: pool.receive(0.05))


def ask(pool, act, seconds_left=600, **fields):
    pool.send(task(act, **fields), seconds_left)
    return next_answer(pool)


@pytest.fixture
def open_pool(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # so that the repository, where the fakes are, is passed on
    with ExitStack() as stack:

        def opened(lanes=1, kernels=None, **patience):
            pool = WorkerPool(lanes, WIRING, kernels or (), Patience(**patience))
            pool.share("s", PROBLEM)
            return stack.enter_context(closing(pool))

        yield opened


def test_each_lane_keeps_a_worker_of_its_own_outside_our_process_group(open_pool):
    pool = open_pool(lanes=2)
    first, second, again = (ask(pool, Act.TELL_PID, lane=lane).cost for lane in (0, 1, 0))
    assert first == again != second
    assert os.getpgid(first) != os.getpgrp()
    pool.close()
    assert has_ended(first) and has_ended(second)


def test_no_clock_cuts_a_metered_task_and_it_says_what_it_spent(open_pool):
    pool = open_pool(grace=0)
    reply = ask(pool, Act.DAWDLE, seconds_left=0, seconds=0.1, metered=True)
    assert (reply.failure, reply.spent) == (None, 0.1)
    assert "overran" in ask(pool, Act.DAWDLE, seconds=0.1).failure


def test_tasks_of_one_lane_are_answered_in_order(open_pool):
    pool = open_pool()
    tasks = [task(Act.COUNT_FLIGHTS) for _ in range(3)]
    for each in tasks:
        pool.send(each, 600)
    assert [next_answer(pool).task for _ in tasks] == [each.id for each in tasks]


@pytest.mark.parametrize(
    ("act", "why"),
    [
        (Act.RAISE, "ZeroDivisionError: no seats"),
        (Act.CRASH, "signal 9"),
        (Act.EXIT, "status 7: out of licences"),
    ],
)
def test_a_failure_is_answered_and_the_lane_goes_on(open_pool, act, why):
    pool = open_pool()
    failed = ask(pool, act)
    assert failed.done and why in failed.failure
    assert ask(pool, Act.COUNT_FLIGHTS).cost == FLIGHTS


def test_a_worker_that_overruns_is_killed_after_its_early_answer_is_heard(open_pool):
    pool = open_pool(grace=1)
    hung = ask(pool, Act.HANG, seconds=0.1).cost
    assert "overran" in next_answer(pool).failure
    assert has_ended(hung)
    assert ask(pool, Act.COUNT_FLIGHTS).cost == FLIGHTS


def test_what_a_solver_prints_reaches_neither_the_frames_nor_the_screen(open_pool, capfd):
    assert ask(open_pool(), Act.CHATTER).cost == FLIGHTS
    assert capfd.readouterr() == ("", "")


def test_a_task_is_cut_to_the_time_that_its_run_has_left(open_pool):
    assert ask(open_pool(), Act.TELL_SECONDS, seconds=500, seconds_left=100).cost <= 100


def test_modules_in_the_current_directory_are_not_imported(open_pool, tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the wrong numpy')")
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])
    assert ask(open_pool(), Act.COUNT_FLIGHTS).cost == FLIGHTS


def test_a_worker_that_cannot_be_started_fails_its_task(open_pool, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    assert "no worker could be started" in ask(open_pool(), Act.COUNT_FLIGHTS).failure


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a solver has to return first")
def test_a_busy_worker_dies_with_a_parent_that_is_killed(tmp_path):
    script = (
        "from tests.unit.runtime.test_pool import *\n"
        "pool = WorkerPool(1, WIRING, ()); pool.share('s', PROBLEM)\n"
        "print(ask(pool, Act.SPIN).cost, flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(REPOSITORY)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        try:
            assert wait_until(lambda: has_ended(worker.pid))
        finally:
            if not has_ended(worker.pid):
                worker.kill()


@pytest.fixture
def toy_kernels(tmp_path, monkeypatch):
    """Writes a package of kernels, with an empty cache, and gives the pool's `kernels`."""
    name = f"toy_{tmp_path.name}"
    package = tmp_path / "source" / name
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    monkeypatch.syspath_prepend(package.parent)
    monkeypatch.setattr(store, "root", lambda: tmp_path / "cache")

    def write(source):
        (package / "code.py").write_text(source)
        return [Kernels(name, f"{name}.code", (SearchTask,))]

    return write


REAL_KERNEL = "from goaround.solving.jit import entry\n@entry\ndef warm_up():\n    return 1\n"


def compiles(pool):
    pool.send(task(Act.COUNT_FLIGHTS, kind=SearchTask), 600)
    compiling = pool.compiling
    assert next_answer(pool).cost == FLIGHTS
    assert not pool.compiling
    return compiling


def test_kernels_are_compiled_once_and_again_only_if_damaged(open_pool, toy_kernels, tmp_path):
    kernels = toy_kernels(REAL_KERNEL)
    assert compiles(open_pool(kernels=kernels))
    assert not compiles(open_pool(kernels=kernels))

    (code,) = tmp_path.glob("cache/**/*.nbc")
    code.write_bytes(code.read_bytes()[:100])
    pool = open_pool(kernels=kernels)
    assert compiles(pool)
    assert pool.take_warnings() == []


def test_only_tasks_that_need_kernels_wait_for_the_compile(open_pool, toy_kernels):
    pool = open_pool(lanes=2, kernels=toy_kernels("import time\ntime.sleep(600)"))
    assert ask(pool, Act.COUNT_FLIGHTS).cost == FLIGHTS
    assert not pool.compiling
    pool.send(task(Act.COUNT_FLIGHTS, kind=SearchTask, lane=0), 600)
    assert ask(pool, Act.COUNT_FLIGHTS, lane=1).lane == 1
    assert pool.compiling and pool.receive(0.2) is None


def test_a_failed_compile_is_a_warning_and_is_tried_again_next_run(open_pool, toy_kernels):
    kernels = toy_kernels("def warm_up():\n    raise OSError('disk full')")
    pool = open_pool(kernels=kernels)
    assert compiles(pool)
    assert pool.take_warnings() == ["compiling the kernels failed: OSError: disk full"]
    assert compiles(open_pool(kernels=kernels))
