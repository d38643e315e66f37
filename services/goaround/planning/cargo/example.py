"""A synthetic carrier: hubs and spokes flown twice a day for two weeks."""

import math
import random
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from goaround.domain.time import DAY, HOUR, to_minute
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.cargo.network import (
    Demand,
    Flights,
    History,
    Itineraries,
    Network,
    Requests,
    Ulds,
    itineraries_of,
    lots,
    totals,
)


@dataclass(frozen=True, slots=True)
class Size:
    routes: int  # each has 28 flights
    forecasts: int
    itineraries: int
    bids: int
    weeks: int  # of history


SIZES = {"small": Size(10, 1500, 2600, 12, 52), "full": Size(1000, 200_000, 350_000, 100, 24)}

_FIRST = date(2027, 3, 29)
_SLOTS, _HEADWAY, _TRANSFER = 28, DAY // 2, 2 * HOUR
_DEMAND = 1.0  # spot kg on all legs, over all flights' free weight
# Narrow body, wide body and freighter: kg, m3, then bulk, lower-deck and main-deck positions.
_AIRCRAFT = np.array([[2500, 17, 17, 0, 0], [11000, 70, 10, 16, 0], [30000, 190, 10, 12, 8]], float)
_ULDS = Ulds(
    ["BULK", "AKE", "PMC"],
    ["bulk", "lower", "main"],
    np.array([0.0, 80, 110]),
    np.array([0.0, 0.3, 0.4]),
    np.array([1.0, 1, 2.5]),
    np.array([[1, 0, 0], [0, 1, 0], [0, 1, 1]], bool),
)
_PAYLOAD_M3 = 1.0, 3.8, 10.5


class _Routes:
    def __init__(self, count: int, rng: np.random.Generator) -> None:
        hubs = max(2, round(math.sqrt(count) / 2.6))
        self.ends = [(f"H{a}", f"H{b}") for a in range(hubs) for b in range(hubs) if a != b]
        trunks = len(self.ends)
        for spoke in range((count - trunks) // 2):
            self.ends += [(f"S{spoke}", f"H{spoke % hubs}"), (f"H{spoke % hubs}", f"S{spoke}")]
        is_trunk = np.arange(count) < trunks
        self.aircraft = is_trunk + np.repeat(rng.random(count // 2) < 0.4, 2).astype(np.int64)
        self.offset = rng.integers(0, _HEADWAY // 5, count) * 5
        self.block = (12 + 36 * self.aircraft.clip(0, 1) + rng.integers(0, 48, count)) * 5
        # Trade is lopsided, so some directions overflow while others fly half empty.
        self.pull = _AIRCRAFT[self.aircraft, 0] * rng.lognormal(0, 0.4, count)
        self.onward: dict[str, list[int]] = {}
        for route, (origin, _) in enumerate(self.ends):
            self.onward.setdefault(origin, []).append(route)
        self._sums = {k: list(accumulate(self.pull[v])) for k, v in self.onward.items()}
        self._times = list(zip(self.offset.tolist(), self.block.tolist(), strict=True))

    def path(self, first: int, dice: random.Random) -> list[int]:
        path, seen = [first], list(self.ends[first])
        while len(path) < 3 and seen[-1][0] == "H" and dice.random() < 0.5:
            route = dice.choices(self.onward[seen[-1]], cum_weights=self._sums[seen[-1]])[0]
            if self.ends[route][1] in seen:
                break
            path.append(route)
            seen.append(self.ends[route][1])
        return path

    def waits(self, path: list[int]) -> list[int]:
        """By how many slots each leg follows the first."""
        waits = [0]
        for before, after in pairwise(path):
            ready = sum(self._times[before]) + _TRANSFER - self._times[after][0]
            waits.append(waits[-1] + math.ceil(ready / _HEADWAY))
        return waits

    def flights(self, rng: np.random.Generator) -> Flights:
        route, slot = np.divmod(np.arange(len(self.ends) * _SLOTS), _SLOTS)
        midnight = to_minute(datetime(_FIRST.year, _FIRST.month, _FIRST.day))
        departure = midnight + self.offset[route] + slot * _HEADWAY
        aircraft, left = _AIRCRAFT[self.aircraft[route]], rng.uniform(0.8, 1.1, len(route))
        return Flights(
            [f"GA{2 * r + s % 2 + 1}-{s // 2 + 1}" for r, s in zip(route, slot, strict=True)],
            [self.ends[r][0] for r in route],
            [self.ends[r][1] for r in route],
            departure,
            departure + self.block[route],
            (aircraft[:, 0] * left).round(-1),  # what passengers and their bags leave
            aircraft[:, 1].copy(),
            aircraft[:, 2:].copy(),
        )


def example(size: Size, seed: int, lot: float) -> Network:
    rng, dice = np.random.default_rng(seed), random.Random(seed)
    routes = _Routes(size.routes, rng)
    flights, units = routes.flights(rng), size.bids + size.forecasts
    is_bid = np.arange(units) < size.bids
    first = rng.choice(size.routes, units, p=routes.pull / routes.pull.sum())
    paths = [routes.path(route, dice) for route in first.tolist()]
    shipments = np.where(is_bid, rng.choice([2, 4], units), 1)
    itineraries = _itineraries(routes, paths, shipments.tolist(), size, dice)
    smallest = np.array([routes.aircraft[path].min() for path in paths])
    weight = rng.lognormal(0, 0.7, units) * np.sqrt(_AIRCRAFT[smallest, 0])
    weight *= _DEMAND * flights.weight.sum() / (weight @ [len(path) for path in paths])
    weight = weight.round().clip(20)
    volume = (weight / rng.lognormal(math.log(165), 0.25, units)).round(2)
    spot = np.flatnonzero(~is_bid)
    forecasts = spot, np.full(len(spot), NONE), *lots(weight[spot], volume[spot], lot)
    both = zip(_bids(smallest[: size.bids], rng), forecasts, strict=True)
    columns: list[Any] = [np.concatenate(pair) for pair in both]
    requests = Requests(*columns)
    weight[is_bid] = totals(requests.unit, requests.count * requests.weight, units)[is_bid]
    hours = np.array([routes.block[path].sum() for path in paths]) / HOUR
    rate = (1 + 0.2 * hours) * np.where(is_bid, 0.9, 1) * rng.lognormal(0, 0.25, units)
    demand = Demand(
        [f"BID{unit + 1}" if unit < size.bids else f"F{unit + 1}" for unit in range(units)],
        [routes.ends[path[0]][0] for path in paths],
        [routes.ends[path[-1]][1] for path in paths],
        is_bid,
        rate.round(2),
        shipments,
        is_bid & (rng.random(units) < 0.2),
        weight,
    )
    history = _history(weight, first, size, rng)
    return Network(flights, _ULDS, demand, requests, itineraries, (), history)


def _itineraries(
    routes: _Routes, paths: list[list[int]], shipments: list[int], size: Size, dice: random.Random
) -> Itineraries:
    """A unit's alternatives are the next departures on its path, which cost storage."""
    spare = dice.sample(range(2 * len(paths)), size.itineraries - len(paths))
    counts = (1 + np.bincount(np.array(spare, np.int64) // 2, minlength=len(paths))).tolist()
    units, costs, legs = [], [], []
    for unit, path in enumerate(paths):
        waits, period = routes.waits(path), _SLOTS // shipments[unit]
        slot = dice.randrange(max(1, period - waits[-1] - counts[unit] + 1))
        for later in range(counts[unit]):
            units.append(unit)
            costs.append(round(0.15 * len(path) + 0.04 * later, 2))
            steps = [route * _SLOTS + wait for route, wait in zip(path, waits, strict=True)]
            begins = range(slot + later, slot + later + period * shipments[unit], period)
            legs.append([step + begin for begin in begins for step in steps])
    return itineraries_of(units, costs, legs)


def _bids(smallest: Ints, rng: np.random.Generator) -> list[Floats]:
    """The requests' columns. Loose cargo where a narrow body flies, else containers and pallets."""
    rows = []
    for unit, aircraft in enumerate(smallest):
        density = rng.uniform(130, 220)
        for uld in (0,) if aircraft == 0 else ((1,), (2,), (1, 2))[rng.integers(3)]:
            count, m3 = rng.integers(*((3, 9), (2, 6), (1, 4))[uld]), _PAYLOAD_M3[uld]
            rows.append((unit, uld, count, float(round(m3 * density)), m3))
    return [np.array(column) for column in zip(*rows, strict=True)]


def _history(weight: Floats, lane: Ints, size: Size, rng: np.random.Generator) -> History:
    """Tenders move with the economy and their first route, and some bidders fail to show."""
    units, weeks = len(weight), size.weeks
    shock = 0.15 * rng.normal(size=weeks) + 0.45 * rng.normal(size=(size.routes, weeks))[lane]
    shock += 0.88 * rng.normal(size=(units, weeks))
    spread = rng.uniform(0.1, 0.6, (units, 1))
    share = rng.normal(1, 0.08, (units, 1)) * np.exp(spread * shock - spread**2 / 2)
    share[: size.bids] *= rng.random((size.bids, weeks)) > rng.uniform(0, 0.25, (size.bids, 1))
    missing = (rng.random((units, weeks)) < 0.02) | (rng.random((units, 1)) < 0.02)
    tendered = np.where(missing, np.nan, (share * weight[:, None]).round())
    dates = [str(_FIRST - timedelta(weeks=weeks - week)) for week in range(weeks)]
    return History(dates, tendered, np.where(missing, np.nan, weight[:, None]))
