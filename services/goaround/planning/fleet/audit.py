"""Checks a fleeting by playing its period through. It shares nothing with the models."""

from collections import Counter, defaultdict
from itertools import accumulate

from goaround.planning.arrays import Ints
from goaround.planning.fleet.schedule import CANCELLED, Schedule


def aircraft_needed(schedule: Schedule, fleeting: Ints) -> list[int]:
    """By type: those in the air as the period begins, and the most that each station lends."""
    needed = [0] * len(schedule.types.ids)
    moves = defaultdict(list)
    legs = schedule.legs
    for leg, kind in _flown(fleeting):
        leaves = int(legs.departure[leg]) % schedule.period
        ready = leaves + int(legs.block[leg] + schedule.types.turn[kind])
        needed[kind] += ready // schedule.period
        moves[kind, legs.origin[leg]].append((leaves, 1))
        moves[kind, legs.destination[leg]].append((ready % schedule.period, -1))
    for (kind, _), events in moves.items():
        needed[kind] += max(accumulate((change for _, change in sorted(events)), initial=0))
    return needed


def faults(schedule: Schedule, fleeting: Ints) -> list[str]:
    """Empty if the fleeting can be flown."""
    legs, types, found = schedule.legs, schedule.types, []
    first: dict[int, int] = {}
    for leg, kind in enumerate(fleeting.tolist()):
        if kind == CANCELLED and not legs.optional[leg]:
            found.append(f"{legs.ids[leg]} is not flown")
        elif kind != CANCELLED and schedule.cost[leg, kind] == float("inf"):
            found.append(f"{types.ids[kind]} may not fly {legs.ids[leg]}")
        if fleeting[other := first.setdefault(legs.through[leg], leg)] != kind:
            found.append(f"{legs.ids[other]} and {legs.ids[leg]} must take one type")
    surplus: Counter[tuple[int, int]] = Counter()
    for leg, kind in _flown(fleeting):
        surplus[kind, legs.destination[leg]] += 1
        surplus[kind, legs.origin[leg]] -= 1
    found += [
        f"{types.ids[kind]} does not leave {schedule.stations[station]} as often as it lands there"
        for (kind, station), more in surplus.items()
        if more
    ]
    found += [
        f"{types.ids[kind]} needs {needed} aircraft, and there are {types.aircraft[kind]}"
        for kind, needed in enumerate(aircraft_needed(schedule, fleeting))
        if needed > types.aircraft[kind]
    ]
    return found


def _flown(fleeting: Ints) -> list[tuple[int, int]]:
    return [(leg, kind) for leg, kind in enumerate(fleeting.tolist()) if kind != CANCELLED]
