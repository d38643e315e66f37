"""Hubs, and the groups of legs that hang together once the hubs are taken out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Ints, Mask
from goaround.planning.fleet.purity.model import joined
from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import Schedule

_MOST_LEGS = 60  # in a group. Pricing a larger one takes longer than its plans save


@dataclass(frozen=True, slots=True, kw_only=True)
class Group:
    """A leg between two hubs is a group too, with no station of its own."""

    legs: Ints
    stations: Ints
    hubs: Ints  # where its legs end otherwise
    choices: int  # sets of legs that may differ in type. With 1, its plans can be listed


def groups_of(schedule: Schedule, hubs: Mask) -> list[Group]:
    legs = schedule.legs
    number = joined(schedule, ~hubs, np.ones(len(legs.ids), bool))
    order = np.argsort(number, kind="stable")
    groups = []
    for members in np.split(order, np.flatnonzero(np.diff(number[order])) + 1):
        ends = np.union1d(legs.origin[members], legs.destination[members])
        choices = len(set(legs.through[members].tolist()))
        groups.append(
            Group(legs=members, stations=ends[~hubs[ends]], hubs=ends[hubs[ends]], choices=choices)
        )
    return groups


def ranked_hubs(schedule: Schedule) -> Iterator[int]:
    """Next is the station with most neighbours that are not hubs yet. Ties go by name."""
    count, legs = len(schedule.stations), schedule.legs
    linked = np.zeros((count, count), bool)
    linked[legs.origin, legs.destination] = linked[legs.destination, legs.origin] = True
    degree, left = linked.sum(axis=1), sorted(range(count), key=schedule.stations.__getitem__)
    while left:
        station = left.pop(int(degree[left].argmax()))
        degree -= linked[station]
        yield station


def choose_hubs(schedule: Schedule, purity: Purity) -> Mask:
    """In order of rank, each station that has a choice of types and too large a group."""
    hubs, legs = np.zeros(len(schedule.stations), bool), schedule.legs
    crowded = np.ones(len(hubs), bool)
    for station in ranked_hubs(schedule):
        if crowded[station] and not purity.one_type[station]:
            hubs[station] = True
            number = joined(schedule, ~hubs, np.ones(len(legs.ids), bool))
            large = (np.bincount(number) > _MOST_LEGS)[number]
            crowded[:] = False
            crowded[legs.origin[large]] = crowded[legs.destination[large]] = True
    return hubs
