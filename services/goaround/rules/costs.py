"""The cost table. Each function counts what the price of the same name is charged for."""

from collections import Counter
from collections.abc import Callable, Iterator

from goaround.domain.scenario import OVERDUE_FACTOR, Baseline, Scenario
from goaround.rules.cabins import passenger_downgraded
from goaround.rules.day import Day, Trip
from goaround.rules.extras import extra_flight, extra_flight_hour
from goaround.rules.law.hotels import crew_hotel
from goaround.rules.law.limits import extensions
from goaround.rules.law.own import own_costs
from goaround.rules.rights import rights_costs


def flight_cancelled(day: Day) -> int:
    return len(day.cancelled)


def flight_delay_minute(day: Day) -> int:
    return sum(max(0, leg.departure - leg.flight.departure) for leg in day.flown)


def equipment_changed(day: Day) -> int:
    return sum(leg.equipment is not day.facts.equipment[leg.flight.tail] for leg in day.flown)


def route_changed(day: Day) -> int:
    tails = {leg.flight.tail for leg in (*day.cancelled, *day.extras)}
    for leg in day.flown:
        if leg.tail != leg.flight.tail:
            tails.update((leg.tail, leg.flight.tail))
    return len(tails)


def maintenance_moved(day: Day) -> int:
    return sum(slot != day.facts.maintenance[event].slots[0] for event, slot in day.slots.items())


def maintenance_missed(day: Day) -> int:
    return len(day.facts.maintenance) - len(day.slots)


def aircraft_out_of_position(day: Day) -> int:
    lacking: Counter[tuple[str, str]] = Counter()
    for tail, aircraft in day.facts.aircraft.items():
        planned = day.facts.planned_routes.get(tail)
        lacking[planned[-1].destination if planned else aircraft.station, aircraft.equipment] += 1
        lacking[day.station(tail), aircraft.equipment] -= 1
    return (+lacking).total()


def crew_leg_changed(day: Day) -> int:
    planned = day.facts.planned_roles
    return sum(
        seat.role != "DH" and planned.get((seat.person.id, seat.leg.flight.id), "DH") == "DH"
        for seat in day.flying_seats
    )


def deadhead(day: Day) -> int:
    planned = day.facts.planned_roles
    return sum(
        seat.role == "DH" and planned.get((seat.person.id, seat.leg.flight.id)) != "DH"
        for seat in day.flying_seats
    )


def reserve_called(day: Day) -> int:
    called = {seat.person.id for seat in day.flying_seats if seat.person.reserve is not None}
    return len(called.difference(day.facts.planned_rosters))


def crew_out_of_position(day: Day) -> int:
    return sum(is_out_of_position(day, id) for id in day.facts.crew)


def passenger_delay_minute(day: Day) -> int:
    return sum(trip.journey.passengers * trip.delay for trip in day.carried)


def passenger_rebooked(day: Day) -> int:
    return sum(trip.journey.passengers for trip in day.carried if trip.rebooked)


def passenger_stranded(day: Day) -> int:
    return sum(trip.journey.passengers for trip in day.stranded)


def seat_displaced(day: Day) -> float:
    return sum(trip.journey.passengers * _bid_prices(day, trip) for trip in day.carried)


def tail_swapped(day: Day) -> int:
    return sum(leg.tail != leg.flight.tail for leg in day.flown)


def spare_used(day: Day) -> int:
    planned = {flight.tail for flight in day.facts.open.values()}
    return sum(day.facts.aircraft[tail].spare for tail in {k.tail for k in day.flying} - planned)


def duty_extended(day: Day) -> int:
    return len(extensions(day))


def duty_extension_minute(day: Day) -> int:
    return sum(extensions(day))


TERMS: tuple[Callable[[Day], int], ...] = (
    flight_cancelled,
    flight_delay_minute,
    equipment_changed,
    route_changed,
    maintenance_moved,
    maintenance_missed,
    aircraft_out_of_position,
    crew_leg_changed,
    deadhead,
    reserve_called,
    crew_out_of_position,
    passenger_delay_minute,
    passenger_rebooked,
    passenger_stranded,
)


def optional_terms(scenario: Scenario) -> Iterator[Callable[[Day], float]]:
    """Those that only a scenario which uses them is billed."""
    if scenario.rules.crew_law != "none":
        yield from (duty_extended, duty_extension_minute)
    if scenario.costs.crew_hotel:
        yield crew_hotel
    if scenario.costs.tail_swapped:
        yield tail_swapped
    if scenario.routes:
        yield from (extra_flight, extra_flight_hour)
    if any(aircraft.spare for aircraft in scenario.aircraft):
        yield spare_used
    if scenario.has_cabins:
        yield passenger_downgraded
    if scenario.costs.seat_displaced:
        yield seat_displaced


def prices_in_use(scenario: Scenario) -> dict[str, float]:
    names = [term.__name__ for term in (*TERMS, *optional_terms(scenario))]
    names += ("passenger_meal", "passenger_hotel") if scenario.rules.eu261 else ()
    return {name: getattr(scenario.costs, name) for name in names}


def price(day: Day) -> dict[str, float]:
    prices = day.facts.prices
    terms = (*TERMS, *optional_terms(day.facts.scenario))
    costs = {term.__name__: float(term(day) * getattr(prices, term.__name__)) for term in terms}
    costs["passenger_stranded"] += _refunds(day)
    for trip in day.trips:
        if more := (trip.party.booking.priority - 1) * trip.journey.passengers:
            if trip.journey.carried:
                costs["passenger_delay_minute"] += more * trip.delay * prices.passenger_delay_minute
            else:
                costs["passenger_stranded"] += more * prices.passenger_stranded
    costs |= rights_costs(day) | own_costs(day)
    if baseline := day.facts.baseline:
        overdue = sum(event not in day.slots for event in baseline.overdue)
        costs["maintenance_missed"] += overdue * (OVERDUE_FACTOR - 1) * prices.maintenance_missed
        costs["departure_changed"] = _departures_changed(day, baseline) * baseline.departure_changed
    return costs


def _departures_changed(day: Day, baseline: Baseline) -> float:
    """Open flights that leave at another time than was accepted, or are cancelled or put back."""
    accepted = baseline.departures
    return sum(
        accepted[leg.flight.id] != (leg.departure if leg.flown else None)
        for leg in (*day.flown, *day.cancelled)
        if leg.flight.id in accepted
    )


def _bid_prices(day: Day, trip: Trip) -> float:
    """Of the flights still to leave on which the party holds no seat."""
    booking, past = trip.party.booking, day.facts.past
    behind = tuple(flight for flight in trip.journey.flights if flight in past)
    held = booking.flights
    if booking.stranded:
        held = booking.sold if booking.sold[: len(behind)] == behind else ()
    return sum(leg.flight.bid_price for leg in trip.legs if leg.flight.id not in (*behind, *held))


def _refunds(day: Day) -> float:
    return sum(trip.journey.passengers * trip.party.booking.fare for trip in day.stranded)


def is_out_of_position(day: Day, person: str) -> bool:
    """In the wrong place, or in the right one too late to rest before the next planned flight."""
    facts, roster = day.facts, day.rosters.get(person)
    planned = following = None
    for flight in facts.published_rosters.get(person, ()):
        if flight.id not in facts.later:
            planned = flight
        elif following is None:
            following = flight
    home = facts.crew[person].station
    last = roster[-1].leg if roster else None
    if (last.flight.destination if last else home) != (planned.destination if planned else home):
        return True
    if last is None or following is None or (planned and last.arrival <= planned.arrival):
        return False
    return following.departure - last.arrival < facts.duty_gap
