"""A scenario as the events that a feed would send."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any, TypeVar

from goaround.domain.disruptions import DepartureSlot, FlightDelayed
from goaround.domain.scenario import ONWARD, Scenario
from goaround.domain.time import to_datetime
from goaround.formats.own_rules import to_table
from goaround.messages import events as e

E = TypeVar("E", bound=e.Event)


def scenario_events(scenario: Scenario, disruptions: bool = True) -> list[e.Event]:
    """Settings first, and nothing before what it names. The clock is a driven one.

    The schedule and the bookings have no `at`, so that any event that has one replaces them.
    """
    if scenario.roadef is not None:
        raise ValueError("a ROADEF instance has no feed events; recover it from its files")
    if scenario.locks:
        raise ValueError("locks.csv has no feed events; move it away, or use `goaround recover`")
    if scenario.routes:
        raise ValueError("routes.csv has no feed events; move it away, or use `goaround recover`")
    # An onward flight's wait comes with its diversion in flights.csv, so no log has it.
    known = (d for d in disruption_events(scenario) if disruptions or str(d.id).endswith(ONWARD))
    events = [*_schedule(scenario), *known]
    keys = sorted({event.key for event in events})  # the same text from every process
    costs = asdict(scenario.costs)
    if not scenario.costs.seat_displaced:  # a worker from before this cost would refuse it
        del costs["seat_displaced"]
    settings = e.SettingsEvent(
        now=scenario.now,
        until=scenario.until,
        rules=asdict(scenario.rules),
        costs=costs,
        own_rules={rule.name: to_table(rule) for rule in scenario.own_rules},
        clock="driven",
        expect=Counter[Any](key.partition("/")[0] for key in keys),
    )
    return [settings, *events]


def disruption_events(scenario: Scenario) -> list[e.Event]:
    """In a file each line counts, whatever its id, and a flight's last delay or slot holds."""
    timing = FlightDelayed | DepartureSlot
    last = {(d.kind, d.flight): d for d in scenario.disruptions if isinstance(d, timing)}
    uses = Counter(disruption.id for disruption in scenario.disruptions)
    events = []
    for line, disruption in enumerate(scenario.disruptions, 1):
        if (
            isinstance(disruption, timing)
            and last[disruption.kind, disruption.flight] is not disruption
        ):
            continue
        values = asdict(disruption)
        if not disruption.id or uses[disruption.id] > 1:
            values["id"] = f"line-{line:06}"
        if disruption.at is not None:
            values["at"] = to_datetime(disruption.at)
        events.append(e.KINDS[disruption.kind](**values))
    return events


def flight_events(scenario: Scenario) -> list[e.FlightEvent]:
    return [_event(e.FlightEvent, f, bid_price=f.bid_price or None) for f in scenario.flights]


def _schedule(scenario: Scenario) -> Iterator[e.Event]:
    for airport in scenario.airports:
        times = (f"{minute // 60:02}:{minute % 60:02}" for minute in airport.curfew or ())
        curfew = dict(zip(("curfew_start", "curfew_end"), times, strict=False))
        yield _event(e.AirportEvent, airport, **curfew)
    yield from (_event(e.EquipmentEvent, kind) for kind in scenario.equipment)
    yield from (_event(e.AircraftEvent, aircraft) for aircraft in scenario.aircraft)
    yield from flight_events(scenario)
    for check in scenario.maintenance:
        yield e.MaintenanceEvent(**asdict(check))
    for person in scenario.crew or ():
        start, end = person.reserve or (None, None)
        history = [asdict(row) for row in person.history]
        yield _event(e.CrewEvent, person, reserve_from=start, reserve_until=end, history=history)
    yield from (_event(e.RosterEvent, seat) for seat in scenario.rosters)
    for line, activity in enumerate(scenario.activities, 1):
        name = f"line-{line:06}"
        yield _event(e.ActivityEvent, activity, id=name, kind="activity", activity=activity.kind)
    yield from (_event(e.BookingEvent, booking) for booking in scenario.bookings)


def _event(model: type[E], thing: Any, **others: Any) -> E:
    known = model.__pydantic_fields__
    shared = {f.name: getattr(thing, f.name) for f in fields(thing) if f.name in known}
    return model(**shared | others)
