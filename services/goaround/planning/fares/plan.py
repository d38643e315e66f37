"""`goaround plan fares`: which flights to fly, with which type, and at what fares."""

import math
import time
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from goaround.planning.fares.example import example, input_tables
from goaround.planning.fares.market import Market
from goaround.planning.fares.mix import Plan
from goaround.planning.fares.optimise import Findings, optimise
from goaround.planning.fares.options import FaresOptions
from goaround.planning.fares.outputs import charts_of, on_bound, tables_of
from goaround.planning.fares.reader import read_market
from goaround.planning.fleet.schedule import CANCELLED
from goaround.planning.options import Example, Say, Source, silent
from goaround.planning.study import Study

_LOOSE = 1e-3  # a gap of the baseline that could pass for a gain


def plan_fares(source: Source, options: FaresOptions | None = None, say: Say = silent) -> Study:
    """Raises InputError or NoPlan."""
    options, began = options or FaresOptions(), time.monotonic()
    if isinstance(source, Example):
        say("making the example")
        market = example(source.size, options.seed, options.fare_range)
    else:
        say("reading the schedule and its market")
        market = read_market(Path(source), options.fare_range)
    market = replace(market, drop_cancelled=options.drop_cancelled)
    found = optimise(market, options, say)
    seconds = time.monotonic() - began
    result = _result(market, found, options) | {"seconds": round(seconds, 2)}
    return Study(
        title="Schedule, fleet and fares",
        result=result,
        tables=tables_of(market, found),
        headline=_headline(result),
        notes=_notes(result, options),
        charts=charts_of(market, found, seconds),
        example=partial(input_tables, market) if isinstance(source, Example) else None,
    )


def _result(market: Market, found: Findings, options: FaresOptions) -> dict[str, Any]:
    plan, is_bounded = found.best.plan, math.isfinite(found.bound)
    held = zip(market.itineraries.ids, on_bound(market, plan), strict=True)
    return {
        "kind": "fares",
        "options": asdict(options),
        **_figures(plan),
        "bound": found.bound if is_bounded else None,
        "gap": found.gap if is_bounded else None,
        "found_by": found.found_by,
        "seconds_to_best": round(found.history[-1][0], 2),
        "rounds": found.rounds,
        "today": _figures(found.today) | {"gap": found.today_gap},
        "sequential": _figures(found.sequential),
        "direct": found.direct and _figures(found.direct),
        "repricing_gain": found.sequential.profit - found.today.profit,
        "integration_gain": plan.profit - found.sequential.profit,
        "legs": len(plan.fleeting),
        "stations": len(market.schedule.stations),
        "types": len(market.schedule.types.ids),
        "itineraries": len(plan.fares),
        "legs_changed": int((plan.fleeting != found.sequential.fleeting).sum()),
        "fares_on_a_bound": [name for name, bound in held if bound],
    }


def _figures(plan: Plan) -> dict[str, Any]:
    return {
        "profit": plan.profit,
        "revenue": plan.revenue,
        "cost": plan.cost,
        "passengers": float(plan.carried.sum()),
        "cancelled": int((plan.fleeting == CANCELLED).sum()),
    }


def _headline(result: dict[str, Any]) -> list[tuple[str, str]]:
    def gain(name: str, over: str) -> str:
        base = abs(result[over]["profit"])
        return f"{result[name]:+,.0f}" + (f" ({result[name] / base:+.2%})" if base else "")

    bound = "none in time" if result["bound"] is None else "{bound:,.0f} (gap {gap:.2%})"
    return [
        ("Network", "{legs:,} legs, {types} types, {itineraries:,} itineraries".format(**result)),
        ("Profit at today's fares", f"{result['today']['profit']:,.0f}"),
        ("Gain from repricing that fleet", gain("repricing_gain", "today")),
        ("Gain from planning both together", gain("integration_gain", "sequential")),
        ("Profit", f"{result['profit']:,.0f}"),
        ("Bound", bound.format(**result)),
        ("Revenue and cost", "{revenue:,.0f} and {cost:,.0f}".format(**result)),
        (
            "Legs",
            "{cancelled:,} cancelled, {legs_changed:,} unlike the sequential".format(**result),
        ),
    ]


def _notes(result: dict[str, Any], options: FaresOptions) -> list[str]:
    notes = [
        "Demand is certain and rivals keep their fares. The gain from repricing rests on the price"
        " coefficients, and is large whenever they say that today's fares are wrong."
    ]
    if held := len(result["fares_on_a_bound"]):
        notes.append(
            f"Fares that sit on a bound, which then limits the gain: {held:,}. See prices.csv."
        )
    if result["today"]["gap"] > _LOOSE:
        notes.append(
            f"The fleet at today's fares is only proved within {result['today']['gap']:.2%} of the"
            " best, so part of the gain from planning together may be its shortfall. Allow more"
            " seconds."
        )
    if result["gap"] is not None and result["gap"] > options.gap:
        notes.append("No plan earns more than the bound, but none need reach it.")
    return notes
