"""Whom to carry at given fares: the passenger mix, with spill and recapture.

    stayed[i]  carried on their first choice       turned[i,j]  offered j in place of i

    max  sum (fare[i] - cost[i]) carried[i]
    (flow)   carried[i] = stayed[i] + sum_j accept[j,i] turned[j,i]
    (spill)  stayed[i] + sum_j turned[i,j] <= demand[i]

With a given fleeting it is an LP, which scores every plan. With the fleet free it is a MIP.
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fares.capacity import Capacity, Closures
from goaround.planning.fares.market import Market
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.schedule import CANCELLED, Schedule
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome

_LP_SECONDS = 600  # a plan has no profit until it is scored, so the time limit does not cut this
_NUISANCE = 1e-6  # of turning a passenger away, so that none is turned for nothing


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    fleeting: Ints
    fares: Floats
    demand: Floats
    turned: Floats  # by pair
    lost: Floats  # refused, with no offer
    spill: Floats  # those lost and those turned
    recaptured: Floats  # from other itineraries
    carried: Floats
    revenue: float
    cost: float

    @property
    def profit(self) -> float:
        return self.revenue - self.cost


class Mix:
    def __init__(self, market: Market, fares: Floats, weights: Floats) -> None:
        self.market, self.model = market, LinearModel()
        self.demand, self.acceptance = market.demand(weights), market.acceptance(weights)
        self.carried = self.model.add_columns(market.itineraries.cost - fares)
        self.turned = self.model.add_columns(np.full(len(self.acceptance), _NUISANCE))
        self.stayed = self.model.add_columns(np.zeros(len(fares)))
        self.flow, self.spill = self._flow(), self._spill()
        self.capacity = Capacity(self.model, market, self.carried)

    def recaptured(self, turned: Floats) -> Floats:
        accepted = self.acceptance * turned
        return np.bincount(self.market.pairs[1], accepted, len(self.demand)).astype(float)

    def free_fleet(self, schedule: Schedule) -> Assignment:
        assignment = self.capacity.choose(schedule)
        closures = Closures(self.market, assignment)
        closures.add(-self.demand, 0 * self.demand, (self.stayed, 1))
        return assignment

    def _flow(self) -> Ints:
        rows = self.model.add_rows(len(self.demand), 0, 0)
        self.model.add_entries(rows, [self.carried, self.stayed], [[1], [-1]])
        self.model.add_entries(rows[self.market.pairs[1]], self.turned, -self.acceptance)
        return rows

    def _spill(self) -> Ints:
        rows = self.model.add_rows(len(self.demand), upper=self.demand)
        self.model.add_entries(rows, self.stayed)
        self.model.add_entries(rows[self.market.pairs[0]], self.turned)
        return rows


def score(market: Market, fleeting: Ints, fares: Floats) -> Plan:
    mix = Mix(market, fares, market.weights(fares) * market.considered(fleeting))
    mix.capacity.fix(fleeting)
    values = np.maximum(solved(mix.model).values, 0)
    carried, turned = values[mix.carried], values[mix.turned]
    spill = np.maximum(mix.demand - values[mix.stayed], 0)
    return Plan(
        fleeting=fleeting,
        fares=fares,
        demand=mix.demand,
        turned=turned,
        lost=np.maximum(spill - np.bincount(market.pairs[0], turned, len(fares)), 0),
        spill=spill,
        recaptured=mix.recaptured(turned),
        carried=carried,
        revenue=float(fares @ carried),
        cost=float(leg_costs(market, fleeting).sum() + market.itineraries.cost @ carried),
    )


def leg_costs(market: Market, fleeting: Ints) -> Floats:
    cost = market.schedule.cost[np.arange(len(fleeting)), fleeting]
    return np.where(fleeting == CANCELLED, 0.0, cost)


def solved(model: LinearModel) -> Outcome:
    """For an LP that always has an optimum, since it may carry nobody."""
    outcome = model.solve(_LP_SECONDS)
    if not outcome.optimal:
        raise NoPlan("the solver failed to price a fleet; look for extreme fares or coefficients")
    return outcome


def better(first: Plan, second: Plan) -> Plan:
    return second if second.profit > first.profit else first
