"""Small networks that the tests share."""

import numpy as np

from goaround.planning.arrays import NONE
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network
from goaround.planning.seats.routes import starts


def network(seats, routes, periods=100, **more):
    """A route is its legs, then its fares and its mean demand, the cheapest first."""
    fare = np.array([fare for _, fares, _ in routes for fare in fares[::-1]], float)
    given = {
        "leg_ids": [f"L{leg}" for leg in range(len(seats))],
        "seats": np.array(seats),
        "route_legs": np.array([[*legs, NONE, NONE][:3] for legs, _, _ in routes]),
        "window": np.zeros(len(routes), np.int64),
        "first_product": starts(np.array([len(fares) for _, fares, _ in routes])),
        "fare": fare,
        "demand": np.array([mean for _, _, means in routes for mean in means[::-1]], float),
        "curve": np.zeros(len(fare), np.int64),
        "curves": np.full((1, periods), 1 / periods),
    }
    return Network(**given | more)


def line(**more):
    routes = [
        ([0], [100, 200], [8, 3]),
        ([1], [80, 160], [7, 2]),
        ([2], [60, 150], [6, 2]),
        ([0, 1], [170, 330], [4, 2]),
        ([1, 2], [120, 260], [3, 1]),
        ([0, 1, 2], [130, 220], [2, 1]),
    ]
    return network([10, 8, 6], routes, **more)


def random_network(seed, *, in_a_line=False):
    """Some legs are sold out, some routes have no demand, and some legs have no route."""
    random, routes = np.random.default_rng(seed), []
    for _ in range(random.integers(1, 14)):
        count, classes = random.integers(1, 4, 2)
        legs = random.integers(4) + np.arange(count) if in_a_line else random.permutation(6)[:count]
        demand = random.uniform(0, 2, classes) * (random.random() > 0.1)
        fares = np.sort(random.uniform(20, 400, classes))
        routes.append((legs, fares, demand.round() if in_a_line else demand))
    shares = random.dirichlet(np.full(4, 20.0), 3).repeat(30, axis=1) / 30
    curve = random.integers(3, size=sum(len(fares) for _, fares, _ in routes))
    window = random.integers(3, size=len(routes))
    seats = random.integers(0, 7, 6)
    return network(seats, routes, curves=shares, curve=curve, window=window, one_a_period=True)


def solve(net, model="dlp", **how):
    return allocate(net.seats, net.route_legs, pieces_of(net, model), window=net.window, **how)
