"""A plan as tables and plots."""

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.charts import Bars, Chart, Histogram, Lines, Series
from goaround.planning.fares.example import described
from goaround.planning.fares.market import Market
from goaround.planning.fares.mix import Plan, leg_costs
from goaround.planning.fares.optimise import Findings
from goaround.planning.fares.overnight import overnight
from goaround.planning.fleet.audit import aircraft_needed
from goaround.planning.fleet.input_tables import timetable
from goaround.planning.fleet.schedule import CANCELLED
from goaround.planning.study import Columns

_FEW = 1e-4  # passengers


def tables_of(market: Market, found: Findings) -> dict[str, Columns]:
    plan, schedule = found.best.plan, market.schedule
    types, loads = schedule.types, _loads(market, plan)
    names = np.array([*types.ids, ""])  # the index of a cancelled leg is the last
    return {
        "fleeting.csv": {"leg": schedule.legs.ids, "type": names[plan.fleeting]}
        | timetable(schedule)
        | {"cancelled": plan.fleeting == CANCELLED, "seats": _seats(market, plan)}
        | {"passengers": loads.sum(axis=1), "cost": leg_costs(market, plan.fleeting)}
        | {"sequential_type": names[found.sequential.fleeting]},
        "prices.csv": _prices(market, found),
        "cabin_seats.csv": _cabin_seats(market, plan, loads),
        "recapture.csv": _recapture(market, plan),
        "aircraft.csv": {
            "type": types.ids,
            "available": types.aircraft,
            "used": aircraft_needed(schedule, plan.fleeting),
            "legs": _legs_by_type(market, plan)[:-1],
        },
        "overnight.csv": overnight(schedule, plan.fleeting),
    }


def charts_of(market: Market, found: Findings, seconds: float) -> list[Chart]:
    plans = {"Sequential": found.sequential, "Together": found.best.plan}
    times, profits = zip(*found.history, (seconds, found.best.plan.profit), strict=True)
    progress = [Series("Best plan", np.repeat(times, 2)[1:], np.repeat(profits, 2)[:-1])]
    if np.isfinite(found.bound):
        progress.append(Series("Final bound", [times[0], seconds], [found.bound] * 2))
    steps = np.diff([found.today.profit, found.sequential.profit, profits[-1], found.bound])
    today, seats = market.itineraries.fare, {k: _seats(market, p) for k, p in plans.items()}
    return [
        Bars(
            "Profit beyond the best fleet at today's fares",
            "profit",
            ["From repricing", "From integration", "Left, at most"],
            {"Gain": np.where(np.isfinite(steps), steps, 0)},
        ),
        Lines("Profit as the solve went on", "seconds", "profit", progress),
        Bars(
            "Legs by type",
            "legs",
            [*market.schedule.types.ids, "Cancelled"],
            {name: _legs_by_type(market, plan) for name, plan in plans.items()},
        ),
        Histogram(
            "Change in the fares that are sold",
            "% of today's fare",
            "itineraries",
            {k: 100 * (p.fares / today - 1)[p.carried > _FEW] for k, p in plans.items()},
        ),
        Histogram(
            "Load factor",
            "% of seats filled",
            "legs",
            {
                name: 100 * _loads(market, plan).sum(axis=1)[flown] / seats[name][flown]
                for name, plan in plans.items()
                for flown in [seats[name] > 0]
            },
        ),
    ]


def on_bound(market: Market, plan: Plan) -> list[str]:
    """Which bound holds each fare. None holds one that is fixed, or that nobody pays."""
    own = market.itineraries
    free = (own.lowest < own.highest) & (plan.carried > _FEW)
    held = [free & np.isclose(plan.fares, bound) for bound in (own.lowest, own.highest)]
    return list(np.select(held, ["min", "max"], "").tolist())


def _seats(market: Market, plan: Plan) -> Ints:
    return np.where(plan.fleeting == CANCELLED, 0, market.schedule.types.seats[plan.fleeting])


def _legs_by_type(market: Market, plan: Plan) -> Ints:
    """The cancelled come last."""
    count = len(market.schedule.types.ids) + 1
    return np.bincount(plan.fleeting % count, minlength=count)


def _loads(market: Market, plan: Plan) -> Floats:
    """[leg, cabin]."""
    itinerary, leg = market.uses
    loads = np.zeros((len(plan.fleeting), len(market.cabins.ids)))
    np.add.at(loads, (leg, market.cabin[itinerary]), plan.carried[itinerary])
    return loads


def _prices(market: Market, found: Findings) -> Columns:
    plan = found.best.plan
    return described(market) | {
        "fare_today": market.itineraries.fare,
        "sequential_fare": found.sequential.fares,
        "fare": plan.fares,
        "on_bound": on_bound(market, plan),
        "cancelled": market.touching(plan.fleeting == CANCELLED),
        "demand": plan.demand,
        "spill": plan.spill,
        "recaptured": plan.recaptured,
        "carried": plan.carried,
        "revenue": plan.fares * plan.carried,
    }


def _cabin_seats(market: Market, plan: Plan, loads: Floats) -> Columns:
    """Empty seats go to the fullest cabin that has room for them."""
    flown = np.flatnonzero(plan.fleeting != CANCELLED)
    loads, legs = loads[flown], np.arange(len(flown))
    seats, most = loads.copy(), market.cabins.seats[plan.fleeting[flown]]
    for cabin in np.argsort(-loads, axis=1, kind="stable").T:
        empty = _seats(market, plan)[flown] - seats.sum(axis=1)
        seats[legs, cabin] = np.minimum(seats[legs, cabin] + empty, most[legs, cabin])
    return {
        "leg": np.array(market.schedule.legs.ids)[flown].repeat(seats.shape[1]),
        "cabin": np.tile(market.cabins.ids, len(flown)),
        "seats": seats.ravel(),
        "passengers": loads.ravel(),
    }


def _recapture(market: Market, plan: Plan) -> Columns:
    (source, target), used = market.pairs, plan.turned > _FEW
    ids, weights = np.array(market.itineraries.ids), market.weights(plan.fares)
    accepted = plan.turned * market.acceptance(weights * market.considered(plan.fleeting))
    return {
        "from": ids[source[used]],
        "to": ids[target[used]],
        "offered": plan.turned[used],
        "accepted": accepted[used],
    }
