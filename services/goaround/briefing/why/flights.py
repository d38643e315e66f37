"""Why a flight is cancelled, has another tail, or is added."""

from goaround.briefing.why.crews import cannot_operate
from goaround.briefing.why.evidence import (
    Evidence,
    Reason,
    Reasons,
    event,
    key,
    locked,
    movements,
    root,
)
from goaround.briefing.words import minutes, period, zulu
from goaround.domain.disruptions import FlightCancelled, FlightDelayed
from goaround.domain.time import HOUR
from goaround.rules.aircraft import barred_from
from goaround.rules.facts import Leg
from goaround.rules.findings import count

_ABOUT_THEN = 4 * HOUR
_WORTH_CANCELLING = HOUR  # a shorter delay hardly explains a cancellation


def why_cancelled(seen: Evidence, leg: Leg) -> Reasons:
    facts, flight = seen.facts, leg.flight
    if flight.id in facts.cancellations:
        yield Reason("that was already decided", event(FlightCancelled(flight=flight.id)))
    for lock in seen.locks.get(flight.id, ()):
        yield Reason("it may not fly", locked(lock))
    if (delay := facts.delays.get(flight.id, 0)) >= _WORTH_CANCELLING:
        announced = event(FlightDelayed(flight=flight.id, minutes=delay))
        yield Reason(f"it would be at least {minutes(delay)} late", announced)
    for code, minute, departing in movements(flight, facts.announced(flight)):
        for closure in facts.closures.get(code, ()):
            if closure.start <= minute < closure.end:
                wait = minutes(closure.end - minute)
                yield Reason(f"it would have to wait {wait} for {code}", event(closure))
        for cut in facts.rates.get(code, ()):
            if cut.start <= minute < cut.end and seen.is_full(code, minute, departing):
                yield Reason(f"its hour at {code} has no slot left", event(cut))
    if facts.baseline and facts.baseline.departures.get(flight.id, 0) is None:
        yield Reason("it stays as accepted", root(f"The accepted plan cancels {leg}"))
    if slot := facts.departure_slots.get(flight.id):
        yield Reason("it could leave only in its slot", event(slot))
    yield from _own_tail_cannot(seen, leg)
    for person in seen.leaving(leg):
        yield from cannot_operate(seen, person, leg)
    if following := seen.planned_after.get(leg):
        words = f"it would only take {flight.tail} to {following}, which is cancelled"
        yield Reason(words, key("cancelled", following))


def why_swapped(seen: Evidence, leg: Leg) -> Reasons:
    own = leg.flight.tail
    for lock in seen.locks.get(leg.flight.id, ()):
        if lock.tail:
            yield Reason("its tail is pinned", locked(lock))
    yield from _own_tail_cannot(seen, leg)
    before = seen.before.get(leg)
    for seat in seen.aboard.get(leg, ()):
        if (
            before
            and seen.previous(seat) is before
            and leg.departure - before.arrival < seen.facts.rules.crew_connection
        ):
            words = f"{seat.person.id} comes in on {before}, with no time to change aircraft"
            yield from (Reason(words, s) for s in (seen.late(before), key("recrewed", leg)))
    if leg.equipment.seats > seen.facts.equipment[own].seats:
        yield from _takes_on(seen, leg, "it needs more seats, for")
    for other in seen.day.routes[own]:
        if abs(other.departure - leg.flight.departure) < _ABOUT_THEN:
            yield Reason(f"{own} is needed for {other}", key("swapped", other))
    for other in seen.planned_routes.get(leg.tail, ()):
        if abs(other.flight.departure - leg.departure) < _ABOUT_THEN:
            words = f"{leg.tail} is free, as it no longer flies {other}"
            yield Reason(words, key("swapped" if other.flown else "cancelled", other))
    if following := seen.after.get(leg):
        yield Reason(f"it brings {leg.tail} to {following}", key("swapped", following))
    for name, slot in seen.day.slots.items():
        if (tail := seen.facts.maintenance[name].tail) in (own, leg.tail):
            due = root(f"{tail} has maintenance at {slot.station} {period(slot.start, slot.end)}")
            if slot.end > leg.departure:
                yield Reason(f"{tail} must be at {slot.station} by {zulu(slot.start)}", due)


def why_extra(seen: Evidence, leg: Leg) -> Reasons:
    yield from _takes_on(seen, leg, "it carries")
    for other, words in ((seen.after.get(leg), "to"), (seen.before.get(leg), "back from")):
        if other:
            for source in (key("swapped", other), key("extra", other)):
                yield Reason(f"it brings {leg.tail} {words} {other}", source)


def _takes_on(seen: Evidence, leg: Leg, lead: str) -> Reasons:
    for trip in seen.taken_on.get(leg, ())[:3]:
        if reason := seen.displacement(trip.party):
            heads = count(trip.journey.passengers, "passenger")
            yield Reason(f"{lead} {heads} moved because {reason.words}", reason.source)


def _own_tail_cannot(seen: Evidence, leg: Leg) -> Reasons:
    flight, own = leg.flight, leg.flight.tail
    for outage in seen.facts.outages.get(own, ()):
        if leg.overlaps(outage.start, outage.end) or outage.start < flight.arrival <= outage.end:
            yield Reason(f"{own} cannot fly it", event(outage))
    kind = seen.facts.equipment[own]
    if kind.range_minutes is not None and flight.block > kind.range_minutes:
        reach = root(f"The {kind.code} has a range of {minutes(kind.range_minutes)}")
        yield Reason(f"it is too long for {own}", reach)
    for place in barred_from(seen.facts, own, flight):
        yield Reason(f"{own} may not fly it", root(f"{own} is barred from {place}"))
    before = seen.planned_before.get(leg)
    if before is None:
        return
    if not before.flown:
        words = f"without {before}, {own} does not come to {flight.origin}"
        yield Reason(words, key("cancelled", before))
    elif before.tail == leg.tail != own:
        yield Reason(f"it follows {before}, which {leg.tail} flies", key("swapped", before))
    elif before.tail != own:
        yield Reason(f"{own} no longer flies {before}, just before it", key("swapped", before))
    elif (ready := before.arrival + before.equipment.min_turn) > flight.departure:
        words = f"{own}, from {before}, would be ready only at {zulu(ready)}"
        yield Reason(words, seen.late(before))
