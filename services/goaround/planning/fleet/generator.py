"""A synthetic hub-and-spoke airline of any size, made from the day's tours of its aircraft.

The tours are a fleeting that shows each spoke one type, so that a plan exists under any purity.
The fleet is what those tours need, and one spare for every fifty.
"""

from dataclasses import replace

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.fleet.audit import aircraft_needed
from goaround.planning.fleet.purity.rules import spokes
from goaround.planning.fleet.schedule import Demand, Legs, Schedule, Types
from goaround.planning.fleet.synthetic_market import costs_of, demand_of, types_of

DAY = 1440
_DRAWS = 30  # of a network, until no hub is so quiet that purity would take it for a spoke
_BANK = 90  # minutes between a hub's waves of departures
_DUTY = 10 * 60  # a tour takes another trip while its flying and turns are shorter
_TO_HUB, _TO_SPOKE, _TO_OTHER_HUB = 0.12, 0.04, 0.25  # chances that vary an out-and-back trip


def generate(
    legs: int,
    types: int,
    families: int,
    *,
    weekly: bool = False,
    hubs: int | None = None,
    stations: int | None = None,
    deviation: float = 0.3,
    seed: int = 0,
) -> tuple[Schedule, Demand]:
    """`stations` includes the hubs. `deviation` is a share of each demand's mean."""
    rng = np.random.default_rng(seed)
    daily = legs / 7 if weekly else legs
    hubs = hubs or max(1, round(daily**0.5 / 6))
    stations = stations or hubs + max(2 * types, round(daily**0.64))
    if legs < 2 or stations < hubs + 2 * types or not 0 < families <= types:
        raise ValueError("an airline needs two legs, two spokes a type, and a type a family")
    fleet = types_of(types, families)
    for _ in range(_DRAWS):
        schedule, flown_by = _airline(
            _Network(rng, fleet, hubs, stations), legs, 7 if weekly else 1
        )
        is_hub = np.array([name.startswith("H") for name in schedule.stations])
        if not (is_hub & spokes(schedule)).any():
            break
    needed = np.array(aircraft_needed(schedule, flown_by))
    schedule = replace(schedule, types=replace(fleet, aircraft=needed + needed // 50))
    return schedule, demand_of(schedule, fleet.seats[flown_by], is_hub, deviation, rng)


def _airline(network: "_Network", legs: int, days: int) -> tuple[Schedule, Ints]:
    """A schedule with no aircraft yet, and the fleeting of its tours."""
    hubs, fleet = network.hubs, network.types
    origin, destination, departure, flown_by = _timetable(network, legs, days).T
    block = network.block[origin, destination]
    served, ends = np.unique(np.r_[origin, destination], return_inverse=True)
    schedule = Schedule(
        period=days * DAY,
        count_time=0,
        stations=[f"H{s + 1:02}" if s < hubs else f"S{s - hubs + 1:03}" for s in served],
        legs=Legs(
            ids=[f"L{leg + 1:04}" for leg in range(legs)],
            origin=ends[:legs],
            destination=ends[legs:],
            departure=departure,
            block=block,
            through=np.arange(legs),
            optional=np.zeros(legs, bool),
        ),
        types=fleet,
        cost=costs_of(fleet, block, flown_by),
    )
    return schedule, flown_by


class _Network:
    """Hubs come first. A spoke has a size, one type, and most of its flights to near hubs."""

    def __init__(self, rng: np.random.Generator, types: Types, hubs: int, stations: int) -> None:
        self.rng, self.types, self.hubs = rng, types, hubs
        place = rng.random((stations, 2)) * (1900, 1000) * min(1.0, 0.4 + hubs / 15)
        miles = np.linalg.norm(place[:, None] - place, axis=2)
        self.block: Ints = 5 * np.round((40 + miles / 8) / 5).astype(np.int64)
        self.near: Floats = np.exp(-miles / 300) * (1 - np.eye(stations))
        others, kinds = stations - hubs, len(types.ids)
        self.size = np.r_[np.arange(2, hubs + 2) ** -0.7, np.arange(5, others + 5) ** -0.8]
        by_size = np.argsort(np.argsort(self.size[hubs:] * rng.lognormal(0, 0.6, others)))
        self.type = np.r_[np.full(hubs, -1), by_size * kinds // others]
        self.is_hub = self.type < 0
        self.unserved = ~self.is_hub

    def tour(self, most: int) -> tuple[int, list[int]]:
        """A type and the stops of its closed tour, of at most `most` legs and never one fewer."""
        first = self._pick(self.unserved if self.unserved.any() else ~self.is_hub, self.size)
        kind, home = int(self.type[first]), self._from(first, self.is_hub)
        stops: list[int] = []
        while len(stops) < most and self._minutes(kind, stops) < _DUTY:
            trip = self._trip(kind, home) if stops else [home, first]
            left = most - len(stops)
            if len(trip) > left or len(trip) == left - 1:
                trip = [home, first] if left != 3 else self._triangle(kind, home, first)
            stops += trip
            self.unserved[trip] = False
        night = int(self.rng.random() < 0.6)  # most aircraft spend it away from their hub
        return kind, stops[night:] + stops[:night]

    def _trip(self, kind: int, home: int) -> list[int]:
        own, chance = self.type == kind, self.rng.random()
        if self.hubs > 1 and chance < _TO_HUB:
            return [home, self._from(home, self.is_hub)]
        spoke = self._from(home, own)
        if chance > 1 - _TO_SPOKE:
            return self._triangle(kind, home, spoke)
        other = self._from(spoke, self.is_hub)
        if other != home and self.rng.random() < _TO_OTHER_HUB:
            return [home, spoke, other, self._from(other, own)]
        return [home, spoke]

    def _triangle(self, kind: int, home: int, spoke: int) -> list[int]:
        others = self.type == kind
        others[spoke] = False
        return [home, spoke, self._from(spoke, others)]

    def _minutes(self, kind: int, stops: list[int]) -> int:
        flying = self.block[stops, stops[1:] + stops[:1]].sum()
        return int(flying + len(stops) * self.types.turn[kind])

    def _from(self, station: int, among: Mask) -> int:
        return self._pick(among, self.size * self.near[station])

    def _pick(self, among: Mask, weight: Floats) -> int:
        chances = among * weight
        return int(self.rng.choice(len(chances), p=chances / chances.sum()))


def _timetable(network: _Network, legs: int, days: int) -> Ints:
    """A row for each leg, in order of departure: origin, destination, departure and type."""
    rng = network.rng
    rows: list[tuple[int, int, int, int]] = []
    while left := legs - len(rows):
        kind, stops = network.tour(left)
        often = days if rng.random() < 0.7 else int(rng.integers(1, days + 1))
        often = min(often, left // len(stops))
        often -= left - often * len(stops) == 1  # one leg cannot make a tour
        flown_on = rng.choice(days, often, replace=False)
        clock = 330 + 5 * int(rng.integers(24))
        for here, there in zip(stops, stops[1:] + stops[:1], strict=True):
            if network.is_hub[here]:
                wait = (20 * here - clock) % _BANK
                clock += wait if wait < _BANK - 30 else 0  # a wave leaves over half an hour
            clock += 5 * int(rng.integers(3))
            rows += [(here, there, (clock + DAY * day) % (DAY * days), kind) for day in flown_on]
            clock += int(network.block[here, there] + network.types.turn[kind])
    return np.array(sorted(rows, key=lambda row: row[2]), np.int64)
