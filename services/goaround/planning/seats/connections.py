"""Routes built from a timetable: every chain of legs that a passenger could book."""

from dataclasses import dataclass

import numpy as np

from goaround.domain.time import DAY
from goaround.planning.arrays import NONE, Ints
from goaround.planning.options import BadOption
from goaround.planning.seats.network import Timetable
from goaround.planning.seats.routes import spans

LONGEST = 3  # legs
MOST_ROUTES = 5_000_000


@dataclass(frozen=True, slots=True)
class Rules:
    min_connection: int = 60  # minutes
    max_connection: int = 600
    max_legs: int = LONGEST
    max_journey: int = 2 * DAY


def airports_of(timetable: Timetable) -> tuple[list[str], Ints, Ints]:
    """Their names, and by leg the numbers of its origin and its destination."""
    names, number = np.unique([*timetable.origin, *timetable.destination], return_inverse=True)
    origin, destination = number.reshape(2, -1)
    return names.tolist(), origin, destination


def days_of(timetable: Timetable) -> Ints:
    """By leg: the UTC day on which it leaves, from 0. It is the window of routes that it begins."""
    day = timetable.departure // DAY
    return day - int(day.min())


def last_legs(route_legs: Ints) -> Ints:
    last: Ints = route_legs[np.arange(len(route_legs)), (route_legs != NONE).sum(axis=1) - 1]
    return last


def build_routes(timetable: Timetable, rules: Rules) -> Ints:
    """Window by window. A route belongs to the day of its first leg, so none is built twice."""
    _, origin, destination = airports_of(timetable)
    departure, arrival, day = timetable.departure, timetable.arrival, days_of(timetable)
    # In order of airport and then time, the legs that may follow a leg lie together.
    order, airport_apart = np.lexsort((departure, origin)), 2**32
    leaves = (origin * airport_apart + departure)[order]
    lands = destination * airport_apart + arrival
    begin = np.searchsorted(leaves, lands + rules.min_connection)
    end = np.searchsorted(leaves, lands + rules.max_connection, "right")
    built, count = [], 0
    for window in np.unique(day):
        first = np.flatnonzero(day == window)
        routes = np.full((len(first), LONGEST), NONE)
        routes[:, 0] = first
        built.append(routes)
        for step in range(1, rules.max_legs):
            last = routes[:, step - 1]
            if count + (end[last] - begin[last]).sum() > MOST_ROUTES:
                advice = "lower it or the longest connection, or give fewer days"
                raise BadOption("max_legs", f"gives over {MOST_ROUTES:,} routes; {advice}")
            parent, place = spans(begin[last], end[last])
            routes, leg = routes[parent], order[place]
            routes[:, step] = leg
            is_new = (origin[routes[:, :step]] != destination[leg, None]).all(axis=1)
            routes = routes[is_new & (arrival[leg] - departure[routes[:, 0]] <= rules.max_journey)]
            built.append(routes)
            count += len(routes)
    return np.vstack(built)
