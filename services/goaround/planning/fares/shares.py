"""The share program: fares and sales together, as an LP that bounds every plan from above.

Under logit demand, sold[i] <= weight[i](fare) * reach[i], where reach is the segment's passengers
for each unit of weight. Solved for the fare, revenue is concave in (sold, reach).

    max  sum revenue[i] - cost[i] sold[i]
    (tangent)  revenue[i] <= P (1 - 1/elasticity) sold[i] + P weight[i](P) / elasticity reach[i]
    (bounds)   revenue[i] <= highest[i] sold[i],  sold[i] <= weight[i](lowest) reach[i]
    (segment)  others + sum sold[i] = demand,  reach[i] <= others

Alone, these let a refused passenger choose again among all itineraries, where the mix offers one.
`Recapture` holds them to that.
"""

import numpy as np

from goaround.planning.arrays import Floats, Mask
from goaround.planning.fares.capacity import Capacity, Closures
from goaround.planning.fares.market import Market
from goaround.planning.fares.recapture import Recapture
from goaround.planning.fleet.assignment import Assignment
from goaround.solving.linear import LinearModel

_STEP, _MOST_TANGENTS = 0.06, 40  # between the logarithms of fares on the grid
_SETTLED = 1e-6  # of an itinerary's revenue


class Shares:
    def __init__(self, market: Market, *, tangents: int | None = None) -> None:
        self.market, self.model = market, LinearModel()
        own, count = market.itineraries, len(market.itineraries.ids)
        self._heaviest = market.weights(own.lowest)
        self.revenue = self.model.add_columns(-np.ones(count))
        self.sold = self.model.add_columns(own.cost)
        self.reach = self.model.add_columns(np.zeros(count))
        self._grid(tangents)
        self._bounds()
        self._segments()
        self._recapture = Recapture(self.model, market, self.sold, self.reach)
        self.capacity = Capacity(self.model, market, self.sold)

    def free_fleet(self) -> Assignment:
        assignment = self.capacity.choose(self.market.schedule)
        self._recapture.close(Closures(self.market, assignment))
        return assignment

    def fares(self, values: Floats) -> Floats:
        return self.market.fares_at(values[self.sold] / np.maximum(values[self.reach], 1e-9))

    def refine(self, values: Floats) -> bool:
        """Add a tangent wherever a solution overstates revenue. False if it does so nowhere."""
        fares = self.fares(values)
        overstated = values[self.revenue] > fares * values[self.sold] * (1 + _SETTLED) + 1e-4
        self._tangents(fares, overstated)
        return bool(overstated.any())

    def _grid(self, tangents: int | None) -> None:
        own = self.market.itineraries
        span = np.log(own.highest / own.lowest)
        steps = np.minimum(np.ceil(span / _STEP), _MOST_TANGENTS - 1)
        steps = steps if tangents is None else np.full(len(span), tangents - 1)
        for step in range(int(steps.max()) + 1):
            part = np.minimum(step / np.maximum(steps, 1), 1)
            self._tangents(own.lowest * np.exp(span * part), step <= steps)

    def _tangents(self, fares: Floats, which: Mask) -> None:
        markup = fares / self.market.elasticity(fares)
        rows = self.model.add_rows(int(which.sum()), upper=0)
        self.model.add_entries(rows, self.revenue[which])
        self.model.add_entries(rows, self.sold[which], (markup - fares)[which])
        weights = self.market.weights(fares)
        self.model.add_entries(rows, self.reach[which], -(markup * weights)[which])

    def _bounds(self) -> None:
        dearest, cheapest = self.model.add_rows(2 * len(self.sold), upper=0).reshape(2, -1)
        self.model.add_entries(dearest, self.revenue)
        self.model.add_entries(dearest, self.sold, -self.market.itineraries.highest)
        self.model.add_entries(cheapest, self.sold)
        self.model.add_entries(cheapest, self.reach, -self._heaviest)

    def _segments(self) -> None:
        model, segment = self.model, self.market.itineraries.segment
        demand = self.market.segments.demand
        others = model.add_columns(np.zeros(len(demand)))
        rows = model.add_rows(len(demand), demand, demand)
        model.add_entries(rows, others)
        model.add_entries(rows[segment], self.sold)
        within = model.add_rows(len(segment), upper=0)
        model.add_entries(within, [self.reach, others[segment]], [[1], [-1]])
