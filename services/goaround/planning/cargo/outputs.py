"""A run's tables."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.cargo.audit import Audit
from goaround.planning.cargo.model import Model
from goaround.planning.cargo.network import totals
from goaround.planning.cargo.pipeline import FLAT, NEUTRAL, Run, Samples
from goaround.planning.estimates import Estimate, estimate, gain
from goaround.planning.study import Columns

Compared = dict[str, tuple[Estimate, Estimate]]  # by measure: its mean, and change from neutral


def tables(run: Run) -> dict[str, Columns]:
    is_bid = run.network.demand.is_bid
    # It may well earn more than the least risky plan, so a planner must be able to take it.
    flat = _allocation(run, run.plans[FLAT], run.flat_audit) if run.flat_audit else {}
    return {
        "bids.csv": _decisions(run, is_bid),
        **_allocation(run, run.chosen.plan, run.audit),
        "flight_loads.csv": _flights(run),
        "frontier.csv": _frontier(run),
        "simulation.csv": _simulation(run),
        "clusters.csv": _clusters(run),
        **{f"flat_cut_{name}": columns for name, columns in flat.items()},
    }


def _allocation(run: Run, plan: Model, audit: Audit) -> dict[str, Columns]:
    return {
        "allotments.csv": _grants(run, plan, plan.is_bid),
        "spot_space.csv": _grants(run, plan, ~plan.is_bid),
        "stowage.csv": _stowage(run, audit),
    }


def compared(samples: Samples, plan: str) -> Compared:
    """Revenue's gap from the plan is given as its mean square, which is risk out of sample."""
    own, base = (
        {k: v for k, v in each.items() if k != "revenue_gap"}
        | {"squared_gap": each["revenue_gap"] ** 2}
        for each in (samples[plan], samples[NEUTRAL])
    )
    return {name: (estimate(values), gain(values, base[name])) for name, values in own.items()}


def _by_unit(run: Run, plan: Model, each_piece: Floats) -> Floats:
    return totals(plan.unit, each_piece * plan.granted, len(run.network.demand.ids))


def _decisions(run: Run, among: Mask) -> Columns:
    demand, plan = run.network.demand, run.chosen.plan
    piece = run.network.requests.weight[run.choices.request]
    kg = _by_unit(run, plan, piece)
    decision = np.where(kg > 0, "partial", "refused")
    decision[np.isclose(kg, demand.weight, rtol=1e-9)] = "full"
    columns: dict[str, Any] = {
        "bid": np.array(demand.ids, object),
        "decision": decision,
        "shipments": demand.shipments,
        "asked_kg": demand.weight,
        "granted_kg": kg,
        "risk_neutral_kg": _by_unit(run, run.neutral.plan, piece),
        "revenue": _by_unit(run, plan, plan.revenue),
    }
    numbers = _numbered(run.clusters.of_unit[among])
    return {name: column[among] for name, column in columns.items()} | {"cluster": numbers}


def _grants(run: Run, plan: Model, among: Mask) -> Columns:
    network, choices = run.network, run.choices
    given = np.flatnonzero(among & (plan.granted > 0))
    request, pieces = choices.request[given], plan.granted[given]
    flights, routes = np.array(network.flights.ids, object), network.itineraries
    return {
        "demand": np.array(network.demand.ids, object)[choices.unit[given]],
        "uld": np.array([*network.ulds.ids, ""], object)[network.requests.uld[request]],
        "count": pieces,
        "kg": pieces * network.requests.weight[request],
        "m3": pieces * network.requests.volume[request],
        "shipments": choices.shipments[given],
        "revenue": pieces * plan.revenue[given],
        "flights": [" ".join(flights[routes.flights(i)]) for i in choices.itinerary[given]],
    }


def _flights(run: Run) -> Columns:
    flights, choices, plan = run.network.flights, run.choices, run.chosen.plan
    kg = plan.granted * run.network.requests.weight[choices.request]
    bids, spot = (
        totals(choices.legs, (kg * among)[choices.owner], len(flights.ids))
        for among in (plan.is_bid, ~plan.is_bid)
    )
    return {
        "flight": flights.ids,
        "allotted_kg": bids,
        "spot_kg": spot,
        "tare_kg": np.array(run.audit.weight) - bids - spot,
        "planned_m3": np.array(run.audit.volume),
        "buffer_kg": flights.weight - run.audit.weight,
        "buffer_m3": flights.volume - run.audit.volume,
        "risk_neutral_buffer_kg": run.neutral.plan.hold.free[: len(flights.ids)],
        "cluster": run.clusters.of_flight + 1,
    }


def _stowage(run: Run, audit: Audit) -> Columns:
    flights, ulds = run.network.flights, run.network.ulds
    rows = [
        (flights.ids[flight], ulds.position_types[kind], ulds.ids[uld], n, n * ulds.takes[uld])
        for flight, kind, uld, n in audit.allocation.stows
    ]
    return _columns(("flight", "position", "uld", "count", "positions_taken"), rows)


def _frontier(run: Run) -> Columns:
    rows = [(NEUTRAL, None, run.neutral.plan.earned, math.sqrt(run.neutral_risk), math.nan)]
    swept = [
        ("least risk", alpha, safer.plan.earned, math.sqrt(safer.risk), math.sqrt(safer.bound))
        for alpha, safer in run.frontier.items()
    ]
    return _columns(("plan", "alpha", "planned_revenue", "risk", "risk_bound"), [*rows, *swept])


def _simulation(run: Run) -> Columns:
    rows = [
        (kind, plan, measure, own.mean, own.margin, change.mean, change.margin)
        for kind, samples in run.simulated.items()
        for plan in samples
        for measure, (own, change) in compared(samples, plan).items()
    ]
    return _columns(("draws", "plan", "measure", "mean", "margin", "change", "change_margin"), rows)


def _clusters(run: Run) -> Columns:
    flights, rows = np.bincount(run.clusters.of_flight), []
    for each in run.searched:
        cluster, safer = each.cluster, each.plans[run.options.alpha]
        sizes = cluster.number + 1, flights[cluster.number], len(cluster.units)
        risks = map(math.sqrt, (each.neutral_risk, safer.risk, safer.bound))
        rows.append((*sizes, cluster.part.model.earned, safer.plan.earned, *risks, each.repair))
    revenues, risk = (
        ("risk_neutral_revenue", "revenue"),
        ("risk_neutral_risk", "risk", "risk_bound"),
    )
    return _columns(("cluster", "flights", "demand", *revenues, *risk, "repair"), rows)


def _numbered(clusters: Ints) -> list[int | None]:
    return [None if number == NONE else number + 1 for number in clusters.tolist()]


def _columns(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Mapping[str, list[Any]]:
    return {name: [row[place] for row in rows] for place, name in enumerate(header)}
