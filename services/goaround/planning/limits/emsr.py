"""Expected marginal seat revenue, class by class from the dearest.

A seat is protected from the next class while
    (1 - upsell) * its value to the dearer classes > fare - upsell * their mean fare,
the fare adjustment of Gallego, Li and Ratliff (2009). With no upsell this is Wollmer's (1992)
method, which is then exact.
"""

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits.demand import at_least, fitted
from goaround.planning.limits.network import Itinerary


def emsr(itinerary: Itinerary, seats: int, *, upsell: bool) -> tuple[Ints, Floats]:
    """Protection levels and each seat's value without upsell revenue. Both serve fewer seats."""
    levels, value, kept = np.full(itinerary.classes, seats), np.zeros(seats), 0
    for rank, chances in enumerate(itinerary.demand):
        if kept == seats:
            break
        own = itinerary.fares[rank] * fitted(at_least(chances)[1:], seats - kept)
        value[kept:] = own + np.convolve(chances, value[kept:])[: seats - kept]
        if rank + 1 < itinerary.classes:
            buy_up = itinerary.upsell[rank + 1].sum() if upsell else 0.0
            adjusted = itinerary.fares[rank + 1] - buy_up * _mean_fare(itinerary, rank)
            protected = (1 - buy_up) * value[kept:] > adjusted
            kept += int(np.append(protected, False).argmin())
            levels[rank] = kept
    return levels, value


def _mean_fare(itinerary: Itinerary, cheapest: int) -> float:
    fares, means = itinerary.fares[: cheapest + 1], itinerary.means[: cheapest + 1]
    return float(fares @ means / means.sum() if means.any() else fares[-1])
