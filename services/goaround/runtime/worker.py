"""A worker process, which hosts all services behind an embedded bus.

    python -P -m goaround.runtime.worker ORDERS_FD REPORTS_FD MODULE:FUNCTION

The function builds the bus. Frames have pipes of their own, so nothing that a solver prints
can get among them.
"""

import ctypes
import os
import pkgutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from queue import SimpleQueue
from typing import BinaryIO

from goaround.messages.base import Snapshots
from goaround.problem.arrays import Problem
from goaround.runtime import frames
from goaround.runtime.compiling import source_of
from goaround.runtime.embedded import EmbeddedBus, give_up
from goaround.runtime.errors import describe
from goaround.solving import store

_PR_SET_PDEATHSIG = 1
_SHORTEST_TASK = 0.05  # seconds; a solver may read a limit of 0 as no limit


def serve(orders: BinaryIO, reports: BinaryIO, wire: Callable[[Snapshots], EmbeddedBus]) -> None:
    problems: dict[str, Problem] = {}
    bus = wire(problems.__getitem__)
    for received, line in _read_ahead(orders):
        order = frames.ORDERS.validate_json(line)
        if isinstance(order, frames.Share):
            problems.clear()  # a worker that serves run after run must not grow
            problems[order.snapshot] = order.problem
            continue
        for report in (
            _solve(bus, order, received) if isinstance(order, frames.Solve) else _compile(order)
        ):
            reports.write(frames.encode(report))
            reports.flush()


def _solve(bus: EmbeddedBus, order: frames.Solve, received: float) -> Iterator[frames.Report]:
    task = order.task()
    try:
        bus.prepare(task)
        yield frames.Started()
        if order.seconds_left is not None:
            # Loading the services took time that the task's author could not know of.
            left = max(order.seconds_left - (time.monotonic() - received), _SHORTEST_TASK)
            task = task.model_copy(update={"seconds": min(task.seconds, left)})
        for answer in bus.publish(task):
            yield frames.Answered(answer=answer)
    except Exception as error:
        yield frames.Answered(answer=give_up(task, describe(error)))


def _compile(order: frames.Compile) -> Iterator[frames.Report]:
    try:
        package = source_of(order.package)
        store.discard_if_damaged(package)
        import_module(order.module).warm_up()
        store.mark_compiled(package)
    except Exception as error:
        yield frames.Compiled(failure=describe(error))
    else:
        yield frames.Compiled()


def _read_ahead(orders: BinaryIO) -> Iterator[tuple[float, bytes]]:
    """Lines with their time of arrival. The pipe's end is noticed even in the midst of a task."""
    lines: SimpleQueue[tuple[float, bytes]] = SimpleQueue()

    def read() -> None:
        for line in orders:
            lines.put((time.monotonic(), line))
        os._exit(0)

    threading.Thread(target=read, daemon=True).start()
    while True:
        yield lines.get()


def _die_with_parent() -> None:
    """The reading thread sees to this too, but not while a solver holds the interpreter lock."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


def main(orders_fd: str, reports_fd: str, wiring: str) -> None:
    _die_with_parent()
    with open(int(orders_fd), "rb") as orders, open(int(reports_fd), "wb") as reports:
        try:
            serve(orders, reports, pkgutil.resolve_name(wiring))
        except BaseException as error:
            # A normal exit would wait to close the pipe that the other thread is reading.
            print(describe(error), file=sys.stderr, flush=True)
            os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
