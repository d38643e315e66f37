"""Works a plan's profit out again, passenger by passenger. It shares no step with the models."""

import math
from collections import Counter, defaultdict

from goaround.planning.arrays import NONE
from goaround.planning.fares.market import Market
from goaround.planning.fares.mix import Plan
from goaround.planning.fleet import audit
from goaround.planning.fleet.schedule import CANCELLED

_SLACK = 1e-4  # passengers


def faults(market: Market, plan: Plan) -> list[str]:
    """Empty if the fleeting can be flown, and its fares and refusals earn the stated profit."""
    own, fleeting = market.itineraries, plan.fleeting.tolist()
    found = audit.faults(market.schedule, plan.fleeting)
    routes = [[leg for leg in row if leg != NONE] for row in own.legs.tolist()]
    carried = _carried(market, plan, routes, found)
    profit = -sum(market.schedule.cost[at, t] for at, t in enumerate(fleeting) if t != CANCELLED)
    loads: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for at, passengers in enumerate(carried):
        if not own.lowest[at] * (1 - 1e-9) <= plan.fares[at] <= own.highest[at] * (1 + 1e-9):
            found.append(f"the fare of {own.ids[at]} is out of bounds")
        profit += (plan.fares[at] - own.cost[at]) * passengers
        for leg in routes[at]:
            loads[leg].update({market.segments.cabin[own.segment[at]]: passengers})
    for leg, load in loads.items():
        kind = fleeting[leg]
        seats = 0 if kind == CANCELLED else market.schedule.types.seats[kind]
        crowded = any(n > market.cabins.seats[kind, cabin] + _SLACK for cabin, n in load.items())
        if crowded or load.total() > seats + _SLACK:
            found.append(f"{market.schedule.legs.ids[leg]} has more passengers than seats")
    if abs(profit - plan.profit) > 0.01 + 1e-7 * plan.revenue:
        found.append(f"the profit is {profit:,.2f}, not {plan.profit:,.2f}")
    return found


def _carried(market: Market, plan: Plan, routes: list[list[int]], found: list[str]) -> list[float]:
    own, segment = market.itineraries, market.itineraries.segment.tolist()
    weights, totals = [], [1.0] * len(market.segments.ids)
    for at, route in enumerate(routes):
        is_gone = market.drop_cancelled and any(plan.fleeting[leg] == CANCELLED for leg in route)
        weights.append(0.0 if is_gone else _weight(market, at, float(plan.fares[at])))
        totals[segment[at]] += weights[at]
    left = [
        market.segments.demand[s] * weight / totals[s] - lost
        for s, weight, lost in zip(segment, weights, plan.lost, strict=True)
    ]
    won = [0.0] * len(left)
    for source, target, turned in zip(*market.pairs, plan.turned, strict=True):
        left[source] -= turned
        won[target] += turned * weights[target] / (totals[segment[source]] - weights[source])
    found += [f"{own.ids[at]} refuses more than ask" for at, n in enumerate(left) if n < -_SLACK]
    return [stayed + came for stayed, came in zip(left, won, strict=True)]


def _weight(market: Market, at: int, fare: float) -> float:
    own = market.itineraries
    cabin = market.segments.cabin[own.segment[at]]
    sensitivity = market.cabins.sensitivity[cabin]
    if market.cabins.log[cabin]:
        return float(own.weight[at] * (own.fare[at] / fare) ** sensitivity)
    return float(own.weight[at] * math.exp(sensitivity * (own.fare[at] - fare)))
