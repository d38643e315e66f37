"""Each route's revenue against its seats, in straight pieces that never lie below the truth.

Certain demand is a piece for each fare, and exact. Uncertain demand is bounded by its tangents
at a ladder of prices, so that a bound proved on the pieces holds for the gamma demand too.
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fleet.gamma import expected_traffic, is_certain, seats_for
from goaround.planning.fleet.schedule import Demand

_LADDER = np.linspace(1, 0, 15) ** 1.5  # of a route's top fare


@dataclass(frozen=True, slots=True)
class Pieces:
    legs: Ints  # padded with NONE
    slope: Floats
    width: Floats


def pieces_of(demand: Demand) -> Pieces:
    routes, route = np.unique(demand.legs, axis=0, return_inverse=True)
    sells = (demand.mean > 0) & (demand.fare > 0)
    certain = sells & is_certain(demand.mean, demand.deviation)
    alike, piece = np.unique(np.c_[route, demand.fare][certain], axis=0, return_inverse=True)
    random = sells & ~certain
    top = np.zeros(len(routes))
    np.maximum.at(top, route[random], demand.fare[random])
    prices = top[:, None] * _LADDER
    surpluses = np.zeros(prices.shape)
    sale = (each[random, None] for each in (demand.fare, demand.mean, demand.deviation))
    np.add.at(surpluses, route[random], surplus(*sale, price=prices[route[random]]))
    # Neighbouring tangents cross at these seats.
    corners = np.diff(surpluses) / np.maximum(-np.diff(prices), 1e-300)
    widths = np.diff(corners, prepend=0)
    of, step = np.nonzero(widths > 1e-9)
    return Pieces(
        routes[np.r_[alike[:, 0].astype(np.int64), of]],
        np.r_[alike[:, 1], prices[of, step]],
        np.r_[np.bincount(piece, demand.mean[certain], len(alike)), widths[of, step]],
    )


def surplus(fare: Floats, mean: Floats, deviation: Floats, price: Floats) -> Floats:
    """The most that a product earns if it must pay this price for each seat kept for it."""
    seats = seats_for(mean, deviation, price / fare)
    return fare * expected_traffic(mean, deviation, seats) - price * seats
