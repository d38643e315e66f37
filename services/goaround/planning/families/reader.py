"""The fleet tables, and the user's own scenarios of demand."""

from collections import Counter
from pathlib import Path

import numpy as np

from goaround.formats import cells
from goaround.formats.problems import quoted, refusal
from goaround.formats.rows import Index, Row, Sheet
from goaround.formats.tables import Table, read_optional_table
from goaround.planning.families.options import MOST_SCENARIOS
from goaround.planning.families.scenarios import Scenarios
from goaround.planning.fleet.case_tables import is_case, read_case
from goaround.planning.fleet.reader import FleetInput, fleet_input
from goaround.planning.fleet.schedule import Demand
from goaround.planning.fleet.tables import Sheets, check_demand, read_sheets

SCENARIOS = Table(
    "scenarios.csv",
    {"scenario": cells.name, "itinerary": cells.name, "demand": cells.amount},
    {"weight": cells.amount},
)


def read_families(path: Path) -> tuple[FleetInput, Demand, Scenarios | None]:
    if is_case(path):
        sheets = read_case(path)
        sheet = read_optional_table(path, SCENARIOS, sheets.problems)
    else:
        sheets = read_sheets(path, [SCENARIOS])
        sheet = sheets.extra[SCENARIOS.file]
    _check_itineraries(sheet, sheets)
    _check_names(sheet)
    weights = _weights(sheet)
    fleet = fleet_input(sheets)
    if (demand := fleet.demand) is None:
        raise refusal(path, "has no demand; add itineraries.csv, or a fare and demand to the legs")
    if not weights:
        return fleet, demand, None
    scenario_at, itinerary_at = ({n: at for at, n in enumerate(of)} for of in (weights, demand.ids))
    wanted = np.tile(demand.mean, (len(weights), 1))
    for row in sheet.rows:
        wanted[scenario_at[row["scenario"]], itinerary_at[row["itinerary"]]] = row["demand"]
    weight = np.array(list(weights.values()))
    return fleet, demand, Scenarios(list(weights), wanted, weight / weight.sum())


def _check_itineraries(sheet: Sheet, sheets: Sheets) -> None:
    """Demand given in legs.csv goes by its leg's id."""
    named = [(row.get("leg"), row) for row in sheets.legs.having("demand")]
    named += [(row["itinerary"], row) for row in sheets.itineraries.having("itinerary")]
    home = sheets.itineraries if sheets.itineraries.rows else sheets.legs
    known = Sheet(home.path, home.problems, whole=sheets.legs.whole and sheets.itineraries.whole)
    sheet.refer("itinerary", Index(known, {name: row for name, row in named if name}))
    sheet.unique("scenario", "itinerary")
    check_demand(sheet)
    uses = Counter(name for name, _ in named)
    for row in sheet.having("itinerary"):
        if uses[row["itinerary"]] > 1:
            sheet.fault(row, "itinerary", "names both a leg and an itinerary; rename the itinerary")


def _check_names(sheet: Sheet) -> None:
    """A slip of spelling would silently split a scenario in two."""
    spelt: dict[str, str] = {}
    for row in sheet.having("scenario"):
        name = row["scenario"]
        if (other := spelt.setdefault(cells.heading(name).rstrip("."), name)) != name:
            sheet.fault(row, "scenario", f"is almost {quoted(other)}; spell it alike or rename it")


def _weights(sheet: Sheet) -> dict[str, float]:
    first: dict[str, Row] = {}
    for row in sheet.having("scenario", "weight"):
        if not row["weight"]:
            sheet.fault(row, "weight", "is 0; give a weight above 0, or remove the scenario")
        elif (other := first.setdefault(row["scenario"], row))["weight"] != row["weight"]:
            sheet.fault(row, "weight", f"differs from line {other.line}; a scenario has one weight")
    faulty = {row.get("scenario") for row in sheet.rows if row.get("weight", 0) == 0}
    weights: dict[str, float] = {}
    for row in sheet.having("scenario"):
        name = row["scenario"]
        if first and name not in first and name not in weights and name not in faulty:
            advice = "give every scenario a weight, or none"
            sheet.fault(row, "weight", f"is empty on all rows of {quoted(name)}; {advice}")
        weights[name] = first[name]["weight"] if name in first else 1.0
    if len(weights) > MOST_SCENARIOS:
        message = f"has {len(weights):,} scenarios; keep at most {MOST_SCENARIOS:,}"
        sheet.problems.add(sheet.path, None, "scenario", message)
    return weights
