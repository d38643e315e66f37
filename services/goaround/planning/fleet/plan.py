"""`goaround plan fleet`: a type for each leg, its profit, and a bound on any other's."""

import time
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from goaround.planning.fleet.evaluation import Evaluation, evaluate
from goaround.planning.fleet.findings import headline_of, notes_of
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.input_tables import input_tables
from goaround.planning.fleet.options import FleetOptions
from goaround.planning.fleet.outputs import charts_of, figures_of, tables_of
from goaround.planning.fleet.purity.rules import Purity, purity_for
from goaround.planning.fleet.reader import FleetInput, read_fleet
from goaround.planning.fleet.search import Found, Search
from goaround.planning.fleet.solve import gap_of
from goaround.planning.options import Example, Say, Source, silent
from goaround.planning.study import NoPlan, Study

SIZES = {"small": (120, 4, 2), "full": (4182, 7, 7)}  # legs, types and families
_PURE_TIME = 0.7  # the rest is for the plan without purity


def plan_fleet(source: Source, options: FleetOptions | None = None, say: Say = silent) -> Study:
    """Raises InputError, BadOption or NoPlan."""
    options, began = options or FleetOptions(), time.monotonic()
    given = _input(source, options, say)
    schedule, demand, purity = given.schedule, given.demand, _purity(given, options)
    search = Search(schedule, demand, purity, given.hubs, options, say)
    deadline = time.monotonic() + options.time_limit
    found = search.run(options.time_limit * (_PURE_TIME if purity else 1))
    say("checking the fleeting, and selling its seats")
    plan = evaluate(schedule, demand, purity, found.fleeting, options.load_factor)
    bound = _bound(found, plan)
    result: dict[str, Any] = {
        "kind": "fleet",
        "options": asdict(options),
        "method": found.method,
        "profit": plan.profit,
        "bound": bound,
        "gap": None if bound is None else gap_of(-plan.profit, -bound),
        **figures_of(schedule, demand, plan),
        "purity": _price_of_purity(search, plan, deadline - time.monotonic()) if purity else None,
    }
    tables = tables_of(schedule, demand, purity, plan)
    return Study(
        title="Fleet assignment",
        result=result | {"seconds": round(time.monotonic() - began, 2)},
        tables=tables,
        headline=headline_of(result),
        notes=notes_of(result, demand, options),
        charts=charts_of(tables),
        example=partial(input_tables, schedule, demand) if isinstance(source, Example) else None,
    )


def _input(source: Source, options: FleetOptions, say: Say) -> FleetInput:
    if not isinstance(source, Example):
        say("reading the schedule")
        return read_fleet(Path(source))
    say("making the example")
    schedule, demand = generate(*SIZES[source.size], seed=options.seed)
    none = np.zeros(len(schedule.stations), np.int64)
    return FleetInput(
        schedule=schedule,
        demand=demand,
        most_types=none,
        pair_price=none.astype(float),
        hubs=none > 0,
    )


def _purity(given: FleetInput, options: FleetOptions) -> Purity | None:
    limits = {at: most for at, most in enumerate(given.most_types.tolist()) if most}
    prices = {at: price for at, price in enumerate(given.pair_price.tolist()) if price}
    by_family = options.purity_by == "family"
    return purity_for(given.schedule, limits, prices, options.purity, options.pair_price, by_family)


def _bound(found: Found, plan: Evaluation) -> float | None:
    """A bound under the plan by more than the solver's rounding would be no bound."""
    slack = 1e-6 * (plan.revenue + plan.costs.sum()) + 1e-6
    return max(found.bound, plan.profit) if plan.profit - slack <= found.bound < np.inf else None


def _price_of_purity(search: Search, plan: Evaluation, seconds: float) -> dict[str, Any]:
    """Flying profit, before the stations' prices, against that of a plan that is free of purity."""
    search.say("planning without purity, to see what it costs")
    free = replace(search, purity=None, options=replace(search.options, method="auto"))
    try:
        found = free.run(seconds, plan.fleeting)
    except NoPlan:  # in the time left
        found = Found(plan.fleeting, np.inf, "single")
    other = evaluate(free.schedule, free.demand, None, found.fleeting, free.options.load_factor)
    flying, bound = plan.profit + plan.station_cost, _bound(found, other)
    other = other if other.profit > flying else replace(plan, station_cost=0.0)
    without = figures_of(free.schedule, free.demand, other)
    return {
        "profit_without": other.profit,
        "profit_given_up": other.profit - flying,
        "most_given_up": None if bound is None else max(bound, other.profit) - flying,
        **{f"{name}_without": without[name] for name in ("type_station_pairs", "lonely_pairs")},
    }
