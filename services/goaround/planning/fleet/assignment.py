"""The fleet assignment model of Hane and others (1995), on which every fleet plan is built.

    x[l,t]  type t flies leg l         ground[n]  aircraft that wait after node n

    min  sum cost[l,t] x[l,t]
    (cover)    sum_t x[l,t] = 1, or at most 1 for an optional leg
    (balance)  at each node, what waited and what lands = what leaves and what waits on
    (count)    aircraft of a type on the ground or in the air at the count <= its fleet

Legs that must share a type share their columns. Callers add revenue, purity or links to `model`.
"""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.fleet.schedule import CANCELLED, Schedule
from goaround.planning.fleet.timelines import timelines_of
from goaround.solving.linear import LinearModel


class Assignment:
    def __init__(
        self,
        model: LinearModel,
        schedule: Schedule,
        cost: Floats,
        *,
        integer: bool = True,
    ) -> None:
        """`cost` is [leg, type], less any revenue, and infinite for a pair that is ruled out."""
        self.model, self.schedule = model, schedule
        self.group: Ints = np.unique(schedule.legs.through, return_inverse=True)[1]
        by_group = self._by_group(cost)
        possible = np.isfinite(by_group)
        self.choices: Ints = np.full(possible.shape, NONE)  # columns, by [group, type]
        self.choices[possible] = model.add_columns(by_group[possible], integer=integer)
        self.x: Ints = self.choices[self.group]  # columns, by [leg, type]
        self.allowed: Mask = self.x != NONE
        self.timelines = timelines_of(schedule, self.allowed)
        self.ground: Ints = model.add_columns(np.zeros(len(self.timelines.next)))
        self.cover, self.balance, self.count = self._cover(), self._balance(), self._count()

    def shares(self, values: Floats) -> Floats:
        """x, by [leg, type]."""
        return np.where(self.allowed, values[self.x], 0.0)

    def fleeting(self, values: Floats) -> Ints:
        """Each leg's type, from a whole solution."""
        shares = self.shares(values)
        return np.where(shares.max(axis=1) > 0.5, shares.argmax(axis=1), CANCELLED)

    def set_costs(self, cost: Floats) -> None:
        """By [leg, type], finite for the same pairs as at first."""
        possible = self.choices != NONE
        self.model.set_costs(self.choices[possible], self._by_group(cost)[possible])

    def add_seats(self, rows: Ints, seats: Floats | None = None) -> None:
        """Subtract from each leg's row the seats of its type. `seats` may be by [leg, type]."""
        offered = np.broadcast_to(
            self.schedule.types.seats if seats is None else seats, self.x.shape
        )
        leg = np.nonzero(self.allowed)[0]
        self.model.add_entries(rows[leg], self.x[self.allowed], -offered[self.allowed])

    def _by_group(self, cost: Floats) -> Floats:
        by_group = np.zeros((self.group.max(initial=NONE) + 1, cost.shape[1]))
        np.add.at(by_group, self.group, cost)
        return by_group

    def _cover(self) -> Ints:
        least = np.zeros(len(self.choices))
        least[self.group[~self.schedule.legs.optional]] = 1
        rows = self.model.add_rows(len(least), least, 1)
        group, kind = np.nonzero(self.choices != NONE)
        self.model.add_entries(rows[group], self.choices[group, kind])
        return rows

    def _balance(self) -> Ints:
        lines, allowed = self.timelines, self.allowed
        rows = self.model.add_rows(len(self.ground), 0, 0)
        self.model.add_entries(rows[lines.lands[allowed]], self.x[allowed], 1)
        self.model.add_entries(rows[lines.leaves[allowed]], self.x[allowed], -1)
        self.model.add_entries(rows[lines.next], self.ground, 1)
        self.model.add_entries(rows, self.ground, -1)
        return rows

    def _count(self) -> Ints:
        lines, allowed, aircraft = self.timelines, self.allowed, self.schedule.types.aircraft
        rows = self.model.add_rows(len(aircraft), upper=aircraft)
        kind = np.nonzero(allowed)[1]
        self.model.add_entries(rows[kind], self.x[allowed], lines.airborne[allowed])
        self.model.add_entries(rows[lines.type[lines.counted]], self.ground[lines.counted])
        return rows
