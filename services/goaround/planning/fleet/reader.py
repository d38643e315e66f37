"""A schedule, its fleet and its demand, from a folder of tables or a workbook."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from goaround.domain.time import DAY
from goaround.formats.problems import quoted
from goaround.formats.rows import Row
from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.fleet.audit import aircraft_needed
from goaround.planning.fleet.case_tables import is_case, read_case
from goaround.planning.fleet.schedule import Demand, Legs, Schedule, Types
from goaround.planning.fleet.tables import Sheets, block_of, read_sheets


@dataclass(frozen=True, slots=True, kw_only=True)
class FleetInput:
    schedule: Schedule
    demand: Demand | None
    # By station.
    most_types: Ints  # 0 for no limit
    pair_price: Floats  # of each type or family that serves it
    hubs: Mask


def read_fleet(path: Path) -> FleetInput:
    """Raises InputError with every fault."""
    return fleet_input(read_case(path) if is_case(path) else read_sheets(path))


def fleet_input(sheets: Sheets) -> FleetInput:
    """For a reader with tables of its own, once it has added their faults to the sheets'."""
    sheets.problems.raise_any()
    schedule = _schedule(sheets)
    _check_balance(schedule, sheets)
    sheets.problems.raise_any()
    _check_fleet(schedule, sheets)
    sheets.problems.raise_any()
    listed = {row["station"]: row for row in sheets.stations.rows}
    rows = [listed.get(name, Row(0)) for name in schedule.stations]
    return FleetInput(
        schedule=schedule,
        demand=_demand(sheets),
        most_types=np.array([row.get("most_types") or 0 for row in rows]),
        pair_price=np.array([row.get("price") or 0.0 for row in rows]),
        hubs=np.array([bool(row.get("hub")) for row in rows]),
    )


def _schedule(sheets: Sheets) -> Schedule:
    rows = sheets.legs.rows
    stations, ends = np.unique(
        [row[end] for end in ("origin", "destination") for row in rows], return_inverse=True
    )
    period = DAY if rows[0]["day"] is None else 7 * DAY
    leaves = [(r["day"] or 0) * DAY + r["departure"] - (r["departure_offset"] or 0) for r in rows]
    first: dict[str | int, int] = {}
    legs = Legs(
        ids=[row["leg"] for row in rows],
        origin=ends[: len(rows)],
        destination=ends[len(rows) :],
        departure=np.array(leaves) % period,
        block=np.array([block_of(row) for row in rows]),
        through=np.array([first.setdefault(r["through"] or at, at) for at, r in enumerate(rows)]),
        optional=np.array([bool(row["optional"]) for row in rows]),
    )
    types = _types(sheets.types.rows)
    return Schedule(
        period=period,
        count_time=0,
        stations=stations.tolist(),
        legs=legs,
        types=types,
        cost=_cost(sheets, legs, types),
    )


def _types(rows: list[Row]) -> Types:
    families: dict[str, int] = {}
    family = [families.setdefault(row["family"] or row["type"], len(families)) for row in rows]
    return Types(
        ids=[row["type"] for row in rows],
        seats=np.array([row["seats"] for row in rows]),
        aircraft=np.array([row["aircraft"] for row in rows]),
        turn=np.array([row["turn"] for row in rows]),
        family=np.array(family),
        family_ids=list(families),
    )


def _cost(sheets: Sheets, legs: Legs, types: Types) -> Floats:
    cost = np.full((len(legs.ids), len(types.ids)), np.nan)
    for kind, row in enumerate(sheets.types.rows):
        if row["hour_cost"] is not None or row["leg_cost"] is not None:
            cost[:, kind] = (row["hour_cost"] or 0) * legs.block / 60 + (row["leg_cost"] or 0)
    leg_at, type_at = ({name: at for at, name in enumerate(of.ids)} for of in (legs, types))
    for row in sheets.costs.rows:
        cost[leg_at[row["leg"]], type_at[row["type"]]] = row["cost"]
    for leg, row in enumerate(sheets.legs.rows):
        if row["types"]:
            cost[leg, [name not in row["types"] for name in types.ids]] = np.inf
    for kind in np.flatnonzero(np.isnan(cost).any(axis=0)).tolist():
        leg_id = quoted(legs.ids[int(np.isnan(cost[:, kind]).argmax())])
        advice = "fill it in, give the cost in costs.csv, or leave the type out of the leg's types"
        message = f"is empty, so the type has no cost on {leg_id}; {advice}"
        sheets.types.fault(sheets.types.rows[kind], "hour_cost", message)
    return cost


def _demand(sheets: Sheets) -> Demand | None:
    local, listed = list(sheets.legs.having("demand")), sheets.itineraries.rows
    if not (rows := local + listed):
        return None
    leg_at = {row["leg"]: at for at, row in enumerate(sheets.legs.rows)}
    routes = [(row["leg"],) for row in local] + [row["legs"] for row in listed]
    width = max(map(len, routes))
    names = [row["itinerary"] or f"line {row.line}" for row in listed]
    return Demand(
        ids=[row["leg"] for row in local] + names,
        legs=np.array([[leg_at[leg] for leg in r] + [NONE] * (width - len(r)) for r in routes]),
        fare=np.array([row["fare"] for row in rows]),
        mean=np.array([row["demand"] for row in rows]),
        deviation=np.array([row["deviation"] or 0.0 for row in rows]),
    )


def _check_balance(schedule: Schedule, sheets: Sheets) -> None:
    """An optional leg may be dropped, so it can make up a difference but need not cause one."""
    legs = schedule.legs
    lands, leaves = Counter(legs.destination.tolist()), Counter(legs.origin.tolist())
    must_land = Counter(legs.destination[~legs.optional].tolist())
    must_leave = Counter(legs.origin[~legs.optional].tolist())
    for at, name in enumerate(schedule.stations):
        if must_land[at] > leaves[at] or must_leave[at] > lands[at]:
            counts = f"{quoted(name)} has {lands[at]} arrivals and {leaves[at]} departures"
            advice = "a schedule that repeats needs as many of each: add the missing leg"
            sheets.problems.add(sheets.legs.path, None, None, f"{counts}; {advice}")


def _check_fleet(schedule: Schedule, sheets: Sheets) -> None:
    legs, types = schedule.legs, schedule.types
    shared = np.ones_like(schedule.legal)
    np.logical_and.at(shared, legs.through, schedule.legal)
    for leg in np.unique(legs.through[~shared[legs.through].any(axis=1) & ~legs.optional]):
        message = "joins legs that have no type in common; widen their types or part them"
        sheets.legs.fault(sheets.legs.rows[leg], "through", message)
    if legs.optional.any():
        return
    quickest = int(types.turn.argmin())
    needed = aircraft_needed(schedule, np.full(len(legs.ids), quickest))[quickest]
    if needed > (owned := types.aircraft.sum()):
        short = f"adds up to {owned:,}, but the schedule needs {needed:,} even if all were one type"
        advice = "add aircraft, shorten the turns or mark legs as optional"
        sheets.problems.add(sheets.types.path, None, "aircraft", f"{short}; {advice}")
