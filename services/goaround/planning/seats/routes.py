"""Sums along routes, and over the ragged lists that routes own."""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask

NO_LIMIT = 2**40  # seats


def route_prices(route_legs: Ints, prices: Floats) -> Floats:
    """By route: the sum over its legs. NONE reads the entry that is put last."""
    padded, total = np.append(prices, 0.0), np.zeros(len(route_legs))
    for legs in route_legs.T:
        total += padded[legs]
    return total


def leg_loads(route_legs: Ints, sold: Floats | Ints, legs: int) -> Floats:
    """By leg: the sum over its routes."""
    total = np.zeros(legs + 1)
    for column in route_legs.T:
        total += np.bincount(column - NONE, sold, legs + 1)
    return total[1:]


def bottlenecks(route_legs: Ints, seats: Ints) -> Ints:
    """By route: the seats of its fullest leg."""
    least: Ints = np.append(seats, NO_LIMIT)[route_legs].min(axis=1, initial=NO_LIMIT)
    return least


def starts(counts: Ints | Mask) -> Ints:
    """Where each list begins when they are laid end to end, and then their whole length."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def totals(owner: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values of each of `count` owners."""
    return np.asarray(np.bincount(owner, values, count), np.float64)


def spans(begin: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every index of each range, after the number of the range that it is in."""
    counts = end - begin
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (begin - starts(counts)[:-1])[owner]
