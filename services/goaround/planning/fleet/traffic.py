"""The network revenue model: what the legs' seats earn when revenue management sells them.

    max  sum_p fare[p] E[min(demand[p], allocation[p])]
    (seats)  sum over p on leg l of allocation[p] <= seats[l]     its dual is the bid price

Certain demand makes this an LP. For uncertain demand the LP takes chords of each route's revenue
between a few prices, which close in on the route's bid prices from round to round. It ends when
the allocation's exact revenue meets the bound that the bid prices give.
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.fleet.gamma import expected_traffic, is_certain, seats_for
from goaround.planning.fleet.schedule import Demand
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel

_AROUND = np.array([4, 1, 0, -1, -4])  # prices tried, in steps from a route's bid prices
_ROUNDS = 30


@dataclass(frozen=True, slots=True, kw_only=True)
class Traffic:
    revenue: float  # of this allocation
    ceiling: float  # which no allocation beats
    bid_price: Floats  # by leg
    # By row of the demand.
    allocation: Floats
    carried: Floats


def network_traffic(demand: Demand, seats: Floats, tolerance: float = 1e-7) -> Traffic:
    program = _Program(demand, len(seats))
    return program.solve(seats, tolerance)


def route_prices(legs: Ints, bid_price: Floats) -> Floats:
    return np.asarray(np.where(legs != NONE, bid_price[legs], 0.0).sum(axis=1))


class _Program:
    def __init__(self, demand: Demand, legs: int) -> None:
        self.demand, sells = demand, (demand.mean > 0) & (demand.fare > 0)
        certain = is_certain(demand.mean, demand.deviation)
        self.certain, self.random = sells & certain, sells & ~certain
        self.routes, self.route = np.unique(demand.legs[self.random], axis=0, return_inverse=True)
        self.top = np.zeros(len(self.routes))
        np.maximum.at(self.top, self.route, demand.fare[self.random])
        self.model = model = LinearModel()
        self.rows = model.add_rows(legs)
        self.sold = model.add_columns(-demand.fare[self.certain], upper=demand.mean[self.certain])
        chords = (len(self.routes), len(_AROUND) + 1)
        self.chords = model.add_columns(np.zeros(chords)).reshape(chords)
        row, place = np.nonzero(demand.legs[self.certain] != NONE)
        model.add_entries(self.rows[demand.legs[self.certain][row, place]], self.sold[row])
        row, place = np.nonzero(self.routes != NONE)
        model.add_entries(self.rows[self.routes[row, place], None], self.chords[row])

    def solve(self, seats: Floats, tolerance: float) -> Traffic:
        demand, model = self.demand, self.model
        model.set_row_bounds(self.rows, -np.inf, seats)
        centre, step = self.top / 2, self.top / 10
        for _ in range(_ROUNDS):
            prices = np.c_[self.top, centre[:, None] + step[:, None] * _AROUND, 0 * self.top]
            added, widths = self._lay_chords(np.clip(prices, 0, self.top[:, None]))
            outcome = model.solve(np.inf)
            if not outcome.optimal:
                raise NoPlan("the solver failed on the passengers of a fleeting")
            allocation = np.zeros(len(demand.mean))
            allocation[self.certain] = outcome.values[self.sold]
            filled = np.clip(outcome.values[self.chords] / np.maximum(widths, 1e-12), 0, 1)
            allocation[self.random] = (added * filled[self.route]).sum(axis=1)
            traffic = self._valued(allocation, np.maximum(-outcome.duals, 0), seats)
            if traffic.ceiling - traffic.revenue <= tolerance * traffic.revenue:
                break
            moved = np.minimum(route_prices(self.routes, traffic.bid_price), self.top) - centre
            centre, step = centre + moved, np.maximum(step, np.minimum(abs(moved), 3 * step)) / 2.5
        return traffic

    def _lay_chords(self, prices: Floats) -> tuple[Floats, Floats]:
        """The seats that each fall in price adds, by product and by route."""
        demand, random = self.demand, self.random
        fare, mean, deviation = (
            a[random, None] for a in (demand.fare, demand.mean, demand.deviation)
        )
        kept = seats_for(mean, deviation, prices[self.route] / fare)
        added = np.maximum(np.diff(kept), 0)
        widths, gains = np.zeros((2, *self.chords.shape))
        np.add.at(widths, self.route, added)
        np.add.at(gains, self.route, np.diff(fare * expected_traffic(mean, deviation, kept)))
        slopes = np.clip(gains / np.maximum(widths, 1e-12), prices[:, 1:], prices[:, :-1])
        self.model.set_costs(self.chords, -slopes.ravel())
        self.model.set_bounds(self.chords, 0, widths.ravel())
        return added, widths

    def _valued(self, allocation: Floats, bid_price: Floats, seats: Floats) -> Traffic:
        fare, mean, deviation = self.demand.fare, self.demand.mean, self.demand.deviation
        carried = expected_traffic(mean, deviation, allocation)
        price = route_prices(self.demand.legs, bid_price)
        wanted = seats_for(mean, deviation, np.where(fare > 0, price / np.maximum(fare, 1e-12), 1))
        surplus = fare @ expected_traffic(mean, deviation, wanted) - price @ wanted
        return Traffic(
            revenue=float(fare @ carried),
            ceiling=float(surplus + bid_price @ seats),
            bid_price=bid_price,
            allocation=allocation,
            carried=carried,
        )
