"""Improves a fleeting: a few types at a time share out all their legs again, by a MIP.

With two types that is nearly a flow problem, so it is quick however many legs they fly.
"""

import time
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from goaround.planning.arrays import NONE, Ints
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.options import Say
from goaround.solving.outcome import Outcome

_SECONDS = 5.0  # for one MIP
_REACH = 3  # in order of size, how far apart the types may be


def trade(
    assignment: Assignment, best: Outcome, target: float, seconds: float, say: Say
) -> Outcome:
    """Until the objective is down to `target`, or a whole round gains little of the way there."""
    model, deadline = assignment.model, time.monotonic() + seconds
    possible = assignment.choices != NONE
    columns, (group, kind) = assignment.choices[possible], np.nonzero(possible)
    (lower, upper), told, before = model.bounds(columns), time.monotonic(), np.inf
    while before - best.objective > (best.objective - target) / 30:
        before = best.objective
        for trading in _partners(assignment.schedule.types.seats):
            if best.objective <= target or (left := deadline - time.monotonic()) <= 0:
                return best
            if time.monotonic() - told > 10:
                told = time.monotonic()
                say(f"trading legs between types, at a profit of {-best.objective:,.0f}")
            now, ours = best.values[columns], np.isin(kind, trading)
            free = ours & (np.bincount(group, now * ~ours) < 0.5)[group]
            model.set_bounds(columns, np.where(free, lower, now), np.where(free, upper, now))
            outcome = model.solve_integer(min(left, _SECONDS), gap=2e-5, start=best.values)
            model.set_bounds(columns, lower, upper)
            best = outcome if outcome.objective < best.objective else best
    return best


def _partners(seats: Ints) -> Iterator[Ints]:
    """Twos, threes and fours of like size."""
    by_size = np.argsort(seats, kind="stable")
    for count in 2, 3, 4:
        for places in combinations(range(len(seats)), count):
            if places[-1] - places[0] <= _REACH:
                yield by_size[list(places)]
