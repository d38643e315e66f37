"""Draws a bad day in terms of stations, times and flights, and lays it on a plan.

Each station and flight has a random stream of its own for each day and kind. What befalls it then
does not depend on what else is in the schedule, nor on who is to fly it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

from goaround.domain import disruptions as events
from goaround.domain.scenario import Flight, Scenario
from goaround.domain.time import HOUR, Minute
from goaround.rules.facts import Facts, grouped
from goaround.stress.rates import AT_STATIONS, KINDS, Rates

_CAPACITY_LEFT = 0.5  # of the station's busiest hour


@dataclass(frozen=True, slots=True, kw_only=True)
class Trouble:
    kind: str
    station: str  # of a flight, its origin
    flight: str | None = None
    minutes: int
    event: events.Disruption


class Target:
    """An undisturbed day, indexed for drawing on."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.flights = Facts(scenario).open
        self.crews = grouped((a.flight, a) for a in scenario.rosters if a.role != "DH")
        self.peaks = _peaks(list(self.flights.values()))
        departures = [flight.departure for flight in self.flights.values()]
        self.hours = min(departures, default=0), max(departures, default=0)


def draw(target: Target, reference: Target, rates: Rates, seed: int, day: int) -> list[Trouble]:
    """`reference` sets the hours and the capacities, so that two schedules meet the same ones."""
    troubles = []
    for kind in KINDS:
        for name, station in _exposed(kind, target):
            rate = rates.get((kind, station)) or rates[kind, None]
            stream = Random(f"{seed} {day} {kind} {name}")
            if stream.random() >= rate.chance:
                continue
            # Even on a log scale: short troubles are the commoner.
            minutes = round(rate.shortest * (rate.longest / rate.shortest) ** stream.random())
            if kind in AT_STATIONS:
                first, last = reference.hours
                start = first + int(stream.random() * (last - first))
                peak = reference.peaks.get(station) or target.peaks[station]
                event = _at_station(kind, station, start, minutes, peak)
                troubles.append(Trouble(kind=kind, station=station, minutes=minutes, event=event))
            elif hit := _on_flight(kind, target, target.flights[name], minutes, stream):
                trouble = Trouble(
                    kind=kind, station=station, flight=name, minutes=minutes, event=hit
                )
                troubles.append(trouble)
    return troubles


def _exposed(kind: str, target: Target) -> Iterator[tuple[str, str]]:
    if kind in AT_STATIONS:
        return ((station, station) for station in target.peaks)
    return ((flight.id, flight.origin) for flight in target.flights.values())


def _peaks(flights: Sequence[Flight]) -> dict[str, int]:
    """By station: the most departures, or arrivals, in one clock hour."""
    moves = Counter((flight.origin, flight.departure // HOUR, "out") for flight in flights)
    moves.update((flight.destination, flight.arrival // HOUR, "in") for flight in flights)
    by_station = grouped((station, count) for (station, _, _), count in moves.items())
    return {station: max(by_station[station]) for station in sorted(by_station)}


def _at_station(kind: str, code: str, start: Minute, minutes: int, peak: int) -> events.Disruption:
    if kind == "closure":
        return events.AirportClosed(airport=code, start=start, end=start + minutes)
    left = max(1, int(peak * _CAPACITY_LEFT))
    return events.AirportCapacity(
        airport=code,
        start=start,
        end=start + minutes,
        departures_per_hour=left,
        arrivals_per_hour=left,
    )


def _on_flight(
    kind: str, target: Target, flight: Flight, minutes: int, stream: Random
) -> events.Disruption | None:
    start, end = flight.departure, flight.departure + minutes
    if kind == "late":
        return events.FlightDelayed(flight=flight.id, minutes=minutes)
    if kind == "aircraft":
        return events.AircraftUnavailable(tail=flight.tail, start=start, end=end)
    # By rank and not by head, since another plan may give the flight a crew of another size.
    rank, aboard = stream.choice(("CA", "FO", "FA")), target.crews.get(flight.id, ())
    person = next((seat.crew for seat in aboard if seat.role == rank), None)
    return None if person is None else events.CrewUnavailable(crew=person, start=start, end=end)
