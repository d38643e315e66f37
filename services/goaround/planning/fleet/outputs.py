"""The figures, tables and plots of a fleeting."""

from typing import Any

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.charts import Bars, Chart, Histogram, Lines, Series
from goaround.planning.fleet.evaluation import Evaluation, on_legs
from goaround.planning.fleet.input_tables import itineraries, through_flights, timetable
from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import CANCELLED, Demand, Schedule
from goaround.planning.study import Columns

_LONELY = 2  # visits in a period
_BUSIEST = 20  # stations in a plot


def figures_of(schedule: Schedule, demand: Demand | None, plan: Evaluation) -> dict[str, Any]:
    visits, types = _visits(schedule, plan), schedule.types
    return {
        "revenue": plan.revenue,
        "cost": float(plan.costs.sum()),
        "station_cost": plan.station_cost,
        "legs": len(plan.fleeting),
        "legs_not_flown": int((plan.fleeting == CANCELLED).sum()),
        "stations": len(schedule.stations),
        "period_minutes": schedule.period,
        "aircraft": int(types.aircraft.sum()),
        "aircraft_used": dict(zip(types.ids, plan.aircraft, strict=True)),
        "type_station_pairs": int((visits > 0).sum()),
        "family_station_pairs": int(_families(schedule, visits).sum()),
        "lonely_pairs": int(((visits > 0) & (visits <= _LONELY)).sum()),
        "demand": float(demand.mean.sum()) if demand else None,
        "passengers": float(plan.traffic.carried.sum()) if plan.traffic else None,
    }


def tables_of(
    schedule: Schedule, demand: Demand | None, purity: Purity | None, plan: Evaluation
) -> dict[str, Columns]:
    names = np.array([*schedule.types.ids, ""])  # the last stands for a leg that is not flown
    legs = {"leg": schedule.legs.ids, "type": names[plan.fleeting]} | timetable(schedule)
    legs |= {"through": through_flights(schedule), "seats": plan.seats, "cost": plan.costs}
    tables: dict[str, Columns] = {
        "fleeting.csv": legs,
        "fleet_use.csv": _fleet_use(schedule, plan),
        "station_types.csv": _station_types(schedule, purity, plan),
    }
    if demand and (traffic := plan.traffic):
        legs["demand"] = on_legs(demand, demand.mean, len(plan.seats))
        legs["passengers"] = on_legs(demand, traffic.carried, len(plan.seats))
        legs["bid_price"] = np.where(plan.fleeting == CANCELLED, np.nan, traffic.bid_price)
        sold = {"allocation": traffic.allocation, "passengers": traffic.carried}
        sold["revenue"] = demand.fare * traffic.carried
        tables["traffic.csv"] = itineraries(schedule, demand) | sold
    return tables


def charts_of(tables: dict[str, Columns]) -> list[Chart]:
    legs, fleet, stations = (tables[f"{n}.csv"] for n in ("fleeting", "fleet_use", "station_types"))
    busiest = np.argsort(-stations["departures"], kind="stable")[:_BUSIEST]
    seen = np.bincount(stations["types"])
    counts = np.flatnonzero(seen)
    aircraft = {"used": fleet["aircraft_used"], "available": fleet["aircraft"]}
    charts: list[Chart] = [
        Bars("Aircraft of each type", "aircraft", fleet["type"], aircraft),
        Bars(
            "Stations by the number of types that they see",
            "stations",
            [f"{count} type{'s' * (count != 1)}" for count in counts.tolist()],
            {"stations": seen[counts]},
        ),
        Bars(
            "Types at the busiest stations",
            "types",
            stations["station"][busiest].tolist(),
            {"types": stations["types"][busiest]},
        ),
    ]
    if "demand" in legs:
        flown = legs["seats"] > 0
        seats, load = legs["seats"][flown], legs["passengers"][flown] / legs["seats"][flown]
        points = [Series("legs", legs["demand"][flown], seats)]
        charts += [
            Lines("Seats against demand", "mean demand on the leg", "seats", points, joined=False),
            Histogram("Load factors", "% of seats filled", "legs", {"legs": 100 * load}),
        ]
    return charts


def _visits(schedule: Schedule, plan: Evaluation) -> Ints:
    """Departures, by [station, type]."""
    visits = np.zeros((len(schedule.stations), len(schedule.types.ids)), np.int64)
    flown = plan.fleeting != CANCELLED
    np.add.at(visits, (schedule.legs.origin[flown], plan.fleeting[flown]), 1)
    return visits


def _families(schedule: Schedule, visits: Ints) -> Ints:
    member = schedule.types.family[:, None] == np.arange(len(schedule.types.family_ids))
    return np.asarray((visits @ member > 0).sum(axis=1))


def _fleet_use(schedule: Schedule, plan: Evaluation) -> Columns:
    types, visits = schedule.types, _visits(schedule, plan)
    flies = plan.fleeting == np.arange(len(types.ids))[:, None]
    return {
        "type": list(types.ids),
        "family": np.array(types.family_ids)[types.family],
        "seats": types.seats,
        "turn": types.turn,
        "aircraft": types.aircraft,
        "aircraft_used": plan.aircraft,
        "legs": flies.sum(axis=1),
        "block_hours": flies @ schedule.legs.block / 60,
        "cost": flies @ plan.costs,
        "stations": (visits > 0).sum(axis=0),
    }


def _station_types(schedule: Schedule, purity: Purity | None, plan: Evaluation) -> Columns:
    visits, names = _visits(schedule, plan), np.array(schedule.types.ids)
    limits = [None] * len(visits)
    if purity is not None:
        limits = [most if most < purity.kinds else None for most in purity.limit.tolist()]
    return {
        "station": np.array(schedule.stations),
        "departures": visits.sum(axis=1),
        "types": (visits > 0).sum(axis=1),
        "families": _families(schedule, visits),
        "limit": limits,
        "served_by": [" ".join(names[row > 0]) for row in visits],
        "lonely": [" ".join(names[(row > 0) & (row <= _LONELY)]) for row in visits],
    }
