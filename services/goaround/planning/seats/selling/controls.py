"""Policies whose prices are all worked out before the first request."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.seats.network import Network
from goaround.planning.seats.selling.kernels import sell
from goaround.planning.seats.selling.legs import Legs, SeatPrices, shares_by
from goaround.planning.seats.selling.requests import Requests

Policy = Callable[[Requests], Mask]  # which requests it accepts


@dataclass(frozen=True, slots=True)
class Control:
    """Sells from stocks of seats: those of the legs, or those set aside for routes or classes."""

    seats: Ints  # by stock
    uses: Ints  # by product and place: a stock, or NONE
    fare: Floats  # by product and place: the part of the fare that is credited to the stock
    prices: SeatPrices | None = None  # without them, any seat is for sale
    apart: bool = False  # each part must pay its own price

    def __call__(self, requests: Requests) -> Mask:
        left = np.tile(self.seats, (requests.paths, 1))
        if self.prices is None:
            return self.at_flat_prices(requests, np.zeros(left.shape), left)
        step = np.searchsorted(self.prices.starts, requests.time, "right") - 1
        return self._sell(requests, step, self.prices.table, self.prices.column, 1, left)

    def at_flat_prices(self, requests: Requests, prices: Floats, left: Ints) -> Mask:
        """`prices` and `left` are by path and stock. What is sold is taken from `left`."""
        return self._sell(requests, requests.path, prices, np.arange(len(self.seats)), 0, left)

    def _sell(
        self, requests: Requests, row: Ints, prices: Floats, column: Ints, stride: int, left: Ints
    ) -> Mask:
        accepted = np.zeros(len(row), np.bool_)
        asked = requests.product, requests.path, row
        sell(*asked, self.uses, self.fare, self.apart, prices, column, stride, left, accepted)
        return accepted


def first_come(network: Network) -> Control:
    parts = shares_by(network, np.ones(len(network.seats))) * network.fare[:, None]
    return Control(network.seats, network.route_legs[network.route_of], parts)


def by_seats_left(network: Network, prices: SeatPrices) -> Control:
    return replace(first_come(network), prices=prices)


def leg_by_leg(network: Network) -> Control:
    """Each leg runs the best policy for its prorated fares, and any leg may refuse."""
    parts = shares_by(network, _local_fares(network)) * network.fare[:, None]
    legs = Legs(network)
    legs.solve_fixed(parts)
    return Control(network.seats, legs.uses, parts, legs.prices(), apart=True)


def class_seats(network: Network, seats: Ints) -> Control:
    """`seats` are by product, and are never lent."""
    return Control(seats, np.arange(len(seats)).reshape(-1, 1), network.fare.reshape(-1, 1))


def route_thresholds(network: Network, seats: Ints) -> Control:
    """`seats` are by route. Each route sells its own by dynamic programming."""
    routes = np.arange(len(seats))
    names = [str(route) for route in routes]
    return leg_by_leg(replace(network, leg_ids=names, seats=seats, route_legs=routes[:, None]))


def _local_fares(network: Network) -> Floats:
    """By leg: the mean fare asked for it alone. A leg with no such demand takes the mean of all."""
    uses, count = network.route_legs[network.route_of], len(network.seats)
    local = (uses[:, 1:] == NONE).all(axis=1)
    leg, demand = uses[local, 0], network.demand[local]
    asked = np.bincount(leg, demand, count)
    paid = np.bincount(leg, demand * network.fare[local], count)
    usual = paid.sum() / asked.sum() if asked.any() else 1.0
    fares: Floats = np.divide(paid, asked, out=np.full(count, usual), where=asked > 0)
    return fares
