"""The first compile of the kernels: one worker for each package of them, side by side."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from goaround.messages.tasks import Task
from goaround.runtime import frames
from goaround.runtime.process import Inbox, WorkerProcess
from goaround.solving import store

# Seconds. The clock stands still meanwhile, so a compile that hangs must not be waited for.
_PATIENCE = 600


@dataclass(frozen=True, slots=True)
class Kernels:
    package: str  # where their entry points are defined
    module: str  # whose `warm_up` compiles them
    needed_for: tuple[type[Task], ...]


def source_of(package: str) -> Path:
    """A package's folder, found without importing the package."""
    spec = find_spec(package)
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


class Compilation:
    """Compiles those kernels whose machine code is not on disk."""

    def __init__(self, wanted: Iterable[Kernels], wiring: str) -> None:
        self._inbox = Inbox()
        self._due = time.monotonic() + _PATIENCE
        self._workers: list[WorkerProcess] = []
        self._failures: list[str] = []
        for kernels in wanted:
            if not store.is_compiled(source_of(kernels.package)):
                self._start(kernels, wiring)

    @property
    def running(self) -> bool:
        return bool(self._workers)

    def poll(self) -> list[str]:
        """Let go of the workers that have finished, and say what has gone wrong."""
        while not self._inbox.empty():
            worker, line = self._inbox.get()
            if worker in self._workers:
                self._finish(worker, line)
        if self.running and time.monotonic() > self._due:
            self._failures.append(f"it had not ended after {_PATIENCE} s")
            self.close()
        failures, self._failures = self._failures, []
        return [f"compiling the kernels failed: {why}" for why in failures]

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
            worker.wait()
        self._workers.clear()

    def _start(self, kernels: Kernels, wiring: str) -> None:
        try:
            worker = WorkerProcess(wiring, self._inbox)
        except OSError as error:
            self._failures.append(f"no worker could be started ({error.strerror})")
        else:
            worker.send(
                frames.encode(frames.Compile(package=kernels.package, module=kernels.module))
            )
            self._workers.append(worker)

    def _finish(self, worker: WorkerProcess, line: bytes | None) -> None:
        why = frames.Compiled.model_validate_json(line).failure if line else worker.cause_of_death()
        if why:
            self._failures.append(why)
        self._workers.remove(worker)
        worker.kill()
        worker.wait()
