"""The tables of a repeating schedule, and the faults that their rows can have."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from goaround.domain.time import DAY
from goaround.formats import cells, limits, terms
from goaround.formats.folders import file_names, misnamed_among
from goaround.formats.problems import BadValue, Problems, quoted
from goaround.formats.rows import Index, Row, Sheet
from goaround.formats.sources import Sources
from goaround.formats.tables import Table, read_among

MOST_LEGS, MOST_TYPES, MOST_SEATS, MOST_DEMAND = 50_000, 50, 2_000, 100_000
LONGEST = 8  # legs of an itinerary
WIDEST = 30  # deviation over mean
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_OFFSET = re.compile(r"(?:UTC|GMT)?([+-]?)(\d\d?)(?::?(00|15|30|45))?(?::00)?", re.A | re.I)


def offset(cell: str) -> int:
    """Minutes that local time is ahead of UTC."""
    match = _OFFSET.fullmatch(cell.replace("\u2212", "-"))
    if not match or int(match[2]) > 14:
        raise BadValue(f"{quoted(cell)} is not an offset from UTC; write it like -05:00 or +05:30")
    return (int(match[2]) * 60 + int(match[3] or 0)) * (-1 if match[1] == "-" else 1)


def _day(cell: str) -> int:
    for number, name in enumerate(DAYS):
        if cell.casefold() in (name, name[:3], str(number + 1)):
            return number
    raise BadValue(f"{quoted(cell)} is not a day; write Mon to Sun, or 1 to 7, one day a row")


LEGS = Table(
    "legs.csv",
    {"leg": cells.word, "origin": cells.name, "destination": cells.name}
    | {"departure": cells.clock, "arrival": cells.clock},
    {"day": _day, "departure_offset": offset, "arrival_offset": offset}
    | {"types": cells.words, "through": cells.name, "optional": terms.yes_or_no}
    | {"fare": cells.amount, "demand": cells.amount, "deviation": cells.amount},
    most_rows=MOST_LEGS,
)
TYPES = Table(
    "types.csv",
    {"type": cells.word, "seats": cells.whole(0, MOST_SEATS)}
    | {"aircraft": cells.count, "turn": cells.whole(0, DAY)},
    {"family": cells.name, "hour_cost": cells.amount, "leg_cost": cells.amount},
    most_rows=MOST_TYPES,
)
COSTS = Table("costs.csv", {"leg": cells.word, "type": cells.word, "cost": cells.amount})
ITINERARIES = Table(
    "itineraries.csv",
    {"legs": cells.words, "fare": cells.amount, "demand": cells.amount},
    {"itinerary": cells.name, "deviation": cells.amount},
)
STATIONS = Table(
    "stations.csv",
    {"station": cells.name},
    {"most_types": cells.whole(1, MOST_TYPES), "price": cells.amount, "hub": terms.yes_or_no},
    most_rows=limits.AIRPORTS,
)
_TABLES = (LEGS, TYPES, COSTS, ITINERARIES, STATIONS)


@dataclass(frozen=True, slots=True)
class Sheets:
    legs: Sheet
    types: Sheet
    costs: Sheet
    itineraries: Sheet
    stations: Sheet
    extra: dict[str, Sheet]  # by file name: another model's own tables
    problems: Problems


def read_sheets(path: Path, extra: Sequence[Table] = ()) -> Sheets:
    """Faults are left in `problems`, for the caller to add to. The `extra` tables are optional."""
    file_names(path, "schedule")
    problems = Problems()
    sources = Sources(path, problems)
    tables = {table.file: table for table in (*_TABLES, *extra)}
    misnamed = misnamed_among(sources, tables, tables)
    read = {}
    for file, table in tables.items():
        required = file in (LEGS.file, TYPES.file)
        sheet = read[file] = read_among(sources, table, required and file not in misnamed)
        sheet.whole &= file not in misnamed
        if required and sheet.whole and not sheet.rows:
            problems.add(sheet.path, None, None, "has no rows; add them under the header")
            sheet.whole = False
    legs, types, costs, itineraries, stations = (read[table.file] for table in _TABLES)
    leg_index, type_index = legs.index("leg"), types.index("type")
    _check_legs(legs, type_index)
    costs.refer("leg", leg_index)
    costs.refer("type", type_index)
    costs.unique("leg", "type")
    check_itineraries(itineraries, leg_index)
    _check_stations(stations, legs)
    own = {table.file: read[table.file] for table in extra}
    return Sheets(legs, types, costs, itineraries, stations, own, problems)


def block_of(leg: Row) -> int:
    local = leg["arrival"] - leg["departure"]
    return int(local - (leg["arrival_offset"] or 0) + (leg["departure_offset"] or 0)) % DAY


def _check_legs(legs: Sheet, types: Index) -> None:
    legs.refer("types", types)
    legs.paired("departure_offset", "arrival_offset")
    legs.paired("fare", "demand")
    check_demand(legs)
    for field, advice in (("day", "a weekly schedule"), ("departure_offset", "local time")):
        if any(legs.having(field)):
            for row in legs.rows:
                if field in row and row[field] is None:
                    legs.fault(row, field, f"is empty; {advice} needs it on every leg")
    check_blocks(legs)


def check_blocks(legs: Sheet) -> None:
    for row in legs.having("departure", "arrival"):
        if "departure_offset" in row and "arrival_offset" in row and not block_of(row):
            legs.fault(row, "arrival", "is the moment of departure; check the times and offsets")


def check_demand(sheet: Sheet) -> None:
    for row in sheet.rows:
        mean = row.get("demand")
        if (mean or 0) > MOST_DEMAND:
            sheet.fault(row, "demand", f"is out of range; use 0 to {MOST_DEMAND:,} passengers")
        elif "demand" in row and (row.get("deviation") or 0) > WIDEST * (mean or 0):
            advice = "give the standard deviation in passengers"
            sheet.fault(row, "deviation", f"is over {WIDEST} times the demand; {advice}")


def check_itineraries(sheet: Sheet, legs: Index) -> None:
    sheet.refer("legs", legs)
    sheet.unique("itinerary")
    check_demand(sheet)
    for row in sheet.having("legs"):
        names = row["legs"]
        if len(names) > LONGEST or len(set(names)) < len(names):
            sheet.fault(row, "legs", f"must name at most {LONGEST} legs, each of them once")
        for first, second in pairwise(names):
            lands = legs.rows.get(first, Row(0)).get("destination")
            leaves = legs.rows.get(second, Row(0)).get("origin")
            if lands and leaves and lands != leaves:
                gap = f"{quoted(first)} lands at {lands} but {quoted(second)} leaves {leaves}"
                sheet.fault(row, "legs", f"{gap}; list the legs in flying order")


def _check_stations(stations: Sheet, legs: Sheet) -> None:
    stations.unique("station")
    served = {row[end]: row for end in ("origin", "destination") for row in legs.having(end)}
    stations.refer("station", Index(legs, served))
