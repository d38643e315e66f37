"""Clusters: disjoint sets of flights, each with the units that earn most wholly inside it.

A cluster starts from the free flight with the most revenue, and takes the flight that brings most
revenue inside until it would hold too many units. An itinerary that still lacks several flights
credits each with a share, or a recurring bid would never be drawn in.
"""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Ints
from goaround.planning.cargo.model import Choices, Model
from goaround.planning.cargo.network import Network, incomplete, starts, totals

Pair = tuple[int, Sequence[int], int]  # a unit, an itinerary's flights, and its revenue there


@dataclass(frozen=True, slots=True)
class Clusters:
    count: int
    of_flight: Ints
    of_unit: Ints  # or NONE
    of_choice: Ints  # NONE for one that keeps its risk-neutral grant

    def choices(self) -> list[Ints]:
        """Of each cluster, perhaps none."""
        order = np.argsort(self.of_choice, kind="stable")
        return np.split(order, starts(self.of_choice + 1, self.count + 1)[1:-1])[1:]


def cluster(network: Network, choices: Choices, neutral: Model, most: int) -> Clusters:
    routes, units = network.itineraries, len(network.demand.ids)
    used = np.unique(choices.itinerary[neutral.granted > 0])
    earned = totals(choices.itinerary, neutral.revenue * neutral.granted, len(routes.unit))
    # In whole numbers, so that what is added and taken away again leaves no trace.
    cents = (100 * earned.clip(0)).round().tolist()
    pairs = [(int(routes.unit[i]), routes.flights(i).tolist(), int(cents[i])) for i in used]
    of_flight, of_unit = partition(pairs, len(network.flights.ids), units, most)
    count, legs = int(of_flight.max()) + 1, of_flight[choices.legs]
    home = legs[choices.start[:-1]]
    home[totals(choices.owner, legs != home[choices.owner], len(home)) > 0] = NONE
    # A refused unit may be a good hedge, so those that fit take the places that are left.
    sizes = np.bincount(of_unit[of_unit != NONE], minlength=count)
    hopeful = (home != NONE) & (neutral.most > 0) & ~np.isin(choices.unit, routes.unit[used])
    for unit, place in zip(choices.unit[hopeful].tolist(), home[hopeful].tolist(), strict=True):
        if of_unit[unit] == NONE and sizes[place] < most:
            of_unit[unit] = place
            sizes[place] += 1
    home[home != of_unit[choices.unit]] = NONE
    home[incomplete(network, choices.request[home != NONE])[choices.unit]] = NONE
    return Clusters(count, of_flight, of_unit, home)


def partition(pairs: Sequence[Pair], flights: int, units: int, most: int) -> tuple[Ints, Ints]:
    """The cluster of each flight, and of each unit."""
    growth, number = _Growth(pairs, flights, units), 0
    while (seed := growth.through.best(growth.of_flight)) != NONE:
        growth.grow(seed, number, most)
        number += 1
    return np.array(growth.of_flight, np.int64), np.array(growth.of_unit, np.int64)


class _Ranking:
    """Flights by a score that changes. Ties go to the first."""

    def __init__(self, flights: int) -> None:
        self._score = [0] * flights
        self._heap = [(0, flight) for flight in range(flights)]

    def add(self, flights: Iterable[int], change: int) -> None:
        for flight in flights:
            self._score[flight] += change
            if change > 0:
                heapq.heappush(self._heap, (-self._score[flight], flight))

    def best(self, taken: list[int]) -> int:
        while self._heap:
            score, flight = self._heap[0]
            if taken[flight] != NONE or -score < self._score[flight]:
                heapq.heappop(self._heap)
            elif -score > self._score[flight]:
                heapq.heapreplace(self._heap, (-self._score[flight], flight))
            else:
                return flight
        return NONE


class _Growth:
    def __init__(self, pairs: Sequence[Pair], flights: int, units: int) -> None:
        self.pairs, self.of_flight, self.of_unit = pairs, [NONE] * flights, [NONE] * units
        self.through, self.gain = _Ranking(flights), _Ranking(flights)
        self.on: list[list[int]] = [[] for _ in range(flights)]
        self.owned: list[list[int]] = [[] for _ in range(units)]
        for pair, (unit, legs, value) in enumerate(pairs):
            self.owned[unit].append(pair)
            self.through.add(legs, value)
            self.gain.add(legs, value if len(legs) == 1 else 0)
            for flight in legs:
                self.on[flight].append(pair)

    def grow(self, flight: int, number: int, most: int) -> None:
        inside: dict[int, int] = {}  # revenue by unit
        credits: dict[int, tuple[list[int], int]] = {}  # by pair: flights lacking, and share
        is_seed = True
        while flight != NONE:
            lacking = self._lacking(flight, number)
            joining = {self.pairs[pair][0] for pair, rest in lacking.items() if not rest}
            if not is_seed and len(inside) + len(joining.difference(inside)) > most:
                break
            self.of_flight[flight], is_seed = number, False
            for pair, rest in lacking.items():
                unit, _, value = self.pairs[pair]
                if rest:
                    share = value // len(rest)
                    self.gain.add(rest, share - credits.get(pair, (rest, 0))[1])
                    credits[pair] = rest, share
                else:
                    inside[unit] = inside.get(unit, 0) + value
            flight = self.gain.best(self.of_flight)
        for rest, share in credits.values():
            self.gain.add(rest, -share)
        for unit in sorted(inside, key=lambda unit: -inside[unit])[:most]:
            self.of_unit[unit] = number
            for pair in self.owned[unit]:
                _, legs, value = self.pairs[pair]
                self.through.add(legs, -value)
                self.gain.add(legs, -value if len(legs) == 1 else 0)

    def _lacking(self, flight: int, number: int) -> dict[int, list[int]]:
        """The other free flights of each pair on this one that could yet lie inside."""
        lacking = {}
        for pair in self.on[flight]:
            unit, legs, _ = self.pairs[pair]
            rest = [leg for leg in legs if leg != flight and self.of_flight[leg] != number]
            if self.of_unit[unit] == NONE and all(self.of_flight[leg] == NONE for leg in rest):
                lacking[pair] = rest
        return lacking
