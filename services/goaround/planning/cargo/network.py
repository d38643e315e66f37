"""The input as arrays. Weights are kg, volumes m3, and references are indexes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask


@dataclass(frozen=True, slots=True)
class Flights:
    ids: list[str]
    origin: list[str]
    destination: list[str]
    departure: Ints
    arrival: Ints
    weight: Floats
    volume: Floats
    positions: Floats  # by flight and position type


@dataclass(frozen=True, slots=True)
class Ulds:
    ids: list[str]
    position_types: list[str]
    tare_weight: Floats
    tare_volume: Floats
    takes: Floats  # positions
    fits: Mask  # by ULD type and position type


@dataclass(frozen=True, slots=True)
class Demand:
    """Bids and spot forecasts. One of either is a unit."""

    ids: list[str]
    origin: list[str]
    destination: list[str]
    is_bid: Mask
    rate: Floats
    shipments: Ints
    all_or_nothing: Mask
    weight: Floats  # of one shipment, as bid or forecast


@dataclass(frozen=True, slots=True)
class Requests:
    """The pieces that a unit asks for in each shipment: ULDs of one type, or spot lots."""

    unit: Ints  # ascending
    uld: Ints  # NONE for lots that need no position
    count: Ints
    weight: Floats  # of one piece
    volume: Floats


@dataclass(frozen=True, slots=True)
class Itineraries:
    unit: Ints  # ascending
    cost: Floats  # a kg
    start: Ints  # of each one's legs, and the end of the last
    legs: Ints  # flights, one shipment after another

    def flights(self, itinerary: int) -> Ints:
        return self.legs[self.start[itinerary] : self.start[itinerary + 1]]


@dataclass(frozen=True, slots=True)
class Tonnage:
    """A floor and a cap on the kg planned on a flight, or else in a market."""

    flight: int | None
    market: tuple[str, str] | None
    applies_to: str  # all, bids or spot
    least: float | None
    most: float | None


@dataclass(frozen=True, slots=True)
class History:
    dates: list[str]  # ascending
    tendered: Floats  # by unit and date. NaN where there is no record
    target: Floats  # likewise

    def part(self, dates: slice) -> "History":
        return History(self.dates[dates], self.tendered[:, dates], self.target[:, dates])


@dataclass(frozen=True, slots=True)
class Network:
    flights: Flights
    ulds: Ulds
    demand: Demand
    requests: Requests
    itineraries: Itineraries
    tonnage: Sequence[Tonnage]
    history: History


def itineraries_of(units: list[int], costs: list[float], legs: list[list[int]]) -> Itineraries:
    start = offsets(np.array([len(each) for each in legs], np.int64))
    flights = np.fromiter(chain.from_iterable(legs), np.int64)
    return Itineraries(np.array(units, np.int64), np.array(costs, float), start, flights)


def incomplete(network: Network, offered: Ints) -> Mask:
    """By unit: the all-or-nothing bids with a request that is not among those offered."""
    demand, unit = network.demand, network.requests.unit
    lacking = totals(unit, ~np.isin(np.arange(len(unit)), offered), len(demand.ids)) > 0
    return demand.all_or_nothing & lacking


def lots(weight: Floats, volume: Floats, lot: float) -> tuple[Ints, Floats, Floats]:
    """The count, weight and volume of the whole lots in each forecast."""
    count = np.floor(weight / lot + 1e-9).astype(np.int64)
    return count, np.full(len(weight), float(lot)), lot * volume / weight


def offsets(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def starts(ascending: Ints, count: int) -> Ints:
    """Where each of 0 to `count` begins."""
    return offsets(np.bincount(ascending, minlength=count))


def spans(start: Ints, which: Ints) -> tuple[Ints, Ints]:
    """For all the members of these groups: the group's place in `which`, and the member."""
    sizes = start[which + 1] - start[which]
    owner = np.repeat(np.arange(len(which)), sizes)
    return owner, np.arange(len(owner)) + (start[which] - offsets(sizes)[:-1])[owner]


def totals(index: Ints, values: Floats | Ints | Mask, count: int) -> Floats:
    return np.bincount(index, values, count).astype(np.float64)
