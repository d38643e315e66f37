"""Revenue by itinerary through cuts: each caps it by a constant and an amount by [leg, type]."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats
from goaround.planning.fleet.gamma import expected_traffic, seats_for
from goaround.planning.fleet.pieces import pieces_of
from goaround.planning.fleet.revenue import prorated_fares
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.planning.fleet.traffic import Traffic, route_prices
from goaround.solving.linear import LinearModel

_HALVINGS = 24


@dataclass(frozen=True, slots=True)
class Cut:
    constant: float
    amounts: Floats

    def at(self, shares: Floats) -> float:
        return self.constant + float((self.amounts * shares).sum())


def benders_cut(schedule: Schedule, seats: Floats, traffic: Traffic) -> Cut:
    """Every seat more or less is worth its leg's bid price. It is never below the revenue."""
    amounts = np.outer(traffic.bid_price, schedule.types.seats)
    return Cut(traffic.ceiling - float(traffic.bid_price @ seats), amounts)


def prorated_cut(schedule: Schedule, demand: Demand, seats: Floats, traffic: Traffic) -> Cut:
    """Each leg is resized alone, and keeps its straight-rate part of the fares. It is no bound."""
    row, place = np.nonzero((demand.legs != NONE) & (demand.mean * demand.fare > 0)[:, None])
    leg, legs = demand.legs[row, place], len(seats)
    fare, mean, deviation = demand.fare[row], demand.mean[row], demand.deviation[row]
    elsewhere = route_prices(demand.legs, traffic.bid_price)[row] - traffic.bid_price[leg]
    part = prorated_fares(schedule, demand)[row, place]

    def earned(allocation: Floats) -> Floats:
        sales = part * expected_traffic(mean, deviation, allocation)
        return np.bincount(leg, sales, legs).astype(np.float64)

    def resized(size: int) -> Floats:
        low, high = np.zeros(legs), np.full(legs, fare.max(initial=0))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            wanted = seats_for(mean, deviation, (middle[leg] + elsewhere) / fare)
            fits = np.bincount(leg, wanted, legs) <= size
            low, high = np.where(fits, low, middle), np.where(fits, middle, high)
        few, many = (seats_for(mean, deviation, (p[leg] + elsewhere) / fare) for p in (high, low))
        # Certain demand comes in steps, and the last step gets the seats that are left.
        room = size - np.bincount(leg, few, legs)
        taken = np.clip(room / np.maximum(np.bincount(leg, many - few, legs), 1e-12), 0, 1)
        return earned(few + taken[leg] * (many - few))

    sizes, size_of = np.unique(schedule.types.seats, return_inverse=True)
    amounts = np.column_stack([resized(size) for size in sizes])[:, size_of]
    unchanged = np.isclose(seats[:, None], schedule.types.seats)
    return Cut(0.0, np.where(unchanged, earned(traffic.allocation[row])[:, None], amounts))


class BestMix:
    """The most profitable blend of the fleetings so far, at which a Benders cut is far deeper."""

    def __init__(self, demand: Demand, legs: int) -> None:
        pieces, model = pieces_of(demand), LinearModel()
        self._model, self._rows = model, model.add_rows(legs, upper=0)
        self._whole = model.add_rows(1, 1, 1)
        sold = model.add_columns(-pieces.slope, upper=pieces.width)
        piece, place = np.nonzero(pieces.legs != NONE)
        model.add_entries(self._rows[pieces.legs[piece, place]], sold[piece])
        self._weights: list[int] = []
        self._shares: list[Floats] = []

    def add(self, shares: Floats, seats: Floats, cost: float) -> None:
        weight = self._model.add_columns([cost])
        self._model.add_entries(self._rows, weight, -seats)
        self._model.add_entries(self._whole, weight)
        self._weights.append(int(weight[0]))
        self._shares.append(shares)

    def best(self, seconds: float) -> tuple[Floats, float] | None:
        """Its shares by [leg, type], and its cost less revenue. None if the time ran out."""
        outcome = self._model.solve(seconds)
        if not outcome.optimal:
            return None
        return np.tensordot(outcome.values[self._weights], self._shares, 1), outcome.objective
