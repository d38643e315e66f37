"""A folder or workbook of tables to a `Network`."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from goaround.formats.day_order import settle_dates
from goaround.formats.folders import file_names, misnamed_among
from goaround.formats.problems import Problems
from goaround.formats.rows import Row
from goaround.formats.sources import Sources
from goaround.formats.tables import read_among
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.cargo.checks import Sheets, check
from goaround.planning.cargo.network import (
    Demand,
    Flights,
    History,
    Network,
    Requests,
    Tonnage,
    Ulds,
    itineraries_of,
    lots,
    totals,
)
from goaround.planning.cargo.tables import FLIGHTS, ITINERARIES, TABLES

Numbers = dict[str, int]


def read_network(folder: Path, lot: float) -> Network:
    file_names(folder, "cargo network")
    problems, files = Problems(), [table.file for table in TABLES]
    sources = Sources(folder, problems)
    misnamed = misnamed_among(sources, files, files)
    read = [read_among(sources, table, table in (FLIGHTS, ITINERARIES)) for table in TABLES]
    for sheet, file in zip(read, files, strict=True):
        sheet.whole &= file not in misnamed
    sheets = Sheets(*read)
    settle_dates(sheets.flights, ())
    check(sheets, lot)
    problems.raise_any()
    flight, ulds = _numbers(row["id"] for row in sheets.flights.rows), _ulds(sheets.ulds.rows)
    demand, requests = _demand(sheets, _numbers(ulds.ids), lot)
    unit = _numbers(demand.ids)
    routes = sorted(sheets.itineraries.rows, key=lambda row: unit[row["demand"]])
    itineraries = itineraries_of(
        [unit[row["demand"]] for row in routes],
        [row["cost"] or 0.0 for row in routes],
        [[flight[name] for name in row["flights"]] for row in routes],
    )
    flights = _flights(sheets, flight, _numbers(ulds.position_types))
    tonnage = [_tonnage(row, flight) for row in sheets.tonnage.rows]
    history = _history(sheets.history.rows, unit, demand.weight)
    return Network(flights, ulds, demand, requests, itineraries, tonnage, history)


def _numbers(names: Iterable[str]) -> Numbers:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _floats(rows: list[Row], field: str, default: float = 0.0) -> Floats:
    return np.array([default if row.get(field) is None else row[field] for row in rows], float)


def _among(rows: list[Row], field: str, numbers: Numbers) -> Ints:
    return np.array([numbers.get(row[field], NONE) for row in rows], np.int64)


def _ulds(rows: list[Row]) -> Ulds:
    kinds = list(_numbers(name for row in rows for name in row["fits"]))
    fits = np.array([[kind in row["fits"] for kind in kinds] for row in rows], bool)
    sizes = _floats(rows, "tare_weight"), _floats(rows, "tare_volume"), _floats(rows, "takes", 1)
    return Ulds([row["id"] for row in rows], kinds, *sizes, fits.reshape(len(rows), len(kinds)))


def _flights(sheets: Sheets, flight: Numbers, kind: Numbers) -> Flights:
    rows, given = sheets.flights.rows, sheets.positions.rows
    positions = np.zeros((len(rows), len(kind)))
    places = _among(given, "flight", flight), _among(given, "position", kind)
    positions[places] = _floats(given, "count")
    return Flights(
        list(flight),
        [row["origin"] for row in rows],
        [row["destination"] for row in rows],
        _floats(rows, "departure").astype(np.int64),
        _floats(rows, "arrival").astype(np.int64),
        _floats(rows, "weight"),
        _floats(rows, "volume"),
        positions,
    )


def _demand(sheets: Sheets, uld: Numbers, lot: float) -> tuple[Demand, Requests]:
    spot = sheets.spot.rows
    unit = _numbers(row["id"] for row in (*sheets.bids.rows, *spot))
    bids = sorted(sheets.bids.rows, key=lambda row: unit[row["id"]])
    asked = _floats(bids, "count").astype(np.int64), _floats(bids, "weight")
    forecast = lots(_floats(spot, "weight"), _floats(spot, "volume"), lot)
    count, weight = np.append(asked[0], forecast[0]), np.append(asked[1], forecast[1])
    volume = np.append(_floats(bids, "volume"), forecast[2])
    owner = _among(bids + spot, "id", unit)
    requests = Requests(owner, _among(bids + spot, "uld", uld), count, weight, volume)
    lines = bids + spot
    rows = [lines[first] for first in np.unique(owner, return_index=True)[1]]
    weights = np.concatenate([asked[0] * asked[1], _floats(spot, "weight")])
    demand = Demand(
        list(unit),
        [row["origin"] for row in rows],
        [row["destination"] for row in rows],
        np.arange(len(rows)) < len(rows) - len(spot),
        _floats(rows, "rate"),
        _floats(rows, "shipments", 1).astype(np.int64),
        _floats(rows, "all_or_nothing") > 0,
        totals(owner, weights, len(rows)),
    )
    return demand, requests


def _tonnage(row: Row, flight: Numbers) -> Tonnage:
    market = (row["origin"], row["destination"]) if row["origin"] else None
    limits = row["min_weight"], row["max_weight"]
    return Tonnage(flight.get(row["flight"]), market, row["applies_to"], *limits)


def _history(rows: list[Row], unit: Numbers, weight: Floats) -> History:
    date = _numbers(sorted({row["date"] for row in rows}))
    tendered, target = np.full((2, len(unit), len(date)), np.nan)
    places, given = (
        (_among(rows, "demand", unit), _among(rows, "date", date)),
        _floats(rows, "target"),
    )
    tendered[places] = _floats(rows, "tendered")
    target[places] = np.where(given > 0, given, weight[places[0]])
    return History(list(date), tendered, target)
