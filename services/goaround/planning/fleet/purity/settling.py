"""The legs between hubs, once the spokes have their plans: a small single model."""

import time
from contextlib import suppress

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.by_type import round_by_type
from goaround.planning.fleet.purity.master import Master
from goaround.planning.fleet.purity.model import add_purity
from goaround.planning.fleet.solve import best_fleeting, gap_of
from goaround.planning.fleet.trading import trade
from goaround.planning.options import Say
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel


def settle(
    master: Master, fixed: Ints, cost: Floats, seconds: float, gap: float, say: Say, hurry: float
) -> Ints | None:
    """A fleeting with the `fixed` plans, within `gap` of the best such if time allows.

    From the time `hurry`, any fleeting will do.
    """
    deadline, kinds = time.monotonic() + seconds, np.arange(cost.shape[1])
    cost, flown = cost.copy(), np.zeros(len(cost), bool)
    for plan in (master.plans[number] for number in fixed):
        cost[plan.legs] = np.where(plan.types[:, None] == kinds, cost[plan.legs], np.inf)
        flown[plan.legs] = plan.types >= 0
    assignment = Assignment(LinearModel(), master.schedule, cost)
    assignment.model.set_row_bounds(assignment.cover[np.unique(assignment.group[flown])], 1, 1)
    add_purity(assignment, master.purity)
    relaxed = assignment.model.solve(seconds, interior=True)
    if not relaxed.optimal:
        return None
    rounded = round_by_type(assignment, relaxed, (deadline - time.monotonic()) * 0.7, gap, say)
    if rounded.found:
        deadline = min(deadline, hurry)
        target = relaxed.objective + gap * abs(rounded.objective)
        rounded = trade(assignment, rounded, target, deadline - time.monotonic(), say)
    start = assignment.fleeting(rounded.values) if rounded.found else None
    is_short = start is None or gap_of(rounded.objective, relaxed.objective) > gap
    if is_short and time.monotonic() < deadline:
        with suppress(NoPlan):
            return best_fleeting(assignment, deadline - time.monotonic(), gap, start, say).fleeting
    return start
