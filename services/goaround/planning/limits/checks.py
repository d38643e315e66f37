"""The faults that lie between the cells of the input."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from goaround.formats.problems import quoted
from goaround.formats.rows import Row, Sheet
from goaround.planning.limits.tables import MOST_CLASSES, MOST_LEGS, MOST_REQUESTS

_ROUNDING = 1e-3  # by which probabilities, as people write them, may miss a sum of 1


@dataclass(frozen=True, slots=True)
class Sheets:
    flights: Sheet
    itineraries: Sheet
    classes: Sheet
    demand: Sheet
    upsell: Sheet
    logit: Sheet


def grouped(rows: Iterable[Row], *fields: str) -> dict[Any, list[Row]]:
    """By one field's value, or by a tuple of several. Rows that lack any are left out."""
    groups = defaultdict(list)
    for row in rows:
        if None not in (key := tuple(map(row.get, fields))):
            groups[key if len(key) > 1 else key[0]].append(row)
    return dict(groups)


def check(sheets: Sheets) -> None:
    sheets.itineraries.refer("flights", sheets.flights.index("id"))
    itineraries = sheets.itineraries.index("id")
    for sheet in (sheets.classes, sheets.demand, sheets.upsell, sheets.logit):
        sheet.refer("itinerary", itineraries)
        sheet.whole &= all("itinerary" in row for row in sheet.rows)
    sheets.classes.whole &= all("class" in row for row in sheets.classes.rows)
    sheets.demand.whole &= all(len(row) == 4 for row in sheets.demand.rows)
    sheets.classes.unique("itinerary", "class")
    sheets.demand.unique("itinerary", "class", "requests")
    sheets.upsell.unique("itinerary", "from_class", "to_class")
    sheets.logit.unique("itinerary")
    _itineraries(sheets)
    _fares(sheets.classes)
    _class_names(sheets)
    _demand(sheets)
    _upsell(sheets)


def _itineraries(sheets: Sheets) -> None:
    sheet, classes = sheets.itineraries, grouped(sheets.classes.rows, "itinerary")
    if sheet.whole and not sheet.rows:
        sheet.problems.add(sheet.path, None, None, "has no rows; add an itinerary")
    for row in sheet.having("flights"):
        if len(row["flights"]) > MOST_LEGS:
            sheet.fault(row, "flights", f"lists over {MOST_LEGS} flights, the limit; check it")
        elif len(set(row["flights"])) < len(row["flights"]):
            sheet.fault(row, "flights", "lists a flight twice; keep one of the two")
    for row in sheet.having("id"):
        count, name = len(classes.get(row["id"], ())), quoted(row["id"])
        if not count and sheets.classes.whole:
            sheet.fault(row, "id", f"{name} has no row in classes.csv; add one, or remove it here")
        elif count > MOST_CLASSES:
            sheet.fault(row, "id", f"{name} has {count} classes; merge them into {MOST_CLASSES}")


def _fares(classes: Sheet) -> None:
    for (_, fare), rows in grouped(classes.rows, "itinerary", "fare").items():
        if not fare:
            classes.fault(rows[0], "fare", "is 0; write a fare above 0, or leave the class out")
        for row in rows[1:]:
            message = f"is the same as on line {rows[0].line}; merge the two classes"
            classes.fault(row, "fare", message)


def _class_names(sheets: Sheets) -> None:
    known = grouped(sheets.classes.rows, "itinerary", "class")
    owners = {itinerary for itinerary, _ in known} if sheets.classes.whole else set()
    uses = (sheets.demand, "class"), (sheets.upsell, "from_class"), (sheets.upsell, "to_class")
    for sheet, field in uses:
        for row in sheet.having("itinerary", field):
            if row["itinerary"] in owners and (row["itinerary"], row[field]) not in known:
                fault = f"{quoted(row[field])} is no class of {quoted(row['itinerary'])}"
                sheet.fault(row, field, f"{fault}; add it to classes.csv or correct it here")


def _demand(sheets: Sheets) -> None:
    """A class has a mean, a table or a share of a market."""
    tabulated = grouped(sheets.demand.rows, "itinerary", "class")
    markets = {row["itinerary"] for row in sheets.logit.having("itinerary", "market")}
    is_sure = sheets.demand.whole and sheets.logit.whole
    is_sure &= all("market" in row for row in sheets.logit.rows)
    for row in sheets.classes.having("itinerary", "class"):
        given = row.get("demand", 0) is not None
        ways = (
            given + ((row["itinerary"], row["class"]) in tabulated) + (row["itinerary"] in markets)
        )
        if ways > 1:
            advice = "keep one of this mean, rows in demand.csv and a market in logit.csv"
            sheets.classes.fault(row, "demand", f"is given in two ways; {advice}")
        elif not ways and is_sure:
            advice = "write the mean requests to come, or give them in demand.csv or logit.csv"
            sheets.classes.fault(row, "demand", f"is empty; {advice}")
    for sheet, field in ((sheets.classes, "demand"), (sheets.logit, "market")):
        for row in sheet.having(field):
            if row[field] > MOST_REQUESTS:
                sheet.fault(row, field, f"is out of range; use 0 to {MOST_REQUESTS:,} requests")
    for rows in tabulated.values() if sheets.demand.whole else ():
        if abs((total := sum(row["probability"] for row in rows)) - 1) > _ROUNDING:
            message = f"those of this class sum to {total:.6g}; make them sum to 1"
            sheets.demand.fault(rows[0], "probability", message)


def _upsell(sheets: Sheets) -> None:
    """An itinerary has a rate, a table, a logit model or none of them."""
    sheet, classes = sheets.upsell, sheets.classes.having("itinerary", "class", "fare")
    fares = {(row["itinerary"], row["class"]): row["fare"] for row in classes}
    for row in sheet.having("itinerary", "from_class", "to_class", "probability"):
        refused, asked = (fares.get((row["itinerary"], row[f])) for f in ("from_class", "to_class"))
        if refused and asked and asked <= refused and row["probability"]:
            fault = f"{quoted(row['to_class'])} is not dearer than {quoted(row['from_class'])}"
            sheet.fault(row, "to_class", f"{fault}; customers only buy up, so swap or remove it")
    for rows in grouped(sheet.having("probability"), "itinerary", "from_class").values():
        if (total := sum(row["probability"] for row in rows)) > 1 + _ROUNDING:
            message = f"those from this class sum to {total:.6g}; make them sum to 1 or less"
            sheet.fault(rows[0], "probability", message)
    listed, modelled = grouped(sheet.rows, "itinerary"), grouped(sheets.logit.rows, "itinerary")
    for row in sheets.itineraries.having("id"):
        has_rate = row.get("upsell_rate") is not None
        if has_rate + (row["id"] in listed) + (row["id"] in modelled) > 1:
            advice = "keep one of upsell_rate, rows in upsell.csv and a row in logit.csv"
            message = f"the upsell of {quoted(row['id'])} is given in two ways; {advice}"
            sheets.itineraries.fault(row, "id", message)
