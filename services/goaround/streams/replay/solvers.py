"""How an embedded replay answers a request: the legal plans that were found, cheapest first."""

from collections.abc import Callable
from typing import Any, Protocol

from goaround.domain.plan import Plan
from goaround.domain.scenario import Scenario
from goaround.messages.live import RecoveryRequest
from goaround.messages.tasks import RoundTask, SearchTask, Task
from goaround.problem.compile import compile_problem
from goaround.problem.digest import digest
from goaround.problem.plans import to_plan
from goaround.runtime.clock import Clock
from goaround.runtime.first_plan import first_solution
from goaround.runtime.interrupts import Interrupt
from goaround.runtime.keeper import Audited
from goaround.runtime.pool import WarmPool
from goaround.runtime.run import EXIT_SECONDS, Run
from goaround.runtime.settings import Settings
from goaround.runtime.wiring import KERNELS, WIRING

_WARM_UP = 0.2  # seconds for each task, once its services are loaded
_LOADING = 120  # seconds


class Solver(Protocol):
    def __call__(self, request: RecoveryRequest) -> list[Plan]:
        """Raises NoLegalPlan."""


def pushed_back(request: RecoveryRequest) -> list[Plan]:
    """The accepted plan with its delays pushed down the line, and no search."""
    problem = compile_problem(request.scenario)
    return [to_plan(request.scenario, problem, first_solution(request.scenario, problem))]


class Engine:
    """The whole engine, on workers that load their solvers once for all recoveries."""

    def __init__(
        self, settings: Settings, interrupt: Interrupt, note: Callable[[str], None] = print
    ) -> None:
        self._settings = settings
        self._interrupt = interrupt
        self._note = note
        self._pool = WarmPool(settings.workers, WIRING, KERNELS)
        self._warm = False

    def __call__(self, request: RecoveryRequest) -> list[Plan]:
        if not self._warm and self._settings.time_limit:
            self._warm_up(request.scenario)
        found: list[Audited] = []
        # A run sets time aside for ending its workers, which these are spared.
        clock = Clock(self._settings.time_limit + EXIT_SECONDS)
        run = Run(
            request.scenario,
            self._settings,
            self._pool,
            clock,
            self._interrupt,
            on_plan=found.append,
            run_id=request.run,
        )
        for warning in run.solve(at_least=self._settings.time_limit / 2).warnings:
            self._note(f"Warning: {warning}")
        return [audited.plan for audited in reversed(found)]

    def close(self) -> None:
        self._pool.shut_down()

    def _warm_up(self, scenario: Scenario) -> None:
        """Loading takes longer than a short recovery, so none is charged for it."""
        self._warm = True
        problem = compile_problem(scenario)
        first, lanes = first_solution(scenario, problem), self._settings.workers
        header: dict[str, Any] = {"run": "warm", "snapshot": digest(problem), "seconds": _WARM_UP}
        tasks: list[Task] = [SearchTask(**header, lane=n, start=first) for n in range(lanes)]
        tasks += [
            RoundTask(**header, lane=n, round=1, method="integrated", best=first)
            for n in range(lanes)
        ]
        self._pool.share(header["snapshot"], problem)
        for task in tasks:
            self._pool.send(task, _LOADING)
        if self._pool.compiling:
            self._note("Loading the solvers. The first time, they are compiled: about a minute.")
        waiting = {task.id for task in tasks}
        while waiting and not self._interrupt.requested:
            if (answer := self._pool.receive(0.1)) and answer.done:
                waiting.discard(answer.task)
        self._pool.forget()
