"""A schedule, its fleet and its market, from a folder of tables or a workbook."""

import math
from pathlib import Path

import numpy as np

from goaround.formats.rows import Row
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.fares.market import (
    Cabins,
    Itineraries,
    Market,
    Segments,
    calibrated,
    relative_weights,
)
from goaround.planning.fares.tables import (
    CABINS,
    FARES,
    LAYOUTS,
    RIVALS,
    SEGMENTS,
    by_segment,
    read_fare_sheets,
)
from goaround.planning.fleet.reader import fleet_input
from goaround.planning.fleet.schedule import Schedule
from goaround.planning.fleet.tables import Sheets

_REFERENCE_FARE = 100  # whose logarithm counts as 0
_SHORTEST_CONNECTION = 20  # minutes. With less, the passenger waits for the next day's leg
_HEAVIEST = 1e6  # beyond which the solver's tolerances are whole passengers


def read_market(path: Path, fare_range: float) -> Market:
    """Raises InputError with every fault."""
    sheets = read_fare_sheets(path)
    schedule = fleet_input(sheets).schedule
    cabins, rows = _cabins(sheets, schedule), sheets.extra[SEGMENTS.file].rows
    segments = Segments(
        ids=[row["segment"] for row in rows],
        cabin=np.array([cabins.ids.index(row["cabin"]) for row in rows]),
        demand=np.array([row["demand"] for row in rows]),
    )
    own = _itineraries(sheets, schedule, segments, fare_range)
    market = Market(schedule=schedule, cabins=cabins, segments=segments, itineraries=own)
    fares = sheets.extra[FARES.file]
    with np.errstate(over="ignore"):
        for at in np.flatnonzero(market.weights(own.lowest) > _HEAVIEST):
            advice = f"check the units and the form in {CABINS.file}, or raise min_fare"
            message = f"at its lowest would outsell all rivals a million to one; {advice}"
            fares.fault(fares.rows[at], "fare", message)
    sheets.problems.raise_any()
    return market


def _cabins(sheets: Sheets, schedule: Schedule) -> Cabins:
    rows, types = sheets.extra[CABINS.file].rows, schedule.types
    ids, layouts = [row["cabin"] for row in rows], sheets.extra[LAYOUTS.file].rows
    fixed = np.isin(types.ids, [row["type"] for row in layouts])
    seats = np.repeat((types.seats * ~fixed)[:, None], len(ids), axis=1)
    for row in layouts:
        seats[types.ids.index(row["type"]), ids.index(row["cabin"])] = row["seats"]
    return Cabins(
        ids=ids,
        log=np.array([row["form"] == "log" for row in rows]),
        sensitivity=-np.array([row["price"] for row in rows]),
        seats=seats,
    )


def _itineraries(
    sheets: Sheets, schedule: Schedule, segments: Segments, fare_range: float
) -> Itineraries:
    rows = sheets.extra[FARES.file].rows
    leg_at = {name: at for at, name in enumerate(schedule.legs.ids)}
    segment_at = {name: at for at, name in enumerate(segments.ids)}
    routes = [[leg_at[name] for name in row["legs"]] for row in rows]
    segment, width = np.array([segment_at[row["segment"]] for row in rows]), max(map(len, routes))
    for row, route in zip(rows, routes, strict=True):
        row.update(minutes=_trip_minutes(schedule, route), stops=len(route) - 1)
    return Itineraries(
        ids=[row["itinerary"] for row in rows],
        segment=segment,
        legs=np.array([route + [NONE] * (width - len(route)) for route in routes]),
        fare=np.array([row["fare"] for row in rows]),
        lowest=np.array([row["min_fare"] or row["fare"] * (1 - fare_range) for row in rows]),
        highest=np.array([row["max_fare"] or row["fare"] * (1 + fare_range) for row in rows]),
        weight=_weights(sheets, segments, segment),
        cost=np.array([row["passenger_cost"] or 0.0 for row in rows]),
    )


def _weights(sheets: Sheets, segments: Segments, segment: Ints) -> Floats:
    rows, rivals = sheets.extra[FARES.file].rows, by_segment(sheets.extra[RIVALS.file])
    forecast = np.array([row["forecast"] or np.nan for row in rows])
    weights = calibrated(forecast, segment, segments.demand)
    for at in np.unique(segment[np.isnan(forecast)]):
        cabin, own = (
            sheets.extra[CABINS.file].rows[segments.cabin[at]],
            np.flatnonzero(segment == at),
        )
        weights[own] = relative_weights(
            np.array([_utility(rows[each], cabin) for each in own]),
            np.array([_utility(row, cabin) for row in rivals[segments.ids[at]]]),
        )
    return weights


def _utility(choice: Row, cabin: Row) -> float:
    """Staying at home has no fare."""
    fare = choice["fare"] or 0.0
    terms = {
        "price": math.log(fare / _REFERENCE_FARE) if fare and cabin["form"] == "log" else fare,
        "hour": (choice["minutes"] or 0) / 60,
        "stop": choice["stops"] or 0,
        "peak": bool(choice["peak"]),
    }
    return float((choice["constant"] or 0) + sum((cabin[k] or 0) * v for k, v in terms.items()))


def _trip_minutes(schedule: Schedule, route: list[int]) -> int:
    leaves, block = schedule.legs.departure[route], schedule.legs.block[route]
    spare = (leaves[1:] - (leaves + block)[:-1] - _SHORTEST_CONNECTION) % schedule.period
    return int(block.sum() + (spare + _SHORTEST_CONNECTION).sum())
