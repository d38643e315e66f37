"""A network for sale: legs with seats, routes over them, and the fare classes of each route."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints


@dataclass(frozen=True, slots=True, kw_only=True)
class Timetable:
    """By leg. Times are minutes of UTC, as in `domain.time`."""

    origin: Sequence[str]
    destination: Sequence[str]
    departure: Ints
    arrival: Ints


@dataclass(frozen=True, slots=True)
class Tails:
    """The chance of at least 1, 2, ... requests. A product that has no entry is Poisson."""

    first: Ints  # by product, and then the number of entries
    chance: Floats


@dataclass(frozen=True, slots=True, kw_only=True)
class Network:
    """A product is a route and a class. Those of a route lie together, the dearest first."""

    leg_ids: Sequence[str]
    seats: Ints  # unsold, by leg
    route_legs: Ints  # a row for each route, padded with NONE
    window: Ints  # by route: the day on which it leaves, from 0
    first_product: Ints  # by route, and then the number of products
    fare: Floats  # by product
    demand: Floats  # mean requests still to come
    curve: Ints  # the product's row of `curves`
    # The share of demand that asks in each period. A request's chance is demand times share.
    curves: Floats
    # At most one request a period in the whole network. Otherwise requests are Poisson.
    one_a_period: bool = False
    tails: Tails | None = None  # for the static model
    timetable: Timetable | None = None
    class_names: Sequence[str] = ()
    class_of: Ints | None = None  # by product: its place in `class_names`

    @property
    def route_of(self) -> Ints:
        """By product."""
        return np.repeat(np.arange(len(self.route_legs)), np.diff(self.first_product))
