"""A run as people read it: `result.json`, the headline, the notes and the plots."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from goaround.planning.arrays import NONE, Ints
from goaround.planning.cargo.outputs import compared
from goaround.planning.cargo.pipeline import FLAT, NEUTRAL, REPLAY, Run, named
from goaround.planning.charts import Bars, Chart, Histogram, Lines, Series
from goaround.planning.estimates import Estimate
from goaround.planning.study import Columns

_SHOWN = {"revenue": "revenue", "overtendered_kg": "overtendered kg", "unused_kg": "unused kg"}
_MOST_NAMED, _MOST_BARS = 5, 15


def result(run: Run, tables: Mapping[str, Columns]) -> dict[str, Any]:
    neutral, chosen, network = run.neutral, run.chosen, run.network
    earned, risk, bound = neutral.plan.earned, math.sqrt(chosen.risk), math.sqrt(chosen.bound)
    outside = (neutral.plan.revenue * neutral.plan.granted)[run.clusters.of_choice == NONE].sum()
    decided = Counter(tables["bids.csv"]["decision"].tolist())
    return {
        "kind": "cargo",
        "options": asdict(run.options),
        "size": {
            "flights": len(network.flights.ids),
            "itineraries": len(network.itineraries.unit),
            "bids": decided.total(),
            "forecasts": len(network.demand.ids) - decided.total(),
            "history_dates": len(network.history.dates),
        },
        "bids": {decision: decided[decision] for decision in ("full", "partial", "refused")},
        "revenue": run.audit.revenue,
        "risk": risk,
        "bound": bound,
        "gap": 1 - bound / risk if risk else 0.0,
        "risk_neutral": {
            "revenue": earned,
            "bound": neutral.bound,
            "gap": (neutral.bound - earned) / abs(neutral.bound) if neutral.bound else 0.0,
            "risk": math.sqrt(run.neutral_risk),
            "methods": neutral.revenues,
        },
        "clusters": {
            "count": len(run.searched),
            "proved": sum(each.plans[run.options.alpha].is_proved for each in run.searched),
            "revenue_outside": float(outside) / earned if earned else 0.0,
            "largest_repair": max((each.repair for each in run.searched), default=0.0),
        },
        "simulation": {
            kind: {
                "draws": len(samples[NEUTRAL]["revenue"]),
                "plans": {
                    plan: {
                        measure: {**own.as_json(), "change": change.as_json()}
                        for measure, (own, change) in compared(samples, plan).items()
                    }
                    for plan in samples
                },
            }
            for kind, samples in run.simulated.items()
        },
        "stage_seconds": run.seconds,
    }


def headline(run: Run, facts: Mapping[str, Any]) -> list[tuple[str, str]]:
    neutral, clusters = facts["risk_neutral"], facts["clusters"]
    kind, samples = next(iter(run.simulated.items()))
    simulated = compared(samples, named(run.options.alpha))
    how = "Replayed" if kind == REPLAY else "Simulated"
    is_bounded = math.isfinite(neutral["bound"])
    proof = f"within {neutral['gap']:.2%} of the best" if is_bounded else "with no bound in time"
    return [
        ("Bids", ", ".join(f"{count:,} {word}" for word, count in facts["bids"].items())),
        ("Planned revenue", f"{facts['revenue']:,.0f}"),
        ("Risk-neutral revenue", f"{neutral['revenue']:,.0f}, {proof}"),
        ("Risk", f"{facts['risk']:,.0f}, and no less than {facts['bound']:,.0f} in these clusters"),
        ("Risk-neutral risk", f"{neutral['risk']:,.0f}"),
        (
            "Clusters",
            f"{clusters['count']:,}; {clusters['revenue_outside']:.0%} of revenue outside",
        ),
        *((f"{how} {word}", _changed(*simulated[measure])) for measure, word in _SHOWN.items()),
    ]


def notes(run: Run, facts: Mapping[str, Any]) -> Iterator[str]:
    network, options, demand = run.network, run.options, run.network.demand
    if replay := facts["simulation"].get(REPLAY):
        yield (
            f"The replay is of the last {replay['draws']} dates of history, which the plan never "
            "saw. Changes are from the risk-neutral plan, with 95% intervals."
        )
    else:
        yield (
            "Under two dates of history were held out, so the simulation draws from the history "
            "that the plan was fitted to, which flatters it. Intervals are of 95%."
        )
    unit = "money times kg" if options.covariance == "absolute" else "money"
    yield (
        f"Risk is the root of the clusters' summed squared risks, in {unit}, on the dates that the "
        "plan was fitted to. Few dates make it look lower than it is."
    )
    samples = next(iter(run.simulated.values()))
    best = max(samples, key=lambda plan: samples[plan]["revenue"].mean())
    if samples[best]["revenue"].mean() > samples[named(options.alpha)]["revenue"].mean() + 0.005:
        yield f'Of the plans simulated, "{best}" earned most. Compare them in simulation.csv.'
    carried = np.isin(np.arange(len(demand.ids)), run.choices.unit)
    stuck = demand.is_bid.copy()
    stuck[run.choices.unit[_fits_alone(run)]] = False
    for among, what in ((stuck, "bids"), (~carried & ~demand.is_bid, "forecasts")):
        if names := [demand.ids[each] for each in np.flatnonzero(among)]:
            more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
            yield f"No itinerary can carry these {what}: {', '.join(names[:_MOST_NAMED])}{more}."
    if new := int(np.isnan(network.history.tendered).all(1).sum()):
        deviation = f"{options.deviation:.0%}"
        yield f"Bids and forecasts with no history, taken to deviate by {deviation}: {new:,}."
    if (repair := facts["clusters"]["largest_repair"]) > 1e-6:
        yield f"Gaps in history left covariances to repair. None moved by over {repair:.1%}."
    if options.baselines and FLAT not in run.plans:
        yield "The flat cut is not compared: it had no plan that met the floors in the time given."


def charts(run: Run, tables: Mapping[str, Columns]) -> Iterator[Chart]:
    frontier, names = tables["frontier.csv"], [f"{alpha:g}" for alpha in run.frontier]
    risk, revenue = frontier["risk"], frontier["planned_revenue"]
    curves = [
        Series("least risk, by alpha", risk[1:], revenue[1:], names=names),
        Series("bound", frontier["risk_bound"][1:], revenue[1:]),
        Series(NEUTRAL, risk[:1], revenue[:1]),
    ]
    yield Lines("Planned revenue against risk", "risk", "planned revenue", curves)
    changes = {
        kind: {plan: compared(samples, plan) for plan in samples if plan != NEUTRAL}
        for kind, samples in run.simulated.items()
    }
    for measure, word in _SHOWN.items():
        by_kind = {k: [each[measure][1] for each in own.values()] for k, own in changes.items()}
        yield Bars(
            f"Change in {word} from the risk-neutral plan",
            "%",
            list(run.plans)[1:],
            {kind: np.nan_to_num([100 * e.mean for e in own]) for kind, own in by_kind.items()},
            {kind: [100 * e.margin for e in own] for kind, own in by_kind.items()},
        )
    loads, bids = tables["flight_loads.csv"], tables["bids.csv"]
    room = np.maximum(run.network.flights.weight, 1) / 100
    buffers = {"plan": loads["buffer_kg"] / room, NEUTRAL: loads["risk_neutral_buffer_kg"] / room}
    yield Histogram("Buffer on each flight", "% of free weight", "flights", buffers)
    if len(largest := np.argsort(-bids["asked_kg"], kind="stable")[:_MOST_BARS]):
        kg = {"asked": "asked_kg", NEUTRAL: "risk_neutral_kg", "granted": "granted_kg"}
        series = {label: bids[column][largest] for label, column in kg.items()}
        yield Bars("The largest bids", "kg a shipment", list(bids["bid"][largest]), series)


def _fits_alone(run: Run) -> Ints:
    """The choices of which one piece fits the weight and volume of empty flights."""
    plan, flights = run.neutral.plan, run.network.flights
    room = np.concatenate([flights.weight, flights.volume, [np.inf]])
    too_big = plan.hold.use > room[plan.hold.row.clip(0, len(room) - 1)]
    return np.setdiff1d(np.arange(plan.size), plan.column[too_big])


def _changed(own: Estimate, change: Estimate) -> str:
    return f"{own.mean:,.0f}" + ("" if math.isnan(change.mean) else f" ({change.words('+.2%')})")
