"""Southwest Airlines' real day as a daily schedule, with synthetic types, costs and demand.

The flights are from the on-time records of the US Bureau of Transportation Statistics.
"""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from goaround.formats.imports.bts.importer import OBSERVED_FILE, import_bts
from goaround.formats.imports.request import Request
from goaround.planning.arrays import Ints, Mask
from goaround.planning.fleet.audit import aircraft_needed
from goaround.planning.fleet.generator import DAY
from goaround.planning.fleet.purity.model import tied
from goaround.planning.fleet.purity.rules import purity_for, spokes
from goaround.planning.fleet.schedule import Demand, Legs, Schedule
from goaround.planning.fleet.synthetic_market import costs_of, demand_of, types_of
from goaround.solving.linear import LinearModel

_DATE = date(2008, 1, 8)
_FAMILIES = 7
_SLACK = 1.03  # of the fleet, over what mixing types at no loss would need


def southwest_day(records: Path) -> tuple[Schedule, Demand, int]:
    """And how many flights were dropped, so that each station sees as many leave as land."""
    imported = import_bts(Request(file=records, first_date=_DATE, carrier="WN"))
    asked = {line.partition(",")[0] for line in imported.beside[OBSERVED_FILE].splitlines()}
    flights = [flight for flight in imported.scenario.flights if flight.id in asked]
    codes = [(flight.origin, flight.destination) for flight in flights]
    stations, ends = np.unique(codes, return_inverse=True)
    kept = _balanced(ends)
    flights = [flight for flight, keep in zip(flights, kept, strict=True) if keep]
    legs = Legs(
        ids=[flight.id for flight in flights],
        origin=ends[kept, 0],
        destination=ends[kept, 1],
        departure=np.array([flight.departure % DAY for flight in flights]),
        block=np.array([flight.block for flight in flights]),
        through=np.arange(len(flights)),
        optional=np.zeros(len(flights), bool),
    )
    types, free = types_of(_FAMILIES, _FAMILIES), np.zeros((len(flights), _FAMILIES))
    schedule = Schedule(
        period=DAY, count_time=0, stations=stations.tolist(), legs=legs, types=types, cost=free
    )
    rng = np.random.default_rng(0)
    suits = _sizes(schedule, rng)
    schedule = replace(
        schedule,
        types=replace(types, aircraft=_fleet(schedule, suits)),
        cost=costs_of(types, legs.block, suits),
    )
    demand = demand_of(schedule, types.seats[suits], ~spokes(schedule), 0.3, rng)
    return schedule, demand, int((~kept).sum())


def _balanced(ends: Ints) -> Mask:
    """The most flights that balance: a flow problem, so its LP is whole."""
    model = LinearModel()
    kept = model.add_columns(-np.ones(len(ends)), upper=1)
    model.add_entries(model.add_rows(ends.max() + 1, 0, 0)[ends], kept[:, None], [1, -1])
    return model.solve(60).values > 0.5


def _sizes(schedule: Schedule, rng: np.random.Generator) -> Ints:
    """The type that suits each leg's demand: one for a route, and one for linked spokes."""
    legs = schedule.legs
    by_route = rng.integers(_FAMILIES, size=(len(schedule.stations),) * 2)
    size = by_route[
        np.minimum(legs.origin, legs.destination), np.maximum(legs.origin, legs.destination)
    ]
    group = tied(schedule, purity_for(schedule, preset="maximum")).legs.through
    return np.round(np.bincount(group, size) / np.bincount(group)).astype(np.int64)[group]


def _fleet(schedule: Schedule, suits: Ints) -> Ints:
    """Each type's share of the flying, of what it would need to fly the whole day alone."""
    share = np.bincount(suits, schedule.legs.block, _FAMILIES) / schedule.legs.block.sum()
    alone = [aircraft_needed(schedule, np.full(len(suits), t))[t] for t in range(_FAMILIES)]
    return np.asarray(np.ceil(_SLACK * share * alone), np.int64)
