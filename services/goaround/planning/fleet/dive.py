"""From the LP to a first fleeting: fix the likeliest types, solve again warm, and repeat."""

import time

import numpy as np

from goaround.planning.arrays import NONE, Ints
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.options import Say
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome, Stop

_WHOLE = 1e-6
_FEW = 60  # split legs that a MIP settles better than rounding does
_STEPS = 12  # a step fixes one in so many of the split legs


def dive(assignment: Assignment, relaxed: Outcome, seconds: float, gap: float, say: Say) -> Outcome:
    """The model's bounds are left as they were."""
    model, deadline = assignment.model, time.monotonic() + seconds
    columns = assignment.choices[assignment.choices != NONE]
    lower, upper = model.bounds(columns)
    try:
        settled = _descend(model, columns, relaxed, deadline - seconds / 3, say)
        # Rounding can lead to a dead end, so free ever more of the legs that settled last.
        for freed in (0, *(_FEW * 2 ** np.arange(6))):
            kept = np.isin(columns, settled[: max(len(settled) - freed, 0)])
            model.set_bounds(columns, np.where(kept, 1, lower), upper)
            outcome = model.solve_integer((deadline - time.monotonic()) / 2, gap=max(gap / 4, 1e-4))
            if outcome.found or not kept.any() or time.monotonic() > deadline:
                break
        return outcome
    finally:
        model.set_bounds(columns, lower, upper)


def _descend(
    model: LinearModel, columns: Ints, relaxed: Outcome, deadline: float, say: Say
) -> Ints:
    """The columns that end at 1, those that have been so the longest first.

    Columns that are 1 by themselves are not fixed, which leaves the LP room to mend a bad step.
    """
    share, age = relaxed.values[columns], np.zeros(len(columns))
    most, told = len(columns), time.monotonic()
    while (left := deadline - time.monotonic()) > 0:
        age = np.where(share > 1 - _WHOLE, age + 1, 0)
        split = np.flatnonzero((share > _WHOLE) & (share < 1 - _WHOLE))
        legs = round(share[split].sum())
        if legs <= _FEW:
            break
        if time.monotonic() - told > 10:
            told = time.monotonic()
            say(f"rounding: {legs:,} legs are still split between types")
        likeliest = split[np.argsort(-share[split], kind="stable")]
        count = max(min(legs // _STEPS, most, np.count_nonzero(share[split] > 0.5 + _WHOLE)), 1)
        step = columns[likeliest[:count]]
        model.set_bounds(step, 1, 1)
        outcome, most = model.solve(left), 2 * count
        if outcome.stop is Stop.INFEASIBLE:
            model.set_bounds(step, 0, int(count > 1))
            if count > 1:
                most = count // 2
                continue
            outcome = model.solve(left)
        if not outcome.optimal:
            break
        share = outcome.values[columns]
    whole = np.flatnonzero(share > 1 - _WHOLE)
    return columns[whole[np.argsort(-age[whole], kind="stable")]]
