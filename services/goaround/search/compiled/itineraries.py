"""The cheapest way home for one booking on the timetable as it stands."""

from goaround.problem.arrays import (
    ECONOMY,
    FORBIDDEN,
    INTERCONTINENTAL,
    NONE,
    PAST,
    Column,
)
from goaround.search.compiled.pairs import first_leaving, pair_end, pair_of
from goaround.search.compiled.routine import routine
from goaround.search.compiled.shared import owed
from goaround.search.compiled.state import Search


@routine
def _haul(s: Search, f: int) -> int:
    return s.stations.haul[s.legs.origin[f]][s.legs.destination[f]]


@routine
def _downgrade(s: Search, b: int, f: int, cabin: int) -> int:
    own = s.bookings.cabin[b]
    if cabin <= own:
        return 0
    booked = s.bookings.booked[b]
    for k in range(len(booked)):
        if booked[k] == f and s.bookings.booked_cabin[b][k] == cabin:
            return 0
    return s.bookings.downgrade_cost[3 * own + cabin][_haul(s, f)] + s.bookings.downgrade_refund[b]


@routine
def _displaced(s: Search, b: int, f: int) -> int:
    if f >= len(s.bookings.displaced_cost):
        return 0
    booked = s.bookings.booked[b]
    for k in range(len(booked)):
        if booked[k] == f:
            return 0
    return s.bookings.displaced_cost[f]


@routine
def price_journey(s: Search, b: int, flights: Column, cabins: Column) -> int:
    """The cost a head, or FORBIDDEN if the flights do not connect. Seats are not looked at."""
    bookings = s.bookings
    ready = bookings.ready[b]
    deadline = bookings.deadline[b]
    cost = arrival = 0
    s.move.work += 3
    rebooked = False
    for k in range(len(flights)):
        f = flights[k]
        rebooked |= f != bookings.booked[b][k]
        if f == NONE:
            break
        if s.table.departure[f] < max(ready, 0) or s.legs.kind[f] == PAST or s.legs.ferry[f]:
            return FORBIDDEN
        arrival = s.table.arrival[f]
        ready = arrival + s.stations.connection[s.legs.destination[f]]
        cost += _downgrade(s, b, f, cabins[k]) + _displaced(s, b, f)
        if deadline < bookings.long_deadline[b] and _haul(s, f) == INTERCONTINENTAL:
            deadline = bookings.long_deadline[b]
    delay = arrival - bookings.due[b]
    if delay > 0:
        cost += delay * bookings.delay_cost[b]
        cost += (delay > bookings.meal_after[b]) * bookings.meal_cost
        cost += (delay > bookings.hotel_after) * bookings.hotel_cost
    if len(bookings.steps):
        own = bookings.own_arrival[b]
        cost += owed(bookings.steps, bookings.tariff[b], own, bookings.due[b], arrival)
    return FORBIDDEN if arrival > deadline else cost + rebooked * bookings.rebooked_cost


@routine
def _bump_toll(s: Search, f: int) -> int:
    if s.move.bump_share == NONE:
        return FORBIDDEN
    return (s.scratch.bump_price[f] * s.move.bump_share >> 10) + 1


@routine
def _cabin_toll(s: Search, f: int, cabin: int) -> int:
    """What a seat is taken to cost others: nothing if it is free, else a bumped passenger."""
    if s.seating.free[f][cabin] > 0:
        return 0
    equipment = s.seating.equipment[f]
    return (
        FORBIDDEN
        if equipment != NONE and s.fleet.seats[equipment][cabin] == 0
        else _bump_toll(s, f)
    )


@routine
def _seat_on(s: Search, b: int, f: int) -> int:
    """`price << 2 | cabin` of the best seat. An upgrade is free, but a cabin is not wasted."""
    best = FORBIDDEN << 2
    own = s.bookings.cabin[b]
    if s.seating.free[f][own] > 0:
        return own
    for cabin in range(ECONOMY, s.index.top_cabin - 1, -1):
        price = _cabin_toll(s, f, cabin) + _downgrade(s, b, f, cabin) + max(0, own - cabin)
        best = min(best, price << 2 | cabin)
    return best


@routine
def _try_leg(s: Search, b: int, k: int, origin: int, destination: int, ready: int) -> int:
    """Make the best flight between two stations leg k of the trial. Returns when one can go on."""
    pair = pair_of(s, origin, destination)
    if s.table.pair_size[pair] == 0:
        return NONE
    s.move.work += 5
    goal = s.bookings.destination[b]
    gap = s.stations.connection[destination]
    ahead = 0 if destination == goal else gap + s.index.shortest[destination][goal]
    land_by = s.scratch.arrive_by - ahead
    best = FORBIDDEN
    onward = NONE
    minute_cost = s.bookings.delay_cost[b] + 1
    for at in range(first_leaving(s, pair, ready), pair_end(s, pair)):
        f = s.table.pair_flight[at]
        arrival = s.table.arrival[f]
        if arrival > land_by or arrival * minute_cost >= best:
            break
        if s.legs.ferry[f]:
            continue
        free = s.seating.free[f]
        toll = s.scratch.tolls[k]
        if max(free[0], free[1], free[2]) <= 0 and toll + _bump_toll(s, f) >= s.scratch.best:
            continue
        seat = _seat_on(s, b, f)
        toll += (seat >> 2) + _displaced(s, b, f)
        score = toll + arrival * minute_cost
        late = max(0, arrival + ahead - s.bookings.due[b]) * s.bookings.delay_cost[b]
        if toll + late < s.scratch.best and score < best:
            s.scratch.tolls[k + 1] = toll
            best = score
            onward = arrival + gap
            s.scratch.trial_flights[k] = f
            s.scratch.trial_cabins[k] = seat & 3
    return onward


@routine
def _consider(s: Search, b: int, count: int) -> None:
    """Keep the trial's first `count` legs if they are the best so far."""
    scratch = s.scratch
    if count < len(scratch.trial_flights):
        scratch.trial_flights[count] = NONE
    price = price_journey(s, b, scratch.trial_flights, scratch.trial_cabins)
    for k in range(count):
        price += _cabin_toll(s, scratch.trial_flights[k], scratch.trial_cabins[k])
    if price >= scratch.best:
        return
    scratch.best = price
    for k in range(len(scratch.flights)):
        scratch.flights[k] = scratch.trial_flights[k] if k < count else NONE
        scratch.cabins[k] = scratch.trial_cabins[k] if k < count else NONE
    minutes = (price - s.bookings.rebooked_cost - 1) // max(1, s.bookings.delay_cost[b])
    scratch.arrive_by = min(scratch.arrive_by, s.bookings.due[b] + minutes)


@routine
def _try_booked(s: Search, b: int) -> None:
    booked = s.bookings.booked[b]
    count = 0
    while count < len(booked) and booked[count] != NONE:
        f = booked[count]
        if s.table.departure[f] == NONE:
            return
        cabin = s.bookings.booked_cabin[b][count]
        s.scratch.trial_flights[count] = f
        free = s.seating.free[f][cabin] > 0
        s.scratch.trial_cabins[count] = cabin if free else _seat_on(s, b, f) & 3
        count += 1
    _consider(s, b, count)


@routine
def _try_stops(s: Search, b: int, two_stops: bool) -> None:
    origin = s.bookings.station[b]
    goal = s.bookings.destination[b]
    start = s.bookings.ready[b]
    onward = s.table.onward[origin]
    inward = s.table.inward[goal]
    shortest = s.index.shortest
    for i in range(1, onward[0] + 1):
        via = onward[i]
        if via == goal or start + shortest[origin][via] + shortest[via][goal] > s.scratch.arrive_by:
            continue
        if not two_stops and s.table.pair_size[pair_of(s, via, goal)] == 0:
            continue
        ready = _try_leg(s, b, 0, origin, via, start)
        if ready == NONE:
            continue
        if not two_stops:
            if _try_leg(s, b, 1, via, goal, ready) != NONE:
                _consider(s, b, 2)
            continue
        for j in range(1, inward[0] + 1):
            last = inward[j]
            soonest = ready + shortest[via][last] + shortest[last][goal]
            if last == origin or soonest > s.scratch.arrive_by:
                continue
            again = _try_leg(s, b, 1, via, last, ready)
            if again != NONE and _try_leg(s, b, 2, last, goal, again) != NONE:
                _consider(s, b, 3)


@routine
def find_itinerary(s: Search, b: int) -> bool:
    """Leaves it in `scratch.flights` and `scratch.cabins`. False if stranding is cheaper."""
    bookings = s.bookings
    s.scratch.best = bookings.stranded_cost[b]
    s.scratch.arrive_by = max(bookings.deadline[b], bookings.long_deadline[b])
    _try_booked(s, b)
    most = bookings.max_flights[b] if s.scratch.best > bookings.rebooked_cost else 0
    if most >= 1:
        goal = bookings.destination[b]
        if _try_leg(s, b, 0, bookings.station[b], goal, bookings.ready[b]) != NONE:
            _consider(s, b, 1)
    for stops in range(1, min(3, most)):
        # Each further stop is many times the work, so there must be more to save.
        worth = s.control.cost_unit // 10 if stops == 2 else s.control.cost_unit // 200
        if s.scratch.best > bookings.rebooked_cost + worth:
            _try_stops(s, b, stops == 2)
    return s.scratch.best < bookings.stranded_cost[b]
