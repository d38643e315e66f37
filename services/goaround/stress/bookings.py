"""From a plan's traffic on each itinerary to bookings on dated flights."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from goaround.domain.scenario import Booking, Flight
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.fleet.schedule import CANCELLED, Demand, Schedule

_WHOLE = 1e-6


def whole_passengers(schedule: Schedule, fleeting: Ints, demand: Demand, traffic: Floats) -> Ints:
    """The traffic rounded down, then up by largest remainder while there are seats."""
    free = np.where(fleeting == CANCELLED, 0, schedule.types.seats[fleeting])
    paths = [legs[legs != NONE] for legs in demand.legs]
    passengers = np.zeros(len(paths), np.int64)

    def seat(row: int, wanted: int) -> int:
        seated = min(wanted, int(free[paths[row]].min()))
        free[paths[row]] -= seated
        passengers[row] += seated
        return seated

    for row, wanted in enumerate(traffic.tolist()):
        seat(row, int(wanted + _WHOLE))
    left, remainder = round(traffic.sum()) - int(passengers.sum()), traffic - passengers
    for row in np.argsort(-remainder, kind="stable").tolist():
        if left > 0 and remainder[row] > _WHOLE:
            left -= seat(row, 1)
    return passengers


def bookings_of(
    schedule: Schedule, demand: Demand, passengers: Ints, flights: Sequence[Flight]
) -> tuple[Booking, ...]:
    """A trip that begins before these flights or ends after them keeps the part among them."""
    dated = defaultdict(list)
    for flight in flights:
        dated[flight.number].append(flight)
    bookings: list[Booking] = []
    for row in np.flatnonzero(passengers).tolist():
        legs = [dated[schedule.legs.ids[leg]] for leg in demand.legs[row] if leg != NONE]
        for trip in _trips(legs, schedule.period):
            booking = Booking(
                id=f"SYN-B{len(bookings) + 1:05}",
                passengers=int(passengers[row]),
                fare=round(float(demand.fare[row]), 2),
                flights=tuple(flight.id for flight in trip),
            )
            bookings.append(booking)
    return tuple(bookings)


def _trips(legs: list[list[Flight]], period: int) -> Iterator[list[Flight]]:
    """Each flight of each leg is in one trip, and connects to the first that leaves after it."""
    trips: list[list[Flight]] = []
    for flights in legs:
        going_on = []
        for flight in flights:
            fed = (trip for trip in trips if 0 <= flight.departure - trip[-1].arrival < period)
            trip = next(fed, [])
            trips = [other for other in trips if other is not trip]
            going_on.append([*trip, flight])
        yield from trips
        trips = going_on
    yield from trips
