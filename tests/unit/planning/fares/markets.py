"""Small markets with known answers, and random ones."""

from dataclasses import replace

import numpy as np

from goaround.planning.fares.market import Cabins, Itineraries, Market, Segments
from goaround.planning.fleet.schedule import Legs, Schedule, Types

S, L, OFF = 0, 1, -1


def shuttle(seats=(50, 100), aircraft=(1, 1), optional=(False, False, True, True)):
    """Two round trips a day. Each way, the first flight has weight 2 and the second 1."""
    seats, count = np.array(seats), len(seats)
    ids = [f"T{size}" for size in seats]
    schedule = Schedule(
        period=1440,
        count_time=0,
        stations=["A", "B"],
        legs=Legs(
            ids=["f1", "f2", "f3", "f4"],
            origin=np.array([0, 1, 0, 1]),
            destination=np.array([1, 0, 1, 0]),
            departure=np.array([8, 10, 17, 19]) * 60,
            block=np.full(4, 60),
            through=np.arange(4),
            optional=np.array(optional),
        ),
        types=Types(
            ids=ids,
            seats=seats,
            aircraft=np.array(aircraft),
            turn=np.full(count, 30),
            family=np.arange(count),
            family_ids=ids,
        ),
        cost=np.tile(1000.0 + 40 * seats, (4, 1)),
    )
    return Market(
        schedule=schedule,
        cabins=Cabins(
            ids=["Y"], log=np.array([True]), sensitivity=np.array([2.0]), seats=seats[:, None]
        ),
        segments=Segments(ids=["AB", "BA"], cabin=np.zeros(2, int), demand=np.full(2, 200.0)),
        itineraries=Itineraries(
            ids=["i1", "i2", "i3", "i4"],
            segment=np.array([0, 1, 0, 1]),
            legs=np.arange(4)[:, None],
            fare=np.full(4, 100.0),
            lowest=np.full(4, 50.0),
            highest=np.full(4, 300.0),
            weight=np.array([2.0, 2, 1, 1]),
            cost=np.zeros(4),
        ),
    )


def changed(market, **fields):
    return replace(market, itineraries=replace(market.itineraries, **fields))


def random_market(seed):
    """The shuttle with two cabins, either form, round trips sold as one, and narrow bounds."""
    random = np.random.default_rng(seed)
    market = shuttle(seats=(random.integers(20, 60), random.integers(60, 140)))
    log, seats, count = random.random(2) < 0.5, market.schedule.types.seats[:, None], 10
    fare = random.uniform(70, 160, count)
    return Market(
        schedule=market.schedule,
        cabins=Cabins(
            ids=["Y", "J"],
            log=log,
            sensitivity=random.uniform(1.2, 3, 2) / np.where(log, 1, 150),
            seats=np.c_[seats - 8, [8, 8]] if seed % 2 else np.c_[seats, seats],
        ),
        segments=Segments(
            ids=list("abcd"), cabin=np.array([0, 0, 1, 1]), demand=random.uniform(20, 250, 4)
        ),
        itineraries=Itineraries(
            ids=[f"i{at}" for at in range(count)],
            segment=np.array([0, 1, 0, 1, 2, 3, 2, 3, 0, 0]),
            legs=np.array([[leg % 4, -1] for leg in range(8)] + [[0, 1], [0, 3]]),
            fare=fare,
            lowest=fare * random.uniform(0.6, 1, count),
            highest=fare * random.uniform(1, 1.5, count),
            weight=random.lognormal(-0.7, 0.8, count),
            cost=random.uniform(0, 15, count),
        ),
        drop_cancelled=seed % 3 == 0,
    )
