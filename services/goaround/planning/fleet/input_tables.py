"""A schedule and its demand as the tables that a user would give. Times are written in UTC."""

from typing import Any

import numpy as np

from goaround.domain.time import DAY
from goaround.planning.arrays import NONE, Ints
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.planning.fleet.tables import COSTS, DAYS, ITINERARIES, LEGS, TYPES
from goaround.planning.study import Columns


def input_tables(schedule: Schedule, demand: Demand | None) -> dict[str, Columns]:
    legs, types = schedule.legs, schedule.types
    leg, kind = np.nonzero(schedule.legal)
    tables: dict[str, Columns] = {
        LEGS.file: timetable(schedule) | _rules(schedule),
        TYPES.file: {
            "type": types.ids,
            "seats": types.seats,
            "aircraft": types.aircraft,
            "turn": types.turn,
            "family": np.array(types.family_ids)[types.family],
        },
        COSTS.file: {
            "leg": np.array(legs.ids)[leg],
            "type": np.array(types.ids)[kind],
            "cost": schedule.cost[leg, kind],
        },
    }
    if demand is not None:
        tables[ITINERARIES.file] = itineraries(schedule, demand)
    return tables


def timetable(schedule: Schedule) -> dict[str, Any]:
    legs, stations = schedule.legs, np.array(schedule.stations)
    days = [DAYS[day][:3].title() for day in (legs.departure % schedule.period // DAY).tolist()]
    return {
        "leg": legs.ids,
        "origin": stations[legs.origin],
        "destination": stations[legs.destination],
        **({"day": days} if schedule.period > DAY else {}),
        "departure": _clocks(legs.departure),
        "arrival": _clocks(legs.departure + legs.block),
    }


def itineraries(schedule: Schedule, demand: Demand) -> dict[str, Any]:
    ids = schedule.legs.ids
    return {
        "itinerary": demand.ids,
        "legs": [" ".join(ids[leg] for leg in row if leg != NONE) for row in demand.legs.tolist()],
        "fare": demand.fare,
        "demand": demand.mean,
        "deviation": demand.deviation,
    }


def through_flights(schedule: Schedule) -> Any:
    """Each is named after its first leg. A leg that stands alone has no name."""
    _, first, group, size = np.unique(schedule.legs.through, True, True, True)
    return np.where(size[group] > 1, np.array(schedule.legs.ids)[first[group]], "")


def _rules(schedule: Schedule) -> dict[str, Any]:
    legs, names = schedule.legs, np.array(schedule.types.ids)
    return {
        "types": ["" if legal.all() else " ".join(names[legal]) for legal in schedule.legal],
        "through": through_flights(schedule),
        "optional": legs.optional,
    }


def _clocks(minutes: Ints) -> list[str]:
    return [f"{minute // 60:02}:{minute % 60:02}" for minute in (minutes % DAY).tolist()]
