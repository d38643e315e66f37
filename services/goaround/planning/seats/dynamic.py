"""The dynamic model: a route's classes share its seats, and requests come one at a time.

With w_t(x) the worth of the x-th seat from step t on, and p_it the chance that class i asks:

    gain_t(x) = sum over i of p_it max(0, fare_i - w_(t+1)(x)),    gain_t(0) = 0
    w_t(x)    = w_(t+1)(x) + gain_t(x) - gain_t(x - 1)

A request is accepted when its fare is at least the worth of the seat that it would take.
"""

import math

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.options import Say, silent
from goaround.planning.seats.network import Network
from goaround.planning.seats.pieces import FLAT, Pieces
from goaround.planning.seats.routes import bottlenecks, starts
from goaround.planning.seats.threads import in_batches
from goaround.solving.jit import entry, kernel

# Poisson requests are taken in at least this many steps, in none of which one is likelier than so.
_STEPS, _LIKELIEST = 1000, 0.1
_LANES = 16  # seats worked on together. A fixed number lets the compiler use vector instructions


def dynamic_pieces(network: Network, say: Say) -> Pieces:
    # One piece more than fits, so that a leg which one route fills is priced at its next seat.
    most = bottlenecks(network.route_legs, network.seats) + 1
    first = starts(_useful(network.first_product, network.fare, network.demand, most))
    slope = _worths(network, first, 0, say)
    kept = slope > FLAT
    return Pieces(starts(kept)[first], slope[kept], np.ones(int(kept.sum())))


def thresholds(network: Network, seats: Ints, period: int) -> Floats:
    """The lowest fare to accept in the step before `period`: by route, with 1 to `seats` left."""
    return _worths(network, starts(seats), period)


def _worths(network: Network, first: Ints, period: int, say: Say = silent) -> Floats:
    worth = np.zeros(first[-1])
    steps = 0 if network.one_a_period else math.ceil(_STEPS / network.curves.shape[1])
    curves = np.ascontiguousarray(network.curves[:, period:])
    demand = network.first_product, network.fare, network.demand, network.curve, curves
    in_batches(len(first) - 1, lambda a, b: _work_back(a, b, *demand, steps, first, worth), say)
    return worth


@entry
def _useful(first_product: Ints, fare: Floats, mean: Floats, most: Ints) -> Ints:
    """By route: the seats past which one more earns nothing, by a bound on the Poisson tail."""
    useful = np.zeros(len(most), np.int64)
    for route in range(len(most)):
        total = 0.0
        for product in range(first_product[route], first_product[route + 1]):
            total += mean[product]
        if total <= 0:
            continue
        seats, exactly = 0, -total
        least = math.log(FLAT / fare[first_product[route]])
        while seats < most[route]:
            exactly += math.log(total / (seats + 1))
            if seats > total and exactly - math.log(1 - total / (seats + 2)) < least:
                break
            seats += 1
        useful[route] = seats
    return useful


@entry
def _work_back(
    begin: int,
    end: int,
    first_product: Ints,
    fare: Floats,
    mean: Floats,
    curve: Ints,
    curves: Floats,
    least_steps: int,
    first: Ints,
    worths: Floats,
) -> None:
    """`least_steps` is for each period, and 0 where a period is one step as it stands."""
    for route in range(begin, end):
        seats, top = first[route + 1] - first[route], first_product[route]
        fares = fare[top : first_product[route + 1]]
        size = (seats + _LANES - 1) // _LANES * _LANES
        worth, gain, chance = np.zeros(size), np.zeros(size + 1), np.zeros(len(fares))
        for period in range(curves.shape[1] - 1, -1, -1):
            total = 0.0
            for at in range(len(fares)):
                chance[at] = mean[top + at] * curves[curve[top + at], period]
                total += chance[at]
            steps = max(least_steps, math.ceil(total / _LIKELIEST)) if least_steps else 1
            for at in range(len(fares)):
                chance[at] /= steps
            _steps(steps, fares, chance, worth, gain)
        for seat in range(seats):
            worths[first[route] + seat] = worth[seat]


@kernel
def _steps(steps: int, fares: Floats, chance: Floats, worth: Floats, gain: Floats) -> None:
    seats = len(worth)
    for _ in range(steps):
        for seat in range(seats):
            gain[seat + 1] = 0.0
        for at in range(len(fares)):
            fare, likely = fares[at], chance[at]
            for seat in range(seats):
                gain[seat + 1] += likely * max(fare - worth[seat], 0.0)
        for seat in range(seats):
            worth[seat] += gain[seat + 1] - gain[seat]
