"""What can be wrong between the cells and between the tables."""

from dataclasses import dataclass
from itertools import pairwise

from goaround.formats.problems import quoted
from goaround.formats.rows import Index, Row, Sheet
from goaround.planning.cargo.tables import MOST_CELLS, MOST_DATES

MOST_POSITION_TYPES, MOST_LOTS = 50, 100_000


@dataclass(frozen=True, slots=True)
class Sheets:
    flights: Sheet
    positions: Sheet
    ulds: Sheet
    bids: Sheet
    spot: Sheet
    itineraries: Sheet
    history: Sheet
    tonnage: Sheet


def check(sheets: Sheets, lot: float) -> None:
    flights, ulds = sheets.flights.index("id"), sheets.ulds.index("id")
    sheets.flights.ordered("departure", "arrival")
    if sheets.flights.whole and not sheets.flights.rows:
        sheets.flights.problems.add(sheets.flights.path, None, None, "has no rows; add the flights")
    sheets.positions.refer("flight", flights)
    sheets.positions.unique("flight", "position")
    _position_types(sheets)
    for sheet in (sheets.bids, sheets.spot):
        sheet.refer("uld", ulds)
        _above_zero(sheet, "weight")
    for row in sheets.spot.having("weight"):
        if row["weight"] > MOST_LOTS * lot:
            sheets.spot.fault(row, "weight", f"is over {MOST_LOTS:,} lots; give kg, or raise --lot")
    demand = _demand(sheets)
    sheets.itineraries.refer("demand", demand)
    sheets.itineraries.refer("flights", flights)
    for row in sheets.itineraries.having("demand", "flights"):
        legs = [flights.rows.get(name, _UNKNOWN) for name in row["flights"]]
        if fault := _broken(demand.rows.get(row["demand"], _UNKNOWN), legs):
            sheets.itineraries.fault(row, "flights", fault)
    _history(sheets.history, demand)
    _tonnage(sheets.tonnage, flights, demand)


_UNKNOWN = Row(0)
_ENDS = frozenset(("origin", "destination"))
_LEG = _ENDS | {"departure", "arrival"}


def _above_zero(sheet: Sheet, field: str) -> None:
    for row in sheet.rows:
        if row.get(field) == 0:
            sheet.fault(row, field, "is 0; give the kg, or remove the row")


def _position_types(sheets: Sheets) -> None:
    """A misspelt type would quietly leave its positions empty."""
    ulds = sheets.ulds
    named = {name: row for row in ulds.having("fits") for name in row["fits"]}
    if len(named) > MOST_POSITION_TYPES:
        message = f"names over {MOST_POSITION_TYPES} position types, the limit; merge some"
        ulds.problems.add(ulds.path, None, "fits", message)
    elif all("fits" in row for row in ulds.rows):
        sheets.positions.refer("position", Index(ulds, named))


def _demand(sheets: Sheets) -> Index:
    bids, spot = sheets.bids, sheets.spot
    bids.unique("id", "uld")
    first: dict[str, Row] = {}
    for row in bids.having("id"):
        earlier = first.setdefault(row["id"], row)
        for field in ("origin", "destination", "rate", "shipments", "all_or_nothing"):
            if field in row and field in earlier and row[field] not in (earlier[field], None):
                bids.fault(row, field, f"differs from line {earlier.line} of this bid; give one")
    forecasts = spot.index("id").rows
    for name in forecasts.keys() & first.keys():
        spot.fault(forecasts[name], "id", f"{quoted(name)} is also a bid; rename one of the two")
    whole = bids.whole and spot.whole and all("id" in row for row in bids.rows)
    if whole and not first and not forecasts:
        message = "is missing or empty, and so is spot.csv; give at least one of the two"
        bids.problems.add(bids.path, None, None, message)
        whole = False
    both = Sheet(bids.path.with_name("bids.csv or spot.csv"), bids.problems, whole=whole)
    return Index(both, first | forecasts)


def _broken(unit: Row, legs: list[Row]) -> str | None:
    """Why these flights do not carry each shipment from its origin to its destination."""
    if not (unit.keys() >= _ENDS and all(leg.keys() >= _LEG for leg in legs)):
        return None  # already reported
    if len({leg.line for leg in legs}) < len(legs):
        return "lists a flight twice; list it once"
    place, arrived = unit["origin"], 0
    for before, leg in pairwise([_UNKNOWN, *legs]):
        name = quoted(leg["id"])
        if leg["origin"] != place:
            where = f"leaves from {quoted(leg['origin'])}, but the cargo is at {quoted(place)}"
            return f"{name} {where}; list flights that connect, in order"
        if place != unit["origin"] and leg["departure"] < before["arrival"]:
            return f"{name} leaves before {quoted(before['id'])} arrives; use a later flight"
        place = leg["destination"]
        if place == unit["destination"]:
            place, arrived = unit["origin"], arrived + 1
    if legs[-1]["destination"] != unit["destination"]:
        return f"ends at {quoted(place)}, not {quoted(unit['destination'])}; add the last flight"
    if arrived != (wanted := unit.get("shipments") or 1):
        advice = "list the flights of each in turn, or correct the bid's shipments"
        return f"carries {arrived} shipment(s), but {quoted(unit['id'])} has {wanted}; {advice}"
    return None


def _history(history: Sheet, demand: Index) -> None:
    history.refer("demand", demand)
    history.unique("demand", "date")
    _above_zero(history, "target")
    dates = len({row.get("date") for row in history.rows})
    if dates > (most := min(MOST_DATES, MOST_CELLS // max(1, len(demand.rows)))):
        message = f"has {dates:,} dates, and the limit for this much demand is {most:,}; use weeks"
        history.problems.add(history.path, None, "date", message)


def _tonnage(tonnage: Sheet, flights: Index, demand: Index) -> None:
    tonnage.refer("flight", flights)
    tonnage.paired("origin", "destination")
    markets = {(row.get("origin"), row.get("destination")) for row in demand.rows.values()}
    for row in tonnage.rows:
        market = row.get("origin"), row.get("destination")
        least, most = row.get("min_weight", 0), row.get("max_weight", float("inf"))
        if "flight" in row and (row["flight"] is None) == (market == (None, None)):
            tonnage.fault(row, "flight", "give either a flight, or an origin and a destination")
        elif None not in market and market not in markets and demand.sheet.whole:
            tonnage.fault(row, "origin", "no bid or forecast is in this market; correct its ends")
        if least is None and most is None:
            tonnage.fault(row, "min_weight", "is empty and so is max_weight; fill in one or both")
        elif least is not None and most is not None and least > most:
            tonnage.fault(row, "min_weight", "is above max_weight; correct one of the two")
