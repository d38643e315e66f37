"""The risk-neutral plan: the most revenue that the rows allow.

A small model is solved exactly. A larger one is solved as an LP and rounded, bids first.
"""

import time
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from goaround.domain.time import DAY
from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.cargo.hold import SLACK, load
from goaround.planning.cargo.model import Model, part_of
from goaround.planning.cargo.network import Network, totals
from goaround.planning.cargo.program import Program
from goaround.planning.options import Say
from goaround.planning.study import NoPlan
from goaround.solving.outcome import Stop

SMALL = 400  # choices
_SMALL_SECONDS, _GAP = 10.0, 1e-6
_FLOORS = "the tonnage floors cannot all be met; lower one, or allow its demand more itineraries"


@dataclass(frozen=True, slots=True)
class Neutral:
    plan: Model
    bound: float
    revenues: dict[str, float]  # of each method that gave a plan


def risk_neutral(
    empty: Model, days: Ints, window: int, seconds: float, pool: Executor, say: Say
) -> Neutral:
    """The better of the rolling horizon's plan and the whole model's, which gives the bound."""
    if not _can_reach_floors(empty):
        raise NoPlan(_FLOORS)
    whole = pool.submit(solve, empty, seconds)
    plans, bound, failure = {}, np.inf, NoPlan()
    if empty.size > SMALL and np.ptp(days) > window:
        try:
            plans["rolling horizon"] = roll(empty, days, window, seconds, say)
        except NoPlan as error:
            failure = error
    try:
        plans["whole model"], bound = whole.result()
    except NoPlan as error:
        failure = error
    if not plans:
        raise failure
    best = max(plans.values(), key=lambda plan: plan.earned)
    return Neutral(best, max(bound, best.earned), {k: plan.earned for k, plan in plans.items()})


def first_days(network: Network, unit: Ints) -> Ints:
    """For each of these units, the day of its earliest departure."""
    routes = network.itineraries
    first = np.full(len(network.demand.ids), np.iinfo(np.int64).max)
    np.minimum.at(first, routes.unit, network.flights.departure[routes.legs[routes.start[:-1]]])
    days: Ints = first[unit] // DAY
    return days


def roll(empty: Model, days: Ints, window: int, seconds: float, say: Say) -> Model:
    plan, dates = empty.copy(), np.unique(days)
    # A floor is met by all its days together, so every window sees all that counts towards it.
    floored = np.isin(empty.unit, empty.unit[_helps_floor(empty)])
    for day in dates:
        say(f"rolling horizon: day {day - dates[0] + 1} of {dates[-1] - dates[0] + 1}")
        seen = np.flatnonzero((days >= day) & ((days <= day + window) | floored))
        part = part_of(plan, seen)
        solved = solve(part.model, seconds)[0]
        is_last = day + window >= dates[-1]
        later = np.flatnonzero((days[seen] > day) & (not is_last))
        load(solved.hold, later, np.zeros(len(later), np.int64))
        plan.hold.pieces[part.columns] = solved.hold.pieces
        plan.hold.free[part.rows] = solved.hold.free
        if is_last:
            break
    return plan


def solve(empty: Model, seconds: float) -> tuple[Model, float]:
    """A plan, and a bound on the revenue of any."""
    deadline, program = time.monotonic() + seconds, Program(empty, -empty.revenue)
    relaxed = program.linear.solve(seconds)
    if not relaxed.optimal:
        raise _no_plan(relaxed.stop)
    plan, bound = _rounded(program, relaxed.values, deadline), -relaxed.objective
    is_legal = bool((plan.hold.free > -SLACK).all())
    if is_legal and empty.size > SMALL:
        return plan, bound
    left, program = deadline - time.monotonic(), Program(empty, -empty.revenue)
    exact = program.linear.solve_integer(
        min(left, _SMALL_SECONDS) if is_legal else left,
        gap=_GAP if empty.size <= SMALL else 0.01,
        start=program.start(plan) if is_legal else None,
    )
    if exact.found:
        return program.plan(exact), min(bound, -exact.bound)
    if is_legal:
        return plan, bound
    raise _no_plan(exact.stop)


def _rounded(program: Program, values: Floats, deadline: float) -> Model:
    """It may miss a floor. A ULD is coarse, so spot is planned again around the rounded bids."""
    plan, wish = program.model.copy(), values[: program.model.size]
    bids = np.flatnonzero(plan.is_bid)
    share = totals(plan.unit[bids], wish[bids] / plan.most[bids], plan.unit.max() + 1)
    whole = plan.whole_row != NONE
    for unit in sorted(np.unique(plan.unit[whole]), key=lambda unit: -share[unit]):
        own = np.flatnonzero(plan.unit == unit)
        if share[unit] >= 0.5 * len(np.unique(plan.whole_row[own])):
            _grant_whole(plan, own, wish)
    _load(plan, plan.is_bid & ~whole, wish, np.floor(wish + 1e-6))
    _load(plan, plan.is_bid & ~whole, wish, np.round(wish))
    if len(bids):
        program.linear.set_bounds(bids, plan.granted[bids], plan.granted[bids])
        again = program.linear.solve(deadline - time.monotonic())
        wish = again.values[: plan.size] if again.optimal else wish
    _load(plan, _helps_floor(plan) & ~whole, wish, np.ceil(wish - 1e-6))
    pays = ~whole & (plan.revenue > 0)
    _load(plan, pays, wish, np.floor(wish + 1e-6))
    _load(plan, pays, plan.revenue, np.ceil(wish - 1e-6))
    _load(plan, pays, plan.revenue, plan.most)
    for unit in np.setdiff1d(plan.unit[whole & (plan.revenue > 0)], plan.unit[plan.granted > 0]):
        _grant_whole(plan, np.flatnonzero(plan.unit == unit), plan.revenue)
    return plan


def _load(plan: Model, among: Mask, priority: Floats, wanted: Floats | Ints) -> None:
    short = np.flatnonzero(among & (wanted > plan.granted))
    short = short[np.argsort(-priority[short], kind="stable")]
    load(plan.hold, short, wanted[short].astype(np.int64))


def _grant_whole(plan: Model, own: Ints, priority: Floats) -> None:
    own = own[np.argsort(-priority[own], kind="stable")]
    load(plan.hold, own, plan.most[own])
    if (plan.hold.free[plan.whole_row[own]] > 0.5).any():
        load(plan.hold, own, np.zeros(len(own), np.int64))


def _helps_floor(model: Model) -> Mask:
    helps = totals(model.column, model.hold.use < 0, len(model.hold.pieces)) > 0
    return helps[: model.size]


def _can_reach_floors(model: Model) -> bool:
    """A window would not see a floor that nothing counts towards."""
    hold = model.hold
    return bool(np.isin(np.flatnonzero(hold.free < -SLACK), hold.row).all())


def _no_plan(stop: Stop) -> NoPlan:
    if stop is Stop.INFEASIBLE:
        return NoPlan(_FLOORS)
    if stop is Stop.TIME_LIMIT:
        return NoPlan("no risk-neutral plan was found in time; raise --solve-seconds")
    return NoPlan("the solver failed on this input; look for a weight or rate in the wrong unit")
