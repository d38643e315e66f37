"""The network revenue model: what the legs' seats earn when revenue management sells them.

    max  sum_p fare[p] E[min(demand[p], allocation[p])]
    (seats)  sum over p on leg l of allocation[p] <= seats[l]     its dual is the bid price

Certain demand makes this an LP. For uncertain demand the LP takes chords of each product's revenue,
and each round breaks a chord at the seats that the bid prices ask for. It ends when the
allocation's exact revenue meets the ceiling that the bid prices give.
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.fleet.gamma import expected_traffic, seats_for
from goaround.planning.fleet.schedule import Demand
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel

_FIRST_CHANCES = (1, 0.9, 0.4, 0.05, 0)  # that demand exceeds the ends of the first chords
_SHORTEST = 1e-6  # seats
_ROUNDS = 100


@dataclass(frozen=True, slots=True, kw_only=True)
class Traffic:
    revenue: float  # of this allocation
    ceiling: float  # which no allocation beats
    bid_price: Floats  # by leg
    # By row of the demand.
    allocation: Floats
    carried: Floats


def network_traffic(demand: Demand, seats: Floats, tolerance: float = 1e-7) -> Traffic:
    """`tolerance` is the share by which the revenue may fall short of its ceiling."""
    chords = _Chords(demand, seats)
    fare, mean, deviation = demand.fare, demand.mean, demand.deviation
    for _ in range(_ROUNDS):
        allocation, bid_price = chords.solve()
        carried = expected_traffic(mean, deviation, allocation)
        price = route_prices(demand.legs, bid_price)
        wanted = seats_for(mean, deviation, np.where(fare > 0, price / np.maximum(fare, 1e-12), 1))
        surplus = fare * expected_traffic(mean, deviation, wanted) - price * wanted
        revenue, ceiling = float(fare @ carried), float(surplus.sum() + bid_price @ seats)
        allowed, regret = tolerance * revenue, surplus - (fare * carried - price * allocation)
        if ceiling - revenue <= allowed:
            break
        if not chords.split(np.where(regret > allowed / len(fare) / 2, wanted, np.nan)):
            break
    return Traffic(
        revenue=revenue,
        ceiling=max(ceiling, revenue),
        bid_price=bid_price,
        allocation=allocation,
        carried=carried,
    )


def route_prices(legs: Ints, bid_price: Floats) -> Floats:
    return np.asarray(np.where(legs != NONE, bid_price[legs], 0.0).sum(axis=1))


class _Chords:
    """The LP. A column gives one product the seats from `low` to `high`."""

    def __init__(self, demand: Demand, seats: Floats) -> None:
        self.demand, self.model = demand, LinearModel()
        self.rows = self.model.add_rows(len(seats), upper=seats)
        self.product = np.zeros(0, np.int64)
        self.low, self.high = np.zeros((2, 0))
        sells = np.flatnonzero((demand.mean > 0) & (demand.fare > 0))
        ends = seats_for(demand.mean[sells, None], demand.deviation[sells, None], _FIRST_CHANCES)
        row, step = np.nonzero(np.diff(ends) > _SHORTEST)
        self._add(sells[row], ends[row, step], ends[row, step + 1])

    def solve(self) -> tuple[Floats, Floats]:
        """The allocation, and the bid prices."""
        outcome = self.model.solve(np.inf)
        if not outcome.optimal:
            raise NoPlan("the solver failed on the passengers of a fleeting")
        sold = np.bincount(self.product, np.maximum(outcome.values, 0), len(self.demand.fare))
        return sold.astype(np.float64), np.maximum(-outcome.duals, 0)

    def split(self, seats: Floats) -> bool:
        """Break each product's chord at these seats, if they are a number. Whether any broke."""
        at = seats[self.product]
        cut = np.flatnonzero((at > self.low + _SHORTEST) & (at < self.high - _SHORTEST))
        product, low, high = self.product[cut], self.low[cut], self.high[cut]
        self.high[cut] = at[cut]
        self.model.set_costs(cut, -self._slopes(product, low, at[cut]))
        self.model.set_bounds(cut, 0, at[cut] - low)
        self._add(product, at[cut], high)
        return len(cut) > 0

    def _add(self, product: Ints, low: Floats, high: Floats) -> None:
        columns = self.model.add_columns(-self._slopes(product, low, high), upper=high - low)
        legs = self.demand.legs[product]
        row, place = np.nonzero(legs != NONE)
        self.model.add_entries(self.rows[legs[row, place]], columns[row])
        self.product = np.r_[self.product, product]
        self.low, self.high = np.r_[self.low, low], np.r_[self.high, high]

    def _slopes(self, product: Ints, low: Floats, high: Floats) -> Floats:
        demand = self.demand
        fewer, more = expected_traffic(demand.mean[product], demand.deviation[product], [low, high])
        return np.asarray(demand.fare[product] * (more - fewer) / (high - low))
