"""Three ways to write one plan: an allocation of seats to classes, protection levels, limits."""

from collections.abc import Callable

import numpy as np

from goaround.planning.arrays import Floats, Ints

Judge = Callable[[Ints], Floats]  # the expected revenue of each allocation, one to a row


def protection_levels(allocation: Ints) -> Ints:
    """Seats kept for each class and those dearer."""
    return np.cumsum(allocation)


def booking_limits(allocation: Ints) -> Ints:
    """The most that each class and those cheaper may take together."""
    return np.cumsum(allocation[::-1])[::-1]


def allocation_of(levels: Ints, seats: int) -> Ints:
    """For any number of seats. The cheapest class takes what is not protected."""
    return np.diff(np.minimum(levels[:-1], seats), prepend=0, append=seats).astype(np.int64)
