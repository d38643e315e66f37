"""A schedule with its scenarios, and the passengers of the second stage.

    z[i]  passengers of itinerary i, from 0 to its demand

    (seats)  sum of z[i] over leg l <= sum_t min(seats[t], all demand on l) x[l,t]

The source has seats[t] alone. That is the same for whole types, but lets the LP blend a large and
a small type into one that fits exactly. The base model's passengers merge like itineraries,
whereas here each keeps its own column, to be reported and averaged over scenarios.
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.families.scenarios import Scenarios
from goaround.planning.families.stages import members
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.schedule import Demand, Schedule


@dataclass(frozen=True, slots=True)
class Problem:
    schedule: Schedule
    demand: Demand
    scenarios: Scenarios
    tight: bool = True  # or the source's rows of seats

    def by_leg(self, passengers: Floats) -> Floats:
        itinerary, place = np.nonzero(self.demand.legs != NONE)
        leg, legs = self.demand.legs[itinerary, place], len(self.schedule.legs.ids)
        return np.asarray(np.bincount(leg, passengers[itinerary], legs), float)

    def usable_seats(self, wanted: Floats) -> Floats:
        """[leg, type]"""
        most = self.by_leg(wanted) if self.tight else np.full(len(self.schedule.cost), np.inf)
        return np.minimum(self.schedule.types.seats, most[:, None])

    def add_sales(self, types: Assignment, wanted: Floats, weight: float = 1.0) -> Ints:
        sold = types.model.add_columns(-weight * self.demand.fare, upper=wanted)
        types.add_seats(self._add_loads(types, sold), self.usable_seats(wanted))
        return sold

    def add_mean_sales(self, types: Assignment) -> Ints:
        """Rows that the scenarios' mean x and z obey, so that this one copy bounds them all.

        For any a[t], a scenario's usable seats u[t] x[t] are at most (a[t] + m) x[t], where m is
        the most by which u passes a in t's family. A family's share is the same in all scenarios,
        so m may be averaged. We take three a: one that is exact where a family's smallest type
        always flies, one for its largest, and the mean of u, which suits an even mix.
        """
        scenarios, kinds = self.scenarios, self.schedule.types
        sold = types.model.add_columns(-self.demand.fare, upper=scenarios.mean)
        usable = np.array([self.usable_seats(wanted) for wanted in scenarios.demand])
        sizes = np.ma.array(kinds.seats[:, None] * (own := members(self.schedule)), mask=~own)
        ends = (sizes.argmin(axis=0)[kinds.family], sizes.argmax(axis=0)[kinds.family])
        bases = [(usable - usable[..., end]).max(axis=0) for end in ends]
        aboard = types.model.add_columns(np.zeros(len(types.x)))
        types.model.add_entries(self._add_loads(types, sold), aboard, -1)
        for base in (*bases, np.tensordot(scenarios.weight, usable, 1)):
            over = np.where(types.allowed, usable - base, -np.inf)
            most = [over[..., family].max(axis=2) for family in own.T]
            mean = np.array([scenarios.weight @ np.nan_to_num(each, neginf=0) for each in most])
            rows = types.model.add_rows(len(aboard), upper=0)
            types.model.add_entries(rows, aboard)
            types.add_seats(rows, base + mean[kinds.family].T)
        return sold

    def _add_loads(self, types: Assignment, sold: Ints) -> Ints:
        """A row for each leg with its passengers. The caller subtracts their room."""
        rows = types.model.add_rows(len(types.x), upper=0)
        itinerary, place = np.nonzero(self.demand.legs != NONE)
        types.model.add_entries(rows[self.demand.legs[itinerary, place]], sold[itinerary])
        return rows
