"""The K cheapest itineraries of each booking, by best-first search.

A label is a passenger who waits for a leg: they board it, or wait for the station's next one.
An itinerary costs its delay, care, rebooking, lost sales and downgrades, plus seat prices; on
each leg it takes the cabin in which that is least. Labels leave the queue in order of their cost
plus a bound on the rest of the way, which one backward pass gives for all bookings that share a
destination, a delay cost and a cabin. Itineraries end on first reaching the destination and never
return to their start, unless they were booked so.
"""

import numpy as np

from goaround.kernels.heap import drop_first, push
from goaround.kernels.tables import Arrays, Ints, Reals
from goaround.problem import owed
from goaround.problem.arrays import INTERCONTINENTAL, NONE
from goaround.solving.jit import borrowed, entry, kernel

# Columns of `legs`, in order of departure. ONWARD is the first leg that it connects to.
FLIGHT, DESTINATION, ARRIVAL, HAUL, ONWARD, LATER, DISPLACED = range(7)
# Columns of `queries`. Neighbours with equal GOAL, RATE and SURE_CABIN share their bounds;
# SURE_CABIN is one below which every seat is charged as a downgrade.
GOAL, RATE, SURE_CABIN, STATION, START, DUE, DEADLINE, LONG_DEADLINE = range(8)
MAX_FLIGHTS, MEAL_AFTER, CABIN, DOWNGRADE_REFUND, TARIFF, OWN_ARRIVAL = range(8, 14)
# Entries of `terms`.
MEAL_COST, HOTEL_AFTER, HOTEL_COST, REBOOKED_COST, WANTED = range(5)

# Columns of a label: the leg it waits for (NONE once arrived) and the last one that it flew.
_AT, _PARENT, _FLOWN, _SEAT, _COUNT, _LONG, _AS_BOOKED = range(7)
_SOONEST, _TOLL, _BLEND = range(3)
_FAR = 1e18

_owed = borrowed(owed, kernel).owed


def search_itineraries(
    legs: Ints,
    prices: Reals,
    queries: Ints,
    booked: Ints,
    limits: Reals,
    downgrade: Ints,
    terms: Ints,
    steps: Ints,
) -> Arrays:
    """Up to WANTED itineraries for each query that cost less than its limit, cheapest first.

    `prices` is [leg, cabin], infinite where there is no seat. `booked` is [query, k], holding
    3 * flight + cabin. Returns each itinerary's query, its priced cost, and its seats as
    3 * leg + cabin. `steps` are the passenger rights of `problem.arrays.Bookings`.
    """
    wanted, depth = int(terms[WANTED]), int(queries[:, MAX_FLIGHTS].max(initial=1))
    states = (len(legs) + 1, depth + 1, 2)
    room = 2 * (wanted + 1) * int(np.prod(states))  # a state is left WANTED times, two ways
    found = np.empty((len(queries) * wanted, 1 + depth), np.int64)
    costs = np.empty(len(found))
    count = _search_all(
        *(legs, prices, queries, booked, limits, downgrade, terms, steps),
        np.full((len(legs) + 1, depth + 1, 3), _FAR),
        np.zeros(states, np.int64),
        *(np.empty((room, 7), np.int64), np.empty(room), np.empty(room), np.empty(room, np.int64)),
        *(found, costs),
    )
    return found[:count, 0].copy(), costs[:count], found[:count, 1:].copy()


@kernel
def _bound_the_rest(
    legs: Ints, prices: Reals, downgrade: Ints, goal: int, rate: int, cabin: int, rest: Reals
) -> None:
    """rest[leg, flights left]: the least arrival, seat cost, and seat cost + rate * arrival."""
    for leg in range(len(legs) - 1, -1, -1):
        seat = _FAR
        for offered in range(3):
            seat = min(seat, prices[leg, offered] + downgrade[3 * cabin + offered, legs[leg, HAUL]])
        later, onward = legs[leg, LATER], legs[leg, ONWARD]
        for left in range(1, rest.shape[1]):
            if seat >= _FAR:
                soonest, toll, blend = _FAR, _FAR, _FAR
            elif legs[leg, DESTINATION] == goal:
                soonest, toll = 1.0 * legs[leg, ARRIVAL], seat
                blend = seat + rate * soonest
            else:
                soonest = rest[onward, left - 1, _SOONEST]
                toll = seat + rest[onward, left - 1, _TOLL]
                blend = seat + rest[onward, left - 1, _BLEND]
            rest[leg, left, _SOONEST] = min(soonest, rest[later, left, _SOONEST])
            rest[leg, left, _TOLL] = min(toll, rest[later, left, _TOLL])
            rest[leg, left, _BLEND] = min(blend, rest[later, left, _BLEND])


@kernel
def _care(queries: Ints, query: int, terms: Ints, steps: Ints, delay: float) -> float:
    cost = 0.0
    if len(steps):
        tariff, own, due = queries[query, TARIFF], queries[query, OWN_ARRIVAL], queries[query, DUE]
        cost += _owed(steps, tariff, own, due, due + int(delay))
    if delay > queries[query, MEAL_AFTER]:
        cost += terms[MEAL_COST]
    if delay > terms[HOTEL_AFTER]:
        cost += terms[HOTEL_COST]
    return cost


@kernel
def _least_rest(
    queries: Ints, query: int, terms: Ints, steps: Ints, rest: Reals, at: int, flown: int
) -> float:
    """A bound on what is still to pay by one who waits for leg `at`."""
    left = queries[query, MAX_FLIGHTS] - flown
    soonest = rest[at, left, _SOONEST]
    if soonest > max(queries[query, DEADLINE], queries[query, LONG_DEADLINE]):
        return np.inf
    rate, due = queries[query, RATE], queries[query, DUE]
    delay = max(0.0, soonest - due)
    apart = rest[at, left, _TOLL] + rate * delay
    together = rest[at, left, _BLEND] - rate * due
    return float(max(apart, together) + _care(queries, query, terms, steps, delay))


@kernel
def _cheapest_seat(
    legs: Ints, prices: Reals, downgrade: Ints, booked: Ints, queries: Ints, query: int, leg: int
) -> tuple[int, float]:
    """The cabin and its cost. Of equals it is the lowest: upgrades use up scarcer seats."""
    best, least, cabin = 0, np.inf, queries[query, CABIN]
    for offered in range(3):
        charge = downgrade[3 * cabin + offered, legs[leg, HAUL]]
        charge += (offered > cabin) * queries[query, DOWNGRADE_REFUND]
        for k in range(booked.shape[1]):
            if booked[query, k] == 3 * legs[leg, FLIGHT] + offered:
                charge = 0
        if prices[leg, offered] + charge <= least:
            best, least = offered, prices[leg, offered] + charge
    for k in range(booked.shape[1]):
        if booked[query, k] // 3 == legs[leg, FLIGHT]:
            return best, least
    return best, least + legs[leg, DISPLACED]


@entry
def _search_all(
    legs: Ints,
    prices: Reals,
    queries: Ints,
    booked: Ints,
    limits: Reals,
    downgrade: Ints,
    terms: Ints,
    steps: Ints,
    rest: Reals,
    visits: Ints,
    labels: Ints,
    paid: Reals,
    keys: Reals,
    queue: Ints,
    found: Ints,
    costs: Reals,
) -> int:
    total, wanted, width = 0, terms[WANTED], booked.shape[1]
    goal, rate, sure = NONE, NONE, NONE
    for q in range(len(queries)):
        if queries[q, GOAL] != goal or queries[q, RATE] != rate or queries[q, SURE_CABIN] != sure:
            goal, rate, sure = queries[q, GOAL], queries[q, RATE], queries[q, SURE_CABIN]
            _bound_the_rest(legs, prices, downgrade, goal, rate, sure, rest)
        labels[0, _AT], labels[0, _PARENT], labels[0, _AS_BOOKED] = queries[q, START], NONE, 1
        labels[0, _COUNT], labels[0, _LONG] = 0, 0
        paid[0], keys[0], queue[0] = 0.0, 0.0, 0
        made, size, enough, limit = 1, 1, total + wanted, limits[q]
        while size > 0 and total < enough:
            label, key = queue[0], keys[0]
            size -= 1
            drop_first(keys, queue, size)
            at, count, long = labels[label, _AT], labels[label, _COUNT], labels[label, _LONG]
            if at == NONE:
                found[total, 0], costs[total] = q, paid[label]
                for k in range(count, found.shape[1] - 1):
                    found[total, 1 + k] = NONE
                for k in range(count, 0, -1):
                    found[total, k] = 3 * labels[label, _FLOWN] + labels[label, _SEAT]
                    label = labels[label, _PARENT]
                total += 1
                continue
            as_booked = labels[label, _AS_BOOKED]
            while at < len(legs):
                bound = paid[label] + _least_rest(queries, q, terms, steps, rest, at, count)
                if bound >= limit:
                    break
                if bound > key + 1e-4:  # waiting has become dearer than this label's turn
                    labels[label, _AT] = at
                    push(keys, queue, size, bound, label)
                    size += 1
                    break
                if not as_booked:
                    seen = max(visits[at, count, long], q * wanted)  # older queries count as 0
                    if seen >= (q + 1) * wanted:
                        break
                    visits[at, count, long] = seen + 1
                leg, at = at, legs[at, LATER]
                seat, cost = _cheapest_seat(legs, prices, downgrade, booked, queries, q, leg)
                cost += paid[label]
                still = as_booked and count < width and booked[q, count] // 3 == legs[leg, FLIGHT]
                if as_booked and not still:
                    cost += terms[REBOOKED_COST]
                now_long = 1 if legs[leg, HAUL] == INTERCONTINENTAL else long
                for arrives in range(2):
                    there, total_cost = legs[leg, DESTINATION], cost
                    if arrives:
                        if there != goal or legs[leg, ARRIVAL] > queries[q, DEADLINE + now_long]:
                            continue
                        if still and count + 1 < width and booked[q, count + 1] != NONE:
                            total_cost += terms[REBOOKED_COST]
                        delay = max(0.0, 1.0 * (legs[leg, ARRIVAL] - queries[q, DUE]))
                        total_cost += rate * delay + _care(queries, q, terms, steps, delay)
                        onward, bound = NONE, total_cost
                    else:
                        if not still and (there == goal or there == queries[q, STATION]):
                            continue
                        onward = legs[leg, ONWARD]
                        bound = cost + _least_rest(
                            queries, q, terms, steps, rest, onward, count + 1
                        )
                    if bound < limit and made < len(labels):
                        labels[made, _AT], labels[made, _PARENT] = onward, label
                        labels[made, _FLOWN], labels[made, _SEAT] = leg, seat
                        labels[made, _COUNT], labels[made, _LONG] = count + 1, now_long
                        labels[made, _AS_BOOKED], paid[made] = still, total_cost
                        push(keys, queue, size, bound, made)
                        made, size = made + 1, size + 1
    return total
