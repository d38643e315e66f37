"""Itinerary revenue as a revenue for each leg and type, which is all that a plan can carry.

Each fare is split among its legs, and each leg then fills its seats by itself. However fares are
split, that is no less than the network earns, so every cut is a bound. Split by the bid prices of
a fleeting, it is exactly what that fleeting earns.
"""

from collections.abc import Iterator

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.fleet.pieces import pieces_of
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.solving.linear import LinearModel

_EVENINGS, _FIRST_STEP = 20, 0.5


class Proration:
    """A split has a part for each piece of revenue and each leg that the piece uses."""

    def __init__(self, schedule: Schedule, demand: Demand, fineness: int = 1) -> None:
        self._seats, pieces = schedule.types.seats, pieces_of(demand, fineness)
        self._piece, place = np.nonzero(pieces.legs != NONE)
        self._leg = pieces.legs[self._piece, place]
        self._fare, self._width = pieces.slope[self._piece], pieces.width[self._piece]
        self._weight = self._shared(schedule.legs.block[self._leg].astype(float) + 1)
        self._model = model = LinearModel()
        sold = model.add_columns(-pieces.slope, upper=pieces.width)
        self._rows = model.add_rows(len(schedule.legs.ids), upper=0)
        model.add_entries(self._rows[self._leg], sold[self._piece])

    def cut(self, shares: Floats) -> Floats:
        """By [leg, type], at the bid prices of these shares of the types."""
        return self.filled(self.split(shares))

    def split(self, shares: Floats) -> Floats:
        """A fare above its bid prices pays them, and the rest goes by block time."""
        bid, fare = self._bids(shares), self._fare
        asked = self._summed(bid)
        return np.where(
            fare >= asked, bid + (fare - asked) * self._weight, fare * self._shared(bid)
        )

    def evened(self, parts: Floats, shares: Floats) -> Floats:
        """Moves fare to the legs that sell less of a piece, which lowers the cut at `shares`."""
        for step in range(1, _EVENINGS + 1):
            order, sold = self._sales(parts)
            leg, taken = self._leg[order], np.empty(len(parts))
            taken[order] = sum(shares[leg, kind] * each for kind, each in enumerate(sold))
            kept = parts * np.exp(-_FIRST_STEP / step**0.7 * taken / self._width)
            parts = self._fare * self._shared(kept)
        return parts

    def resized(self, shares: Floats) -> tuple[Floats, float]:
        """By [leg, type], with each fare less the other legs' bid prices; and what `shares` earn.

        The first is no split, and so no bound.
        """
        bid = self._bids(shares)
        surplus = self._fare - self._summed(bid)
        prices = np.zeros(len(self._rows))
        prices[self._leg] = bid
        earned = prices @ shares @ self._seats + (surplus.clip(0) * self._weight) @ self._width
        return self.filled(np.maximum(surplus + bid, 0)), float(earned)

    def filled(self, parts: Floats) -> Floats:
        """By [leg, type]: what each leg earns from its parts."""
        order, sold = self._sales(parts)
        leg, fare = self._leg[order], parts[order]
        return np.column_stack([np.bincount(leg, fare * each, len(self._rows)) for each in sold])

    def _sales(self, parts: Floats) -> tuple[Ints, Iterator[Floats]]:
        """Each leg sells its dearest parts first. That order, and each type's seats sold in it."""
        order = np.argsort(self._leg - parts / (2 * parts.max(initial=1)), kind="stable")
        leg, width = self._leg[order], self._width[order]
        before = np.cumsum(width) - width
        before -= before[np.searchsorted(leg, leg)]
        return order, (np.clip(seats - before, 0, width) for seats in self._seats)

    def _bids(self, shares: Floats) -> Floats:
        self._model.set_row_bounds(self._rows, -np.inf, shares @ self._seats)
        outcome = self._model.solve(np.inf)
        return -outcome.duals[self._leg] if outcome.optimal else np.zeros(len(self._leg))

    def _summed(self, parts: Floats) -> Floats:
        return np.asarray(np.bincount(self._piece, parts)[self._piece], np.float64)

    def _shared(self, weight: Floats) -> Floats:
        return weight / np.maximum(self._summed(weight), 1e-300)
