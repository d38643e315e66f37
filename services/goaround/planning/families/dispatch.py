"""Whole types for one known demand, and the check of what they earn."""

from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.families.problem import Problem
from goaround.planning.families.stages import families_of
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.audit import faults
from goaround.planning.fleet.passengers import add_passengers
from goaround.planning.fleet.schedule import CANCELLED, Schedule
from goaround.planning.fleet.solve import Solution, best_fleeting
from goaround.planning.options import Say, silent
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel

_SLACK = 1e-5  # passengers
_AMPLE = 3600.0  # seconds for an LP of passengers alone, without which there is no profit to tell


@dataclass(frozen=True, slots=True)
class Flown:
    fleeting: Ints
    passengers: Floats  # by itinerary
    profit: float
    bound: float  # on what the best choice of types would earn


def best_types(
    problem: Problem,
    wanted: Floats,
    seconds: float,
    gap: float,
    start: Ints | None = None,
    say: Say = silent,
) -> Solution:
    """The single-stage model."""
    types = Assignment(LinearModel(), problem.schedule, problem.schedule.cost)
    known = replace(problem.demand, mean=wanted, deviation=np.zeros(len(wanted)))
    return best_fleeting(types, seconds, gap, start, say, add_passengers(types, known).cuts)


def frozen(problem: Problem, wanted: Floats, fleeting: Ints) -> Flown:
    """Only the passengers are chosen."""
    schedule, model = problem.schedule, LinearModel()
    types = Assignment(model, schedule, _only(schedule, _pairs(schedule, fleeting)).cost)
    sold = problem.add_sales(types, wanted)
    outcome = model.solve(_AMPLE)
    passengers = outcome.values[sold] if outcome.optimal else np.full(len(sold), np.nan)
    if found := scenario_faults(problem, wanted, fleeting, passengers):
        raise RuntimeError(f"a scenario's plan fails its check: {found[0]}")
    cost = schedule.cost[_pairs(schedule, fleeting)].sum()
    profit = float(problem.demand.fare @ passengers - cost)
    return Flown(fleeting, passengers, profit, profit)


def swapped(problem: Problem, wanted: Floats, start: Ints, seconds: float, gap: float) -> Flown:
    """Each leg keeps the family that it has in `start`."""
    schedule, families = problem.schedule, families_of(problem.schedule, start)
    within = _only(schedule, schedule.types.family == families[:, None])
    flown = replanned(replace(problem, schedule=within), wanted, start, seconds, gap)
    if not np.array_equal(families_of(schedule, flown.fleeting), families):
        raise RuntimeError("a scenario's plan fails its check: a leg has left its family")
    return flown


def replanned(problem: Problem, wanted: Floats, start: Ints, seconds: float, gap: float) -> Flown:
    try:
        solution = best_types(problem, wanted, seconds, gap, start)
    except NoPlan:  # for lack of time, since `start` can be flown
        return replace(frozen(problem, wanted, start), bound=np.inf)
    return replace(frozen(problem, wanted, solution.fleeting), bound=-solution.bound)


def scenario_faults(
    problem: Problem, wanted: Floats, fleeting: Ints, passengers: Floats
) -> list[str]:
    schedule = problem.schedule
    full = problem.by_leg(passengers) > seats_of(schedule, fleeting) + _SLACK
    unasked = ~((passengers >= -_SLACK) & (passengers <= wanted + _SLACK))
    return [
        *faults(schedule, fleeting),
        *(f"{schedule.legs.ids[int(leg)]} is over its seats" for leg in np.flatnonzero(full)),
        *(f"{problem.demand.ids[int(at)]} is outside its demand" for at in np.flatnonzero(unasked)),
    ]


def seats_of(schedule: Schedule, fleeting: Ints) -> Ints:
    return np.where(fleeting == CANCELLED, 0, schedule.types.seats[fleeting])


def _pairs(schedule: Schedule, fleeting: Ints) -> Mask:
    return np.asarray(fleeting[:, None] == np.arange(len(schedule.types.ids)))


def _only(schedule: Schedule, pairs: Mask) -> Schedule:
    """The first stage has settled which of the optional legs fly."""
    legs = replace(schedule.legs, optional=pairs.sum(axis=1) == 0)
    return replace(schedule, legs=legs, cost=np.where(pairs, schedule.cost, np.inf))
