"""The profit of a fleeting, worked out afresh. It reads no row or value of the search's models."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.fleet.audit import aircraft_needed, faults
from goaround.planning.fleet.purity.audit import purity_cost, purity_faults
from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import CANCELLED, Demand, Schedule
from goaround.planning.fleet.traffic import Traffic, network_traffic
from goaround.planning.study import NoPlan


@dataclass(frozen=True, slots=True, kw_only=True)
class Evaluation:
    fleeting: Ints
    seats: Ints  # by leg
    costs: Floats  # by leg
    station_cost: float
    aircraft: list[int]  # by type
    traffic: Traffic | None  # None without demand

    @property
    def revenue(self) -> float:
        return self.traffic.revenue if self.traffic else 0.0

    @property
    def profit(self) -> float:
        return self.revenue - float(self.costs.sum()) - self.station_cost


def evaluate(
    schedule: Schedule,
    demand: Demand | None,
    purity: Purity | None,
    fleeting: Ints,
    load_factor: float = 1.0,
) -> Evaluation:
    """Raises NoPlan rather than put a figure on a fleeting that breaks a rule."""
    flown = fleeting != CANCELLED
    seats = np.where(flown, schedule.types.seats[fleeting], 0)
    found = faults(schedule, fleeting) + purity_faults(schedule, purity, fleeting)
    traffic = None
    if demand is not None:
        traffic = network_traffic(demand, seats * load_factor)
        oversold = on_legs(demand, traffic.allocation, len(seats)) > seats * load_factor + 1e-4
        found += [f"{leg} is oversold" for leg in np.array(schedule.legs.ids)[oversold]]
    if found:
        raise NoPlan(f"the fleeting that was found fails its check: {'; '.join(found[:3])}")
    return Evaluation(
        fleeting=fleeting,
        seats=seats,
        costs=np.where(flown, schedule.cost[np.arange(len(flown)), fleeting], 0.0),
        station_cost=purity_cost(schedule, purity, fleeting),
        aircraft=aircraft_needed(schedule, fleeting),
        traffic=traffic,
    )


def on_legs(demand: Demand, amount: Floats, legs: int) -> Floats:
    """An amount by row of the demand, added up on each leg."""
    row, place = np.nonzero(demand.legs != NONE)
    return np.bincount(demand.legs[row, place], amount[row], legs).astype(np.float64)
