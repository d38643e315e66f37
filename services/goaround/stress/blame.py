"""Shares a recovered day's cost among its troubles, so that the shares add up to the cost.

Each cost term is spread over the changes that incur it. A change is followed through the plan's
own reasons (`briefing.why`) to a trouble. What leads to none, such as a swap that the engine chose
freely, is shared in proportion to what does.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from goaround.briefing.why.chains import Cause, Chains
from goaround.briefing.why.evidence import Evidence, Key, event, key
from goaround.domain.plan import Plan
from goaround.domain.scenario import Scenario
from goaround.rules.audit import Auditor
from goaround.rules.costs import is_out_of_position
from goaround.stress.troubles import Trouble

_Charge = tuple[str, Key | None, float]  # a term, a change that incurs it, and its weight there


@dataclass(frozen=True, slots=True)
class Share:
    trouble: Trouble | None  # None on a day that costs something with no trouble at all
    flight: str | None  # the one that the trouble struck first
    cost: float


def blame(
    scenario: Scenario, plan: Plan, costs: Mapping[str, float], troubles: Sequence[Trouble]
) -> tuple[list[Share], float]:
    """The shares, and how much of the cost was traced rather than shared out."""
    total = sum(costs.values())
    if not total or not troubles:
        return [Share(None, None, total)] if total else [], 0.0
    seen = Evidence(Auditor(scenario).day(plan))
    chains = Chains(seen)
    roots = {event(trouble.event).name: trouble for trouble in troubles}
    late = {trouble.flight: trouble for trouble in troubles if trouble.kind == "late"}
    traced: dict[tuple[Trouble, str | None], float] = defaultdict(float)
    for change, cost in _by_change(seen, costs).items():
        chain = chains.of(change)
        root = roots.get(chain[-1].what if chain else change.name)
        if cost and (trouble := root or _given_up(chain, late)):
            first = next((cause.flight for cause in reversed(chain) if cause.flight), None)
            traced[trouble, trouble.flight or first] += cost
    weights = traced or {(trouble, trouble.flight): 1.0 for trouble in troubles}
    scale = total / sum(weights.values())
    return [Share(*cause, cost * scale) for cause, cost in weights.items()], sum(traced.values())


def _given_up(chain: Sequence[Cause], late: Mapping[str | None, Trouble]) -> Trouble | None:
    """A cancellation that nothing else explains is put down to its flight's delay."""
    return next((late[c.flight] for c in chain if c.kind == "cancelled" and c.flight in late), None)


def _by_change(seen: Evidence, costs: Mapping[str, float]) -> dict[Key, float]:
    charges = [*_flights(seen), *_crews(seen), *_passengers(seen)]
    whole: dict[str, float] = defaultdict(float)
    for term, _, weight in charges:
        whole[term] += weight
    by_change: dict[Key, float] = defaultdict(float)
    for term, change, weight in charges:
        if change is not None and weight:
            by_change[change] += costs.get(term, 0) * weight / whole[term]
    return by_change


def _flights(seen: Evidence) -> Iterator[_Charge]:
    for leg in seen.day.cancelled:
        for term in ("flight_cancelled", "route_changed", "aircraft_out_of_position"):
            yield term, key("cancelled", leg), 1
    for leg in seen.day.flown:
        yield "flight_delay_minute", key("late", leg), leg.departure - leg.flight.departure
        if leg.tail != leg.flight.tail:
            yield "route_changed", key("swapped", leg), 1
        if leg.equipment is not seen.facts.equipment[leg.flight.tail]:
            yield "equipment_changed", key("swapped", leg), 1
            yield "aircraft_out_of_position", key("swapped", leg), 1


def _crews(seen: Evidence) -> Iterator[_Charge]:
    for leg in seen.day.flown:
        for seat in seen.joining(leg):
            yield "deadhead" if seat.role == "DH" else "crew_leg_changed", key("recrewed", leg), 1
            if seat.person.reserve is not None:
                yield "reserve_called", key("recrewed", leg), 1
    for person in seen.facts.crew:
        if is_out_of_position(seen.day, person):
            yield "crew_out_of_position", _led_astray(seen, person), 1


def _led_astray(seen: Evidence, person: str) -> Key | None:
    """Their own absence, else the first flight that they lose or gain, else their last, late."""
    day, facts = seen.day, seen.facts
    if absences := facts.absences.get(person):
        return event(absences[0])
    planned = {day.legs[f.id] for f in facts.planned_rosters.get(person, ()) if f.id in facts.open}
    flown = [seat.leg for seat in day.rosters.get(person, ()) if seat.leg.open]
    if changed := planned.symmetric_difference(flown):
        leg = min(changed, key=lambda leg: (leg.departure, leg.flight.id))
        return key("recrewed" if leg.flown else "cancelled", leg)
    return key("late", flown[-1]) if flown else None


def _passengers(seen: Evidence) -> Iterator[_Charge]:
    for trip in seen.day.trips:
        carried, size = trip.journey.carried, trip.journey.passengers
        if carried and not trip.delay and not trip.rebooked:
            continue
        reason = seen.displacement(trip.party)
        change = reason.source if reason else None
        if carried:
            yield "passenger_delay_minute", change, size * trip.delay
            yield "passenger_rebooked", change, size * trip.rebooked
        else:
            yield "passenger_stranded", change, size
