"""A network taken apart into legs, each of which prices its own seats by dynamic programming."""

import math
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.seats.network import Network
from goaround.planning.seats.selling.kernels import follow_leg, price_leg
from goaround.planning.seats.selling.requests import chances

# A step holds at most one request for a leg. Poisson requests are like that only in short steps.
_REQUESTS_A_STEP = 0.25
_STAGES, _FEWEST_STAGES, _SHARES = 50, 8, 100_000
_KEPT = 10_000_000  # prices. Where there are more, neighbouring steps share theirs


@dataclass(frozen=True, slots=True)
class SeatPrices:
    """Bid prices by time, leg and seats left."""

    starts: Floats  # in periods: when each row of the table comes into force
    column: Ints  # by leg: where its prices begin, with that of no seats left
    table: Floats


def shares_by(network: Network, weight: Floats) -> Floats:
    """By product and place: a leg's share of its route's weight, or even shares of no weight."""
    uses = network.route_legs[network.route_of]
    shares = np.where(uses == NONE, 0.0, np.maximum(0, weight[uses]))
    shares = np.where(shares.any(axis=1, keepdims=True), shares, uses != NONE)
    shares /= shares.sum(axis=1, keepdims=True)
    return shares


def steps_by_period(network: Network) -> Ints:
    periods = network.curves.shape[1]
    if network.one_a_period:
        return np.ones(periods, np.int64)
    uses = network.route_legs[network.route_of]
    product, place = np.nonzero(uses != NONE)
    legs = uses[product, place]
    busiest = [np.bincount(legs, chance[product]).max(initial=0) for chance in chances(network)]
    return np.array([max(1, math.ceil(asked / _REQUESTS_A_STEP)) for asked in busiest])


class Legs:
    """Time is cut into steps, and steps are grouped into stages. What a product is worth to a
    leg is an array by stage, product, place in the route and equally likely case."""

    def __init__(self, network: Network) -> None:
        self.seats = network.seats
        self.uses = network.route_legs[network.route_of]
        self.used = self.uses != NONE
        counts = steps_by_period(network)
        steps = int(counts.sum())
        self.stages = min(steps, _STAGES, max(_FEWEST_STAGES, _SHARES // int(self.used.sum())))
        self._period = np.repeat(np.arange(len(counts)), counts)
        self._stage = np.arange(steps) * self.stages // steps
        edges = np.searchsorted(self._stage, np.arange(self.stages + 1))
        self._middle = (edges[:-1] + edges[1:]) // 2
        self.cells = steps * int((self.seats + 1).sum())
        self._every = math.ceil(self.cells / _KEPT)
        starts = np.concatenate([at + np.arange(n) / n for at, n in enumerate(counts)])
        self._starts, self._middle_row = starts[:: self._every], self._middle // self._every
        product, place = np.nonzero(self.used)
        leg = self.uses[product, place]
        order, ends = np.argsort(leg, kind="stable"), np.bincount(leg, minlength=len(self.seats))
        self._on = [(product[at], place[at]) for at in np.split(order, ends.cumsum()[:-1])]
        chance = chances(network) / counts[:, None]
        self._chance = [np.ascontiguousarray(chance[:, product]) for product, _ in self._on]
        self._prices = [np.zeros((len(self._starts), seats + 1)) for seats in self.seats]
        self._at_most = [np.zeros((self.stages, seats + 1)) for seats in self.seats]

    def solve(self, worth: Floats) -> float:
        """Price every leg's seats, and return the sum of the legs' expected revenues."""
        total, cases = 0.0, worth.shape[3]
        for leg, (product, place) in enumerate(self._on):
            offers = worth[:, product, place].reshape(self.stages, -1)
            order = np.ascontiguousarray(np.argsort(-offers, axis=1))
            selling = np.empty((len(self._stage), self.seats[leg] + 1))
            total += price_leg(
                np.ascontiguousarray(np.take_along_axis(offers, order, axis=1)),
                order // cases,
                self._chance[leg] / cases,
                self._period,
                self._stage,
                self._every,
                self._prices[leg],
                selling,
            )
            follow_leg(selling, self._middle, self._at_most[leg])
        return total

    def likely_prices(self, cases: int) -> Floats:
        """By stage, leg and case: evenly spaced quantiles of the price, the dearest first."""
        levels = (np.arange(cases) + 0.5) / cases
        found = np.zeros((self.stages, len(self.seats), cases))
        for leg, at_most in enumerate(self._at_most):
            left = (at_most[:, None, :] < levels[:, None]).sum(axis=2)
            found[:, leg] = self._prices[leg][self._middle_row[:, None], left]
        return found

    def refusals(self, worth: Floats) -> Floats:
        """By stage, product and place: the chance that the leg's price is above this worth."""
        found, stages = np.zeros_like(worth), np.arange(self.stages)[:, None]
        for leg, (product, place) in enumerate(self._on):
            prices = self._prices[leg][self._middle_row]
            dearer = (prices[:, None, :] > worth[:, product, place, None]).sum(axis=2)
            found[:, product, place] = self._at_most[leg][stages, dearer - 1]
        return found

    def solve_fixed(self, parts: Floats) -> float:
        """As `solve`, with a worth by product and place that never changes."""
        return self.solve(np.broadcast_to(parts[:, :, None], (self.stages, *parts.shape, 1)))

    def prices(self) -> SeatPrices:
        column = np.cumsum(self.seats + 1) - self.seats - 1
        return SeatPrices(self._starts, column, np.hstack(self._prices))
