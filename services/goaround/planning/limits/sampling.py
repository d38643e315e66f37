"""Expected revenue from samples. Every plan meets the same customers, with the same whims."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits import kernels
from goaround.planning.limits.demand import quantiles
from goaround.planning.limits.network import Itinerary


@dataclass(frozen=True, slots=True)
class Customers:
    demand: Ints  # by sample and class
    whims: Floats  # by sample and customer: settles where they go if refused
    first: Ints  # by class: the column of its first customer. One spare column follows its last


@dataclass(frozen=True, slots=True)
class Sales:
    """Each by sample and class."""

    sold: Ints  # to those whose first choice it was
    upsold: Ints  # to those refused a cheaper class
    refused: Ints
    left: Ints  # of the refused, those who asked for nothing else
    waiting: Ints  # asked to buy up to it
    cheapest_upsell: Ints  # the cheapest class that its refused asked for, or -1

    def revenue(self, fares: Floats) -> Floats:
        return (self.sold + self.upsold) @ fares


def draw(
    itinerary: Itinerary, samples: int, random: np.random.Generator, *, stratified: bool
) -> Customers:
    """Stratified samples choose better plans. Independent ones give a standard error."""

    def shares(columns: int) -> Floats:
        if not stratified:
            return random.random((samples, columns))
        strata = random.permuted(np.tile(np.arange(samples), (columns, 1)), axis=1)
        return np.ascontiguousarray((strata.T + random.random(columns)) / samples)

    demand = np.column_stack(list(map(quantiles, itinerary.demand, shares(itinerary.classes).T)))
    edges = np.append(0, np.cumsum(demand.max(axis=0) + 1))
    return Customers(demand, shares(int(edges[-1])), edges[:-1])


def sell(customers: Customers, upsell: Floats, allocation: Ints, *, nested: bool = True) -> Sales:
    tally, reach = np.zeros((6, *customers.demand.shape), np.int64), np.cumsum(upsell, axis=1)
    seats = np.ascontiguousarray(allocation)
    kernels.sell(seats, nested, customers.demand, customers.whims, customers.first, reach, tally)
    return Sales(*tally)


class Sampled:
    """A `Judge`. Upsells are counted beforehand, so a sale costs a look-up for each class."""

    def __init__(self, itinerary: Itinerary, customers: Customers) -> None:
        self._fares, self._demand, self._first = itinerary.fares, customers.demand, customers.first
        self._table = np.zeros((*customers.whims.shape, itinerary.classes), np.int16)
        reach = np.cumsum(itinerary.upsell, axis=1)
        kernels.count_upsells(self._demand, customers.whims, self._first, reach, self._table)

    def __call__(self, allocations: Ints) -> Floats:
        totals = np.zeros(len(allocations))
        plans = np.ascontiguousarray(allocations)
        kernels.add_revenues(plans, self._fares, self._demand, self._first, self._table, totals)
        return totals / len(self._demand)
