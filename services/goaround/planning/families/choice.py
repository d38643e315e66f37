"""The first stage: a single-stage plan to start from, a bound, and the chosen method."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.charts import Chart
from goaround.planning.families.benders import Oracle, benders, oracle_of, try_plan
from goaround.planning.families.dispatch import best_types
from goaround.planning.families.extensive import extensive
from goaround.planning.families.master import Master
from goaround.planning.families.options import SURROGATES, FamiliesOptions
from goaround.planning.families.problem import Problem
from goaround.planning.families.recourse import Recourse
from goaround.planning.families.running import Clock, OutOfTime, Search
from goaround.planning.families.surrogate.method import surrogate
from goaround.planning.families.surrogate.polytope import Empty
from goaround.planning.fleet.solve import Solution
from goaround.planning.options import BadOption, Say

_MOST_EXTENSIVE, _MOST_SURROGATE = 200_000, 1_000  # choices of a type in all; of a family
_FIRST_SHARE = 0.7  # of the time, at most, for the single-stage plan


@dataclass(slots=True)
class Choice:
    single: Solution  # the best fleeting for the mean demand
    single_seconds: float
    search: Search
    fleeting: Ints | None = None  # in the method's families, if it came to an end
    whole_bound: float = np.inf  # one that holds only for whole types
    evaluations: int = 0
    seconds: float = 0.0
    surrogate: dict[str, Any] | None = None
    charts: list[Chart] = field(default_factory=list)


def check_size(problem: Problem, method: str) -> None:
    schedule = problem.schedule
    types = int(schedule.legal.sum()) * len(problem.scenarios)
    families = len(schedule.legs.ids) * len(schedule.types.family_ids)
    if method.startswith("extensive") and types > _MOST_EXTENSIVE:
        size = f"{_MOST_EXTENSIVE:,} of legs x types x scenarios, not {types:,}"
        raise BadOption("method", f"{method} takes at most {size}; use benders")
    if method in SURROGATES and families > _MOST_SURROGATE:
        size = f"{_MOST_SURROGATE:,} of legs x families, not {families:,}"
        raise BadOption("method", f"{method} takes at most {size}; use benders")


def choose(problem: Problem, options: FamiliesOptions, seconds: float, say: Say) -> Choice:
    clock, method, gap = Clock(seconds), options.method, options.gap
    with_mean = method != "plain-benders"
    master = Master(problem, with_mean=with_mean, whole_mean=True)
    say("planning for the mean demand, and bounding the expected profit")
    with ThreadPoolExecutor(1) as pool:
        beside = pool.submit(_open, master, clock, gap, method == "benders")
        mean = problem.scenarios.mean
        single = best_types(problem, mean, seconds * _FIRST_SHARE, gap / 4, say=say)
        choice = Choice(single, clock.spent, Search(clock, gap, single.fleeting, say))
        bound, proposed = beside.result()
    search, recourse = choice.search, Recourse(problem, clock)
    search.prove(bound)
    with suppress(OutOfTime):
        say(f"solving {len(problem.scenarios):,} scenarios with relaxed types")
        for fleeting in (proposed, single.fleeting):
            if fleeting is not None:
                try_plan(master, oracle_of(recourse), search, fleeting)
        _run(choice, master, recourse, options)
    if method.endswith("benders"):
        choice.fleeting = search.fleeting
    choice.evaluations, choice.seconds = recourse.evaluations, clock.spent
    return choice


def _open(master: Master, clock: Clock, gap: float, proposes: bool) -> tuple[float, Ints | None]:
    """The bound before any cut, and a plan that knows what demand's spread will spill."""
    if master.mean:
        with suppress(OutOfTime):
            relaxed = master.relax(clock.left * _FIRST_SHARE)
            proposed = master.rounded(relaxed, clock.left / 2, gap / 4) if proposes else None
            return -relaxed.objective, proposed
    return np.inf, None


def _run(choice: Choice, master: Master, recourse: Recourse, options: FamiliesOptions) -> None:
    search, method = choice.search, options.method
    oracle: Oracle = oracle_of(recourse)
    if method.endswith("benders"):
        benders(master, oracle, search)
        return
    if method in SURROGATES:
        rng = np.random.default_rng([options.seed, 4])
        try:
            fitted = surrogate(recourse, search, rng, method == "concave", options.islands)
        except Empty:
            raise BadOption("islands", "leaves no plan for this schedule; drop it") from None
        choice.fleeting, choice.surrogate = fitted.fleeting, fitted.figures
        choice.charts = fitted.charts
    else:
        search.say("solving all scenarios in one model")
        whole, seconds = method == "extensive", search.clock.left * 0.9
        choice.fleeting, choice.whole_bound = extensive(master.problem, whole, seconds, options.gap)
        search.prove(np.inf if whole else choice.whole_bound)
    try_plan(master, oracle, search, choice.fleeting)
