"""From a fleet plan to its undisturbed days, as scenarios that `goaround recover` takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

from goaround.domain.policy import Rules
from goaround.domain.scenario import Aircraft, Airport, Booking, Equipment, Flight, Scenario
from goaround.domain.time import DAY, HOUR, Minute
from goaround.formats.imports.airports import MIN_CONNECTION
from goaround.formats.imports.generators.crews import rules_to_fit, with_crews
from goaround.planning.arrays import Floats, Ints
from goaround.planning.fleet.schedule import Demand, Schedule, Types
from goaround.stress.bookings import bookings_of, whole_passengers
from goaround.stress.tails import Rotations, rotations_of

_MORNING = 12 * HOUR  # of the next day's flights, to rebook on
_LAST_DELAY = 3 * HOUR  # the window stays open this long after the day's last departure
_SEATS_AN_ATTENDANT = 50


@dataclass(frozen=True, slots=True, kw_only=True)
class FleetPlan:
    schedule: Schedule
    demand: Demand
    fleeting: Ints
    traffic: Floats  # by row of the demand
    profit: float  # for the period, before any price on stations
    synthetic: bool = False


def days_of(
    plan: FleetPlan, start: Minute, count: int, seed: int
) -> tuple[list[Scenario], frozenset[str]]:
    """`count` days from `start`, less any with no flight; and the through flights' split legs."""
    schedule = plan.schedule
    rotations = rotations_of(schedule, plan.fleeting, start, start + count * DAY + _MORNING)
    passengers = whole_passengers(schedule, plan.fleeting, plan.demand, plan.traffic)
    equipment, days = _equipment(schedule.types), []
    for now in range(start, start + count * DAY, DAY):
        aircraft, flights = _window(rotations, equipment, now)
        today = [flight.departure for flight in flights if now <= flight.departure < now + DAY]
        if today:
            bookings = bookings_of(schedule, plan.demand, passengers, flights)
            scenario = Scenario(
                airports=_airports(schedule.stations, flights, bookings),
                equipment=equipment,
                aircraft=aircraft,
                flights=flights,
                bookings=bookings,
                now=now,
                until=max(now + DAY, max(today) + _LAST_DELAY),
                rules=rules_to_fit(Rules(), flights),
            )
            days.append(_with_family_crews(scenario, schedule.types, seed))
    return days, rotations.split_through


def _equipment(types: Types) -> tuple[Equipment, ...]:
    """A family has one crew size, that of its largest type, so that a crew can follow a swap."""
    return tuple(
        Equipment(
            code=code,
            seats=int(types.seats[at]),
            min_turn=int(types.turn[at]),
            captains=1,
            first_officers=1,
            attendants=ceil(types.seats[types.family == family].max() / _SEATS_AN_ATTENDANT),
        )
        for at, (code, family) in enumerate(zip(types.ids, types.family, strict=True))
    )


def _window(
    rotations: Rotations, equipment: Sequence[Equipment], now: Minute
) -> tuple[tuple[Aircraft, ...], tuple[Flight, ...]]:
    """An earlier flight is kept, as past, if its aircraft is not ready by `now`."""
    turn = {kind.code: kind.min_turn for kind in equipment}
    fleet = {aircraft.tail: aircraft for aircraft in rotations.aircraft}
    flights = []
    for flight in rotations.flights:
        aircraft = fleet[flight.tail]
        if flight.arrival + turn[aircraft.equipment] <= now:
            fleet[flight.tail] = replace(aircraft, station=flight.destination)
        elif flight.departure < now + DAY + _MORNING:
            day = (flight.departure - now) // DAY
            flights.append(replace(flight, id=f"{flight.number}~{day:+}" if day else flight.number))
    return tuple(fleet.values()), tuple(flights)


def _airports(
    stations: Sequence[str], flights: Sequence[Flight], bookings: Sequence[Booking]
) -> tuple[Airport, ...]:
    """A connection that the plan sells can be made, however short it is."""
    by_id = {flight.id: flight for flight in flights}
    least = dict.fromkeys(stations, MIN_CONNECTION)
    for booking in bookings:
        for first, second in pairwise(by_id[flight] for flight in booking.flights):
            least[second.origin] = min(least[second.origin], second.departure - first.arrival)
    return tuple(Airport(code=code, min_connection=minutes) for code, minutes in least.items())


def _with_family_crews(scenario: Scenario, types: Types, seed: int) -> Scenario:
    """Crews are rostered as if each family were its first type, and qualified on all of it."""
    members = {
        code: tuple(k for k, other in zip(types.ids, types.family, strict=True) if other == family)
        for code, family in zip(types.ids, types.family, strict=True)
    }
    alike = tuple(replace(a, equipment=members[a.equipment][0]) for a in scenario.aircraft)
    crewed = with_crews(replace(scenario, aircraft=alike), seed)
    crew = (replace(p, qualifications=members[p.qualifications[0]]) for p in crewed.crew or ())
    return replace(crewed, aircraft=scenario.aircraft, crew=tuple(crew))
