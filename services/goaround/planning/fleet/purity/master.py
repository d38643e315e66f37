"""The master of station decomposition (Smith, 2004): a plan for each group, meeting at the hubs.

    z[p]  plan p is flown     ground[n] at hub nodes     w[h,k]  kind k serves hub h

    min  sum cost[p] z[p] + sum price[h] w[h,k] + shortfall
    (choice)   each group flies one plan
    (balance)  at each hub node, as in the single model
    (count)    aircraft of a type at the hubs, in the air and parked by the plans <= its fleet
    (link)     a group's plans that bring kind k to hub h <= w[h,k], and sum_k w[h,k] <= limit
    (cut)      shortfall >= the revenue counted in cost[p], less another estimate of it

Groups may go unflown and aircraft may be borrowed, dearly, so that there is always a solution.
"""

from collections.abc import Iterable

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.fleet.purity.groups import groups_of
from goaround.planning.fleet.purity.plans import Plan, Prices
from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import CANCELLED, Schedule
from goaround.planning.fleet.timelines import timelines_of
from goaround.solving.linear import LinearModel

_DEAR = 100  # times the dearest leg: a borrowed aircraft, or a leg not flown


class Master:
    def __init__(self, schedule: Schedule, cost: Floats, purity: Purity, hubs: Mask) -> None:
        self.schedule, self.cost, self.purity, self.hubs = schedule, cost, purity, hubs
        self.groups = groups_of(schedule, hubs)
        self.allowed = np.isfinite(cost)
        self.lines = timelines_of(schedule, self.allowed)
        self.model = LinearModel()
        self.plans: list[Plan] = []
        self.z: Ints = np.zeros(0, np.int64)
        self.group: Ints = np.zeros(0, np.int64)  # by plan
        self._known: set[tuple[int, bytes]] = set()
        self._cuts: list[tuple[int, Floats]] = []
        self._shortfall = self.model.add_columns([1.0])
        self.choice = self.model.add_rows(len(self.groups), 1, 1)
        self._count = self.model.add_rows(cost.shape[1], upper=schedule.types.aircraft)
        self._balance = self._add_hub_nodes()
        self.watched: Mask = hubs & (purity.limited | (purity.price > 0))
        self._first_link, self._link, self._limit = self._add_hub_purity()
        self.artificial = self._add_artificials()

    def plan(self, group: int, types: Ints) -> Plan | None:
        """None if the types do not balance at the group's stations."""
        members, lines = self.groups[group], self.lines
        leg, kind = members.legs[types != CANCELLED], types[types != CANCELLED]
        node = np.r_[lines.lands[leg, kind], lines.leaves[leg, kind]]
        own = self._balance[node] == NONE
        nodes, place = np.unique(node[own], return_inverse=True)
        stock = np.cumsum(np.bincount(place, np.repeat([1, -1], len(leg))[own])).astype(np.int64)
        ring = lines.station[nodes] * len(self._count) + lines.type[nodes]
        if stock[np.diff(ring, append=-1) != 0].any():
            return None
        # Each ring ends at 0, so one running sum serves them all.
        starts = np.flatnonzero(np.diff(ring, prepend=-1))
        parked = np.zeros(len(self._count), np.int64)
        np.add.at(parked, lines.type[nodes[starts]], -np.minimum.reduceat(stock, starts))
        pairs = np.unique(
            lines.station[node] * self.purity.kinds + self.purity.kind[lines.type[node]]
        )
        station, seen = np.divmod(pairs, self.purity.kinds)
        at_hub = self.watched[station]
        links = self.links(group)[
            np.searchsorted(self.watched_by(group), station[at_hub]), seen[at_hub]
        ]
        support = float(self.purity.price[station[~self.hubs[station]]].sum())
        return Plan(
            group=group, legs=members.legs, types=types, parked=parked, links=links, support=support
        )

    def watched_by(self, group: int) -> Ints:
        """The group's hubs that have a limit or a price."""
        hubs = self.groups[group].hubs
        return hubs[self.watched[hubs]]

    def links(self, group: int) -> Ints:
        """By [watched hub, kind]."""
        return np.arange(*self._first_link[group : group + 2]).reshape(-1, self.purity.kinds)

    def add(self, plans: Iterable[Plan]) -> int:
        """How many were new."""
        before, model, lines = len(self.plans), self.model, self.lines
        columns = []
        for plan in plans:
            if (key := (plan.group, plan.types.tobytes())) in self._known:
                continue
            self._known.add(key)
            self.plans.append(plan)
            flown = plan.types != CANCELLED
            pairs = plan.legs[flown], plan.types[flown]
            z = model.add_columns([self.cost[pairs].sum() + plan.support], integer=True)
            nodes = self._balance[np.r_[lines.lands[pairs], lines.leaves[pairs]]]
            moves = np.repeat([1, -1], flown.sum())
            model.add_entries(nodes[nodes != NONE], z, moves[nodes != NONE])
            in_air = np.bincount(pairs[1], lines.airborne[pairs], len(self._count))
            model.add_entries(self._count, z, plan.parked + in_air)
            model.add_entries(np.append(self._link[plan.links], self.choice[plan.group]), z)
            for row, lost in self._cuts:
                model.add_entries(row, z, lost[pairs].sum())
            columns.append(z)
        self.z = np.concatenate([self.z, *columns])
        self.group = np.array([plan.group for plan in self.plans], np.int64)
        return len(self.plans) - before

    def add_cut(self, lost: Floats) -> None:
        """`lost` is by [leg, type]: the revenue in the costs, less the new estimate."""
        lost = _padded(lost)
        row = self.model.add_rows(1, upper=0)
        self.model.add_entries(row, self._shortfall, -1)
        self.model.add_entries(row, self.z, [lost[p.legs, p.types].sum() for p in self.plans])
        self._cuts.append((int(row[0]), lost))

    def leg_cost(self, duals: Floats) -> Floats:
        """By [leg, type], with the revenue of the cuts that bind."""
        return self.cost - sum(duals[row] * lost[:, :-1] for row, lost in self._cuts)

    def prices(self, duals: Floats) -> Prices:
        lines, aircraft = self.lines, -duals[self._count]
        node = np.where(self._balance == NONE, 0.0, duals[self._balance])
        moves = node[lines.leaves] - node[lines.lands] + lines.airborne * aircraft
        leg = _padded(self.leg_cost(duals) + moves)
        constant = duals[self._limit] @ self.purity.limit[self.watched]
        constant -= aircraft @ self.schedule.types.aircraft
        return Prices(leg=leg, aircraft=aircraft, link=-duals[self._link], constant=float(constant))

    def shares(self, values: Floats) -> Floats:
        """By [leg, type]. `values` may date from when there were fewer plans."""
        shares, z = _padded(np.zeros(self.cost.shape)), values[self.z[self.z < len(values)]]
        for used in np.flatnonzero(z > 1e-9):
            shares[self.plans[used].legs, self.plans[used].types] += z[used]
        return shares[:, :-1]

    def _add_hub_nodes(self) -> Ints:
        """The balance row of each node, or NONE away from the hubs."""
        lines, model = self.lines, self.model
        nodes = np.flatnonzero(self.hubs[lines.station])
        rows = np.full(len(lines.next), NONE)
        rows[nodes] = model.add_rows(len(nodes), 0, 0)
        ground, counted = model.add_columns(np.zeros(len(nodes))), lines.counted[nodes]
        model.add_entries(rows[lines.next[nodes]], ground, 1)
        model.add_entries(rows[nodes], ground, -1)
        model.add_entries(self._count[lines.type[nodes[counted]]], ground[counted])
        return rows

    def _add_hub_purity(self) -> tuple[Ints, Ints, Ints]:
        model, purity, kinds = self.model, self.purity, self.purity.kinds
        serves = np.full((len(self.hubs), kinds), NONE)
        columns = model.add_columns(purity.price[self.watched].repeat(kinds), integer=True)
        serves[self.watched] = columns.reshape(-1, kinds)
        limit = model.add_rows(int(self.watched.sum()), upper=purity.limit[self.watched])
        model.add_entries(limit[:, None], serves[self.watched])
        met = [self.watched_by(group) for group in range(len(self.groups))]
        linked = serves[np.concatenate(met)].ravel()
        link = model.add_rows(len(linked), upper=0)
        model.add_entries(link, linked, -1)
        return kinds * np.cumsum([0, *map(len, met)]), link, limit

    def _add_artificials(self) -> Ints:
        dear = _DEAR * (np.abs(_padded(self.cost)).max() + self.purity.price.max() + 1)
        unflown = self.model.add_columns([dear * len(group.legs) for group in self.groups])
        borrowed = self.model.add_columns(np.full(len(self._count), dear))
        self.model.add_entries(self.choice, unflown)
        self.model.add_entries(self._count, borrowed, -1)
        return np.concatenate([unflown, borrowed])


def _padded(by_pair: Floats) -> Floats:
    return np.column_stack([np.where(np.isfinite(by_pair), by_pair, 0.0), np.zeros(len(by_pair))])
