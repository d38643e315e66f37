"""Flights, the itineraries over them, and their fare classes, always the dearest first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.limits.choice import dial
from goaround.planning.limits.demand import thinned

EVEN = 0.5  # the `arrival` of a class that books at a steady pace


@dataclass(frozen=True)
class Itinerary:
    fares: Floats
    demand: Sequence[Floats]  # by class: the distribution of first-choice requests
    upsell: Floats  # from the row's class to the column's

    @property
    def classes(self) -> int:
        return len(self.fares)

    @cached_property
    def means(self) -> Floats:
        return np.array([chances @ np.arange(len(chances)) for chances in self.demand])

    def with_rate(self, rate: float) -> "Itinerary":
        return replace(self, upsell=dial(self.means, rate))


@dataclass(frozen=True, kw_only=True)
class Network:
    """A product is an itinerary and a class. Those of an itinerary lie together."""

    flight_ids: Sequence[str]
    seats: Ints  # unsold, by flight
    itinerary_ids: Sequence[str]
    flights: Ints  # a row for each itinerary, padded with NONE
    itineraries: Sequence[Itinerary]
    class_ids: Sequence[str]  # by product
    arrival: Floats  # by product: the share of the horizon gone when its mean request comes

    @cached_property
    def first_product(self) -> Ints:
        """By itinerary, and then the number of products."""
        return np.cumsum([0, *(each.classes for each in self.itineraries)])

    @cached_property
    def itinerary_of(self) -> Ints:
        return np.repeat(np.arange(len(self.itineraries)), np.diff(self.first_product))

    @cached_property
    def fares(self) -> Floats:
        return np.concatenate([each.fares for each in self.itineraries])

    @cached_property
    def means(self) -> Floats:
        return np.concatenate([each.means for each in self.itineraries])

    @cached_property
    def room(self) -> Ints:
        """The most seats that each itinerary could have."""
        return self.least(self.seats)

    @property
    def lateness(self) -> Floats:
        """When a share t of the horizon is gone, t ** lateness of the demand has come."""
        return self.arrival / (1 - self.arrival)

    def least(self, by_flight: Ints) -> Ints:
        """By itinerary: the least over its flights."""
        least: Ints = np.append(by_flight, by_flight.max())[self.flights].min(axis=1)
        return least

    def load(self, by_itinerary: Floats | Ints) -> Floats:
        """By flight: the sum over its itineraries."""
        itinerary, place = np.nonzero(self.flights != NONE)
        flown = self.flights[itinerary, place]
        return np.bincount(flown, by_itinerary[itinerary], len(self.seats)).astype(float)

    def with_rate(self, rate: float) -> "Network":
        return replace(self, itineraries=[each.with_rate(rate) for each in self.itineraries])

    def after(self, gone: float) -> "Network":
        """With the demand that is still to come when this share of the horizon is gone."""
        shares = np.split(1 - gone**self.lateness, self.first_product[1:-1])
        later = [
            replace(each, demand=list(map(thinned, each.demand, left)))
            for each, left in zip(self.itineraries, shares, strict=True)
        ]
        return replace(self, itineraries=later)


def padded(rows: Sequence[Sequence[int]]) -> Ints:
    width = max(map(len, rows))
    return np.array([[*row, *[NONE] * (width - len(row))] for row in rows], np.int64)
