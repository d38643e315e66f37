"""Exact expected revenue, and the exact optimum, by dynamic programming.

Cheap classes book first. With e seats left, P of them protected, and w upsells waiting by class:
    V_c(e, w) = E[fare_c * sold + V_(c-1)(e - sold, w + upsells of those refused)]
    sold = min(e - P, w_c + demand_c),  upsells seated first,  V_0 = 0
V_c is an array by e - P, w_c, ..., w_1. It depends only on the levels of dearer classes, so
plans that share them share it, and one array serves every number of seats.
"""

import math
from functools import reduce
from itertools import combinations_with_replacement

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits.demand import at_least, fitted, thinned, trimmed
from goaround.planning.limits.nesting import allocation_of
from goaround.planning.limits.network import Itinerary

MOST_STATES, MOST_WORK = 10**7, 10**10


class Exact:
    """A `Judge` of allocations of up to `seats`."""

    def __init__(self, itinerary: Itinerary, seats: int) -> None:
        self._itinerary, self._seats = itinerary, seats
        dearer = range(itinerary.classes - 1)
        self._waiting = [min(seats + 1, _most_waiting(itinerary, rank)) for rank in dearer]
        self._path: list[tuple[int, Floats]] = []  # the levels last used, each with its V
        self._tables: dict[tuple[int, ...], Floats] = {}
        self._upsells: Floats | None = None

    @property
    def states(self) -> int:
        return (self._seats + 1) * math.prod(self._waiting)

    @property
    def work(self) -> int:
        """Of `optimum`. Each array costs something however small it is."""
        inner = max(0, self._itinerary.classes - 2)
        return max(self.states, 10**5) * math.comb(self._seats + inner, inner)

    def __call__(self, allocations: Ints) -> Floats:
        revenues = []
        for *levels, seats in np.cumsum(allocations, axis=1).tolist():
            inner = tuple(levels[:-1])
            if inner not in self._tables:
                self._tables[inner] = self._table(inner)
            revenues.append(self._tables[inner][levels[-1] if levels else 0, seats])
        return np.array(revenues)

    def optimum(self) -> tuple[Floats, Ints]:
        """The best revenue and allocation for each number of seats from 0."""
        classes, counts = self._itinerary.classes, range(self._seats + 1)
        best, plans = np.full(len(counts), -np.inf), np.zeros((len(counts), classes), np.int64)
        for inner in combinations_with_replacement(counts, max(0, classes - 2)):
            table = self._table(inner)
            for seats in np.flatnonzero(table.max(axis=0) > best + 1e-9).tolist():
                level = int(table[:, seats].argmax())
                best[seats] = table[level, seats]
                plans[seats] = allocation_of(np.array([*inner, level, seats][-classes:]), seats)
        return best, plans

    def _table(self, inner: tuple[int, ...]) -> Floats:
        """Revenue by the last protection level and the seats, given the other levels."""
        last, size = self._itinerary.classes - 1, self._seats + 1
        floor = inner[-1] if inner else 0
        later = self._values((0, *inner)[:last]).reshape(size - floor, -1)
        own, leaves = self._sales(last, len(later))
        if self._upsells is None:
            self._upsells = self._cheapest_upsells()
        sold_out = later @ self._upsells[: len(later)].T
        table = np.full((size, size), -np.inf)
        # Column j sums the outcomes that leave over j seats, in which no one is refused.
        unsold = np.cumsum((leaves * later[:, 0])[:, :0:-1], axis=1)[:, ::-1]
        unsold = np.column_stack([unsold, np.zeros(len(later))])
        level, seats = np.triu_indices(len(later))
        offered = seats - level
        revenue = own[offered] + unsold[seats, level] + sold_out[level, offered]
        table[floor + level, floor + seats] = revenue
        return table if last else table[:1]

    def _values(self, levels: tuple[int, ...]) -> Floats:
        """V of the dearest classes, given the seats protected from each."""
        values, floor = np.zeros(self._seats + 1), 0
        for rank, level in enumerate(levels):
            if rank >= len(self._path) or self._path[rank][0] != level:
                self._path[rank:] = [(level, self._step(rank, values[level - floor :]))]
            floor, values = self._path[rank]
        return values

    def _step(self, rank: int, later: Floats) -> Floats:
        """V of one more class. Row 0 of `later` is for the protected seats alone."""
        chances, size = self._itinerary.demand[rank], len(later)
        own, leaves = self._sales(rank, size)
        values = np.tensordot(leaves[:, 1:], later[1:], 1)
        sold_out = np.zeros_like(later[0])
        for offered in reversed(range(len(chances))):
            sold_out = chances[offered] * later[0] + self._refuse_one(rank, sold_out)
            if offered < size:
                values[offered] += sold_out
        spread = (..., *[None] * rank)
        values += own[spread]
        free = np.arange(size)[:, None]
        seated = np.minimum(free, np.arange(self._waiting[rank]))
        result: Floats = values[free - seated]
        result += (self._itinerary.fares[rank] * seated)[spread]
        return result

    def _sales(self, rank: int, size: int) -> tuple[Floats, Floats]:
        """By seats offered: first-choice revenue, and the chance that demand leaves j of them."""
        chances, counts = self._itinerary.demand[rank], np.arange(size)
        sold = np.cumsum(fitted(np.append(0, at_least(chances)[1:]), size))
        leaves = np.tril(fitted(chances, size)[counts[:, None] - counts])
        return self._itinerary.fares[rank] * sold, leaves

    def _refuse_one(self, rank: int, values: Floats) -> Floats:
        """The values, by upsells waiting, when one more customer has yet to choose."""
        upsell = self._itinerary.upsell[rank, :rank]
        result: Floats = (1 - upsell.sum()) * values
        for axis, chance in enumerate(upsell[::-1]):
            more = np.arange(1, values.shape[axis] + 1)
            result += chance * values.take(more, axis, mode="clip")
        return result

    def _cheapest_upsells(self) -> Floats:
        """By seats offered to the cheapest class: the chance that it sells out and leaves w."""
        chances, upsell = self._itinerary.demand[-1], self._itinerary.upsell[-1, :-1]
        result = np.zeros((self._seats + 1, math.prod(self._waiting)))
        waiting = np.zeros(self._waiting[::-1])
        for offered in reversed(range(len(chances))):
            before, waiting = waiting, np.array((1 - upsell.sum()) * waiting)
            for axis, chance in enumerate(upsell[::-1]):
                source, target = np.moveaxis(before, axis, 0), np.moveaxis(waiting, axis, 0)
                target[1:] += chance * source[:-1]
                target[-1] += chance * source[-1]
            waiting.flat[0] += chances[offered]
            if offered <= self._seats:
                result[offered] = waiting.ravel()
        return result


def _most_waiting(itinerary: Itinerary, rank: int) -> int:
    """One more than can ask to buy up to a class, were everyone refused."""
    sent = map(thinned, itinerary.demand, itinerary.upsell[:, rank])
    return len(trimmed(reduce(np.convolve, sent)))
