"""Small airlines whose answers are known."""

from itertools import product

import numpy as np

from goaround.planning.fleet.audit import faults
from goaround.planning.fleet.schedule import Demand, Legs, Schedule, Types

PROFIT = np.array([[5, 5, 4, 4, 3, 3, 6, 6, 2, 2], [9, 8, 2, 3, 4, 4, 9, 8, 1, 2]], float).T


def schedule_of(ends, hours, block, aircraft, seats, cost):
    count = len(hours)
    return Schedule(
        period=1440,
        count_time=0,
        stations=list("HABC"[: np.max(ends) + 1]),
        legs=Legs(
            ids=[f"L{leg + 1}" for leg in range(count)],
            origin=np.array(ends)[:, 0],
            destination=np.array(ends)[:, 1],
            departure=(np.array(hours) * 60).astype(int),
            block=np.array(block),
            through=np.arange(count),
            optional=np.zeros(count, bool),
        ),
        types=Types(
            ids=["S", "B"],
            seats=np.array(seats),
            aircraft=np.array(aircraft),
            turn=np.array([30, 30]),
            family=np.array([0, 1]),
            family_ids=["S", "B"],
        ),
        cost=np.array(cost, float),
    )


def star(aircraft=(1, 2), cost=-PROFIT):
    """Ten legs from a hub to three spokes and back."""
    ends = [(0, 1), (1, 0)] * 2 + [(0, 2), (2, 0)] * 2 + [(0, 3), (3, 0)]
    hours = [6, 8, 14, 16, 6.5, 8.5, 14.5, 16.5, 20, 5]
    return schedule_of(ends, hours, [60] * 9 + [30], aircraft, (70, 120), cost)


def shuttle(seats=(70, 120)):
    return schedule_of([(0, 1), (1, 0)], [6, 9], [60, 60], (1, 1), seats, np.zeros((2, 2)))


def demand_of(legs, fare, mean, spread=0.3):
    return Demand(
        ids=[f"P{row}" for row in range(len(fare))],
        legs=np.array(legs),
        fare=np.array(fare, float),
        mean=np.array(mean, float),
        deviation=np.array(mean) * np.array(spread, float),
    )


def random_star(seed, spread):
    """With two fares on each leg, and connections at the hub."""
    random = np.random.default_rng(seed)
    cost = np.outer(random.uniform(0.8, 1.2, 10), [5000, 8500])
    legs = [(leg, -1) for leg in range(10)] * 2 + [(1, 6), (5, 2), (9, 0), (9, 4), (3, 8), (7, 8)]
    fare, mean = random.uniform(60, 300, len(legs)), random.uniform(10, 65, len(legs))
    return star(cost=cost), demand_of(legs, fare, mean, spread)


def fleetings(schedule):
    """Every one that can be flown. Without a spoke's balance there is no need to ask."""
    every = np.array(list(product(range(2), repeat=10)))
    signed = every * np.tile([1, -1], 5)
    balanced = ~np.add.reduceat(signed, [0, 4, 8], axis=1).any(axis=1)
    return [fleeting for fleeting in every[balanced] if not faults(schedule, fleeting)]
