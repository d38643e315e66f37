"""Purity in the single fleet assignment model.

    w[s,k]  kind k serves station s, at the station's price

    (link)   sum_{t in k} x[l,t] <= w[s,k]    for each leg that touches s
    (limit)  sum_k w[s,k] <= the station's limit

The legs of a one-type station need neither: `tied` gives them one column for each type.
"""

from dataclasses import replace

import numpy as np

from goaround.planning.arrays import NONE, Ints, Mask
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import Schedule


def tied(schedule: Schedule, purity: Purity | None) -> Schedule:
    """The compulsory legs of a one-type station become one `through` group."""
    if purity is None:
        return schedule
    through = joined(schedule, purity.one_type, ~schedule.legs.optional)
    return replace(schedule, legs=replace(schedule.legs, through=through))


def joined(schedule: Schedule, stations: Mask, among: Mask) -> Ints:
    """Numbers the sets of legs that hang together, by `through` or by meeting at `stations`."""
    legs = schedule.legs
    through = np.unique(legs.through, return_inverse=True)[1]
    parent = list(range(len(through) + len(stations)))

    def root(item: int) -> int:
        while parent[item] != item:
            parent[item] = parent[parent[item]]
            item = parent[item]
        return item

    for end in legs.origin, legs.destination:
        for leg in np.flatnonzero(stations[end] & among):
            parent[root(through[leg])] = root(len(through) + end[leg])
    return np.unique([root(group) for group in through], return_inverse=True)[1]


def add_purity(assignment: Assignment, purity: Purity | None, watched: Mask | None = None) -> Ints:
    """The columns w, by [station, kind]. `watched` stations get them even if free of rules."""
    if purity is None:
        return np.full((len(assignment.schedule.stations), 0), NONE)
    model, legs = assignment.model, assignment.schedule.legs
    ends = np.r_[legs.origin, legs.destination]
    station, group = np.unique(np.c_[ends, np.tile(assignment.group, 2)], axis=0).T
    groups = np.bincount(station, minlength=len(purity.limit))
    ruled = (groups > purity.limit) & purity.limited | (purity.price > 0)
    ruled = (ruled if watched is None else ruled | watched) & (groups > 0)
    serves = np.full((len(ruled), purity.kinds), NONE)
    price = purity.price[ruled].repeat(purity.kinds)
    serves[ruled] = model.add_columns(price, upper=1, integer=True).reshape(-1, purity.kinds)
    _link(assignment, purity, serves[station[ruled[station]]], group[ruled[station]])
    limit = model.add_rows(int(ruled.sum()), upper=purity.limit[ruled])
    model.add_entries(limit[:, None], serves[ruled])
    return serves


def _link(assignment: Assignment, purity: Purity, serves: Ints, group: Ints) -> None:
    model, choices = assignment.model, assignment.choices[group]
    rows = model.add_rows(serves.size, upper=0).reshape(serves.shape)
    model.add_entries(rows, serves, -1)
    model.add_entries(rows[:, purity.kind][choices != NONE], choices[choices != NONE])
