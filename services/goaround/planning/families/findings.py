"""The figures of a two-stage plan, and what a reader must know about them."""

from typing import Any

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.estimates import Estimate, estimate
from goaround.planning.families.choice import Choice
from goaround.planning.families.outputs import GAINS
from goaround.planning.families.problem import Problem
from goaround.planning.families.running import gap_of
from goaround.planning.families.stages import families_of
from goaround.planning.families.valuation import Valuation, profits


def result_of(problem: Problem, choice: Choice, valued: Valuation) -> dict[str, Any]:
    search, schedule = choice.search, problem.schedule
    profit = float(problem.scenarios.weight @ profits(valued.planned))
    bound = min(search.bound, choice.whole_bound)
    ours, single = (families_of(schedule, f) for f in (valued.fleeting, choice.single.fleeting))
    return {
        "legs": len(schedule.legs.ids),
        "types": len(schedule.types.ids),
        "families": len(schedule.types.family_ids),
        "itineraries": len(problem.demand.ids),
        "scenarios": len(problem.scenarios),
        "profit": profit,
        "bound": _known(bound),
        "gap": _known(gap_of(profit, bound)),
        "relaxed": {
            "profit": _known(search.profit),
            "bound": _known(search.bound),
            "gap": _known(search.gap),
            "evaluations": choice.evaluations,
            "history": [[round(figure, 2) for figure in step] for step in search.history],
        },
        "method_profit": None if choice.fleeting is None else valued.method_profit,
        "single_stage": {"profit": -choice.single.objective, "gap": _known(choice.single.gap)},
        "legs_in_another_family": int((ours != single).sum()),
        "surrogate": choice.surrogate,
        "comparison": _comparison(problem, valued) if valued.policies else None,
        "planning_seconds": round(choice.seconds, 2),
        "valuation_seconds": round(valued.seconds, 2),
    }


def gains_of(result: dict[str, Any]) -> dict[str, Estimate]:
    gains = (result["comparison"] or {}).get("gains", {})
    return {name: Estimate(**gain) for name, gain in gains.items()}


def _comparison(problem: Problem, valued: Valuation) -> dict[str, Any]:
    judged, fresh = valued.judged_on, valued.judged_on is not problem.scenarios
    earned = {name: profits(flown) for name, flown in valued.policies.items()}

    def mean(values: Floats) -> dict[str, float]:
        return (estimate(values) if fresh else Estimate(float(judged.weight @ values), 0)).as_json()

    return {
        "fresh": fresh,
        "scenarios": len(judged),
        "profits": {name: mean(values) for name, values in earned.items()},
        "unproved": {
            name: _known(float(judged.weight @ [max(f.bound - f.profit, 0) for f in flown]))
            for name, flown in valued.policies.items()
        },
        "gains": {
            name: mean(earned[policy] - earned[base])
            for name, (_, policy, base) in GAINS.items()
            if policy in earned
        },
    }


def headline_of(result: dict[str, Any]) -> list[tuple[str, str]]:
    size = "{legs:,} legs, {types} types in {families} families, {scenarios:,} scenarios"
    lines = [
        ("Schedule", size.format(**result)),
        ("Profit in whole types", _against_bound(result)),
        ("In relaxed types", _against_bound(result["relaxed"])),
        ("Unlike the single-stage plan", f"{result['legs_in_another_family']:,} legs' families"),
    ]
    if comparison := result["comparison"]:
        expected = Estimate(**comparison["profits"]["two_stage"])
        if comparison["fresh"]:
            lines.append((f"On {comparison['scenarios']:,} fresh scenarios", expected.words()))
        for name, gain in gains_of(result).items():
            words = gain.words("+,.0f") if comparison["fresh"] else f"{gain.mean:+,.0f}"
            lines.append(
                (GAINS[name][0], f"{words} ({gain.mean / (abs(expected.mean) or 1):+.3%})")
            )
    times = "{planning_seconds:,.1f} to plan, {valuation_seconds:,.1f} to value"
    return [*lines, ("Seconds", times.format(**result))]


def notes_of(problem: Problem, result: dict[str, Any], target: float) -> list[str]:
    notes = ["The bound holds for the scenarios that were planned on. Swaps are taken to be free."]
    if (problem.scenarios.demand == problem.scenarios.demand[0]).all():
        notes.append("All scenarios are alike. Give demand a deviation, or add scenarios.csv.")
    if result["types"] == result["families"]:
        notes.append("Each family has one type, so nothing can be swapped. See types.csv.")
    gaps = [gap for gap in (result["gap"], result["relaxed"]["gap"]) if gap is not None]
    if result["method_profit"] is None:
        notes.append("The method ran out of time, so this is the single-stage plan.")
    elif result["method_profit"] < result["profit"]:
        notes.append("The single-stage families earn more than the method's, and were kept.")
    if min(gaps, default=np.inf) > target + 1e-7:
        notes.append("The gap that was asked for is not proved. More seconds may narrow it.")
    if comparison := result["comparison"]:
        unproved = list(comparison["unproved"].values())
        if None in unproved:
            notes.append("Some scenarios' types have no bound. Allow more valuation seconds.")
        elif max(unproved) >= 0.5:
            notes.append(
                f"Better types might add up to {max(unproved):,.0f} to a plan's mean in the"
                " comparison. The intervals leave that out."
            )
        if "foresight" not in comparison["profits"]:
            notes.append("Foresight was not valued. It needs more valuation seconds.")
    return notes


def _against_bound(figures: dict[str, Any]) -> str:
    if figures["profit"] is None:
        return "not known"
    if figures["bound"] is None:
        return f"{figures['profit']:,.0f}, with no bound"
    return "{profit:,.0f}, {gap:.3%} under the bound of {bound:,.0f}".format(**figures)


def _known(figure: float) -> float | None:
    return float(figure) if np.isfinite(figure) else None
