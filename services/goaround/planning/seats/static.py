"""The static model: each class of a route has seats of its own, and its total demand is random.

The k-th seat of a class earns its fare times the chance of k requests or more. That falls with k,
so the best use of x seats is the x largest of these earnings over all the route's classes.
"""

import math

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.seats.network import Network, Tails
from goaround.planning.seats.pieces import FLAT, Pieces
from goaround.planning.seats.routes import bottlenecks, starts
from goaround.planning.seats.threads import in_batches
from goaround.solving.jit import entry

_NEVER = 1e-13  # a chance that rounding errors can account for


def static_pieces(network: Network) -> Pieces:
    # One piece more than fits, so that a leg which one route fills is priced at its next seat.
    most = bottlenecks(network.route_legs, network.seats) + 1
    first = starts(static_split(network, most))[network.first_product]
    slope = np.empty(first[-1])
    _deal_all(network, most, first, slope)
    return Pieces(first, slope, np.ones(len(slope)))


def static_split(network: Network, seats: Ints) -> Ints:
    """By product: its part of its route's seats. A seat that would earn nothing goes to none."""
    return _deal_all(network, seats, network.first_product, np.zeros(0))


def _deal_all(network: Network, seats: Ints, first: Ints, slope: Floats) -> Ints:
    tails, given = _tails(network), np.zeros(len(network.fare), np.int64)
    demand = network.first_product, network.fare, network.demand, tails.first, tails.chance
    in_batches(len(seats), lambda a, b: _deal(a, b, *demand, seats, given, first, slope))
    return given


def _tails(network: Network) -> Tails:
    products = len(network.fare)
    if network.tails is not None:
        return network.tails
    if not network.one_a_period:
        return Tails(np.zeros(products + 1, np.int64), np.zeros(0))
    # The exact totals of the periods' draws. Column k is the chance of k or more.
    most = min(network.curves.shape[1], int(network.seats.max(initial=0)) + 1)
    tail = np.zeros((products, most + 1))
    tail[:, 0] = 1
    for shares in network.curves.T:
        tail[:, 1:] += (network.demand * shares[network.curve])[:, None] * -np.diff(tail)
    return Tails(np.arange(products + 1) * most, tail[:, 1:].ravel())


@entry
def _deal(
    begin: int,
    end: int,
    first_product: Ints,
    fare: Floats,
    mean: Floats,
    first_tail: Ints,
    tails: Floats,
    seats: Ints,
    given: Ints,
    first_piece: Ints,
    slope: Floats,
) -> None:
    """Give each seat to the class that earns most from it. `slope`, unless empty, is told what."""
    for route in range(begin, end):
        top = first_product[route]
        classes = first_product[route + 1] - top
        chance = np.empty(classes)  # that the class would fill one more seat
        exactly = np.empty(classes)  # the logarithm of the chance that it fills just those it has
        for at in range(classes):
            product = top + at
            listed = first_tail[product] < first_tail[product + 1]
            chance[at] = tails[first_tail[product]] if listed else -math.expm1(-mean[product])
            exactly[at] = -mean[product]
        for seat in range(seats[route]):
            best, earned = -1, FLAT
            for at in range(classes):
                if chance[at] > _NEVER and fare[top + at] * chance[at] > earned:
                    best, earned = at, fare[top + at] * chance[at]
            if best < 0:
                break
            product = top + best
            given[product] += 1
            if len(slope):
                slope[first_piece[route] + seat] = earned
            if first_tail[product] < first_tail[product + 1]:
                at = first_tail[product] + given[product]
                chance[best] = tails[at] if at < first_tail[product + 1] else 0.0
            else:
                exactly[best] += math.log(mean[product] / given[product])
                chance[best] -= math.exp(exactly[best])
