"""The linear programs that plans are compared with. None knows of upsell or nesting.

    maximise    the sum over products of fare * seats
    subject to  the seats on a flight fit in it, and no product has more than its demand

Demand is the mean in the deterministic program, and a sample in the randomised one (Talluri and
van Ryzin, 1999). The stochastic program values a product's seat at fare * the chance of selling it.
"""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.limits.demand import at_least, quantiles
from goaround.planning.limits.master import pieces_of, share_out
from goaround.planning.limits.network import Network
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome

BID_PRICE_SAMPLES = 50
_SECONDS = 600.0
_SLIGHT = 1e-6


class _Program:
    def __init__(self, network: Network) -> None:
        self._model = model = LinearModel()
        self._sold = model.add_columns(-network.fares, upper=network.means)
        self._fits = model.add_rows(len(network.seats), upper=network.seats)
        legs = network.flights[network.itinerary_of]
        product, place = np.nonzero(legs != NONE)
        model.add_entries(self._fits[legs[product, place]], self._sold[product])

    def expect(self, demand: Ints) -> None:
        self._model.set_bounds(self._sold, 0, demand)

    def solve(self, seats: Ints) -> Outcome:
        self._model.set_row_bounds(self._fits, -np.inf, seats)
        if not (outcome := self._model.solve(_SECONDS)).optimal:
            raise NoPlan("a baseline's linear program was not solved")
        return outcome


def deterministic(network: Network) -> tuple[Ints, float]:
    """Seats by product, rounded down, and the value: a bound on revenue if no one buys up."""
    outcome = _Program(network).solve(network.seats)
    return np.floor(outcome.values + _SLIGHT).astype(np.int64), -outcome.objective


def stochastic(network: Network) -> Ints:
    """Seats by product. A class's seats are its own, so an itinerary takes its best in turn."""
    values, ranks = [], []
    for one, room in zip(network.itineraries, network.room, strict=True):
        own = [fare * at_least(d)[1:] for fare, d in zip(one.fares, one.demand, strict=True)]
        best = np.argsort(-(flat := np.concatenate(own)), kind="stable")[:room]
        values.append(flat[best])
        ranks.append(np.repeat(np.arange(one.classes), list(map(len, own)))[best])
    seats = share_out(network, network.seats, pieces_of(values)).seats
    taken = zip(ranks, seats, network.itineraries, strict=True)
    return np.concatenate([np.bincount(r[:n], minlength=one.classes) for r, n, one in taken])


def bid_price_limits(network: Network, seats: Ints, random: np.random.Generator) -> Ints:
    """By row of `seats` and product: no limit if its fare covers its flights' prices, else 0."""
    demand = [chances for one in network.itineraries for chances in one.demand]
    samples = np.array([quantiles(each, random.random(BID_PRICE_SAMPLES)) for each in demand])
    program, prices = _Program(network), np.zeros(seats.shape)
    for sample in samples.T:
        program.expect(sample)
        prices -= [program.solve(left).duals / BID_PRICE_SAMPLES for left in seats]
    padded: Floats = np.column_stack([prices, np.zeros(len(seats))])
    asked = padded[:, network.flights].sum(axis=2)[:, network.itinerary_of]
    return np.where(network.fares >= asked - _SLIGHT, seats.sum(), 0)
