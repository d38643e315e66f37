"""The compiled loops that sell seats.

`demand` is by sample and class. Customer j of class c has column `first[c] + j` of `whims`, a
number from 0 to 1 that settles where they go if refused. `reach` is the upsell matrix summed
along its rows.
"""

import numpy as np
from numpy.typing import NDArray

from goaround.planning.arrays import Floats, Ints
from goaround.solving.jit import entry, kernel

Counts = NDArray[np.int16]

# The planes of `sell`'s tally.
SOLD, UPSOLD, REFUSED, LEFT, WAITING, CHEAPEST_UPSELL = range(6)


@kernel
def _choice(reach: Floats, refused: int, whim: float) -> int:
    """A dearer class, or the `refused` one itself for a customer who leaves."""
    chosen = 0
    for rank in range(refused):
        chosen += whim >= reach[refused, rank]
    return chosen


@entry
def count_upsells(demand: Ints, whims: Floats, first: Ints, reach: Floats, table: Counts) -> None:
    """Fill in, by sample, customer and dearer class, the upsells of them and all who follow."""
    for sample in range(demand.shape[0]):
        for rank in range(demand.shape[1]):
            for row in range(first[rank] + demand[sample, rank] - 1, first[rank] - 1, -1):
                chosen = _choice(reach, rank, whims[sample, row])
                for dearer in range(rank):
                    table[sample, row, dearer] = table[sample, row + 1, dearer] + (dearer == chosen)


@entry
def add_revenues(
    allocations: Ints, fares: Floats, demand: Ints, first: Ints, table: Counts, totals: Floats
) -> None:
    """Samples are the outer loop, so that one's table stays in the cache for every allocation.

    An allocation takes over from the one before it at the cheapest class in which they differ.
    """
    plans, classes = allocations.shape
    alike = np.empty(plans, np.int64)
    for plan in range(plans):
        alike[plan] = 0 if plan == 0 else classes
        for step in range(alike[plan] - 1, -1, -1):
            if allocations[plan, classes - 1 - step] != allocations[plan - 1, classes - 1 - step]:
                alike[plan] = step
    rows = np.empty(classes, np.uint64)  # of the table, one for each class that refused someone
    before = np.empty((classes + 1, 2), np.int64)  # by step: seats free, and rows in use
    earned = np.empty(classes + 1)
    before[0, 0], before[0, 1], earned[0] = 0, 0, 0.0
    for sample in range(demand.shape[0]):
        for plan in range(plans):
            start = alike[plan]
            free, refusing, revenue = before[start, 0], before[start, 1], earned[start]
            for step in range(start, classes):
                # An unsigned index needs no check of its sign.
                rank, after = np.uint64(classes - 1 - step), np.uint64(step + 1)
                free += allocations[plan, rank]
                waiting, each = 0, 0
                while free and each < refusing:
                    waiting += table[sample, rows[np.uint64(each)], rank]
                    each += 1
                upsold = min(free, waiting)
                seated = min(free - upsold, demand[sample, rank])
                rows[np.uint64(refusing)] = first[rank] + seated
                refusing += seated < demand[sample, rank]
                free -= upsold + seated
                revenue += fares[rank] * (upsold + seated)
                before[after, 0], before[after, 1], earned[after] = free, refusing, revenue
            totals[plan] += revenue


@entry
def sell(
    allocation: Ints,
    nested: bool,
    demand: Ints,
    whims: Floats,
    first: Ints,
    reach: Floats,
    tally: Ints,
) -> None:
    """Customer by customer, with all that happened to them by plane, sample and class."""
    for sample in range(demand.shape[0]):
        free = 0
        for rank in range(len(allocation) - 1, -1, -1):
            free = allocation[rank] + (free if nested else 0)
            upsold = min(free, tally[WAITING, sample, rank])
            seated = min(free - upsold, demand[sample, rank])
            free -= upsold + seated
            cheapest = -1
            for customer in range(seated, demand[sample, rank]):
                chosen = _choice(reach, rank, whims[sample, first[rank] + customer])
                if chosen < rank:
                    tally[WAITING, sample, chosen] += 1
                    cheapest = max(cheapest, chosen)
                else:
                    tally[LEFT, sample, rank] += 1
            tally[SOLD, sample, rank] = seated
            tally[UPSOLD, sample, rank] = upsold
            tally[REFUSED, sample, rank] = demand[sample, rank] - seated
            tally[CHEAPEST_UPSELL, sample, rank] = cheapest


@entry
def book(requests: Ints, dearest: Ints, flights: Ints, limits: Ints, seats: Ints) -> None:
    """Take requests in their order, using up `limits` by product and `seats` by flight.

    A request is a first choice and a second, or -1. Each is replaced by -1 unless it is sold.
    `dearest` and `flights` are those of each product's itinerary.
    """
    for request in range(len(requests)):
        sold = False
        for attempt in range(2):
            product = requests[request, attempt]
            is_open = product >= 0 and not sold
            if is_open:
                for nest in range(dearest[product], product + 1):
                    is_open &= limits[nest] > 0
                for leg in range(flights.shape[1]):
                    is_open &= flights[product, leg] < 0 or seats[flights[product, leg]] > 0
            if is_open:
                sold = True
                for nest in range(dearest[product], product + 1):
                    limits[nest] -= 1
                for leg in range(flights.shape[1]):
                    if flights[product, leg] >= 0:
                        seats[flights[product, leg]] -= 1
            else:
                requests[request, attempt] = -1
