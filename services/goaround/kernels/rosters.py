"""The K cheapest legal rosters of each person, by best-first search.

A label is a partial roster with its running totals: when its duty began and the minutes flown in
it. Each rule is checked as a leg is appended, and a leg that cannot be operated can still be
ridden as a deadhead. A roster costs its changed legs, deadheads, reserve call and end position,
less the price of each seat that it fills. Labels leave the queue in order of their cost plus a
bound on the rest of the roster, from a backward pass that knows no running total. A label is
dropped once K cheaper ones on its leg have as much duty and flying time left.

Under crew law or an airline's own rules a label also carries the totals of `problem.duty`. The
bound ignores them, and so does dropping but for sectors and rest: it may lose a dearer label that
alone could have gone on.

A step is 2 * leg, plus 1 for a deadhead.
"""

from typing import Any, NamedTuple

import numpy as np

from goaround.kernels.heap import drop_first, push
from goaround.kernels.tables import Arrays, Ints, Reals
from goaround.problem import duty as law_source
from goaround.problem import duty_columns
from goaround.problem.arrays import DEADHEAD, NONE
from goaround.solving.jit import borrowed, entry, kernel

# Columns of `legs`, in order of departure. Staying with the same AIRCRAFT needs STAY minutes
# instead of a connection. ONWARD is the first leg that anyone on this one could take next,
# and RESTED the first that would begin a new duty.
FLIGHT, DESTINATION, DEPARTURE, ARRIVAL, EQUIPMENT, AIRCRAFT, STAY, ONWARD, LATER, RESTED = range(
    10
)
# Columns of `people`; most are those of `problem.arrays.Crew`. START is the first leg in reach.
RANK, STATION, START, LANDED, LAST_AIRCRAFT, DUTY_START, DUTY_LAST, DUTY_FLYING = range(8)
FIRST_EARLIEST, FIRST_LATEST, HOME, HOME_BY, CALL_COST = range(8, 13)
# Outside its span a person keeps to planned flights. SCOPE says what their list of steps means.
SPAN_START, SPAN_END, SCOPE = range(13, 16)
ANY_LEG, LISTED_LEGS, LISTED_ROSTER = range(3)
# Entries of `terms`. EFFORT is the most legs that one search may try to append.
NOW, CONNECTION, REPORT, REST_GAP, MAX_DUTY, MAX_FLYING = range(6)
CHANGED_COST, DEADHEAD_COST, POSITION_COST, WANTED, EFFORT, MAX_LEGS = range(6, 12)

_STEP, _PARENT, _COUNT, _BEGAN, _LAST, _FLYING, _LANDED, _AIRCRAFT, _RIVAL = range(9)

_duty = borrowed(law_source, kernel)
_take_flight, _price_last_stay = _duty.take_flight, _duty.price_last_stay


class _Law(NamedTuple):
    """`problem.arrays.Law`, with a row of `people` and `duty` for each query."""

    terms: Ints
    limits: Ints
    totals: Ints
    rules: Ints
    stations: Ints
    fleet: Ints
    people: Ints
    duty: Ints


_NO_LAW = _Law(np.zeros(0, np.int64), *[np.zeros((0, 0), np.int64)] * 7)


def search_rosters(
    legs: Ints,
    prices: Reals,
    people: Ints,
    qualified: Ints,
    planned: Ints,
    busy: Ints,
    listed_first: Ints,
    listed: Ints,
    tolls: Reals,
    limits: Reals,
    terms: Ints,
    *law: Ints,
) -> Arrays:
    """Up to WANTED rosters for each person that cost less than their limit, cheapest first.

    `prices` is [leg, rank or DEADHEAD]. `planned` is [person, k], holding 2 * flight, plus 1 for
    a deadhead, and `busy` is [person, k, start or end]. A listed step costs its person its toll.
    Returns each roster's person, priced cost and steps, and for each person a cost that no roster
    in scope is below, even if EFFORT ran out.
    """
    room = 2 * int(terms[EFFORT]) + 2
    found = np.empty((len(people) * int(terms[WANTED]), 1 + int(terms[MAX_LEGS])), np.int64)
    costs, floors = np.empty(len(found)), limits.copy()
    worth = np.zeros((len(legs) + 1, 10))
    worth[-1, _FROM] = worth[-1, _IN_HAND + _FROM] = np.inf
    given = (legs, prices, people, qualified, planned, busy, listed_first, listed, tolls, terms)
    marks = np.full((len(legs), 2), NONE)
    labels = (np.empty((room, 9), np.int64), np.empty(room))
    heap = (np.empty(2 * room), np.empty(2 * room, np.int64))
    rules = _Law(*law) if law else _NO_LAW
    duties = np.empty((room, rules.duty.shape[1]), np.int64)
    count = _search_all(*given, rules, duties, worth, marks, *labels, *heap, found, costs, floors)
    return found[:count, 0].copy(), costs[:count], found[:count, 1:].copy(), floors


# Columns of `worth`, for one person: the cost of a leg's two steps, the least cost after it, and
# the least from it or a later leg of its station on. The same four follow for the duty in hand,
# whose end is known, and then two tolls. `marks` has who listed a leg, and its last settled label.
_AFTER, _FROM, _IN_HAND, _TOLL = 2, 3, 4, 8
_LISTED_BY, _SETTLED = 0, 1


@kernel
def _price_legs(
    legs: Ints,
    prices: Reals,
    people: Ints,
    qualified: Ints,
    planned: Ints,
    busy: Ints,
    terms: Ints,
    p: int,
    worth: Reals,
    marks: Ints,
) -> None:
    """Fill `worth` backwards, with all that can be known of a leg without running totals."""
    duty_end = people[p, DUTY_START] + terms[MAX_DUTY]
    home, home_by, away = people[p, HOME], people[p, HOME_BY], 1.0 * terms[POSITION_COST]
    anywhere, rank = people[p, SCOPE] == ANY_LEG, people[p, RANK]
    own = 0  # a bit for each planned flight, modulo 64, which spares most legs the look-up
    for k in range(planned.shape[1]):
        own |= 1 << (planned[p, k] >> 1 & 63)
    for leg in range(len(legs) - 1, people[p, START] - 1, -1):
        operate, ride, after, tired, tired_after = np.inf, np.inf, np.inf, np.inf, np.inf
        if anywhere or marks[leg, _LISTED_BY] == p:
            leaves, lands = legs[leg, DEPARTURE], legs[leg, ARRIVAL]
            operate, ride = 1.0 * terms[CHANGED_COST], 1.0 * terms[DEADHEAD_COST]
            free = people[p, SPAN_START] <= leaves <= people[p, SPAN_END]
            for k in range(planned.shape[1] * (own >> (legs[leg, FLIGHT] & 63) & 1)):
                if planned[p, k] == 2 * legs[leg, FLIGHT]:
                    operate, free = 0.0, True
                elif planned[p, k] == 2 * legs[leg, FLIGHT] + 1:
                    ride, free = 0.0, True
            for k in range(busy.shape[1]):
                if leaves < busy[p, k, 1] and lands > busy[p, k, 0]:
                    free = False
            operate += worth[leg, _TOLL] - prices[leg, rank]
            ride += worth[leg, _TOLL + 1] - prices[leg, DEADHEAD]
            if not free:
                operate, ride = np.inf, np.inf
            if not qualified[p, legs[leg, EQUIPMENT]]:
                operate = np.inf
            if lands <= duty_end:
                tired = operate
            ending = away if legs[leg, DESTINATION] != home or lands > home_by else 0.0
            after = min(ending, worth[legs[leg, ONWARD], _FROM])
            tired_after = min(ending, worth[legs[leg, ONWARD], _IN_HAND + _FROM])
            tired_after = min(tired_after, worth[legs[leg, RESTED], _FROM])
            marks[leg, _SETTLED] = NONE
        for duty in range(0, _TOLL, _IN_HAND):
            worth[leg, duty], worth[leg, duty + 1], worth[leg, duty + _AFTER] = operate, ride, after
            waiting = worth[legs[leg, LATER], duty + _FROM]
            worth[leg, duty + _FROM] = min(min(operate, ride) + after, waiting)
            operate, after = tired, tired_after


@kernel
def _append(
    legs: Ints, people: Ints, p: int, terms: Ints, labels: Ints, label: int, step: int, new: int
) -> bool:
    """Write the label that follows by a step from the same station, if the rules allow it."""
    leg = step >> 1
    leaves, lands = legs[leg, DEPARTURE], legs[leg, ARRIVAL]
    gap = leaves - labels[label, _LANDED]
    stays = legs[leg, AIRCRAFT] == labels[label, _AIRCRAFT] and gap >= legs[leg, STAY]
    if gap < terms[CONNECTION] and not stays:
        return False
    if label == 0 and not people[p, FIRST_EARLIEST] <= leaves <= people[p, FIRST_LATEST]:
        return False
    began, flying = labels[label, _BEGAN], labels[label, _FLYING]
    if leaves - labels[label, _LAST] >= terms[REST_GAP]:
        began, flying = leaves - terms[REPORT], 0
        if began < terms[NOW]:
            return False
    if not step & 1:
        flying += lands - leaves
        if flying > terms[MAX_FLYING] or lands - began > terms[MAX_DUTY]:
            return False
    labels[new, _STEP], labels[new, _PARENT] = step, label
    labels[new, _COUNT], labels[new, _LAST] = labels[label, _COUNT] + 1, lands
    labels[new, _BEGAN], labels[new, _FLYING] = began, flying
    labels[new, _LANDED], labels[new, _AIRCRAFT] = lands, legs[leg, AIRCRAFT]
    return True


@kernel
def _lawful(law: Any, duties: Ints, legs: Ints, p: int, label: int, step: int, new: int) -> int:
    """Write the new label's totals. Returns what they add to its cost; negative if illegal."""
    for k in range(duties.shape[1]):
        duties[new, k] = duties[label, k]
    leg, origin = legs[step >> 1], duties[label, duty_columns.WHERE]
    to, kind, leaves, lands = leg[DESTINATION], leg[EQUIPMENT], leg[DEPARTURE], leg[ARRIVAL]
    return int(_take_flight(law, p, duties[new], origin, to, kind, leaves, lands, step & 1 == 0))


@kernel
def _is_as_fit(duties: Ints, rival: int, label: int) -> bool:
    sectors, short = duty_columns.SECTORS, duty_columns.REST_SHORT
    rested = duties[rival, short] <= max(0, duties[label, short])
    return bool(rested and duties[rival, sectors] <= duties[label, sectors])


@kernel
def _settle(labels: Ints, duties: Ints, paid: Reals, label: int, marks: Ints, wanted: int) -> bool:
    """Record a label at its leg, unless enough cheaper ones there can do all that it can."""
    leg = labels[label, _STEP] >> 1
    rival, better = marks[leg, _SETTLED], 0
    while rival != NONE:
        fresher = labels[rival, _BEGAN] >= labels[label, _BEGAN] and paid[rival] <= paid[label]
        if fresher and duties.shape[1]:
            fresher = _is_as_fit(duties, rival, label)
        if fresher and labels[rival, _FLYING] <= labels[label, _FLYING]:
            better += 1
            if better == wanted:
                return False
        rival = labels[rival, _RIVAL]
    labels[label, _RIVAL], marks[leg, _SETTLED] = marks[leg, _SETTLED], label
    return True


@entry
def _search_all(
    legs: Ints,
    prices: Reals,
    people: Ints,
    qualified: Ints,
    planned: Ints,
    busy: Ints,
    listed_first: Ints,
    listed: Ints,
    tolls: Reals,
    terms: Ints,
    law: Any,
    duties: Ints,
    worth: Reals,
    marks: Ints,
    labels: Ints,
    paid: Reals,
    keys: Reals,
    queue: Ints,
    found: Ints,
    costs: Reals,
    floors: Reals,
) -> int:
    total, lawful, priced = 0, duties.shape[1] > 0, terms[POSITION_COST] + terms[CHANGED_COST] > 0
    for p in range(len(people)):
        for row in range(listed_first[p], listed_first[p + 1]):
            marks[listed[row] >> 1, _LISTED_BY] = p
            worth[listed[row] >> 1, _TOLL + (listed[row] & 1)] = tolls[row]
        _price_legs(legs, prices, people, qualified, planned, busy, terms, p, worth, marks)
        for row in range(listed_first[p], listed_first[p + 1]):
            worth[listed[row] >> 1, _TOLL + (listed[row] & 1)] = 0.0
        labels[0, _COUNT], labels[0, _LAST] = 0, people[p, DUTY_LAST]
        labels[0, _BEGAN], labels[0, _FLYING] = people[p, DUTY_START], people[p, DUTY_FLYING]
        labels[0, _LANDED], labels[0, _AIRCRAFT] = people[p, LANDED], people[p, LAST_AIRCRAFT]
        for k in range(duties.shape[1]):
            duties[0, k] = law.duty[p, k]
        # The queue holds 2 * label, plus 1 if the roster ends there.
        paid[0], keys[0], queue[0] = 0.0, -np.inf, 0
        made, size, enough, limit = 1, 1, total + terms[WANTED], floors[p]
        follows, effort = people[p, SCOPE] == LISTED_ROSTER, terms[EFFORT]
        while size > 0 and total < enough and keys[0] < limit:
            label, ends = queue[0] >> 1, queue[0] & 1
            key, count = keys[0], labels[queue[0] >> 1, _COUNT]
            size -= 1
            drop_first(keys, queue, size)
            if ends:
                found[total, 0], costs[total], floors[p] = p, key, min(floors[p], key)
                for k in range(count, found.shape[1] - 1):
                    found[total, 1 + k] = NONE
                for k in range(count, 0, -1):
                    found[total, k], label = labels[label, _STEP], labels[label, _PARENT]
                total += 1
                continue
            station, leg, so_far = people[p, STATION], people[p, START], paid[label]
            if label == 0:
                so_far += people[p, CALL_COST]
            elif _settle(labels, duties, paid, label, marks, terms[WANTED]):
                last = labels[label, _STEP] >> 1
                station, leg = legs[last, DESTINATION], legs[last, ONWARD]
            else:
                continue
            row = listed_first[p] + count
            if not follows or row == listed_first[p + 1]:
                away = station != people[p, HOME] or labels[label, _LANDED] > people[p, HOME_BY]
                cost = paid[label] + away * terms[POSITION_COST]
                if lawful and priced:
                    cost += _price_last_stay(law, p, duties[label])
                push(keys, queue, size, cost, 2 * label + 1)
                size += 1
                if follows:
                    continue
                if terms[WANTED] == 1:
                    limit = min(limit, cost + 1e-6)
            in_hand = labels[label, _BEGAN] == people[p, DUTY_START]
            rested = labels[label, _LAST] + terms[REST_GAP]
            while so_far + worth[leg, _FROM] < limit:
                duty = _IN_HAND if in_hand and legs[leg, DEPARTURE] < rested else 0
                effort -= 1
                for step in range(2 * leg, 2 * leg + 2):
                    cost = so_far + worth[leg, duty + (step & 1)]
                    bound = cost + worth[leg, duty + _AFTER]
                    if bound >= limit or (follows and step != listed[row]):
                        continue
                    if made == len(labels) or count == terms[MAX_LEGS]:
                        floors[p] = min(floors[p], bound)  # what is left unsearched
                    elif _append(legs, people, p, terms, labels, label, step, made):
                        more = _lawful(law, duties, legs, p, label, step, made) if lawful else 0
                        if more < 0:
                            continue
                        paid[made] = cost + more * priced
                        push(keys, queue, size, bound + more * priced, 2 * made)
                        made, size = made + 1, size + 1
                if effort < 0:
                    floors[p] = min(floors[p], so_far + worth[leg, _FROM])
                    break
                leg = legs[leg, LATER]
    return total
