"""A scenario's checked tables to a `Scenario`."""

from typing import Any

from goaround.domain.locks import Lock
from goaround.domain.scenario import (
    Activity,
    Aircraft,
    Airport,
    Assignment,
    Booking,
    CrewMember,
    Equipment,
    ExtraRoute,
    Flight,
    Maintenance,
    PastDuty,
    Scenario,
    Slot,
)
from goaround.domain.time import DAY
from goaround.formats.diversions import with_diversions
from goaround.formats.events import to_disruption
from goaround.formats.rows import Row
from goaround.formats.scenario_checks import Sheets
from goaround.formats.settings import ScenarioSettings


def build_scenario(sheets: Sheets, settings: ScenarioSettings, has_crew: bool) -> Scenario:
    diversions = {
        row["id"]: (row["diverted_to"], row["onward_minutes"])
        for row in sheets.flights.having("diverted_to")
    }
    history = _history(sheets.crew_history.rows)
    people = (_crew_member(row, history.get(row["id"], [])) for row in sheets.crew.rows)
    scenario = Scenario(
        airports=tuple(map(_airport, sheets.airports.rows)),
        equipment=tuple(Equipment(**_given(row)) for row in sheets.equipment.rows),
        aircraft=tuple(Aircraft(**_given(row)) for row in sheets.aircraft.rows),
        flights=tuple(map(_flight, sheets.flights.rows)),
        maintenance=_maintenance(sheets.maintenance.rows),
        crew=tuple(people) if has_crew else None,
        rosters=tuple(Assignment(**row) for row in sheets.rosters.rows),
        activities=tuple(map(_activity, sheets.activities.rows)),
        bookings=tuple(Booking(**_given(row)) for row in sheets.bookings.rows if row["passengers"]),
        disruptions=tuple(map(to_disruption, sheets.events.rows)),
        locks=tuple(Lock(**row) for row in sheets.locks.rows),
        routes=tuple(ExtraRoute(**row) for row in sheets.routes.rows),
        now=settings.now,
        until=settings.until,
        rules=settings.rules,
        costs=settings.costs,
    )
    return with_diversions(scenario, diversions)


def _given(row: Row) -> dict[str, Any]:
    """An empty cell takes its default."""
    return {field: value for field, value in row.items() if value is not None}


def _history(rows: list[Row]) -> dict[str, list[PastDuty]]:
    history: dict[str, list[PastDuty]] = {}
    for row in sorted(rows, key=lambda row: row["start"]):
        history.setdefault(row.pop("crew"), []).append(PastDuty(**_given(row)))
    return history


def _airport(row: Row) -> Airport:
    start, end = row.pop("curfew_start"), row.pop("curfew_end")
    has_curfew = start is not None and start % DAY != end % DAY
    return Airport(**row, curfew=(start % DAY, end % DAY) if has_curfew else None)


def _flight(row: Row) -> Flight:
    row["number"] = row["number"] or row["id"]
    del row["diverted_to"], row["onward_minutes"]
    return Flight(**_given(row))


def _crew_member(row: Row, history: list[PastDuty]) -> CrewMember:
    start, end = row.pop("reserve_from"), row.pop("reserve_until")
    row["qualifications"] = row["qualifications"] or ()
    reserve = None if start is None else (start, end)
    return CrewMember(**_given(row), reserve=reserve, history=tuple(history))


def _activity(row: Row) -> Activity:
    return Activity(crew=row["crew"], kind=row["kind"] or "", start=row["start"], end=row["end"])


def _maintenance(rows: list[Row]) -> tuple[Maintenance, ...]:
    slots: dict[tuple[str, str], list[Slot]] = {}
    for row in rows:
        slot = Slot(station=row["station"], start=row["start"], end=row["end"])
        slots.setdefault((row["event"], row["tail"]), []).append(slot)
    return tuple(
        Maintenance(event=event, tail=tail, slots=tuple(options))
        for (event, tail), options in slots.items()
    )
