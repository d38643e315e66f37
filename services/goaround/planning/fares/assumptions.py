"""Choice coefficients for forecasts that come with none. They are assumed, not estimated."""

from dataclasses import replace

import numpy as np

from goaround.planning.arrays import NONE, Ints
from goaround.planning.fares.market import Cabins, Itineraries, Market, Segments, calibrated
from goaround.planning.fleet.schedule import Demand, Schedule

ECONOMY, BUSINESS = 0, 1
_CABINS, _ELASTICITIES = ("economy", "business"), (2.2, 1.8)
_OWN_SHARE = 0.4  # of each segment, at today's fares


def assumed_market(schedule: Schedule, forecast: Demand, cabin: Ints, fare_range: float) -> Market:
    """A segment is an origin, a destination and a cabin. Curtains move."""
    legs, stations = schedule.legs, schedule.stations
    last = forecast.legs[np.arange(len(cabin)), (forecast.legs != NONE).sum(axis=1) - 1]
    keys = np.c_[legs.origin[forecast.legs[:, 0]], legs.destination[last], cabin]
    markets, segment = np.unique(keys, axis=0, return_inverse=True)
    demand = np.bincount(segment, forecast.mean) / _OWN_SHARE
    return Market(
        schedule=schedule,
        cabins=Cabins(
            ids=_CABINS,
            log=np.ones(len(_CABINS), bool),
            sensitivity=np.array(_ELASTICITIES),
            seats=np.repeat(schedule.types.seats[:, None], len(_CABINS), axis=1),
        ),
        segments=Segments(
            ids=[f"{stations[a]}-{stations[b]}-{_CABINS[c]}" for a, b, c in markets],
            cabin=markets[:, 2],
            demand=demand,
        ),
        itineraries=Itineraries(
            ids=forecast.ids,
            segment=segment,
            legs=forecast.legs,
            fare=forecast.fare,
            lowest=forecast.fare * (1 - fare_range),
            highest=forecast.fare * (1 + fare_range),
            weight=calibrated(forecast.mean, segment, demand),
            cost=np.zeros(len(cabin)),
        ),
    )


def with_optional_legs(schedule: Schedule) -> Schedule:
    """A leg is optional if its route has three or more a day, and it is not the first or last."""
    legs = schedule.legs
    same = (legs.origin[:, None] == legs.origin) & (legs.destination[:, None] == legs.destination)
    later = legs.departure[:, None] < legs.departure
    optional = (same & later).any(axis=1) & (same & later.T).any(axis=1)
    return replace(schedule, legs=replace(legs, optional=optional))
