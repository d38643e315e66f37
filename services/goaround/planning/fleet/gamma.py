"""Gamma demand D: the traffic E[min(D, seats)], and the seats that are worth a price.

With shape a = (mean / deviation)^2 and scale b = mean / a, and Q the regularised upper incomplete
gamma function, traffic = mean (1 - Q(a + 1, seats / b)) + seats Q(a, seats / b).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from goaround.planning.arrays import Floats, Mask
from goaround.solving.jit import entry, kernel

_CERTAIN = 1e-3  # a deviation below this share of the mean counts as none
_RAREST = 1e-12  # no seat is kept for a passenger who is less likely to come


def is_certain(mean: Floats, deviation: Floats) -> Mask:
    return (deviation <= _CERTAIN * mean) | (mean <= 0)


def expected_traffic(mean: ArrayLike, deviation: ArrayLike, seats: ArrayLike) -> Floats:
    """The arguments broadcast."""
    means, deviations, offered = _floats(mean, deviation, seats)
    traffic = np.array(np.minimum(means, offered))
    if (random := ~is_certain(means, deviations)).any():
        shape = (means[random] / deviations[random]) ** 2
        scale = means[random] / shape
        traffic[random] = scale * _traffic(shape, offered[random] / scale)
    return traffic


def seats_for(mean: ArrayLike, deviation: ArrayLike, chance: ArrayLike) -> Floats:
    """The seats that demand exceeds with this chance, which is a price over the fare."""
    means, deviations, chances = _floats(mean, deviation, chance)
    seats = np.where(chances < 1, means, 0.0)
    if (random := ~is_certain(means, deviations) & (chances < 1)).any():
        shape = (means[random] / deviations[random]) ** 2
        tail = np.maximum(chances[random], _RAREST)
        seats[random] = means[random] / shape * _quantiles(shape, tail)
    return seats


def _floats(*arrays: ArrayLike) -> tuple[Floats, ...]:
    return tuple(np.broadcast_arrays(*(np.asarray(each, np.float64) for each in arrays)))


@kernel
def _tail(a: float, z: float, log_gamma: float) -> tuple[float, float]:
    """Q(a, z), and z times the density there: by the series, or by the continued fraction."""
    if z <= 0:
        return 1.0, 0.0
    front = math.exp(a * math.log(z) - z - log_gamma)
    if z < a + 1:
        term = total = 1 / a
        while term > total * 1e-14:
            a += 1
            term *= z / a
            total += term
        return 1 - front * total, front
    b = z + 1 - a
    c, d = 1e300, 1 / b
    total = d
    for step in range(1, 100_000):
        above = -step * (step - a)
        b += 2
        c, d = b + above / c, 1 / (b + above * d)
        total *= c * d
        if abs(c * d - 1) < 1e-14:
            break
    return front * total, front


@entry
def _traffic(shape: Floats, seats: Floats) -> Floats:
    traffic = seats.copy()
    for at in range(len(shape)):
        a, z = shape[at], seats[at]
        tail, front = _tail(a, z, math.lgamma(a))
        traffic[at] = a * (1 - tail) - front + z * tail
    return traffic


@entry
def _quantiles(shape: Floats, chance: Floats) -> Floats:
    """Newton's method on log Q against log z, which is concave, so it converges from anywhere."""
    seats = chance.copy()
    for at in range(len(shape)):
        a, wanted = shape[at], math.log(chance[at])
        log_gamma = math.lgamma(a)
        # Wilson and Hilferty's cube, or the series' first term where demand is mostly nothing.
        normal = ((1 - chance[at]) ** 0.135 - chance[at] ** 0.135) / 0.1975
        z = a * max(1 - 1 / (9 * a) + normal / (3 * math.sqrt(a)), 0.0) ** 3
        z = max(z, math.exp((math.log1p(-chance[at]) + log_gamma + math.log(a)) / a))
        for _ in range(200):
            tail, front = _tail(a, z, log_gamma)
            if front <= 0 or tail <= 0:
                break
            step = min((math.log(tail) - wanted) * tail / front, 2.0)
            z *= math.exp(step)
            if abs(step) < 1e-6:
                break
        seats[at] = z
    return seats
