"""A synthetic airline with one hub, and any market as the tables that a user would give."""

import numpy as np

from goaround.planning.arrays import NONE
from goaround.planning.fares.assumptions import (
    BUSINESS,
    ECONOMY,
    assumed_market,
    with_optional_legs,
)
from goaround.planning.fares.market import Market
from goaround.planning.fares.tables import CABINS, FARES, SEGMENTS
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.input_tables import input_tables as fleet_tables
from goaround.planning.study import Columns

_SIZES = {"small": (16, 2), "full": (97, 5)}  # legs and types


def example(size: str, seed: int, fare_range: float) -> Market:
    legs, types = _SIZES[size]
    schedule, forecast = generate(legs, types, types, hubs=1, stations=1 + 2 * types, seed=seed)
    cabin = np.where(np.char.endswith(list(forecast.ids), "-Y"), BUSINESS, ECONOMY)
    return assumed_market(with_optional_legs(schedule), forecast, cabin, fare_range)


def input_tables(market: Market) -> dict[str, Columns]:
    """Of a market whose curtains move."""
    cabins, segments, own = market.cabins, market.segments, market.itineraries
    return fleet_tables(market.schedule, None) | {
        CABINS.file: {
            "cabin": cabins.ids,
            "form": np.where(cabins.log, "log", "linear"),
            "price": -cabins.sensitivity,
        },
        SEGMENTS.file: {
            "segment": segments.ids,
            "cabin": np.array(cabins.ids)[segments.cabin],
            "demand": segments.demand,
        },
        FARES.file: described(market)
        | {"fare": own.fare, "min_fare": own.lowest, "max_fare": own.highest}
        | {"forecast": market.demand(own.weight), "passenger_cost": own.cost},
    }


def described(market: Market) -> dict[str, object]:
    own, ids = market.itineraries, market.schedule.legs.ids
    return {
        "itinerary": own.ids,
        "segment": np.array(market.segments.ids)[own.segment],
        "legs": [" ".join(ids[leg] for leg in row if leg != NONE) for row in own.legs.tolist()],
    }
