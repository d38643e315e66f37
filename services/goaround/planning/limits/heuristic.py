"""Pun's upsell heuristic: from EMSR with upsell, hand seats down to cheaper classes one by one."""

from collections.abc import Callable

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits.nesting import Judge
from goaround.planning.limits.network import Itinerary
from goaround.planning.limits.sampling import Customers, sell

# An allocation's revenue, and what one more seat would add in each class.
Margins = Callable[[Ints], tuple[float, Floats]]


def hand_down(margins: Margins, start: Ints) -> tuple[Ints, float, float]:
    """The allocation, its revenue, and the value of its last seat."""
    allocation, revenue, last_seat = start.copy(), 0.0, 0.0
    for donor in range(len(allocation)):
        while allocation[donor]:
            allocation[donor] -= 1
            rest, gains = margins(allocation)
            taker = donor + int(np.argmax(gains[donor:] >= gains[donor:].max() - 1e-9))
            allocation[taker] += 1
            last_seat = float(gains[taker])
            revenue = rest + last_seat
            if taker == donor:
                break
    return allocation, revenue, last_seat


def by_differences(judge: Judge) -> Margins:
    def margins(allocation: Ints) -> tuple[float, Floats]:
        classes = len(allocation)
        revenues = judge(allocation + np.eye(classes + 1, classes, dtype=np.int64))
        return float(revenues[-1]), revenues[:-1] - revenues[-1]

    return margins


def by_flags(itinerary: Itinerary, customers: Customers) -> Margins:
    """The published rule. It charges a seat a whole lost upsell if anyone refused bought up."""
    fares = itinerary.fares

    def margins(allocation: Ints) -> tuple[float, Floats]:
        sales = sell(customers, itinerary.upsell, allocation)
        net = fares - np.append(fares, 0)[sales.cheapest_upsell]
        passed_up, gains = np.zeros(len(net)), np.zeros(len(fares))
        for rank, fare in enumerate(fares):
            passed_up = np.where(sales.refused[:, rank] > 0, net[:, rank], passed_up)
            lost_upsell = sales.waiting[:, rank] > sales.upsold[:, rank]
            gains[rank] = np.where(lost_upsell, fare, passed_up).mean()
        return float(sales.revenue(fares).mean()), gains

    return margins
