"""The tables of a network, and the faults that they can have."""

import math
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

from goaround.formats import cells, limits
from goaround.formats.day_order import settle_dates
from goaround.formats.folders import file_names, misnamed_among
from goaround.formats.problems import BadValue, Problems, quoted
from goaround.formats.rows import Index, Row, Sheet
from goaround.formats.sources import Sources
from goaround.formats.tables import Table, read_among
from goaround.planning.seats.connections import LONGEST

MOST_SEATS, MOST_PERIODS, MOST_CURVES, MOST_DEMAND = 10_000, 1_000, 20_000, 100_000
_NEAR = 0.01  # how far rounded chances may be from adding up


def _chances(cell: str) -> tuple[float, ...]:
    values = [cells.amount(word) for word in cell.split()]
    if abs((total := math.fsum(values)) - 1) > _NEAR:
        advice = "list the chances of 0, 1, 2, ... requests, which add up to 1"
        raise BadValue(f"{quoted(cell)} adds up to {total:.6g}; {advice}")
    return tuple(value / total for value in values)


def _day(cell: str) -> int:
    """Days after 1970-01-01. A workbook gives a date with its midnight."""
    try:
        plain = cell[:10] if not cell[10:].strip("T 0:Z") else cell
        return (date.fromisoformat(plain) - date(1970, 1, 1)).days
    except ValueError:
        raise BadValue(f"{quoted(cell)} is not a date; write it like 2030-01-07") from None


_ENDS = {"origin": cells.name, "destination": cells.name}
_SALE = {"class": cells.name, "fare": cells.amount, "demand": cells.amount}
_TIMES = {"departure": cells.moment, "arrival": cells.moment}
LEGS = Table(
    "legs.csv",
    {"leg": cells.word, **_ENDS, **_TIMES, "seats": cells.whole(0, MOST_SEATS)},
    most_rows=2 * limits.FLIGHTS,
)
PRODUCTS = Table(
    "products.csv",
    {"legs": cells.words, **_SALE},
    {"curve": cells.name, "chances": _chances},
    may_be_empty=("demand",),
)
MARKETS = Table("markets.csv", {**_ENDS, **_SALE}, {"curve": cells.name, "date": _day})
CURVES = Table(
    "curves.csv",
    {"curve": cells.name, "period": cells.whole(1, MOST_PERIODS), "share": cells.amount},
)
_FILES = [table.file for table in (LEGS, PRODUCTS, MARKETS, CURVES)]


@dataclass(frozen=True, slots=True)
class Sheets:
    legs: Sheet
    products: Sheet
    markets: Sheet
    curves: Sheet


def read_sheets(path: Path) -> Sheets:
    """Raises InputError with every fault."""
    file_names(path, "network")
    problems = Problems()
    sources = Sources(path, problems)
    misnamed = misnamed_among(sources, _FILES, _FILES)
    legs = read_among(sources, LEGS, LEGS.file not in misnamed)
    products, markets, curves = (read_among(sources, t, False) for t in (PRODUCTS, MARKETS, CURVES))
    legs.whole &= LEGS.file not in misnamed
    curves.whole &= CURVES.file not in misnamed
    settle_dates(legs, ())
    if not legs.rows and legs.whole:
        problems.add(legs.path, None, None, "has no legs; add a row for each dated flight")
        legs.whole = False
    if not problems and not products.rows and not markets.rows:
        advice = f"list fares and demand in {PRODUCTS.file}, in {MARKETS.file} or in both"
        problems.add(path, None, None, f"has nothing to sell; {advice}")
    legs.ordered("departure", "arrival")
    _check_ends(legs)
    _check_products(products, legs.index("leg"))
    _check_markets(markets, legs)
    named = _check_curves(curves)
    for sheet in (products, markets):
        sheet.refer("curve", named)
        _check_amounts(sheet)
    problems.raise_any()
    return Sheets(legs, products, markets, curves)


def mean_of(chances: tuple[float, ...]) -> float:
    return math.fsum(requests * chance for requests, chance in enumerate(chances))


def _check_ends(sheet: Sheet) -> None:
    for row in sheet.having("origin", "destination"):
        if row["origin"] == row["destination"]:
            sheet.fault(row, "destination", "is the origin too; correct one of the two")


def _check_amounts(sheet: Sheet) -> None:
    for row in sheet.rows:
        if row.get("fare") == 0:
            sheet.fault(row, "fare", "is 0; give a fare above 0, or leave the row out")
        if (row.get("demand") or 0) > MOST_DEMAND:
            sheet.fault(row, "demand", f"is out of range; use 0 to {MOST_DEMAND:,} requests")


def _check_products(products: Sheet, legs: Index) -> None:
    products.refer("legs", legs)
    products.unique("legs", "class")
    for route, row in {row["legs"]: row for row in products.having("legs")}.items():
        if fault := _route_fault([legs.rows[leg] for leg in route if leg in legs.rows], len(route)):
            products.fault(row, "legs", fault)
    for row in products.rows:
        if "demand" not in row or "chances" not in row:
            continue
        demand, chances = row["demand"], row["chances"]
        if demand is None and chances is None:
            products.fault(row, "demand", "is empty; give the mean number of requests to come")
        elif demand is not None and chances:
            mean = mean_of(chances)
            if abs(demand - mean) > _NEAR * max(1, mean):
                message = f"is not {mean:.6g}, the mean of chances; correct it or leave it empty"
                products.fault(row, "demand", message)


def _route_fault(legs: list[Row], count: int) -> str | None:
    """Time runs forward along a route, so no leg can come twice."""
    if count > LONGEST:
        return f"lists {count} legs; a route has {LONGEST} at most"
    if len(legs) < count or any(len(leg) < len(LEGS.required) for leg in legs):
        return None  # reported already
    for before, after in pairwise(legs):
        first, second = quoted(before["leg"]), quoted(after["leg"])
        if before["destination"] != after["origin"]:
            where = f"lands at {before['destination']} but {second} leaves {after['origin']}"
            return f"{first} {where}; list legs that connect, in the order flown"
        if after["departure"] < before["arrival"]:
            return f"{second} leaves before {first} lands; check the dates and the offsets"
    return None


def _check_markets(markets: Sheet, legs: Sheet) -> None:
    _check_ends(markets)
    airports = Index(legs, {row[end]: row for end in _ENDS for row in legs.having(end)})
    for end in _ENDS:
        markets.refer(end, airports)
    markets.unique("origin", "destination", "date", "class")
    undated = [row for row in markets.rows if row.get("date", 0) is None]
    Sheet(markets.path, markets.problems, undated).unique("origin", "destination", "class")


def _check_curves(curves: Sheet) -> Index:
    curves.unique("curve", "period")
    named = {row["curve"]: row for row in curves.having("curve")}
    filled = {row["curve"] for row in curves.having("curve") if row.get("share") != 0}
    for name in named.keys() - filled:
        curves.fault(named[name], "share", f"is 0 throughout {quoted(name)}; give one above 0")
    if len(named) > MOST_CURVES:
        message = f"has over {MOST_CURVES:,} curves, the limit; let products share them"
        curves.problems.add(curves.path, None, None, message)
    return Index(curves, named)
