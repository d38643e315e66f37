"""Rows that hold the share program to one offer for each passenger who is turned away.

In any plan, base = demand / (1 + the segment's weights), and weight[i] * base ask for i first. One
turned from i to j adds 1 / (1 + the weights but i's) to j's reach. A weight lies between those of
its highest and lowest fares, light[i] and heavy[i]. So every plan obeys:

    (first choice)  asked[i] = sold[i] + spill[i] - won[i],  base + sum asked[i] = demand
    (least asked)   asked[i] >= light[i] base
    (reach)         reach[i] <= base + extra[i]
    (offers)        sum extra[i] <= sum spill[i] / (1 + the light weights but i's)
    (won)           won[i] <= heavy[i] extra[i]
"""

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.fares.capacity import Closures
from goaround.planning.fares.market import Market
from goaround.solving.linear import LinearModel


class Recapture:
    def __init__(self, model: LinearModel, market: Market, sold: Ints, reach: Ints) -> None:
        self._model, self._market, self._sold, self._reach = model, market, sold, reach
        own, segments = market.itineraries, len(market.segments.ids)
        may_vanish = market.touching(market.schedule.legs.optional & market.drop_cancelled)
        self._light = market.weights(own.highest) * ~may_vanish
        self._heavy = market.weights(own.lowest)
        self._bases = model.add_columns(np.zeros(segments))
        self._base = self._bases[own.segment]
        columns = model.add_columns(np.zeros(3 * len(sold)))
        self._spill, self._won, self._extra = columns.reshape(3, -1)
        self._first_choices()
        self._offers()
        self._accepted()

    def close(self, closures: Closures) -> None:
        """On a cancelled leg the base reaches nobody, and all who ask are spilled.

        Both are about base * (the leg flies), so each gives a row for either bound on the base.
        """
        market, light, base = self._market, self._light, self._base
        demand = market.segments.demand[market.itineraries.segment]
        least, most = (demand / (1 + market.in_segment(w)) for w in (self._heavy, light))
        reached, spilled = [(self._reach, 1), (self._extra, -1)], (self._spill, -1)
        closures.add(-most, 0 * most, *reached)
        closures.add(-least, -least, *reached, (base, -1))
        closures.add(-light * most, 0 * most, spilled, (base, light))
        closures.add(-light * least, -light * least, spilled)
        # The segment's demand adds up both where the leg flies and where it does not.
        few, many = (1 + market.in_segment(w) - w for w in (light, self._heavy))
        stayed = (self._sold, 1), (self._won, -1)
        closures.add(-demand, 0 * demand, (self._reach, few), (self._extra, -few), *stayed)
        closures.add(
            -demand, -demand, (self._reach, many), (self._extra, -many), (base, -many), spilled
        )

    def _first_choices(self) -> None:
        model, demand, sold = self._model, self._market.segments.demand, self._sold
        asked, signs = [sold, self._spill, self._won], [[1], [1], [-1]]
        rows = model.add_rows(len(demand), demand, demand)
        model.add_entries(rows, self._bases)
        model.add_entries(rows[self._market.itineraries.segment], asked, signs)
        least = model.add_rows(len(sold), lower=0)
        model.add_entries(least, asked, signs)
        model.add_entries(least, self._base, -self._light)

    def _offers(self) -> None:
        rest = 1 + self._market.in_segment(self._light) - self._light
        rows = self._model.add_rows(len(self._bases), upper=0)[self._market.itineraries.segment]
        self._model.add_entries(rows, self._extra)
        self._model.add_entries(rows, self._spill, -1 / rest)

    def _accepted(self) -> None:
        reach, won = self._model.add_rows(2 * len(self._won), upper=0).reshape(2, -1)
        self._model.add_entries(reach, [self._reach, self._base, self._extra], [[1], [-1], [-1]])
        self._model.add_entries(won, self._won)
        self._model.add_entries(won, self._extra, -self._heavy)
