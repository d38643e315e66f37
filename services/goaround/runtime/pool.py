"""The bus on one machine: a worker process for each lane, each with its own embedded bus.

Solvers run in other processes because only there can one that hangs or crashes be ended
without ending the run.
"""

import time
from collections import deque
from collections.abc import Sequence
from queue import Empty

from goaround.messages.tasks import Answer, Task
from goaround.problem.arrays import Problem
from goaround.runtime import frames
from goaround.runtime.compiling import Compilation, Kernels
from goaround.runtime.lane import Lane, Patience
from goaround.runtime.process import Inbox, WorkerProcess

_PATIENCE = Patience()


class WorkerPool:
    """`wiring` names the function that builds a worker's bus, as `module:function`."""

    def __init__(
        self,
        lanes: int,
        wiring: str,
        kernels: Sequence[Kernels],
        patience: Patience = _PATIENCE,
    ) -> None:
        self._wiring = wiring
        self._kernels = kernels
        self._inbox = Inbox()
        self._lanes = [Lane(self._spawn(), wiring, self._inbox, patience) for _ in range(lanes)]
        self._shared: dict[str, bytes] = {}
        self._ends: dict[str, float] = {}  # by task: when its run's time is up
        self._answers: deque[Answer] = deque()
        self._compilation: Compilation | None = None
        self._compile_began = 0.0
        self._warnings: list[str] = []

    @property
    def compiling(self) -> bool:
        return self._compilation is not None and self._compilation.running

    def share(self, snapshot: str, problem: Problem) -> None:
        self._shared[snapshot] = frames.encode(frames.Share(snapshot=snapshot, problem=problem))

    def send(self, task: Task, seconds_left: float) -> None:
        if self._compilation is None and self._needs_kernels(task):
            self._compile_began = time.monotonic()
            self._compilation = Compilation(self._kernels, self._wiring)
        self._ends[task.id] = self._now() + seconds_left
        self._lanes[task.lane].waiting.append(task)
        self._dispatch()

    def receive(self, timeout: float) -> Answer | None:
        self._follow_compilation()
        self._dispatch()
        if not self._answers:
            self._listen(timeout)
        return self._answers.popleft() if self._answers else None

    def take_warnings(self) -> list[str]:
        warnings, self._warnings = self._warnings, []
        return warnings

    def forget(self) -> None:
        """Drop a run's work but keep the workers. A task in hand runs to its end, unheeded."""
        for lane in self._lanes:
            lane.waiting.clear()
        self._shared.clear()
        self._ends.clear()
        self._answers.clear()

    def close(self) -> None:
        workers = [lane.worker for lane in self._lanes if lane.worker]
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.wait()
        if self._compilation:
            self._compilation.close()

    def _spawn(self) -> WorkerProcess | None:
        try:
            return WorkerProcess(self._wiring, self._inbox)
        except OSError:
            return None  # its lane tries again, and reports it, when there is a task

    def _needs_kernels(self, task: Task) -> bool:
        return any(isinstance(task, kernels.needed_for) for kernels in self._kernels)

    def _now(self) -> float:
        """Like the run's clock, this stands still during the compile."""
        return self._compile_began if self.compiling else time.monotonic()

    def _follow_compilation(self) -> None:
        if self._compilation is None:
            return
        before = self._now()
        self._warnings += self._compilation.poll()
        if not self.compiling:
            pause = time.monotonic() - before
            self._ends = {task: end + pause for task, end in self._ends.items()}

    def _dispatch(self) -> None:
        for lane in self._lanes:
            if lane.ready and not (self.compiling and self._needs_kernels(lane.waiting[0])):
                seconds_left = self._ends.pop(lane.waiting[0].id) - self._now()
                self._keep(lane.start_next(self._shared, seconds_left))

    def _listen(self, timeout: float) -> None:
        try:
            worker, line = self._inbox.get(timeout=max(timeout, 0))
        except Empty:
            pass
        else:
            for lane in self._lanes:
                if lane.worker is worker:  # or it has been replaced, and is not listened to
                    self._keep(lane.hear(line))
        # A worker is not late while its answer may be waiting to be read.
        if self._inbox.empty():
            for lane in self._lanes:
                self._keep(lane.enforce_deadline())

    def _keep(self, answer: Answer | None) -> None:
        if answer is not None:
            self._answers.append(answer)


class WarmPool(WorkerPool):
    """Its workers outlive a run."""

    def close(self) -> None:
        self.forget()

    def shut_down(self) -> None:
        super().close()
