"""Itinerary revenue as a revenue for each leg and type, which is all that a plan can carry.

Each fare is split among its legs, and each leg then fills its seats by itself. However fares are
split, that is no less than the network earns, so every cut is a bound. Split by the bid prices of
a fleeting, it is exactly what that fleeting earns.
"""

import numpy as np

from goaround.planning.arrays import NONE, Floats
from goaround.planning.fleet.pieces import pieces_of
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.solving.linear import LinearModel


class Proration:
    def __init__(self, schedule: Schedule, demand: Demand) -> None:
        self._seats, self._pieces = schedule.types.seats, pieces_of(demand)
        self._piece, place = np.nonzero(self._pieces.legs != NONE)
        self._leg = self._pieces.legs[self._piece, place]
        self._weight = self._parts(schedule.legs.block[self._leg].astype(float) + 1)
        self._model = model = LinearModel()
        sold = model.add_columns(-self._pieces.slope, upper=self._pieces.width)
        self._rows = model.add_rows(len(schedule.legs.ids), upper=0)
        model.add_entries(self._rows[self._leg], sold[self._piece])

    def cut(self, shares: Floats) -> Floats:
        """By [leg, type], at the bid prices of these shares of the types."""
        self._model.set_row_bounds(self._rows, -np.inf, shares @ self._seats)
        outcome = self._model.solve(np.inf)
        bid = -outcome.duals[self._leg] if outcome.optimal else np.zeros(len(self._leg))
        slope = self._pieces.slope[self._piece]
        asked = np.bincount(self._piece, bid)[self._piece]
        # A fare above its bid prices pays them, and the rest goes by block time.
        fare = np.where(
            slope >= asked, bid + (slope - asked) * self._weight, slope * self._parts(bid)
        )
        return self._filled(fare)

    def _parts(self, weight: Floats) -> Floats:
        return np.asarray(weight / np.maximum(np.bincount(self._piece, weight)[self._piece], 1e-12))

    def _filled(self, fare: Floats) -> Floats:
        """Each leg sells its dearest pieces first."""
        order = np.lexsort((-fare, self._leg))
        leg, width = self._leg[order], self._pieces.width[self._piece[order]]
        before = np.cumsum(width) - width
        before -= before[np.searchsorted(leg, leg)]
        earned = (fare[order] * np.clip(seats - before, 0, width) for seats in self._seats)
        return np.column_stack([np.bincount(leg, each, len(self._rows)) for each in earned])
