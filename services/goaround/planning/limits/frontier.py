"""Limits for customers who come in any order, by the fare transformation of Fiig and others (2010).

Opening one more class brings some passengers and some revenue, net of those who would have bought
up. Each step along the efficient frontier of the two is an independent class, with no upsell.
"""

from functools import reduce

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits.demand import poisson, thinned
from goaround.planning.limits.emsr import emsr
from goaround.planning.limits.network import Itinerary


def frontier(itinerary: Itinerary, seats: int) -> tuple[Ints, Floats]:
    """Protection levels, and the value of each seat. A class off the frontier gets no seats."""
    means, fares, upsell = itinerary.means, itinerary.fares, itinerary.upsell
    stay, joining = 1 - upsell.sum(axis=1), means @ upsell
    people, revenue = stay * means + joining, fares * (means + joining) - means * (upsell @ fares)
    if not (steps := _efficient(people, revenue)):
        return np.full(itinerary.classes, seats), np.zeros(seats)
    demand = [
        np.convolve(thinned(own, max(share, 0)), poisson(others))
        for own, share, others in zip(itinerary.demand, stay, joining, strict=True)
    ]
    apart = Itinerary(
        np.array([revenue[step].sum() / people[step].sum() for step in steps]),
        [reduce(np.convolve, demand[step]) for step in steps],
        np.zeros((len(steps), len(steps))),
    )
    levels, slopes = emsr(apart, seats, upsell=False)
    cheapest = [step.stop - 1 for step in steps]
    return np.append(0, levels)[np.searchsorted(cheapest, range(len(means)), "right")], slopes


def _efficient(people: Floats, revenue: Floats) -> list[slice]:
    """Runs of classes that open together, by falling yield, for as long as they add revenue."""
    steps, start = [], 0
    while start < len(people):
        yields = np.cumsum(revenue[start:]) / np.maximum(np.cumsum(people[start:]), 1e-9)
        if yields.max() <= 0:
            break
        steps.append(slice(start, start + int(yields.argmax()) + 1))
        start = steps[-1].stop
    return steps
