"""From the LP to a first fleeting: fix the likeliest types, solve again, and repeat."""

import time

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.options import Say
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome, Stop

_WHOLE = 1e-6
_FEW = 30  # split legs that a MIP settles better than rounding does
_ENDGAME = 8.0  # seconds for a MIP that only improves on a fleeting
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
        descent = _Descent(model, columns, relaxed.values[columns], lower.copy(), upper.copy())
        settled = descent.run(deadline - seconds / 5, hasty, say)
        # The last steps cost most or lead to a dead end, so free ever more of them for a MIP.
        best = Outcome(Stop.TIME_LIMIT)
        for freed in (0, *(_FEW * 2 ** np.arange(7))):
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
    def __init__(
        self, model: LinearModel, columns: Ints, share: Floats, lower: Floats, upper: Floats
    ) -> None:
        self.model, self.columns, self.share = model, columns, share
        self.lower, self.upper = lower, upper
        self.age = np.zeros(len(columns))  # steps for which a column has been 1

    def run(self, deadline: float, hasty: bool, say: Say) -> Ints:
        """The columns that end at 1, those that have been so the longest first."""
        most, told = len(self.columns), time.monotonic()
        while (left := deadline - time.monotonic()) > 0:
            self.age = np.where(self.share > 1 - _WHOLE, self.age + 1, 0)
            split = np.flatnonzero((self.share > _WHOLE) & (self.age == 0))
            if (legs := round(self.share[split].sum())) <= _FEW:
                break
            if time.monotonic() - told > 10:
                told = time.monotonic()
                say(f"rounding: {legs:,} legs are still split between types")
            likely = np.count_nonzero(self.share[split] > 0.5 + _WHOLE)
            count = max(min(legs // (_HASTY if hasty else _CAREFUL), most, likely), 1)
            step = split[np.argsort(-self.share[split], kind="stable")[:count]]
            stop, most = self._try(step, 1, hasty, left), 2 * count
            if stop is Stop.INFEASIBLE and count > 1:
                most = count // 2
                continue
            if stop is Stop.INFEASIBLE:
                stop = self._try(step, 0, hasty, left)
            if stop is not Stop.OPTIMAL:
                break
        whole = np.flatnonzero(self.share > 1 - _WHOLE)
        return self.columns[whole[np.argsort(-self.age[whole], kind="stable")]]

    def _try(self, step: Ints, value: int, hasty: bool, seconds: float) -> Stop:
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[step] = upper[step] = value
        self.model.set_bounds(self.columns, np.maximum(lower, hasty & (self.age > 0)), upper)
        if hasty:
            self.model.forget_basis()
        outcome = self.model.solve(seconds, interior=hasty)
        if outcome.optimal:
            self.lower, self.upper, self.share = lower, upper, outcome.values[self.columns]
        return outcome.stop
