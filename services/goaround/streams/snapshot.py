"""The live state as a `Scenario`: what has flown is past, and what has not left is open."""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from itertools import pairwise
from typing import Any, TypeVar, get_args

from goaround.domain import disruptions
from goaround.domain.plan import Journey, Operation, Plan
from goaround.domain.roadef import Cabin
from goaround.domain.scenario import (
    Activity,
    Aircraft,
    Airport,
    Assignment,
    Booking,
    CrewMember,
    Equipment,
    Flight,
    Maintenance,
    PastDuty,
    Scenario,
    Slot,
)
from goaround.domain.time import DAY, Minute, to_minute
from goaround.formats import cells, limits
from goaround.messages import events as e
from goaround.streams.airline import Airline
from goaround.streams.ledger import ONWARD, Ledger
from goaround.streams.legs import Leg, delay_order
from goaround.streams.projection import Projection
from goaround.streams.rebase import rebase

T = TypeVar("T")

WINDOW = DAY  # how far ahead a plan decides, unless `until` says

_DISRUPTIONS = {
    next(field.default for field in fields(kind) if field.name == "kind"): kind
    for kind in get_args(disruptions.Disruption)
}


def until(day: Projection) -> Minute | None:
    given = day.airline.settings.until
    if day.now is None or (given is None and day.airline.driven) or (given or 0) > day.now:
        return given
    return day.now + WINDOW


def has_open_flights(day: Projection) -> bool:
    end = until(day)
    return any(not leg.left and (not end or leg.planned < end) for leg in day.legs.values())


def snapshot(day: Projection, ledger: Ledger, rebased: bool) -> Scenario:
    """Each table is in the order of its ids, so that the order of arrival leaves no trace."""
    airline = day.airline
    plan = start_plan(day) if rebased else None
    last = (day.now + limits.OPEN_SPAN) if day.now else None
    legs = {n: leg for n, leg in sorted(day.legs.items()) if not last or leg.planned <= last}
    tails = [tail for tail in sorted(airline.aircraft) if airline.type_of(tail)]
    crew = {p.id: p for p in _by_name(airline.crew) if p.station in airline.airports}
    rosters = _rosters(airline, legs, crew)
    first: dict[str, Minute] = {}
    for seat in rosters:
        leaves = legs[seat.flight].flight.departure
        first[seat.crew] = min(leaves, first.get(seat.crew, leaves))
    scenario = Scenario(
        airports=tuple(map(_airport, _by_name(airline.airports))),
        equipment=tuple(_copy(Equipment, kind) for kind in _by_name(airline.equipment)),
        aircraft=tuple(_aircraft(day, tail) for tail in tails),
        flights=tuple(_flight(day, leg) for leg in legs.values()),
        maintenance=tuple(sorted(_maintenance(day, tails), key=lambda check: check.event)),
        crew=tuple(_person(airline, p, first.get(p.id)) for p in crew.values()) or None,
        rosters=tuple(rosters),
        activities=tuple(_activities(airline, crew)),
        bookings=tuple(_bookings(airline, ledger, legs)),
        disruptions=(
            *_disruptions(airline, legs, tails, crew),
            *_waits(day, legs.values(), plan is not None),
        ),
        now=day.now,
        until=until(day),
        rules=airline.rules,
        costs=airline.costs,
        own_rules=airline.own_rules,
    )
    return rebase(scenario, plan) if plan else scenario


def start_plan(day: Projection) -> Plan | None:
    """The accepted plan, with the onward flights of the diversions that have happened since."""
    plan, decided = day.orders.plan, day.orders.operations
    diverted = {n for n, leg in day.legs.items() if leg.bound_for and n + ONWARD not in decided}
    if plan is None or not diverted:
        return plan
    onward = [day.legs[name + ONWARD] for name in sorted(diverted)]
    basis = plan.basis
    if basis:
        sold = {name: _through(flights, diverted) for name, flights in basis.sold.items()}
        basis = replace(basis, sold=sold)
    return replace(
        plan,
        operations=(*plan.operations, *map(_operation, onward)),
        rosters=(*plan.rosters, *(s for leg in onward for s in _seats(leg.flight.id, leg.crew))),
        journeys=tuple(
            _journey_through(journey, diverted)
            if journey.carried and not diverted.isdisjoint(journey.flights)
            else journey
            for journey in plan.journeys
        ),
        basis=basis,
    )


def _journey_through(journey: Journey, diverted: set[str]) -> Journey:
    flights = _through(journey.flights, diverted)
    held = dict(zip(journey.flights, journey.cabins, strict=False))
    cabins: list[Cabin] = []
    for name in flights if held else ():
        cabins.append(held.get(name) or cabins[-1])
    return replace(journey, flights=flights, cabins=tuple(cabins))


def _operation(leg: Leg) -> Operation:
    departure = leg.departure if leg.left else leg.earliest
    arrival = departure + leg.flight.block
    return Operation(
        flight=leg.flight.id, flown=True, departure=departure, arrival=arrival, tail=leg.tail
    )


def _through(flights: tuple[str, ...], diverted: set[str]) -> tuple[str, ...]:
    if diverted.isdisjoint(flights):
        return flights
    legs = []
    for name in flights:
        legs.append(name)
        while legs[-1] in diverted and legs[-1] + ONWARD not in flights:
            legs.append(legs[-1] + ONWARD)
    return tuple(legs)


def _by_name(table: dict[str, T]) -> list[T]:
    return [table[name] for name in sorted(table)]


def _copy(kind: type[T], event: e.Event, /, **others: Any) -> T:
    names = kind.__dataclass_fields__  # type: ignore[attr-defined]
    return kind(**{key: value for key, value in event.__dict__.items() if key in names} | others)


def _airport(event: e.AirportEvent) -> Airport:
    start, end = (cells.clock(t or "00:00") % DAY for t in (event.curfew_start, event.curfew_end))
    return _copy(Airport, event, curfew=None if start == end else (start, end))


def _next_check(day: Projection, tail: str) -> tuple[e.MaintenanceEvent | None, bool]:
    """A scenario has room for one check a tail. Also says whether an earlier one is over."""
    checks = day.airline.checks(tail)
    for place, check in enumerate(checks):
        slot = day.orders.slots.get(check.event, check.slots[0])
        if slot.end > (day.now or 0) or check is checks[-1]:
            return check, place > 0
    return None, False


def _aircraft(day: Projection, tail: str) -> Aircraft:
    airline, event = day.airline, day.airline.aircraft[tail]
    minutes = None if _next_check(day, tail)[1] else airline.minutes_left(event)
    return _copy(Aircraft, event, station=airline.station(event), minutes_to_maintenance=minutes)


def _maintenance(day: Projection, tails: list[str]) -> Iterator[Maintenance]:
    for tail in tails:
        if check := _next_check(day, tail)[0]:
            slots = tuple(Slot(**slot.__dict__) for slot in check.slots)
            yield Maintenance(event=check.event, tail=tail, slots=slots)


def _flight(day: Projection, leg: Leg) -> Flight:
    """Actual times are given wherever the scenario would not work out the same ones itself."""
    flight = leg.flight
    if price := day.airline.bid_price(flight.id, day.now):
        flight = replace(flight, bid_price=price)
    if not leg.left:
        return flight
    as_announced = leg.departure == leg.announced < (day.now or 0) and not leg.cancelled
    implied = as_announced and leg.off_blocks is None and day.orders.plan is None
    on_time = leg.arrival == leg.departure + flight.block and not leg.landed
    return replace(
        flight,
        actual_departure=None if implied else leg.departure,
        actual_arrival=None if on_time else leg.arrival,
    )


def _waits(day: Projection, legs: Iterable[Leg], rebased: bool) -> Iterator[disruptions.Disruption]:
    """Delays for estimates, and for flights that are overdue and would pass for flown."""
    now = day.now or 0
    for leg in legs:
        if leg.left or leg.cancelled:
            continue
        overdue = leg.announced < now and not (rebased and (leg.dropped or leg.planned >= now))
        if overdue or leg.earliest > leg.announced:
            minutes = max(leg.earliest, now) - leg.flight.departure
            yield disruptions.FlightDelayed(flight=leg.flight.id, minutes=minutes)


def _person(airline: Airline, event: e.CrewEvent, first_flight: Minute | None) -> CrewMember:
    """History that reaches past their first flight is left out, since the flights say it."""
    start, end = event.reserve_from, event.reserve_until
    history = (row for row in event.history if first_flight is None or row.end <= first_flight)
    station, base = airline.station(event), event.base or event.station
    return CrewMember(
        id=event.id,
        rank=event.rank,
        qualifications=tuple(code for code in event.qualifications if code in airline.equipment),
        station=station,
        reserve=(start, end) if start and end else None,
        standby=event.standby,
        base=base if base in airline.airports and (event.base or base != station) else None,
        timezone=event.timezone,
        acclimatised=event.acclimatised,
        history=tuple(PastDuty(**row.__dict__) for row in sorted(history, key=lambda r: r.start)),
    )


def _seats(flight: str, crew: dict[str, Any]) -> Iterator[Assignment]:
    return (Assignment(crew=person, flight=flight, role=role) for person, role in crew.items())


def _rosters(
    airline: Airline, legs: dict[str, Leg], crew: dict[str, e.CrewEvent]
) -> list[Assignment]:
    seats: list[Assignment] = []
    for name in legs:
        published = name
        while published not in airline.flights:
            published = published.removesuffix(ONWARD)
        seats += (s for s in _seats(name, airline.seats.get(published, {})) if s.crew in crew)
    return sorted(seats, key=lambda seat: (seat.crew, seat.flight))


def _activities(airline: Airline, crew: dict[str, e.CrewEvent]) -> Iterator[Activity]:
    notes = {key: n for person in crew for key, n in airline.on_crew.get(person, {}).items()}
    for note in _by_name(notes):
        if isinstance(note, e.ActivityEvent):
            yield _copy(Activity, note, kind=note.activity)


def _bookings(airline: Airline, ledger: Ledger, legs: dict[str, Leg]) -> Iterator[Booking]:
    """Less those on a flight that has been removed, and those whose flights do not join up."""
    diverted = {name for name, leg in legs.items() if leg.bound_for}
    for event in _by_name(airline.bookings):
        flights = event.flights
        while flights and flights[0] not in legs and not ledger.knows("flight/" + flights[0]):
            flights = flights[1:]  # flown on a day that has been retired
        flights = _through(flights, diverted)
        if not (event.passengers and flights and all(name in legs for name in flights)):
            continue
        if all(legs[a].flight.destination == legs[b].flight.origin for a, b in pairwise(flights)):
            yield _copy(Booking, event, flights=flights)


def _disruptions(
    airline: Airline, legs: Iterable[str], tails: Iterable[str], crew: Iterable[str]
) -> Iterator[disruptions.Disruption]:
    events = [
        note
        for notes, names in (
            (airline.on_flight, legs),
            (airline.on_airport, airline.airports),
            (airline.on_tail, tails),
            (airline.on_crew, crew),
        )
        for name in names
        for note in notes.get(name, {}).values()
        if note.kind in _DISRUPTIONS
    ]
    for event in sorted(events, key=delay_order):
        yield _copy(_DISRUPTIONS[event.kind], event, at=event.at and to_minute(event.at))
