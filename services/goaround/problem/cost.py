"""The cost of a solution in mills. Whether the solution is legal is not looked at."""

import numpy as np

from goaround.domain.time import HOUR
from goaround.problem.arrays import DEADHEAD, NEVER, NONE, OPEN, Bookings, Column, Problem, Solution
from goaround.problem.duty import price_last_stay, take_flight
from goaround.problem.law import as_lists
from goaround.problem.owed import CANCELLED, DELAYED, DENIED
from goaround.problem.rights import with_causes
from goaround.problem.solutions import Network, network


def solution_cost(problem: Problem, solution: Solution) -> int:
    legs = network(problem, solution)
    parts = (_flights, _promises, _routes, _maintenance, _positions, _crew, _law, _passengers)
    return problem.terms.sunk_cost + sum(part(problem, solution, legs) for part in parts)


def _total(costs: Column) -> int:
    """In Python's integers: a draft may hold more FORBIDDEN costs than 64 bits can add up."""
    return int(sum(costs.tolist()))


def _flights(problem: Problem, solution: Solution, legs: Network) -> int:
    flights, equipment, count = problem.flights, problem.tails.equipment, len(problem.flights.kind)
    tail, is_open = solution.tail, flights.kind == OPEN
    flown = np.flatnonzero(is_open & (tail[:count] != NONE))
    extra = count + np.flatnonzero(tail[count:] != NONE)
    hours = -(-legs.block[extra] // HOUR)
    delay, prices = solution.departure[flown] - flights.scheduled[flown], flights.late_prices[flown]
    over = np.maximum(0, delay[:, None] - prices[:, ::3])
    return (
        _total(flights.cancel_cost[is_open & (tail[:count] == NONE)])
        + _total(delay) * problem.terms.delay_cost
        + _total(((over > 0) * prices[:, 1::3] + over * prices[:, 2::3]).sum(axis=1))
        + int((tail[flown] != flights.tail[flown]).sum()) * problem.terms.swap_cost
        + len(extra) * problem.terms.extra_cost
        + _total(flights.equipment_cost[flown, equipment[tail[flown]]])
        + _total(hours * problem.fleet.hourly_cost[equipment[tail[extra]]])
    )


def _promises(problem: Problem, solution: Solution, legs: Network) -> int:
    flights, count = problem.flights, len(problem.flights.kind)
    departure = np.where(solution.tail[:count] == NONE, NONE, solution.departure[:count])
    broken = (flights.kind == OPEN) & (flights.promised != NEVER) & (departure != flights.promised)
    return int(broken.sum()) * problem.terms.promise_cost


def _routes(problem: Problem, solution: Solution, legs: Network) -> int:
    flights = problem.flights
    tail = solution.tail[: len(flights.kind)]
    moved = (flights.kind == OPEN) & (tail != flights.tail)
    changed = np.union1d(np.append(tail[moved], solution.tail[len(tail) :]), flights.tail[moved])
    return _total(problem.tails.route_cost[changed[changed != NONE]])


def _maintenance(problem: Problem, solution: Solution, legs: Network) -> int:
    tails, missed = problem.tails, solution.slot == NONE
    return _total(tails.missed_cost[missed]) + _total(tails.slot_cost[solution.slot[~missed]])


def _last_flights(owner: Column, flight: Column, departure: Column) -> tuple[Column, Column]:
    """The owners that have a flight, and the last flight of each."""
    latest_first = np.argsort(-departure[flight], kind="stable")
    owners, places = np.unique(owner[latest_first], return_index=True)
    return owners, flight[latest_first[places]]


def _positions(problem: Problem, solution: Solution, legs: Network) -> int:
    fleet, tails = problem.fleet, problem.tails
    decided = solution.tail != NONE
    decided[: len(problem.flights.kind)] &= problem.flights.kind == OPEN
    flown = np.flatnonzero(decided)
    moved, last = _last_flights(solution.tail[flown], flown, solution.departure)
    ends = tails.station.copy()
    ends[moved] = legs.destination[last]
    lacking = fleet.wanted.copy()
    np.subtract.at(lacking, (fleet.pool[tails.equipment], ends[:, None]), 1)
    return _total(np.maximum(lacking, 0).sum(axis=1) * fleet.pool_cost)


def _crew(problem: Problem, solution: Solution, legs: Network) -> int:
    crew, terms = problem.crew, problem.terms
    person, flight, role = solution.assignments.T
    deadhead = role == DEADHEAD
    same_use = (crew.planned_role[person] == DEADHEAD) == deadhead[:, None]
    planned = ((crew.planned[person] == flight[:, None]) & same_use).any(axis=1)
    working, last = _last_flights(person, flight, solution.departure)
    ends, landed = crew.station.copy(), crew.landed.copy()
    ends[working] = legs.destination[last]
    landed[working] = solution.departure[last] + legs.block[last]
    kept_pins = int((crew.pinned[person] == flight[:, None])[~deadhead].sum())
    return (
        (int((crew.pinned != NONE).sum()) - kept_pins) * terms.lock_cost
        + int((~planned & ~deadhead).sum()) * terms.leg_changed_cost
        + int((~planned & deadhead).sum()) * terms.deadhead_cost
        + _total(crew.call_cost[working])
        + int(((ends != crew.home) | (landed > crew.home_by)).sum()) * terms.crew_position_cost
    )


def _law(problem: Problem, solution: Solution, legs: Network) -> int:
    """Extensions, hotels and the airline's own prices on duties."""
    if not len(problem.law.people):
        return 0
    law, cost = as_lists(problem.law), 0
    person, flight, role = solution.assignments[solution.tail[solution.assignments[:, 1]] != NONE].T
    departure, equipment = (
        solution.departure[flight],
        problem.tails.equipment[solution.tail[flight]],
    )
    ends = legs.origin[flight], legs.destination[flight]
    times = departure, departure + legs.block[flight]
    rows = np.column_stack((person, *ends, equipment, *times, role != DEADHEAD))
    for p, *sector in rows[np.argsort(departure, kind="stable")].tolist():
        cost += max(0, take_flight(law, p, law.duty[p], *sector))
    return cost + sum(price_last_stay(law, p, duty) for p, duty in enumerate(law.duty))


def _passengers(problem: Problem, solution: Solution, legs: Network) -> int:
    problem = with_causes(problem, solution)
    bookings = problem.bookings
    saved = bookings.stranded_cost[solution.party_booking] - _party_costs(problem, solution, legs)
    return _total(bookings.size * bookings.stranded_cost) - _total(saved * solution.party_size)


def displaced_costs(bookings: Bookings, flights: Column) -> Column:
    """Of a seat on each, for someone not booked on it. Extra flights were never on sale."""
    known = bookings.displaced_cost
    return np.asarray(np.append(known, 0)[np.minimum(flights, len(known))])


def party_costs(problem: Problem, solution: Solution, legs: Network) -> Column:
    """What one passenger of each party costs: delay, care, rights, rebooking and its seats."""
    return _party_costs(with_causes(problem, solution), solution, legs)


def _party_costs(problem: Problem, solution: Solution, legs: Network) -> Column:
    bookings, booking = problem.bookings, solution.party_booking
    if not len(booking):
        return booking.copy()
    flights, cabins = solution.party_flights, solution.party_cabins
    booked, used = bookings.booked[booking], flights != NONE
    length = used.sum(axis=1)
    last = flights[np.arange(len(booking)), length - 1]
    arrival = solution.departure[last] + legs.block[last]
    late = np.maximum(arrival - bookings.due[booking], 0)
    width = min(flights.shape[1], booked.shape[1])
    rebooked = (flights[:, :width] != booked[:, :width]).any(axis=1)
    rebooked |= length != (booked != NONE).sum(axis=1)
    own_seat = (
        (flights[:, :, None] == booked[:, None, :])
        & (cabins[:, :, None] == bookings.booked_cabin[booking][:, None, :])
    ).any(axis=2)
    haul = problem.stations.haul[legs.origin[flights], legs.destination[flights]]
    downgrades = bookings.downgrade_cost[3 * bookings.cabin[booking][:, None] + cabins, haul]
    lower = cabins > bookings.cabin[booking][:, None]
    downgrades += lower * bookings.downgrade_refund[booking][:, None]
    costs: Column = (
        late * bookings.delay_cost[booking]
        + bookings.meal_cost * (late > bookings.meal_after[booking])
        + bookings.hotel_cost * (late > bookings.hotel_after)
        + bookings.rebooked_cost * rebooked
        + (downgrades * (used & ~own_seat)).sum(axis=1)
    )
    if len(bookings.displaced_cost):
        moved = used & (flights[:, :, None] != booked[:, None, :]).all(axis=2)
        costs += (displaced_costs(bookings, flights) * moved).sum(axis=1)
    if len(bookings.steps):
        own = bookings.own_arrival[booking]
        cause = np.where(own == NONE, CANCELLED, np.where(arrival > own, DENIED, DELAYED))
        steps = bookings.steps[3 * bookings.tariff[booking] + cause]
        costs += ((late[:, None] >= steps[:, ::2]) * steps[:, 1::2]).sum(axis=1)
    return costs
