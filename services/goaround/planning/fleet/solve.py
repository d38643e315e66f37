"""A whole solution of any model built on an `Assignment`, and a proved bound on the best.

HiGHS alone is slow to find good fleetings. So: solve the LP, dive from it to a first fleeting,
improve that by small MIPs, and only then let HiGHS work on the whole model to lift the bound.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.dive import dive
from goaround.planning.fleet.neighbourhoods import Neighbourhoods
from goaround.planning.options import Say, silent
from goaround.planning.study import NoPlan
from goaround.solving.outcome import Outcome, Stop

Cuts = Callable[[Floats], int]  # adds valid rows that these values break, and says how many

_SMALL = 400  # choices that HiGHS settles at once by itself
_LARGE = 2_000  # rows from which the interior point method is the quicker start
_PATIENCE = 12  # small MIPs in a row that gain next to nothing
IMPOSSIBLE = "no fleeting obeys the aircraft counts, each leg's types and the stations' limits"
_LATE = "no fleeting was found in the time given; allow more seconds"


@dataclass(frozen=True, slots=True, kw_only=True)
class Solution:
    """As the model minimises, `objective` is cost less revenue and `bound` is below it."""

    values: Floats
    fleeting: Ints
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        return gap_of(self.objective, self.bound)


def gap_of(objective: float, bound: float) -> float:
    return max(objective - bound, 0.0) / max(abs(objective), 1e-9)


def best_fleeting(
    assignment: Assignment,
    seconds: float,
    gap: float,
    start: Floats | Ints | None = None,
    say: Say = silent,
    cuts: Cuts | None = None,
) -> Solution:
    """`start` is a fleeting, or a value for every column. Raises NoPlan."""
    search = _Search(assignment, time.monotonic() + seconds, gap, say)
    relaxed = search.relax(cuts)
    is_small = np.count_nonzero(assignment.choices >= 0) <= _SMALL
    around = Neighbourhoods(assignment, relaxed)
    if start is not None:
        whole = start if start.dtype.kind == "i" else assignment.fleeting(np.asarray(start, float))
        search.keep(around.complete(np.asarray(whole, np.int64), max(search.left / 2, 1)))
    if relaxed.optimal and not is_small:
        for hasty, enough in ((True, gap), (False, 1.5 * gap)):
            if not search.done and search.reached > enough:
                say(f"rounding the linear program {'quickly' if hasty else 'in small steps'}")
                allowed = search.left * (0.7 if search.best.found else 1)
                search.keep(dive(assignment, relaxed, allowed, gap, say, hasty=hasty))
                search.improve(around, _PATIENCE, 0.4)
    if not search.done:
        search.branch(1.0 if is_small or not search.best.found else 0.7)
    if not is_small:
        search.improve(around, 10**9, 1.0)
    best = search.best
    if not best.found:
        raise NoPlan(_LATE)
    return Solution(
        values=best.values,
        fleeting=assignment.fleeting(best.values),
        objective=best.objective,
        bound=min(search.bound, best.objective),
    )


class _Search:
    def __init__(self, assignment: Assignment, deadline: float, gap: float, say: Say) -> None:
        self.assignment, self.model = assignment, assignment.model
        self.deadline, self.gap, self.say = deadline, gap, say
        self.best, self.bound = Outcome(Stop.TIME_LIMIT), -np.inf
        self.proved = False

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def reached(self) -> float:
        return gap_of(self.best.objective, self.bound) if self.best.found else np.inf

    @property
    def done(self) -> bool:
        return self.proved or self.left <= 0 or self.reached <= self.gap + 1e-9

    def keep(self, outcome: Outcome) -> None:
        if outcome.found and outcome.objective < self.best.objective:
            self.best = outcome

    def relax(self, cuts: Cuts | None) -> Outcome:
        model, enough = self.model, self.left * 0.7
        self.say(f"solving the linear program: {model.rows:,} rows, {model.columns:,} columns")
        relaxed = model.solve(self.left, interior=model.rows > _LARGE)
        if relaxed.stop is Stop.FAILED:
            relaxed = model.solve(self.left)
        while relaxed.optimal and cuts and self.left > enough and cuts(relaxed.values):
            self.say(f"tightening the bound of {abs(relaxed.objective):,.0f}")
            before, tighter = relaxed.objective, model.solve(self.left / 2)
            relaxed = tighter if tighter.optimal else relaxed
            if gap_of(relaxed.objective, before) <= max(self.gap / 20, 1e-6):
                break
        if relaxed.stop is Stop.INFEASIBLE:
            raise NoPlan(IMPOSSIBLE)
        self.bound = relaxed.bound
        return relaxed

    def improve(self, around: Neighbourhoods, patience: int, share: float) -> None:
        """Until `patience` tries in a row gain little, or this share of the time left is spent."""
        reserve, idle, told = self.left * (1 - share), 0, np.inf
        while self.best.found and not self.done and idle < patience and self.left > reserve:
            if told - self.left > 10:
                told = self.left
                self.say(f"improving the fleeting, which is within {self.reached:.2%} of the bound")
            before = self.reached
            self.keep(around.search(self.best, self.left - reserve))
            idle = 0 if self.reached < before - (before - self.gap) / 50 else idle + 1

    def branch(self, share: float) -> None:
        seconds = self.left * share
        self.say(f"branching on the whole model, for up to {seconds:,.0f} s")
        start = self.best.values if self.best.found else None
        outcome = self.model.solve_integer(seconds, gap=self.gap, start=start)
        if outcome.stop is Stop.INFEASIBLE and start is None:
            raise NoPlan(IMPOSSIBLE)
        self.keep(outcome)
        self.bound, self.proved = max(self.bound, outcome.bound), outcome.optimal
