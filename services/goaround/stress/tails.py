"""From a fleeting that repeats to dated flights, each on a tail."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from goaround.domain.scenario import Aircraft, Flight
from goaround.domain.time import DAY, HOUR, Minute, to_minute
from goaround.formats.imports.generators.rotations import Leg, build_rotations
from goaround.planning.arrays import Ints
from goaround.planning.fleet.schedule import CANCELLED, Schedule

MONDAY = to_minute(datetime(2026, 1, 5))  # a schedule has no dates, so its period begins here

_LONGEST_STOP = 3 * HOUR  # of a through flight
_NIGHT = range(-3 * HOUR, HOUR)  # around the day's start, when little should be leaving


@dataclass(frozen=True, slots=True)
class Rotations:
    """A flight's `number` is its leg's id."""

    aircraft: tuple[Aircraft, ...]  # the whole fleet; one that the plan leaves idle is a spare
    flights: tuple[Flight, ...]  # in order of departure
    split_through: frozenset[str]  # legs whose aircraft does not fly the flight's next leg


def day_start(schedule: Schedule) -> Minute:
    """The whole hour that ends the quietest night, so that a day is not cut in two."""
    leaving = np.bincount(schedule.legs.departure % DAY, minlength=DAY)

    def bustle(hour: int) -> tuple[int, int]:
        morning = range(hour, hour + 2 * HOUR)
        night = np.array(_NIGHT) + hour
        return int(leaving.take(night, mode="wrap").sum()), -leaving.take(
            morning, mode="wrap"
        ).sum()

    return MONDAY + min(range(0, DAY, HOUR), key=bustle)


def rotations_of(schedule: Schedule, fleeting: Ints, start: Minute, end: Minute) -> Rotations:
    """They begin a period before `start`, by when every aircraft in use has found its place.

    A flight takes an aircraft that stands ready whenever there is one, so the rotations need no
    more aircraft than the fleeting does.
    """
    legs = _through_joined(schedule, list(_dated(schedule, fleeting, start - schedule.period, end)))
    turns = dict(zip(schedule.types.ids, schedule.types.turn.tolist(), strict=True))
    aircraft, flights = build_rotations(legs, turns, firm=False)
    by_tail = sorted(flights, key=lambda flight: flight.tail)
    following = {a.id: b.id for a, b in pairwise(by_tail) if a.tail == b.tail}
    split = frozenset(
        leg.number
        for leg in legs
        if leg.departure >= start and leg.onward not in (None, following.get(leg.id))
    )
    return Rotations((*aircraft, *_idle(schedule, aircraft, legs)), flights, split)


def _dated(schedule: Schedule, fleeting: Ints, start: Minute, end: Minute) -> Iterator[Leg]:
    legs = schedule.legs
    for leg in np.flatnonzero(fleeting != CANCELLED).tolist():
        first = start + (MONDAY + int(legs.departure[leg]) - start) % schedule.period
        for departure in range(first, end, schedule.period):
            yield Leg(
                id=f"{legs.ids[leg]}@{departure}",
                number=legs.ids[leg],
                origin=schedule.stations[legs.origin[leg]],
                destination=schedule.stations[legs.destination[leg]],
                departure=departure,
                arrival=departure + int(legs.block[leg]),
                equipment=schedule.types.ids[fleeting[leg]],
            )


def _through_joined(schedule: Schedule, legs: list[Leg]) -> list[Leg]:
    flight_of = dict(zip(schedule.legs.ids, schedule.legs.through.tolist(), strict=True))
    leaving = defaultdict(list)
    for leg in sorted(legs, key=lambda leg: leg.departure):
        leaving[flight_of[leg.number], leg.origin].append(leg)

    def onward(leg: Leg) -> str | None:
        later = leaving[flight_of[leg.number], leg.destination]
        return next((k.id for k in later if 0 <= k.departure - leg.arrival <= _LONGEST_STOP), None)

    return [replace(leg, onward=onward(leg)) for leg in legs]


def _idle(schedule: Schedule, used: tuple[Aircraft, ...], legs: list[Leg]) -> Iterator[Aircraft]:
    """Each waits where its type leaves from most, or failing that, where most flights do."""
    flying = Counter(aircraft.equipment for aircraft in used)
    for code, owned in zip(schedule.types.ids, schedule.types.aircraft.tolist(), strict=True):
        own = [leg for leg in legs if leg.equipment == code] or legs
        station = Counter(leg.origin for leg in own).most_common(1)[0][0]
        for serial in range(flying[code] + 1, owned + 1):
            tail = f"SYN-{code}-{serial:02}"
            yield Aircraft(tail=tail, equipment=code, station=station, spare=True)
