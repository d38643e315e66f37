"""The two ways to choose a fleeting: at given fares, or with the fares left free."""

import time
from dataclasses import replace

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fares.market import Market
from goaround.planning.fares.mix import Mix
from goaround.planning.fares.shares import Shares
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.schedule import Schedule
from goaround.planning.fleet.solve import Solution, best_fleeting
from goaround.planning.options import Say, silent
from goaround.planning.study import NoPlan
from goaround.solving.outcome import Stop

_MODEST = 1_000  # choices of leg and type. At given fares, plain branching is then the quicker
_BASELINE_GAP = 1e-4  # so that a loose baseline is not taken for a gain
_ROUND_GAP = 2e-3  # a round's fares are a guess, so its fleet need not be exact


def fleet_at(market: Market, fares: Floats, seconds: float, say: Say = silent) -> Solution:
    assignment, began = _at(market, fares, market.schedule), time.monotonic()
    found = _branch(assignment, seconds, _BASELINE_GAP) if _is_modest(assignment) else None
    left = seconds - (time.monotonic() - began)
    return found or best_fleeting(assignment, left, _BASELINE_GAP, say=say)


def refleet(market: Market, fares: Floats, fleeting: Ints, kept: Ints, seconds: float) -> Ints:
    """The `kept` legs keep their type. If time runs out first, so do all."""
    cost, legs = market.schedule.cost.copy(), market.schedule.legs
    cost[kept] = np.inf
    cost[kept, fleeting[kept]] = market.schedule.cost[kept, fleeting[kept]]
    optional = legs.optional.copy()
    optional[kept] = False
    held = replace(market.schedule, cost=cost, legs=replace(legs, optional=optional))
    assignment = _at(market, fares, held)
    if _is_modest(assignment):
        found = _branch(assignment, seconds, _ROUND_GAP)
        return found.fleeting if found else fleeting
    try:
        return best_fleeting(assignment, seconds, _ROUND_GAP, fleeting).fleeting
    except NoPlan:
        return fleeting


def direct(shares: Shares, start: Ints, seconds: float, gap: float, say: Say = silent) -> Solution:
    """The share program with the fleet free. Minus its `bound` is above every plan's profit."""
    return best_fleeting(shares.free_fleet(), seconds, gap, start, say)


def relaxed_bound(shares: Shares, seconds: float) -> float:
    """The same with fractions of aircraft, which is quick. Infinite if time runs out."""
    return -shares.free_fleet().model.solve(seconds, interior=True).bound


def _at(market: Market, fares: Floats, schedule: Schedule) -> Assignment:
    return Mix(market, fares, market.weights(fares)).free_fleet(schedule)


def _is_modest(assignment: Assignment) -> bool:
    return int(assignment.allowed.sum()) <= _MODEST


def _branch(assignment: Assignment, seconds: float, gap: float) -> Solution | None:
    outcome = assignment.model.solve_integer(seconds, gap=gap)
    if outcome.stop is Stop.INFEASIBLE:
        raise NoPlan(
            "the fleet cannot fly every mandatory leg; add aircraft, widen the legs' types or mark"
            " more legs as optional"
        )
    if not outcome.found:
        return None
    values, fleeting = outcome.values, assignment.fleeting(outcome.values)
    return Solution(
        values=values, fleeting=fleeting, objective=outcome.objective, bound=outcome.bound
    )
