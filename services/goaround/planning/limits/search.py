"""Local searches over an itinerary's allocation, by any judge of revenue."""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits.emsr import emsr
from goaround.planning.limits.nesting import Judge, allocation_of
from goaround.planning.limits.network import Itinerary

_BETTER = 1e-9
_CLASSES_A_TURN = 5


def usual_starts(itinerary: Itinerary, seats: int) -> list[Ints]:
    """EMSR with upsell, EMSR without, and every seat in the dearest class."""
    levels = [emsr(itinerary, seats, upsell=upsell)[0] for upsell in (True, False)]
    return [allocation_of(each, seats) for each in (*levels, np.full(itinerary.classes, seats))]


def two_way(judge: Judge, starts: Iterable[Ints]) -> Ints:
    """Move a seat, or all that a class has, to any other class while that earns more."""
    distinct = np.array(list(dict.fromkeys(tuple(start) for start in starts)))
    ends = [
        _climb(judge, start, revenue, _transfers)
        for start, revenue in zip(distinct, judge(distinct), strict=True)
    ]
    return max(ends, key=lambda end: end[1])[0]


def walk(judge: Judge, classes: int, seats: int) -> tuple[Floats, Ints]:
    """Revenue and allocation for each number of seats from 0, until one more earns nothing.

    Each adds a seat to the one before, in the best class, and then shifts protection levels.
    Levels change slowly, so those of a long ladder of fares take turns.
    """
    one_more = np.eye(classes, dtype=np.int64)
    revenues, plans = [0.0], [np.zeros(classes, np.int64)]
    turns = 1 + classes // _CLASSES_A_TURN
    for held in range(seats):
        shifts = partial(_shifts, slice(held % turns, None, turns))
        tried = judge(plans[-1] + one_more)
        best = int(tried.argmax())
        plan, revenue = _climb(judge, plans[-1] + one_more[best], tried[best], shifts)
        if revenue <= revenues[-1] + _BETTER:
            break
        revenues.append(revenue)
        plans.append(plan)
    return np.array(revenues), np.array(plans)


def _climb(
    judge: Judge, allocation: Ints, revenue: float, moves: Callable[[Ints], Ints]
) -> tuple[Ints, float]:
    while len(near := allocation + moves(allocation)):
        tried = judge(near)
        best = int(tried.argmax())
        if tried[best] <= revenue + _BETTER:
            break
        allocation, revenue = near[best], float(tried[best])
    return allocation, revenue


def _transfers(allocation: Ints) -> Ints:
    unit = np.eye(len(allocation), dtype=np.int64)
    donor, taker = np.nonzero((allocation > 0)[:, None] & (unit == 0))
    one, held = unit[taker] - unit[donor], allocation[donor]
    return np.concatenate([one, (one * held[:, None])[held > 1]])


def _shifts(turn: slice, allocation: Ints) -> Ints:
    return _shifts_among((allocation > 0).tobytes())[turn]


@lru_cache(maxsize=4096)
def _shifts_among(holds_seats: bytes) -> Ints:
    """Each protection level up or down by one, with those equal to it that are in its way."""
    classes = len(holds_seats)
    holders = [rank for rank, holds in enumerate(holds_seats) if holds]
    edges, unit = [0, *holders, classes - 1], np.eye(classes, dtype=np.int64)
    moves = [
        unit[taker] - unit[donor]
        for dearer, donor, cheaper in zip(edges, holders, edges[2:], strict=False)
        for taker in range(dearer, cheaper + 1)
        if taker != donor
    ]
    return np.array(moves, np.int64).reshape(-1, classes)
