"""A group's cheapest plan: the single model on its legs, with prices in place of the hubs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from goaround.planning.arrays import NONE, Floats
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.purity.master import Master
from goaround.planning.fleet.purity.model import add_purity
from goaround.planning.fleet.purity.plans import Plan, Prices
from goaround.planning.fleet.schedule import CANCELLED, Legs
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Stop

_WHOLE = 1e-6


def one_type_plans(master: Master) -> Iterator[Plan]:
    """They are all the plans of a group with one choice."""
    for number, group in enumerate(master.groups):
        types = np.flatnonzero(master.allowed[group.legs].all(axis=0)).tolist()
        types += [CANCELLED] * bool(master.schedule.legs.optional[group.legs].all())
        for flown_by in types:
            if plan := master.plan(number, np.full(len(group.legs), flown_by)):
                yield plan


class Pricing:
    def __init__(self, master: Master, group: int) -> None:
        self._master, self._group, self._legs = master, group, master.groups[group].legs
        every, own, purity = master.schedule.legs, self._legs, master.purity
        legs = Legs(
            ids=[every.ids[leg] for leg in own],
            origin=every.origin[own],
            destination=every.destination[own],
            departure=every.departure[own],
            block=every.block[own],
            through=every.through[own],
            optional=every.optional[own],
        )
        schedule = replace(master.schedule, legs=legs, cost=master.cost[own])
        self._assignment = assignment = Assignment(LinearModel(), schedule, schedule.cost)
        serves = add_purity(assignment, purity, master.watched)
        self._serves_hubs = serves[master.watched_by(group)]
        self._whole = np.r_[assignment.x[assignment.allowed], serves[serves != NONE]]
        lines = assignment.timelines
        at_hub = master.hubs[lines.station]
        left_to_master = np.r_[assignment.balance[at_hub], assignment.count]
        assignment.model.set_row_bounds(left_to_master, -np.inf, np.inf)
        self._parking = lines.counted & ~at_hub

    def cheapest(self, prices: Prices, beat: float, seconds: float) -> tuple[Plan | None, float]:
        """A plan if one costs less than `beat`, and a proved bound on what any plan costs."""
        model = self._assignment.model
        self._charge(prices)
        outcome = model.solve(seconds)
        if not outcome.optimal:
            return None, np.inf if outcome.stop is Stop.INFEASIBLE else -np.inf
        if (relaxed := outcome.objective) >= beat:
            return None, relaxed
        if _fractional(outcome.values[self._whole]):
            outcome = model.solve_integer(seconds)
        if not outcome.found:
            return None, np.inf if outcome.stop is Stop.INFEASIBLE else relaxed
        plan = self._master.plan(self._group, self._assignment.fleeting(outcome.values))
        return plan if outcome.objective < beat else None, max(relaxed, outcome.bound)

    def _charge(self, prices: Prices) -> None:
        assignment, model = self._assignment, self._assignment.model
        by_choice, possible = np.zeros(assignment.choices.shape), assignment.choices != NONE
        np.add.at(by_choice, assignment.group, prices.leg[self._legs, :-1])
        model.set_costs(assignment.choices[possible], by_choice[possible])
        parked = assignment.timelines.type[self._parking]
        model.set_costs(assignment.ground[self._parking], prices.aircraft[parked])
        model.set_costs(self._serves_hubs, prices.link[self._master.links(self._group)].ravel())


def _fractional(values: Floats) -> bool:
    return bool((np.abs(values - values.round()) > _WHOLE).any())
