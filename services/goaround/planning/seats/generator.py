"""Synthetic networks. Fares and demand follow the published recipe, and the timetable is our own.

fare of class i of I    the sum of the legs' base fares, times 1 + (i - 1) / I
a route's requests      the mean over its legs of seats / routes on the leg
a class's part of them  a weight that moves in a line over time, so that cheap requests come early
"""

from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from goaround.domain.time import DAY, to_minute
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.seats.connections import Rules, build_routes, days_of
from goaround.planning.seats.network import Network, Timetable
from goaround.planning.seats.routes import leg_loads, route_prices, spans, starts

_FIRST_DAY = to_minute(datetime(2030, 1, 7, tzinfo=UTC))
_PERIODS = 20
_CABINS = (78, 126, 150, 165, 180, 189, 290)
# The shares of round trips from the main hub and the second. The rest join two other airports.
_FROM_HUB, _FROM_SECOND = 0.42, 0.118


@dataclass(frozen=True, slots=True)
class Size:
    days: int
    round_trips: int  # a day
    airports: int
    classes: tuple[int, int]  # the fewest and the most of a route
    patterns: int  # draws of the class weights for each number of classes, which routes share


SIZES = {"small": Size(1, 12, 7, (2, 4), 2), "full": Size(105, 285, 140, (3, 9), 40)}


def generate(size: Size, seed: int, rules: Rules) -> Network:
    random = np.random.default_rng(seed)
    ids, timetable, seats, base = _timetable(size, random)
    route_legs = build_routes(timetable, rules)
    fewest, most = size.classes
    counts = np.repeat(np.arange(fewest, most + 1), size.patterns)
    shares = np.vstack([_pattern(count, random) for count in counts.tolist()])
    pattern = random.integers(len(counts), size=len(route_legs))
    first = starts(counts)
    route, curve = spans(first[pattern], first[pattern + 1])
    markup = np.concatenate([class_markups(count) for count in counts.tolist()])
    rank = np.concatenate([np.arange(count)[::-1] for count in counts.tolist()])
    return Network(
        leg_ids=ids,
        seats=seats,
        route_legs=route_legs,
        window=days_of(timetable)[route_legs[:, 0]],
        first_product=starts(counts[pattern]),
        fare=route_prices(route_legs, base)[route] * markup[curve],
        demand=route_requests(route_legs, seats)[route] * shares.mean(axis=1)[curve],
        curve=curve,
        curves=shares / shares.sum(axis=1, keepdims=True),
        timetable=timetable,
        class_names=[f"C{number + 1}" for number in range(most)],
        class_of=rank[curve],
    )


def class_markups(classes: int) -> Floats:
    """The dearest first."""
    return 1 + np.arange(classes)[::-1] / classes


def route_requests(route_legs: Ints, seats: Ints) -> Floats:
    routes = leg_loads(route_legs, np.ones(len(route_legs)), len(seats))
    requests: Floats = route_prices(route_legs, seats / routes) / (route_legs != NONE).sum(axis=1)
    return requests


def class_shares(early: Floats, late: Floats, periods: int) -> Floats:
    """By class and period: its share of a route's requests in the middle of the period."""
    weight = early[:, None] + (late - early)[:, None] * (np.arange(periods) + 0.5) / periods
    shares: Floats = weight / weight.sum(axis=0)
    return shares


def _pattern(classes: int, random: np.random.Generator) -> Floats:
    early, late = np.sort(random.uniform(0, 3 * classes, (2, classes)))
    return class_shares(early, late[::-1], _PERIODS)


def _timetable(
    size: Size, random: np.random.Generator
) -> tuple[list[str], Timetable, Ints, Floats]:
    """The same round trips each day, a little retimed, with the seats that are still unsold."""
    trips = size.round_trips
    place = (np.arange(trips) + 0.5) / trips
    away = 2 + random.permutation(trips) % (size.airports - 2)
    other = 2 + (away - 2 + random.integers(1, size.airports - 2, trips)) % (size.airports - 2)
    home = np.select([place < _FROM_HUB, place < _FROM_HUB + _FROM_SECOND], [0, 1], other)
    away[: max(1, trips // 70)] = 1  # between the hubs
    block = random.integers(10, 48, trips) * 5
    out = random.permutation(trips) * DAY // trips // 5 * 5
    leaves = np.concatenate([out, (out + block + 60) % DAY])
    day, flight = np.divmod(np.arange(size.days * 2 * trips), 2 * trips)
    trip = flight % trips
    retimed = np.clip(leaves[flight] + 5 * random.integers(-3, 4, len(day)), 0, DAY - 5)
    departure = _FIRST_DAY + day * DAY + retimed
    names = np.array(["HUB", "SEC", *(f"P{n:03}" for n in range(2, size.airports))])
    timetable = Timetable(
        origin=names[np.concatenate([home, away])[flight]].tolist(),
        destination=names[np.concatenate([away, home])[flight]].tolist(),
        departure=departure,
        arrival=departure + block[trip],
    )
    seats = random.choice(_CABINS, trips)[trip] * random.uniform(0.8, 1, len(day))
    base = np.round((30 + 0.6 * block[trip]) * random.uniform(0.7, 1.3, len(day)), 2)
    ids = [f"G{100 + number}-{1 + date}" for number, date in zip(flight, day, strict=True)]
    return ids, timetable, seats.astype(np.int64), base
