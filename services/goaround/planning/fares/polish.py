"""Improves a plan's fares by small steps, all at once, and scores each step with the mix.

The best fare often just fills a leg, where no change of one fare alone helps. So a step is the
mix LP with a column for each fare's relative change, to first order, within a limit that halves
whenever that fare turns back.
"""

import time

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.fares.market import Market
from goaround.planning.fares.mix import Mix, Plan, better, score, solved

_FIRST_LIMIT, _STEPS = 0.02, 25
_WORTH = 1e-6  # of revenue: a step that promises less is not taken


def polish(market: Market, plan: Plan, deadline: float) -> Plan:
    own, best = market.itineraries, plan
    limit, last = np.full(len(own.ids), _FIRST_LIMIT), np.zeros(len(own.ids))
    for _ in range(_STEPS):
        if time.monotonic() > deadline:
            break
        change, promised = _step(market, plan, limit)
        if promised <= _WORTH * plan.revenue:
            break
        fares = np.clip(plan.fares * (1 + change), own.lowest, own.highest)
        plan = score(market, plan.fleeting, fares)
        best = better(best, plan)
        limit, last = np.where(change * last < 0, limit / 2, limit), change
    return best


def _step(market: Market, plan: Plan, limit: Floats) -> tuple[Floats, float]:
    """Each fare's relative change, and the gain that they promise."""
    own, fares = market.itineraries, plan.fares
    weights = market.weights(fares) * market.considered(plan.fleeting)
    mix, elasticity = Mix(market, fares, weights), market.elasticity(fares)
    model, total = mix.model, 1 + market.in_segment(weights)
    down, up = (
        np.maximum(own.lowest / fares - 1, -limit),
        np.minimum(own.highest / fares - 1, limit),
    )
    change = model.add_columns(-fares * plan.carried, down, up)
    # The share by which each segment's total weight falls.
    fall = model.add_columns(np.zeros(len(market.segments.ids)), -np.inf)
    rows = model.add_rows(len(fall), 0, 0)
    model.add_entries(rows, fall, -1)
    model.add_entries(rows[own.segment], change, elasticity * weights / total)
    for family, moved in ((mix.flow, plan.recaptured), (mix.spill, plan.demand)):
        model.add_entries(family, change, elasticity * moved)
        model.add_entries(family, fall[own.segment], -moved)
    # Those who are turned away choose among the rest, so the fall is that of the rest.
    source, target = market.pairs
    accepted, odds = mix.acceptance * plan.turned, (weights / (total - weights))[source]
    model.add_entries(mix.flow[target], fall[own.segment[source]], -accepted * odds)
    model.add_entries(mix.flow[target], change[source], accepted * odds * elasticity[source])
    mix.capacity.fix(plan.fleeting)
    outcome = solved(model)
    return outcome.values[change], -outcome.objective - float((fares - own.cost) @ plan.carried)
