"""Bookings as arrays: what is left of each trip, and what each outcome costs a head."""

from typing import NamedTuple

import numpy as np

from goaround.domain.roadef import CABINS, HAULS, Cabin, RoadefTerms
from goaround.domain.scenario import Booking, Scenario
from goaround.domain.time import HOUR
from goaround.problem.arrays import (
    INTERCONTINENTAL,
    PAST,
    UNLIMITED,
    Bookings,
    Column,
    Grid,
    Stations,
)
from goaround.problem.columns import column, columns, filled, mills, padded
from goaround.problem.owed import owed
from goaround.problem.rights import compile_rights
from goaround.problem.timetable import Leg, Timetable

LEAST_WIDTH = 4  # of the grids of booked flights

# ROADEF 2009: (trips shorter than, compensation, a meal is due after), then its other terms.
_ENTITLEMENTS = ((120, 250, 120), (270, 400, 180), (UNLIMITED, 600, 240))
_MEAL, _HOTEL, _HOTEL_AFTER = 15, 60, 300
_MAX_DELAY, _MAX_LONG_HAUL_DELAY = 18 * HOUR, 36 * HOUR
_MAX_FLIGHTS = 4


class _Trip(NamedTuple):
    size: int
    kept: int
    station: int
    ready: int
    destination: int
    due: int
    late: int  # minutes, for a trip that past flights have delivered


class _Tariff(NamedTuple):
    deadline: int
    long_deadline: int
    delay_cost: int
    meal_after: int
    cabin: int
    stranded_cost: int


def compile_bookings(
    scenario: Scenario, table: Timetable, stations: Stations
) -> tuple[Bookings, int]:
    """The bookings, and the cost of the delay of those that past flights have delivered."""
    terms, connection, haul = scenario.roadef, stations.connection.tolist(), stations.haul.tolist()
    trips, tariffs, ahead, cabins = [], [], [], []
    sorts = {(b.fare, b.priority, b.cabin) for b in (() if terms else scenario.bookings)}
    by_sort = {sort: _core_tariff(scenario, *sort) for sort in sorts}
    for booking in scenario.bookings:
        flights = [table.flight[name] for name in booking.flights]
        legs = [table.legs[flight] for flight in flights]
        sold = [table.legs[table.flight[name]] for name in booking.sold] or legs
        trip = _trip(booking, legs, sold, connection, ends_early=terms is not None)
        trips.append(trip)
        if booking.stranded:
            flights = [table.flight[name] for name in _hoped_for(booking, trip.kept)]
        held = [CABINS.index(cabin) for cabin in booking.cabins if not booking.stranded]
        seats = held or [CABINS.index(booking.cabin)] * len(flights)
        ahead.append(flights[trip.kept :])
        cabins.append(seats[trip.kept :])
        if terms:
            longest = max(haul[leg.origin][leg.destination] for leg in legs)
            tariffs.append(_roadef_tariff(terms, booking, legs, trip, min(seats), longest))
        else:
            tariffs.append(by_sort[booking.fare, booking.priority, booking.cabin])
    size, kept, station, ready, destination, due, late = columns(trips, len(_Trip._fields))
    deadline, long_deadline, delay_cost, meal_after, cabin, stranded_cost = columns(
        tariffs, len(_Tariff._fields)
    )
    allowed = _MAX_FLIGHTS if terms else scenario.rules.max_itinerary_flights
    max_flights = column(max(allowed, len(b.ticketed)) for b in scenario.bookings) - kept
    width = max(LEAST_WIDTH, allowed)
    rights = compile_rights(scenario, table)
    bookings = Bookings(
        size=size,
        kept=kept,
        station=station,
        ready=ready,
        destination=destination,
        due=due,
        deadline=deadline,
        long_deadline=long_deadline,
        max_flights=max_flights,
        booked=padded(ahead, width),
        booked_cabin=padded(cabins, width),
        delay_cost=delay_cost,
        meal_after=meal_after,
        cabin=cabin,
        stranded_cost=stranded_cost + rights.stranded_cost,
        meal_cost=mills(_MEAL * terms.operating_weight) if terms else 0,
        hotel_after=_HOTEL_AFTER if terms else UNLIMITED,
        hotel_cost=mills(_HOTEL * terms.operating_weight) if terms else 0,
        rebooked_cost=0 if terms else mills(scenario.costs.passenger_rebooked),
        displaced_cost=_displaced_costs(scenario),
        downgrade_cost=_downgrades(terms) if terms else _core_downgrades(scenario),
        downgrade_refund=rights.downgrade_refund,
        tariff=rights.tariff,
        steps=rights.steps,
        own_arrival=filled(len(size), UNLIMITED),
        denied_cost=rights.denied_cost,
    )
    a_head = late * delay_cost + bookings.meal_cost * (late > meal_after)
    a_head += bookings.hotel_cost * (late > bookings.hotel_after)
    for b in np.flatnonzero(size == 0).tolist() if len(rights.steps) else ():
        a_head[b] += owed(rights.steps, rights.tariff[b], UNLIMITED, 0, late[b])
    return bookings, int(a_head @ column(b.passengers for b in scenario.bookings))


def _displaced_costs(scenario: Scenario) -> Column:
    weight = scenario.costs.seat_displaced
    return column(mills(weight * flight.bid_price) for flight in scenario.flights if weight)


def _hoped_for(booking: Booking, kept: int) -> tuple[str, ...]:
    """A stranded party's booked flights. Off that path, the one left ahead has already gone."""
    behind = booking.flights[:kept]
    on_course = kept < len(booking.sold) and booking.sold[:kept] == behind
    return booking.sold if on_course else (*behind, behind[-1])


def _trip(
    booking: Booking, legs: list[Leg], sold: list[Leg], connection: list[int], ends_early: bool
) -> _Trip:
    """With `ends_early`, kept flights that reach the destination deliver the trip."""
    station, ready, kept = sold[0].origin, sold[0].scheduled, 0
    for leg in legs:
        if leg.kind != PAST or (kept and leg.departure < ready):
            break
        station, ready, kept = leg.destination, leg.arrival + connection[leg.destination], kept + 1
    destination, due = sold[-1].destination, sold[-1].due
    arrived = kept == len(legs) and not booking.stranded
    if arrived or (ends_early and kept and station == destination):
        return _Trip(
            0, kept, station, ready, destination, due, max(0, legs[kept - 1].arrival - due)
        )
    return _Trip(booking.passengers, kept, station, ready, destination, due, 0)


def _core_tariff(scenario: Scenario, fare: float, priority: float, cabin: Cabin) -> _Tariff:
    costs = scenario.costs
    delay = mills(costs.passenger_delay_minute * priority)
    stranded = mills(costs.passenger_stranded * priority + fare)
    return _Tariff(UNLIMITED, UNLIMITED, delay, UNLIMITED, CABINS.index(cabin), stranded)


def _core_downgrades(scenario: Scenario) -> Grid:
    price = mills(scenario.costs.passenger_downgraded) if scenario.has_cabins else 0
    lost = [max(0, seat - booked) for booked in range(3) for seat in range(3)]
    return np.repeat(column(lost)[:, None] * price, len(HAULS), axis=1)


def _roadef_tariff(
    terms: RoadefTerms, booking: Booking, legs: list[Leg], trip: _Trip, cabin: int, haul: int
) -> _Tariff:
    length = sum(leg.block for leg in legs)
    _, compensation, meal_after = next(row for row in _ENTITLEMENTS if length < row[0])
    away = booking.inbound or trip.kept > 0
    upset = (terms.cancel_inbound if away else terms.cancel_outbound)[CABINS[cabin]][HAULS[haul]]
    refund = booking.fare + compensation
    long_delay = _MAX_LONG_HAUL_DELAY if haul == INTERCONTINENTAL else _MAX_DELAY
    return _Tariff(
        deadline=UNLIMITED if away else trip.due + _MAX_DELAY,
        long_deadline=UNLIMITED if away else trip.due + long_delay,
        delay_cost=mills(terms.delay[CABINS[cabin]][HAULS[haul]] * terms.passenger_weight),
        meal_after=meal_after,
        cabin=cabin,
        stranded_cost=mills(refund * terms.operating_weight + upset * terms.passenger_weight),
    )


def _downgrades(terms: RoadefTerms) -> Grid:
    cost = np.zeros((9, 3), np.int64)
    for booked, by_seat in terms.downgrade.items():
        for seat, by_haul in by_seat.items():
            if CABINS.index(seat) > CABINS.index(booked):
                row = 3 * CABINS.index(booked) + CABINS.index(seat)
                cost[row] = [mills(by_haul[haul] * terms.passenger_weight) for haul in HAULS]
    return cost
