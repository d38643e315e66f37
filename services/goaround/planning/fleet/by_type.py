"""From the LP to a fleeting, one type at a time.

One type's flights and waits are a flow, and a flow can be rounded with each arc going up or down
to the next whole number. What is left then balances too, and is a smaller LP for the other types.
"""

import time

import numpy as np

from goaround.planning.arrays import NONE, Floats, Mask
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.options import Say
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome, Stop

_WHOLE = 1e-6
_FEW = 30  # split legs that a MIP settles better than rounding does
_ROUNDING_SECONDS = 5.0


def round_by_type(
    assignment: Assignment, relaxed: Outcome, seconds: float, gap: float, say: Say
) -> Outcome:
    """The model's bounds are left as they were."""
    model, deadline = assignment.model, time.monotonic() + seconds
    types, possible = assignment.schedule.types, assignment.choices != NONE
    columns, kind_of = assignment.choices[possible], np.nonzero(possible)[1]
    bounds = [model.bounds(columns)]
    # Types that turn quickly come last, as they fit best into what the others leave.
    waiting = np.lexsort((-types.seats, -types.turn)).tolist()
    try:
        for kind in [*waiting, *waiting]:
            share = relaxed.values[columns]
            split = (share > _WHOLE) & (share < 1 - _WHOLE)
            if (legs := round(share[split].sum())) <= _FEW or len(waiting) <= 2:
                break
            left = deadline - time.monotonic()
            if kind not in waiting or left < seconds / 4:
                continue
            say(f"rounding {types.ids[kind]}: {legs:,} legs are still split between types")
            if (flown := _rounded(assignment, relaxed.values, kind, left)) is None:
                continue
            lower, upper = (each.copy() for each in bounds[-1])
            lower[kind_of == kind] = upper[kind_of == kind] = flown
            model.set_bounds(columns, lower, upper)
            model.forget_basis()
            if (outcome := model.solve(left, interior=True)).optimal:
                relaxed = outcome
                bounds.append((lower, upper))
                waiting.remove(kind)
        # If the last types cannot share out what is left, bring back the one before them.
        best = Outcome(Stop.TIME_LIMIT)
        while bounds and not best.found and (left := deadline - time.monotonic()) > 0:
            model.set_bounds(columns, *bounds[-1])
            best = model.solve_integer(left / 2, gap=max(gap / 10, 1e-4))
            if len(bounds) == 1:
                break
            bounds.pop()
        return best
    finally:
        model.set_bounds(columns, *bounds[0])


def _rounded(assignment: Assignment, values: Floats, kind: int, seconds: float) -> Mask | None:
    """Which of its choices the type takes: the whole flow that is nearest to the LP's."""
    lines, model = assignment.timelines, LinearModel()
    own = assignment.choices[:, kind][assignment.choices[:, kind] != NONE]
    nodes, legs = np.flatnonzero(lines.type == kind), np.flatnonzero(assignment.allowed[:, kind])
    share, waits = values[own], values[assignment.ground[nodes]]
    flies = model.add_columns(1 - 2 * share, *_around(share), integer=True)
    ground = model.add_columns(np.zeros(len(nodes)), *_around(waits))
    by_leg = flies[np.searchsorted(own, assignment.x[legs, kind])]
    balance = model.add_rows(len(lines.next), 0, 0)
    model.add_entries(balance[lines.lands[legs, kind]], by_leg, 1)
    model.add_entries(balance[lines.leaves[legs, kind]], by_leg, -1)
    model.add_entries(balance[lines.next[nodes]], ground, 1)
    model.add_entries(balance[nodes], ground, -1)
    airborne, counted = lines.airborne[legs, kind], lines.counted[nodes]
    used = airborne @ values[assignment.x[legs, kind]] + counted @ waits
    count = model.add_rows(1, *_around(used))
    model.add_entries(count, np.r_[by_leg, ground], np.r_[airborne, counted])
    outcome = model.solve_integer(min(seconds, _ROUNDING_SECONDS), gap=0.01)
    return outcome.values[flies] > 0.5 if outcome.found else None


def _around(values: Floats) -> tuple[Floats, Floats]:
    return np.floor(values + _WHOLE), np.ceil(values - _WHOLE)
