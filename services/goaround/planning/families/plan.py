"""`goaround plan families`: a crew family for each leg now, and its type once demand is known."""

import time
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import numpy as np

from goaround.planning.families.choice import check_size, choose
from goaround.planning.families.findings import gains_of, headline_of, notes_of, result_of
from goaround.planning.families.options import FamiliesOptions
from goaround.planning.families.outputs import charts_of, tables_of
from goaround.planning.families.pilot import PILOT, scenarios_needed
from goaround.planning.families.problem import Problem
from goaround.planning.families.reader import read_families
from goaround.planning.families.running import Clock
from goaround.planning.families.scenarios import Scenarios, draw
from goaround.planning.families.valuation import value
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.input_tables import input_tables
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.planning.options import BadOption, Example, Say, Source, silent
from goaround.planning.study import Study

_EXAMPLES = {
    "small": partial(generate, 24, 4, 2, deviation=0.25),
    "full": partial(generate, 2358, 7, 4, weekly=True, hubs=6, stations=50, deviation=0.05),
}
_SCENARIOS = 40
_MOST_CHOICES = 5_000_000  # columns of all the scenarios' LPs, which stay in memory
_LEGS_A_SECOND, _LEAST_SECONDS = 20, 60
_FRESH_LEGS, _FEWEST_FRESH, _MOST_FRESH = 20_000, 10, 40


def plan_families(
    source: Source, options: FamiliesOptions | None = None, say: Say = silent
) -> Study:
    """Raises InputError, BadOption or NoPlan."""
    options = options or FamiliesOptions()
    if isinstance(source, Example):
        say("making the example")
        schedule, demand = _EXAMPLES[source.size](seed=options.seed)
        study = study_of(schedule, demand, None, options, say)
        return replace(study, example=partial(input_tables, schedule, demand))
    say("reading the schedule")
    fleet, demand, own = read_families(Path(source))
    study = study_of(fleet.schedule, demand, own, options, say)
    if fleet.most_types.any() or fleet.pair_price.any():
        unused = "The limits and prices of stations.csv are not applied by this model."
        return replace(study, notes=[*study.notes, unused])
    return study


def study_of(
    schedule: Schedule,
    demand: Demand,
    own: Scenarios | None,
    options: FamiliesOptions,
    say: Say = silent,
) -> Study:
    began, legs = time.monotonic(), len(schedule.legs.ids)
    by_size = max(legs / _LEGS_A_SECOND, _LEAST_SECONDS)
    seconds = options.time_limit or by_size
    if own is None:
        scenarios, fresh = _drawn(schedule, demand, options, seconds, say)
    else:
        for name in ("scenarios", "error", "correlation", "fresh"):
            if getattr(options, name):
                raise BadOption(name, "is for drawn scenarios; drop it, or remove scenarios.csv")
        scenarios, fresh = own, None
    if (size := len(scenarios) * (schedule.cost.size + len(demand.ids))) > _MOST_CHOICES:
        most = len(scenarios) * _MOST_CHOICES // size
        raise BadOption("scenarios", f"must be at most {most:,} for a schedule of this size")
    problem = Problem(schedule, demand, scenarios, tight=options.method != "plain-benders")
    check_size(problem, options.method)
    choice = choose(problem, options, seconds, say)
    valued = value(problem, choice, fresh, options.valuation_seconds or by_size, options.gap, say)
    result = {"kind": "families", "options": asdict(options), "method": options.method}
    figures = result | result_of(problem, choice, valued)
    return Study(
        title="Crew families under uncertain demand",
        result=figures | {"seconds": round(time.monotonic() - began, 2)},
        tables=tables_of(problem, choice, valued),
        headline=headline_of(figures),
        notes=notes_of(problem, figures, options.gap),
        charts=charts_of(problem, choice, valued, gains_of(figures)),
    )


def _drawn(
    schedule: Schedule, demand: Demand, options: FamiliesOptions, seconds: float, say: Say
) -> tuple[Scenarios, Scenarios]:
    """Those to plan on, and fresh ones. Each set has a stream of its own."""

    def sample(count: int, stream: int, mirrored: bool = False) -> Scenarios:
        rng = np.random.default_rng([options.seed, stream])
        return draw(demand, count, rng, options.correlation, mirrored=mirrored)

    count, fresh = options.scenarios or _SCENARIOS, options.fresh
    if options.error is not None:
        say("finding how many scenarios are needed")
        pilot = Problem(schedule, demand, sample(PILOT, 3))
        count = scenarios_needed(pilot, options.error, Clock(seconds))
    if fresh is None:
        fresh = min(max(_FRESH_LEGS // len(schedule.legs.ids), _FEWEST_FRESH), _MOST_FRESH)
    return sample(count, 1, mirrored=True), sample(fresh, 2)
