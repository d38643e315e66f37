"""From the LP to a first fleeting: fix the likeliest types, solve again, and repeat."""

import time

import numpy as np

from goaround.planning.arrays import NONE, Ints
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.options import Say
from goaround.solving.outcome import Outcome, Stop

_WHOLE = 1e-6
_FEW = 30  # split legs that a MIP settles better than rounding does
_ENDGAME = 8.0  # seconds for a MIP that only improves on a fleeting
_LOOSE = (0, 0.3, 0.65)  # shares of the spokes
_CAREFUL, _HASTY = 12, 6  # a step fixes one in so many of the split legs


def dive(
    assignment: Assignment, relaxed: Outcome, seconds: float, gap: float, say: Say, *, hasty: bool
) -> Outcome:
    """The model's bounds are left as they were.

    A `hasty` dive also fixes the legs that stay whole by themselves, so that presolve shrinks each
    LP. A careful one leaves them free, which gives the LP room to mend a bad step.
    """
    model, deadline = assignment.model, time.monotonic() + seconds
    columns = assignment.choices[assignment.choices != NONE]
    lower, upper = model.bounds(columns)
    try:
        if not hasty:  # for a basis to start from
            model.forget_basis()
            model.solve(seconds / 2, interior=True)
        settled = _Descent(assignment, relaxed, gap, hasty).run(deadline - seconds / 5, say)
        # The last steps cost most or lead to a dead end, so free ever more of them for a MIP.
        best = Outcome(Stop.TIME_LIMIT)
        for freed in (0, *(_FEW * 2 ** np.arange(12))):
            kept = np.isin(columns, settled[: max(len(settled) - freed, 0)])
            model.set_bounds(columns, np.where(kept, 1, lower), upper)
            began, start = time.monotonic(), best.values if best.found else None
            allowed = min(deadline - began, _ENDGAME if best.found else seconds / 5)
            outcome = model.solve_integer(allowed, gap=max(gap / 10, 1e-4), start=start)
            if not (best.found or outcome.found) and outcome.stop is Stop.TIME_LIMIT:
                return model.solve_integer(deadline - time.monotonic(), gap=1.0)
            best = outcome if outcome.objective < best.objective else best
            near = best.objective - relaxed.objective <= gap * abs(relaxed.objective)
            if near or not kept.any() or (best.found and time.monotonic() - began > allowed / 3):
                break
        return best
    finally:
        model.set_bounds(columns, lower, upper)


class _Descent:
    def __init__(self, assignment: Assignment, relaxed: Outcome, gap: float, hasty: bool) -> None:
        self.model, self.hasty = assignment.model, hasty
        possible, legs = assignment.choices != NONE, assignment.schedule.legs
        self.columns = assignment.choices[possible]
        self.lower, self.upper = self.model.bounds(self.columns)
        self.share, self.objective = relaxed.values[self.columns], relaxed.objective
        self.dear = max(gap / 5, 5e-4) * abs(relaxed.objective)  # for one step to lose
        self.age = np.zeros(len(self.columns))  # steps for which a column has been 1
        visits = np.bincount(np.r_[legs.origin, legs.destination])
        quieter = visits[legs.origin] < visits[legs.destination]
        spoke = np.zeros(len(possible), np.int64)
        spoke[assignment.group] = np.where(quieter, legs.origin, legs.destination)
        self.spoke = spoke[np.nonzero(possible)[0]]  # by column
        self.random = np.random.default_rng(0)

    def run(self, deadline: float, say: Say) -> Ints:
        """The columns that end at 1, spoke by spoke, in the order that the spokes settled."""
        most, told = len(self.columns), time.monotonic()
        while time.monotonic() < deadline:
            self.age = np.where(self.share > 1 - _WHOLE, self.age + 1, 0)
            split = np.flatnonzero((self.share > _WHOLE) & (self.age == 0))
            if (legs := round(self.share[split].sum())) <= _FEW:
                break
            if time.monotonic() - told > 10:
                told = time.monotonic()
                say(f"rounding: {legs:,} legs are still split between types")
            likely = int(np.count_nonzero(self.share[split] > 0.5 + _WHOLE))
            count = max(min(legs // (_HASTY if self.hasty else _CAREFUL), most, likely), 1)
            step = split[np.argsort(-self.share[split], kind="stable")[:count]]
            stop, most = self._fix(step, 1, deadline), 2 * count
            if stop is Stop.INFEASIBLE and count > 1:
                most = count // 2
                continue
            if stop is Stop.INFEASIBLE:
                stop = self._fix(step, 0, deadline)
            if stop is not Stop.OPTIMAL:
                break
        whole = np.flatnonzero(self.share > 1 - _WHOLE)
        newest = np.full(self.spoke.max() + 1, np.inf)
        used = self.share > _WHOLE
        np.minimum.at(newest, self.spoke[used], self.age[used])
        return np.asarray(
            self.columns[whole[np.lexsort((self.spoke[whole], -newest[self.spoke[whole]]))]]
        )

    def _fix(self, step: Ints, value: int, deadline: float) -> Stop:
        """If a hasty step fails or costs much, the whole legs of ever more spokes are let go."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[step] = upper[step] = value
        turn, best = self.random.random(self.spoke.max() + 1)[self.spoke], Outcome(Stop.TIME_LIMIT)
        for loose in _LOOSE if self.hasty else (1,):
            held = (self.age > 0) & (turn >= loose)
            self.model.set_bounds(self.columns, np.maximum(lower, held), upper)
            if self.hasty:
                self.model.forget_basis()
            outcome = self.model.solve(deadline - time.monotonic(), interior=self.hasty)
            best = best if best.objective < outcome.objective else outcome
            if best.objective - self.objective <= self.dear or outcome.stop is Stop.TIME_LIMIT:
                break
        if best.optimal:
            self.lower, self.upper = lower, upper
            self.share, self.objective = best.values[self.columns], best.objective
        return best.stop
