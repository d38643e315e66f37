"""The layout of a public teaching case (github.com/jasper1564/Fleet-assignment), as our sheets.

Its statement sets turns of 40 minutes and one type for each flight number. A product names a
flight with where it boards and leaves it, and takes a seat on each leg between the two.
"""

from pathlib import Path
from typing import Any

from goaround.formats import cells
from goaround.formats.problems import Problems, quoted
from goaround.formats.rows import Row, Sheet
from goaround.formats.sources import Sources
from goaround.formats.tables import Table, read_among
from goaround.planning.fleet import tables

_TURN = 40
_UNUSED = (".", None)


def _hhmm(cell: str) -> int:
    return cells.clock(cell.zfill(4))


_FLIGHTS = Table(
    "flight_schedule.csv",
    {"flight": cells.word, "origin": cells.word, "destination": cells.word}
    | {"deptime": _hhmm, "arrtime": _hhmm, "depoff": tables.offset, "arroff": tables.offset},
    most_rows=tables.MOST_LEGS,
)
_TYPE_HEADINGS = {"机型": "type", "座位数": "seats", "飞机数量": "aircraft"}
_TYPE_HEADINGS |= {"每小时飞行成本": "hour_cost"}
_FLEET = Table(
    "fleet_family_master.csv",
    {theirs: tables.TYPES.columns[ours] for theirs, ours in _TYPE_HEADINGS.items()},
    most_rows=tables.MOST_TYPES,
)
_PRODUCTS = Table(
    "products_with_total_demand.csv",
    {"productid": cells.name, "flight1": cells.word}
    | {"fare": cells.amount, "total_demand": cells.amount},
    {"flight2": cells.word, "flight3": cells.word},
)
_LEG_HEADINGS = {"flight": "through", "deptime": "departure", "arrtime": "arrival"}
_LEG_HEADINGS |= {"depoff": "departure_offset", "arroff": "arrival_offset"}


def is_case(path: Path) -> bool:
    sources = Sources(path, Problems())
    return (path / _FLIGHTS.file).is_file() and sources.find(tables.LEGS.file) is None


def read_case(path: Path) -> tables.Sheets:
    problems = Problems()
    sources = Sources(path, problems)
    legs, types, products = (read_among(sources, t, True) for t in (_FLIGHTS, _FLEET, _PRODUCTS))
    legs.unique("flight", "origin")
    types.unique("机型")
    for sheet in (legs, types):
        if sheet.whole and not sheet.rows:
            problems.add(sheet.path, None, None, "has no rows; add them under the header")
    problems.raise_any()
    for row in legs.rows:
        name = row["flight"] + row["origin"] + row["destination"]
        _rename(row, tables.LEGS, _LEG_HEADINGS, leg=name)
    for row in types.rows:
        _rename(row, tables.TYPES, _TYPE_HEADINGS, turn=_TURN)
    rides = _rides(legs.rows)
    for row in products.rows:
        taken: list[str] = []
        for field in ("flight1", "flight2", "flight3"):
            if row[field] in rides:
                taken += rides[row[field]]
            elif row[field] not in _UNUSED or field == "flight1":
                advice = "write its number, then where it is boarded and left"
                products.fault(row, field, f"{quoted(row[field])} is no flight; {advice}")
        headings = {"productid": "itinerary", "total_demand": "demand"}
        _rename(row, tables.ITINERARIES, headings, legs=tuple(dict.fromkeys(taken)))
    tables.check_blocks(legs)
    tables.check_demand(products)
    nothing = Sheet(path, problems)
    return tables.Sheets(legs, types, nothing, products, nothing, {}, problems)


def _rename(row: Row, table: Table, headings: dict[str, str], **more: Any) -> None:
    renamed = {headings.get(heading, heading): value for heading, value in row.items()}
    row.update(dict.fromkeys(table.optional) | renamed | more)


def _rides(legs: list[Row]) -> dict[str, list[str]]:
    """The legs of every stretch that one flight number flies, by its name."""
    onward = {(row["flight"], row["origin"]): row for row in legs}
    rides: dict[str, list[str]] = {}
    for (flight, boards), first in onward.items():
        taken: list[str] = []
        leg: Row | None = first
        while leg and leg["leg"] not in taken and len(taken) < tables.LONGEST:
            taken = [*taken, leg["leg"]]
            rides.setdefault(flight + boards + leg["destination"], taken)
            leg = onward.get((flight, leg["destination"]))
    return rides
