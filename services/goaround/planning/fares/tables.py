"""The tables that fares add to a fleet's, and the faults that their rows can have."""

from collections import defaultdict
from pathlib import Path

from goaround.formats import cells, terms
from goaround.formats.problems import BadValue, quoted
from goaround.formats.rows import Index, Row, Sheet
from goaround.formats.tables import Table
from goaround.planning.fleet.tables import (
    MOST_SEATS,
    Sheets,
    check_demand,
    check_itineraries,
    read_sheets,
)

MOST_LEGS, MOST_FARES, MOST_IN_SEGMENT, MOST_CABINS = 5_000, 20_000, 100, 10
_DEAREST = 1e8


def coefficient(cell: str) -> float:
    """A number of either sign."""
    is_negative = cell.startswith(("-", "\u2212"))
    try:
        # Never in thousands, so a comma is a decimal mark.
        size = cells.amount(cell[is_negative:].replace(",", "."))
    except BadValue:
        raise BadValue(f"{quoted(cell)} is not a coefficient; write it like -2.2") from None
    return -size if is_negative else size


CABINS = Table(
    "cabins.csv",
    {"cabin": cells.name, "form": cells.one_of("log", "linear"), "price": coefficient},
    {"hour": coefficient, "stop": coefficient, "peak": coefficient},
    most_rows=MOST_CABINS,
)
SEGMENTS = Table(
    "segments.csv",
    {"segment": cells.name, "cabin": cells.name, "demand": cells.amount},
    most_rows=MOST_FARES,
)
FARES = Table(
    "fares.csv",
    {"itinerary": cells.name, "segment": cells.name, "legs": cells.words, "fare": cells.amount},
    {"min_fare": cells.amount, "max_fare": cells.amount, "passenger_cost": cells.amount}
    | {"forecast": cells.amount, "peak": terms.yes_or_no, "constant": coefficient},
    most_rows=MOST_FARES,
)
RIVALS = Table(
    "rivals.csv",
    {"segment": cells.name, "fare": cells.amount},
    {"minutes": cells.minutes, "stops": cells.whole(0, 9)}
    | {"peak": terms.yes_or_no, "constant": coefficient},
    may_be_empty=("fare",),
    most_rows=10 * MOST_FARES,
)
LAYOUTS = Table(
    "layouts.csv", {"type": cells.word, "cabin": cells.name, "seats": cells.whole(0, MOST_SEATS)}
)
_REQUIRED = CABINS, SEGMENTS, FARES


def read_fare_sheets(path: Path) -> Sheets:
    """Faults are left in the sheets' `problems`."""
    sheets = read_sheets(path, (*_REQUIRED, RIVALS, LAYOUTS))
    cabins, segments, fares, rivals, layouts = sheets.extra.values()
    for table, sheet in zip(_REQUIRED, (cabins, segments, fares), strict=True):
        if sheet.whole and not sheet.rows:
            advice = f"add it, with rows under the header {','.join(table.required)}"
            sheets.problems.add(sheet.path, None, None, f"is missing or has no rows; {advice}")
            sheet.whole = False
    if len(sheets.legs.rows) > MOST_LEGS:
        message = f"has over {MOST_LEGS:,} rows, the limit with fares; plan a part of the network"
        sheets.problems.add(sheets.legs.path, None, None, message)
    cabin_index, segment_index = cabins.index("cabin"), segments.index("segment")
    legs = sheets.legs.index("leg")
    _check_cabins(cabins)
    segments.refer("cabin", cabin_index)
    check_demand(segments)
    fares.refer("segment", segment_index)
    rivals.refer("segment", segment_index)
    check_itineraries(fares, legs)
    _check_fares(fares, rivals)
    _check_segments(segment_index, fares, rivals, legs)
    _check_layouts(layouts, sheets.types.index("type"), cabin_index)
    return sheets


def by_segment(sheet: Sheet) -> defaultdict[str, list[Row]]:
    groups = defaultdict(list)
    for row in sheet.having("segment"):
        groups[row["segment"]].append(row)
    return groups


def _check_cabins(cabins: Sheet) -> None:
    for row in cabins.having("price"):
        if row["price"] >= 0:
            cabins.fault(
                row, "price", "is not negative, so a higher fare loses nobody; check its sign"
            )
        elif row.get("form") == "log" and row["price"] >= -1:
            advice = "every fare would run to its highest: use below -1, or the linear form"
            cabins.fault(row, "price", f"is too weak for the log form; {advice}")


def _check_fares(fares: Sheet, rivals: Sheet) -> None:
    for sheet, field in (
        (fares, "fare"),
        (fares, "min_fare"),
        (fares, "max_fare"),
        (rivals, "fare"),
    ):
        for row in sheet.having(field):
            if not 0 < row[field] <= _DEAREST:
                sheet.fault(row, field, f"is out of range; use above 0, up to {_DEAREST:,.0f}")
    for row in fares.having("fare"):
        fare, lowest, highest = row["fare"], row.get("min_fare"), row.get("max_fare")
        if lowest and highest and lowest > highest:
            fares.fault(row, "min_fare", f"is above max_fare ({highest:g}); correct one of the two")
        elif not (lowest or fare) <= fare <= (highest or fare):
            fares.fault(row, "fare", "is outside min_fare and max_fare; widen them to include it")


def _check_segments(segments: Index, fares: Sheet, rivals: Sheet, legs: Index) -> None:
    others = by_segment(rivals)
    for name, own in by_segment(fares).items():
        _check_ends(fares, own, legs)
        segment = segments.rows.get(name)
        if segment is None or not all("forecast" in row for row in own):
            continue
        forecasts = [row["forecast"] for row in own if row["forecast"] is not None]
        if len(own) > MOST_IN_SEGMENT:
            message = f"has over {MOST_IN_SEGMENT} itineraries, the limit; split it by time of day"
            segments.sheet.fault(segment, "segment", message)
        elif forecasts:
            _check_forecasts(fares, own, rivals, others[name])
            if sum(forecasts) >= segment.get("demand", float("inf")):
                advice = "count those who fly with rivals or stay at home too"
                message = f"is not above the sum of its forecasts ({sum(forecasts):g}); {advice}"
                segments.sheet.fault(segment, "demand", message)
        elif not others[name] and rivals.whole:
            advice = f"add a row to {RIVALS.file}, or give each of its itineraries a forecast"
            message = f"has no rival, so all would fly with us at any fare; {advice}"
            segments.sheet.fault(segment, "segment", message)


def _check_forecasts(fares: Sheet, own: list[Row], rivals: Sheet, others: list[Row]) -> None:
    for row in own:
        if row["forecast"] is None:
            fares.fault(row, "forecast", "is empty; give one to all of a segment or to none of it")
        elif not row["forecast"]:
            fares.fault(row, "forecast", "is 0, which no fare can change; raise it or drop the row")
    for row in others[:1]:
        rivals.fault(row, "segment", "has forecasts, so its rivals would be ignored; keep either")


def _check_ends(fares: Sheet, own: list[Row], legs: Index) -> None:
    """Ends may differ, as a city's airports do. The way back is surely another market."""
    seen: dict[tuple[str, str], int] = {}
    for row in own:
        route = [legs.rows.get(name, Row(0)) for name in row.get("legs", ())]
        if route and (start := route[0].get("origin")) and (end := route[-1].get("destination")):
            if start != end and (end, start) in seen:
                message = f"also holds the opposite direction (line {seen[end, start]})"
                fares.fault(row, "segment", f"{message}; give each direction a segment")
                return
            seen.setdefault((start, end), row.line)


def _check_layouts(layouts: Sheet, types: Index, cabins: Index) -> None:
    layouts.refer("type", types)
    layouts.refer("cabin", cabins)
    layouts.unique("type", "cabin")
    for row in layouts.having("type", "seats"):
        if row["seats"] > (seats := types.rows.get(row["type"], Row(0)).get("seats", MOST_SEATS)):
            layouts.fault(row, "seats", f"is more than the type's {seats} seats; correct one")
