"""A fleet plan, read back from the result folder of `goaround plan fleet`. It may be edited."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from goaround.formats import cells
from goaround.formats.problems import Problems, refusal
from goaround.formats.rows import Sheet
from goaround.formats.sources import Sources
from goaround.formats.tables import read_among
from goaround.planning.fleet import tables
from goaround.planning.fleet.audit import faults
from goaround.planning.fleet.reader import fleet_input
from goaround.planning.fleet.schedule import CANCELLED, Demand
from goaround.planning.study import RESULT_FILE
from goaround.stress.scenarios import FleetPlan

_FLEETING = replace(
    tables.LEGS,
    file="fleeting.csv",
    required={**tables.LEGS.required, "type": cells.word},
    optional={name: tables.LEGS.optional[name] for name in ("day", "through")},
    may_be_empty=("type",),
)
_FLEET = replace(tables.TYPES, file="fleet_use.csv", optional={"family": cells.name})
_TRAFFIC = replace(
    tables.ITINERARIES,
    file="traffic.csv",
    required={**tables.ITINERARIES.required, "passengers": cells.amount},
    optional={},
)
_NO_DEMAND = Demand(
    ids=[],
    legs=np.zeros((0, 1), np.int64),
    fare=np.zeros(0),
    mean=np.zeros(0),
    deviation=np.zeros(0),
)


def read_plan(folder: Path) -> FleetPlan:
    try:
        result = json.loads((folder / RESULT_FILE).read_bytes())
        if result["kind"] == "fleet":
            profit, with_demand = float(result["revenue"] - result["cost"]), result["demand"]
        else:
            raise KeyError("kind")
    except (OSError, ValueError, KeyError, TypeError, RecursionError, OverflowError):
        advice = "give a result folder of `goaround plan fleet`, or a scenario"
        raise refusal(folder / RESULT_FILE, f"is not that of a fleet plan; {advice}") from None
    plan = plan_in(folder, profit, with_demand is not None)
    return replace(plan, synthetic=bool(result.get("synthetic")))


def plan_in(folder: Path, profit: float, with_demand: bool) -> FleetPlan:
    """From its tables alone. Raises InputError, also for a fleeting that cannot be flown."""
    sheets = _sheets(folder, with_demand)
    given = fleet_input(sheets)
    place = {name: at for at, name in enumerate(given.schedule.types.ids)}
    fleeting = np.array([place.get(row["type"], CANCELLED) for row in sheets.legs.rows])
    found = faults(given.schedule, fleeting)
    for fault in ["no leg is flown"] if (fleeting == CANCELLED).all() else found:
        sheets.problems.add(sheets.legs.path, None, "type", f"{fault}; correct it, or plan again")
    sheets.problems.raise_any()
    return FleetPlan(
        schedule=given.schedule,
        demand=given.demand or _NO_DEMAND,
        fleeting=fleeting,
        traffic=np.array([row["passengers"] for row in sheets.itineraries.rows], float),
        profit=profit,
    )


def _sheets(folder: Path, with_demand: bool) -> tables.Sheets:
    """The result's tables, as the input that they stand for."""
    problems = Problems()
    sources, none = Sources(folder, problems), Sheet(folder, problems)
    legs, types = read_among(sources, _FLEETING, True), read_among(sources, _FLEET, True)
    traffic = read_among(sources, _TRAFFIC, with_demand)
    for sheet in (legs, types):
        if sheet.whole and not sheet.rows:
            problems.add(sheet.path, None, None, "has no rows; plan again")
    for row in legs.rows:
        row.update(_unsaid(tables.LEGS.optional, row), optional=row.get("type") is None)
    for row in types.rows:
        row.update(hour_cost=0, leg_cost=0)
    for row in traffic.rows:
        row.update(_unsaid(tables.ITINERARIES.optional, row))
    legs.refer("type", types.index("type"))
    tables.check_blocks(legs)
    tables.check_itineraries(traffic, legs.index("leg"))
    return tables.Sheets(legs, types, none, traffic, none, {}, problems)


def _unsaid(columns: Any, row: dict[str, Any]) -> dict[str, None]:
    return {name: None for name in columns if name not in row}
