"""Fleet plans small enough to need no solver."""

from dataclasses import replace

import numpy as np

from goaround.domain.time import DAY
from goaround.planning.arrays import NONE
from goaround.planning.fleet.audit import aircraft_needed
from goaround.planning.fleet.schedule import Demand, Legs, Schedule, Types
from goaround.stress.scenarios import FleetPlan

STATIONS = ["HUB", "A", "B", "C", "D"]


def plan_of(rows, trips=(), period=DAY, through=None, spare=0):
    """A row is origin, destination, departure, block and type. A trip is legs and passengers."""
    origin, destination, departure, block, fleeting = np.array(rows).T
    types = Types(
        ids=["small", "large", "other"],
        seats=np.array([50, 120, 80]),
        aircraft=np.zeros(3, int),
        turn=np.array([25, 40, 30]),
        family=np.array([0, 0, 1]),
        family_ids=["one", "two"],
    )
    legs = Legs(
        ids=[f"L{at}" for at in range(len(rows))],
        origin=origin,
        destination=destination,
        departure=departure % period,
        block=block,
        through=np.arange(len(rows)) if through is None else np.array(through),
        optional=fleeting < 0,
    )
    cost = np.ones((len(rows), 3))
    schedule = Schedule(
        period=period, count_time=0, stations=STATIONS, legs=legs, types=types, cost=cost
    )
    owned = np.array(aircraft_needed(schedule, fleeting)) + spare
    schedule = replace(schedule, types=replace(types, aircraft=owned))
    traffic = np.array([people for _, people in trips], float)
    demand = Demand(
        ids=[f"I{at}" for at in range(len(trips))],
        legs=np.array([[*path, NONE, NONE][:3] for path, _ in trips], int).reshape(-1, 3),
        fare=np.full(len(trips), 100.0),
        mean=traffic,
        deviation=0 * traffic,
    )
    return FleetPlan(schedule=schedule, demand=demand, fleeting=fleeting, traffic=traffic, profit=7)


def random_plan(seed, period=DAY, tours=8):
    """Round trips at any hour, night included, with people who stay aboard for the way back."""
    rng = np.random.default_rng(seed)
    rows, trips = [], []
    for _ in range(tours * period // DAY):
        spoke, kind = rng.integers(1, 5), rng.integers(3)
        leaves, block = rng.integers(period), rng.integers(40, 400)
        back = leaves + block + rng.integers(10, 300)
        out = len(rows)
        rows += [(0, spoke, leaves, block, kind), (spoke, 0, back, block, kind)]
        trips += [((out,), 20.6), ((out + 1,), 30.3), ((out, out + 1), 19.7)]
    return plan_of(rows, trips, period)


def shuttles(kinds=(0, 0, 2)):
    """Three aircraft, each flying to its own spoke and back three times by day."""
    rows = [
        (*((0, spoke) if turn % 2 == 0 else (spoke, 0)), 400 + 20 * spoke + 110 * turn, 60, kind)
        for spoke, kind in enumerate(kinds, 1)
        for turn in range(6)
    ]
    return plan_of(rows, [((leg,), 30) for leg in range(len(rows))] + [((1, 8), 10)])
