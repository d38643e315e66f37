"""The solvers in processes of their own, on Apache Kafka and Valkey."""

import signal
from collections import defaultdict
from contextlib import closing
from uuid import uuid4

import pytest
from kafka import KafkaConsumer, TopicPartition

import goaround as library
from goaround.kernels.cache import MemoryCache
from goaround.messages.kernels import KernelResult, KernelSearch, Order, Presence
from goaround.messages.live import DeadLetter, PlanProposal, Progress, RecoveryRequest
from goaround.messages.rounds import Cuts, Proposal, Turns
from goaround.messages.tasks import Answer, RoundTask, SearchTask, SeatingTask
from goaround.problem.compile import compile_problem
from goaround.problem.digest import digest
from goaround.pushback.sweep import push_back
from goaround.runtime.remote.bus import NO_SERVICE, KafkaBus
from goaround.runtime.remote.requests import GROUP
from goaround.runtime.servers.child import free_port
from goaround.runtime.servers.system import System
from goaround.runtime.services import NAMES
from goaround.transport import codec, topics
from goaround.transport.errors import Unreadable
from goaround.transport.publisher import Publisher
from goaround.transport.reader import Reader
from goaround.transport.settings import Connection
from tests.e2e.user import HUB, SMALL, checked_summary, goaround, read_until, running, wait_until

SWAP = SMALL / "tail-swap"
LIVE = (PlanProposal, Progress, DeadLetter)
SOLVING = (Order, Answer, Presence, Proposal, Turns, Cuts, KernelSearch, KernelResult)


class Heard:
    """All that is said from now on, by kind."""

    def __init__(self, connection):
        self._reader = Reader(connection, [t for t in topics.ALL if t is not topics.REQUESTS])
        self._decode = codec.Decoder([*LIVE, *SOLVING])
        self._messages = defaultdict(list)

    def all(self, kind, **fields):
        for record in self._reader.poll(0.1):
            try:
                message = self._decode(record.value)
            except Unreadable:
                continue
            self._messages[type(message)].append(message)
        return [
            message
            for message in self._messages[kind]
            if all(getattr(message, name) == value for name, value in fields.items())
        ]

    def first(self, kind, **fields):
        return wait_until(lambda: self.all(kind, **fields))[0]

    def close(self):
        self._reader.close()


class Direct:
    """A run whose tasks the test chooses."""

    def __init__(self, system, scenario):
        problem = compile_problem(scenario)
        self.first, self.ended = push_back(problem), {}
        self._header = {"run": uuid4().hex, "snapshot": digest(problem)}
        self._publisher = Publisher(system.connection)
        self._bus = KafkaBus(system.connection, self._header["run"], self._publisher, MemoryCache())
        self._bus.share(self._header["snapshot"], problem)

    def send(self, kind, lane=0, seconds=1, **fields):
        task = kind(**self._header, lane=lane, seconds=seconds, **fields)
        self._bus.send(task, 600)
        return task

    def until(self, look):
        def listen_and_look():
            while answer := self._bus.receive(0.02):
                if answer.done:
                    self.ended[answer.task] = answer
            return look()

        return wait_until(listen_and_look)

    def last_answer(self, task):
        return self.until(lambda: self.ended.get(task.id))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._bus.close()
        self._publisher.close()


@pytest.fixture(scope="module")
def system(broker_address, tmp_path_factory):
    connection = Connection(broker_address, prefix=f"test-{uuid4().hex[:8]}.")
    folder = tmp_path_factory.mktemp("solvers")
    with System(folder, connection, workers=2, services=NAMES, restart=False) as started:
        yield started


@pytest.fixture
def heard(system):
    with closing(Heard(system.connection)) as listener:
        yield listener


@pytest.fixture(scope="module")
def hub():
    return library.load(HUB)


def request(system, scenario, seconds, **fields):
    message = RecoveryRequest(run=uuid4().hex, scenario=scenario, time_limit=seconds, **fields)
    with Publisher(system.connection) as publisher:
        publisher.publish(topics.REQUESTS, message, message.key)
    return message.run


def uncommitted(connection):
    partition = TopicPartition(connection.named(topics.REQUESTS.name), 0)
    consumer = KafkaConsumer(
        **connection.client_arguments(), group_id=connection.named(GROUP), enable_auto_commit=False
    )
    with closing(consumer):
        return consumer.end_offsets([partition])[partition] - (consumer.committed(partition) or 0)


def over(connection, monkeypatch):
    monkeypatch.setenv("GOAROUND_TOPIC_PREFIX", connection.prefix)
    return "--kafka", connection.kafka


def test_a_file_scenario_is_solved_to_its_optimum(system, tmp_path, monkeypatch):
    goaround("recover", SWAP, "--out", tmp_path / "plan", *over(system.connection, monkeypatch))
    summary = checked_summary(SWAP, tmp_path / "plan")
    assert (summary["cost"], summary["stopped"], summary["warnings"]) == (2000, "optimal", [])


def test_bad_days_are_recovered_on_the_running_workers(system, tmp_path, monkeypatch):
    _, kafka = over(system.connection, monkeypatch)
    (tmp_path / "rates.csv").write_text("kind,chance,shortest,longest\nlate,0.4,120,120\n")
    options = library.StressOptions(days=2, kafka=kafka, time_limit=60)
    result = library.stress_test(SWAP, options, rates=tmp_path / "rates.csv").result
    assert (result["days"], result["failed_days"]) == (2, [])
    assert 0 < result["plans"][0]["cost"]["mean"] < result["plans"][0]["do_little"]["mean"]


def test_a_round_passes_proposals_turns_and_cuts_between_the_services(system, heard):
    with Direct(system, library.load(SMALL / "crew-swap")) as run:
        task = run.send(RoundTask, seconds=60, round=1, method="integrated", best=run.first)
        answer = run.last_answer(task)
    assert answer.failure is None and answer.solution is not None
    assert heard.first(Turns, task=task.id).proposal.part == "crew"
    for part in ("aircraft", "crew", "passenger"):
        heard.first(Cuts, task=task.id, part=part)


def test_two_lanes_hold_two_workers_and_short_searches_pass_them(system, heard, hub):
    with Direct(system, hub) as run:
        searches = [run.send(SearchTask, lane, 600, start=run.first) for lane in (0, 1)]
        for task in searches:
            run.until(lambda task=task: heard.all(Answer, task=task.id, done=False))
        seated = run.last_answer(run.send(SeatingTask, 2, 4, start=run.first))
        assert seated.failure is None
        run.until(lambda: any(result.arrays for result in heard.all(KernelResult)))
        assert not any(heard.all(Answer, task=task.id, done=True) for task in searches)
    for task in searches:  # the run has ended
        assert heard.first(Answer, task=task.id, done=True).failure == "it was no longer wanted"


def test_better_plans_are_published_until_a_newer_request_supersedes_the_run(system, heard, hub):
    old = request(system, hub, 600, sequence=1)
    heard.first(PlanProposal, run=old)
    with Publisher(system.connection) as publisher:
        publisher.publish(topics.REQUESTS, b"not json")
    assert heard.first(DeadLetter).fault == "unreadable"
    assert not heard.first(PlanProposal, run=old, number=2).final
    new = request(system, library.load(SWAP), 60, sequence=2)
    assert heard.first(PlanProposal, run=new, final=True).cost == 2000
    assert heard.first(Progress, run=old, phase="done").detail == "superseded"
    plans = heard.all(PlanProposal, run=old)
    assert [plan.number for plan in plans] == list(range(1, len(plans) + 1))
    assert [plan.final for plan in plans] == [False] * (len(plans) - 1) + [True]
    assert plans[0].cost > plans[1].cost >= plans[-1].cost
    for plan in (plans[0], plans[-1]):
        verdict = library.audit(hub, plan.plan)
        assert verdict.legal and verdict.cost == plan.cost
    wait_until(lambda: uncommitted(system.connection) == 0)


def test_a_request_that_cannot_be_run_says_why(system, heard):
    run = request(system, library.load(SWAP), -1)
    assert "time limit" in heard.first(Progress, run=run, phase="failed").detail


def test_a_killed_schedule_service_redoes_its_request(system, heard, hub):
    run = request(system, hub, 600)
    heard.first(PlanProposal, run=run)
    system.kill("schedule")
    assert uncommitted(system.connection) >= 1
    system.restart("schedule", wait=False)
    wait_until(lambda: len(heard.all(PlanProposal, run=run, number=1)) == 2)
    later = request(system, library.load(SWAP), 0)
    heard.first(PlanProposal, run=later, final=True)
    wait_until(lambda: uncommitted(system.connection) == 0)


def test_the_task_of_a_killed_worker_fails_and_the_other_goes_on(system, heard, hub):
    with Direct(system, hub) as run:
        searches = [run.send(SearchTask, lane, 600, start=run.first) for lane in (0, 1)]
        for task in searches:
            run.until(lambda task=task: heard.all(Presence, tasks=(task.id,)))
        system.kill("worker-1")
        run.until(lambda: run.ended)
        assert [answer.failure for answer in run.ended.values()] == ["it was lost with its worker"]


def test_a_run_does_without_redis_and_ends_on_ctrl_c(system, tmp_path, monkeypatch):
    options = "--time-limit", 120, *over(system.connection, monkeypatch)
    system.kill("redis")
    other = HUB.with_name("mixed")  # in no cache
    with running("recover", other, "--out", tmp_path / "plan", *options) as command:
        first = read_until(command, r"best cost ([\d,]+)")[1]
        read_until(command, rf"best cost (?!{first})")
        command.send_signal(signal.SIGINT)
        assert command.wait(120) == 0
    summary = checked_summary(other, tmp_path / "plan")
    assert summary["stopped"] == "interrupted" and summary["cost"] < summary["do_little"]["cost"]


def test_with_no_service_a_legal_plan_is_written_and_that_is_said(kafka, tmp_path, monkeypatch):
    done = goaround("recover", SWAP, "--out", tmp_path / "plan", *over(kafka, monkeypatch))
    assert NO_SERVICE in done.stderr
    summary = checked_summary(SWAP, tmp_path / "plan")
    assert NO_SERVICE in summary["warnings"] and summary["cost"] == 35750


def test_a_broker_that_is_not_there_is_named(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    done = goaround("recover", SWAP, "--out", tmp_path / "plan", "--kafka", address, status=4)
    assert f"Kafka at {address} does not answer" in done.stderr
    assert not (tmp_path / "plan").exists()
