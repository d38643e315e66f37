"""Sub-networks of one day of the ROADEF 2009 challenge, as cases for `goaround plan fares`.

A case is cut by a rule that sees only the timetable. Its airports are the busiest one and those
with the most flights to it. Its flights are out-and-back pairs that one aircraft flew between
them, taken route by route in turn, and for an odd count one triangle. Its types are those that
flew most of these, and its fleet is what the airline's own choice of types needs.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from goaround.domain.scenario import Equipment, Flight, Scenario
from goaround.domain.time import DAY
from goaround.planning.arrays import NONE
from goaround.planning.fares.assumptions import (
    BUSINESS,
    ECONOMY,
    assumed_market,
    with_optional_legs,
)
from goaround.planning.fares.market import Market
from goaround.planning.fares.options import FaresOptions
from goaround.planning.fleet.audit import aircraft_needed
from goaround.planning.fleet.schedule import Demand, Legs, Schedule, Types

# At the challenge's hourly costs every flight pays several times over, and no choice is close.
# They are scaled so that the day as flown costs this share of its revenue.
COST_SHARE = 0.7


def case(day: Scenario, airports: int, flights: int, types: int) -> Market:
    kinds = {kind.code: kind for kind in day.equipment}
    flown_by = {plane.tail: kinds[plane.equipment] for plane in day.aircraft}
    first = min(flight.departure for flight in day.flights) // DAY
    flying = [
        f for f in day.flights if f.departure // DAY == first and not flown_by[f.tail].surface
    ]
    chosen = _flights(flying, airports, flights)
    schedule, as_flown = _schedule(chosen, [flown_by[f.tail] for f in chosen], types)
    forecast, cabin = _forecast(day, chosen)
    scale = COST_SHARE * (forecast.fare @ forecast.mean) / as_flown
    schedule = with_optional_legs(replace(schedule, cost=schedule.cost * scale))
    return assumed_market(schedule, forecast, np.array(cabin), FaresOptions().fare_range)


def _flights(flying: list[Flight], airports: int, count: int) -> list[Flight]:
    hub = Counter(flight.origin for flight in flying).most_common(1)[0][0]
    spokes = Counter(flight.destination for flight in flying if flight.origin == hub)
    inside = {hub, *(name for name, _ in spokes.most_common(airports - 1))}
    free = [flight for flight in flying if {flight.origin, flight.destination} <= inside]
    free.sort(key=lambda flight: (flight.departure, flight.id))
    chosen = list(next(_loops(free, 3, same_tail=False))) if count % 2 else []
    by_route = defaultdict(list)
    for pair in _loops([flight for flight in free if flight not in chosen], 2, same_tail=True):
        by_route[frozenset((pair[0].origin, pair[0].destination))].append(pair)
    chosen += [f for turn in zip_longest(*by_route.values(), fillvalue=()) for p in turn for f in p]
    if len(chosen) < count:
        raise ValueError(f"{airports} airports have only {len(chosen)} flights")
    return chosen[:count]


def _loops(flights: list[Flight], length: int, same_tail: bool) -> Iterator[list[Flight]]:
    """Chains that end where they began, earliest first, with no flight in two."""
    used: set[str] = set()

    def close(chain: list[Flight]) -> list[Flight] | None:
        if len(chain) == length:
            return chain if chain[-1].destination == chain[0].origin else None
        onward = (
            close([*chain, flight])
            for flight in flights
            if flight.origin == chain[-1].destination and flight.departure > chain[-1].arrival
            if flight.id not in used and (flight.tail == chain[0].tail or not same_tail)
        )
        return next(filter(None, onward), None)

    for flight in flights:
        if flight.id not in used and (loop := close([flight])):
            used.update(each.id for each in loop)
            yield loop


def _schedule(
    flights: Sequence[Flight], flown_by: Sequence[Equipment], count: int
) -> tuple[Schedule, float]:
    """Also the cost as flown, where a type that was left out gives way to the nearest in size."""
    # The triangle comes first, and takes one type so that the fleeting balances.
    flown_by = [flown_by[0 if at < 3 * (len(flights) % 2) else at] for at in range(len(flights))]
    kinds = sorted(
        (kind for kind, _ in Counter(flown_by).most_common(count)), key=lambda k: k.seats
    )
    seats = np.array([kind.seats for kind in kinds])
    fleeting = np.array([np.abs(seats - kind.seats).argmin() for kind in flown_by])
    names = [flight.origin for flight in flights] + [flight.destination for flight in flights]
    stations, ends = np.unique(names, return_inverse=True)
    block = np.array([flight.block for flight in flights])
    ids = [f"{kind.model}-{kind.seats}" for kind in kinds]
    legs = Legs(
        ids=[f"F{flight.number}" for flight in flights],
        origin=ends[: len(flights)],
        destination=ends[len(flights) :],
        departure=np.array([flight.departure % DAY for flight in flights]),
        block=block,
        through=np.arange(len(flights)),
        optional=np.zeros(len(flights), bool),
    )
    turn, family = np.array([kind.min_turn for kind in kinds]), np.arange(len(kinds))
    types = Types(
        ids=ids, seats=seats, aircraft=0 * seats, turn=turn, family=family, family_ids=ids
    )
    cost = np.outer(block / 60, [kind.cost_per_hour for kind in kinds])
    schedule = Schedule(
        period=DAY, count_time=0, stations=stations.tolist(), legs=legs, types=types, cost=cost
    )
    fleet = replace(types, aircraft=np.array(aircraft_needed(schedule, fleeting)))
    return replace(schedule, types=fleet), float(cost[np.arange(len(flights)), fleeting].sum())


def _forecast(day: Scenario, flights: Sequence[Flight]) -> tuple[Demand, list[int]]:
    """Bookings that lie wholly inside. One that goes beyond counts on each leg that it has here,
    at an even part of its fare, so that the legs are as full as they were."""
    leg_at = {flight.id: at for at, flight in enumerate(flights)}
    totals: defaultdict[tuple[tuple[int, ...], int], list[float]] = defaultdict(lambda: [0, 0])
    for booking in day.bookings:
        inside = tuple(leg_at[name] for name in booking.flights if name in leg_at)
        is_whole = len(inside) == len(booking.flights)
        fare = booking.fare / (1 if is_whole else len(booking.flights))
        for route in [inside] if is_whole else [(leg,) for leg in inside]:
            total = totals[route, ECONOMY if booking.held_cabins[0] == "E" else BUSINESS]
            total[0] += booking.passengers
            total[1] += booking.passengers * fare
    width = max(len(route) for route, _ in totals)
    passengers, revenue = np.array(list(totals.values()), float).T
    forecast = Demand(
        ids=[f"I{number + 1}" for number in range(len(totals))],
        legs=np.array([[*route, *[NONE] * (width - len(route))] for route, _ in totals]),
        fare=revenue / passengers,
        mean=passengers,
        deviation=0 * passengers,
    )
    return forecast, [cabin for _, cabin in totals]
