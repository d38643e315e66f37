"""What needs a linear program on every path: a model's bid prices, and hindsight."""

from dataclasses import replace

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network
from goaround.planning.seats.selling.controls import first_come
from goaround.planning.seats.selling.requests import Requests
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome

SOLVES = 5
_SECONDS = 600.0


class SeatProgram:
    """The most revenue from columns that each take a seat on their legs. Kept between solves."""

    def __init__(self, seats: Ints, uses: Ints, revenue: Floats, most: Floats) -> None:
        self._model = LinearModel()
        self._columns = self._model.add_columns(-revenue, upper=most)
        self._rows = self._model.add_rows(len(seats), upper=seats)
        column, place = np.nonzero(uses != NONE)
        self._model.add_entries(uses[column, place], column)

    def prices(self, seats: Ints) -> Floats:
        self._model.set_row_bounds(self._rows, -np.inf, seats)
        return np.maximum(0, -self._solve().duals)

    def sales(self, most: Ints) -> Floats:
        self._model.set_bounds(self._columns, 0, most)
        return self._solve().values

    def _solve(self) -> Outcome:
        outcome = self._model.solve(_SECONDS)
        if not outcome.optimal:
            raise NoPlan("a linear program of the booking simulation was not solved")
        return outcome


def by_product(network: Network) -> SeatProgram:
    """The DLP, with a column for each product."""
    uses = network.route_legs[network.route_of]
    return SeatProgram(network.seats, uses, network.fare, network.demand)


def hindsight(network: Network, program: SeatProgram, requests: Requests) -> Floats:
    """By path and product: the best sales had all requests been known. They may be fractions."""
    return np.array([program.sales(asked) for asked in requests.counts(len(network.fare))])


def still_to_come(network: Network, start: float) -> Network:
    """The network with only the demand after `start`, which is in periods."""
    first = int(start)
    curves = network.curves[:, first:].copy()
    curves[:, 0] *= first + 1 - start
    share = curves.sum(axis=1)
    curves[share == 0] = 1
    curves /= curves.sum(axis=1, keepdims=True)
    demand = network.demand * share[network.curve]
    return replace(network, demand=demand, curves=curves, tails=None)


class Resolved:
    """A model's bid prices, solved at even intervals for the seats left and the demand to come."""

    def __init__(self, network: Network, model: str) -> None:
        times = np.arange(SOLVES) * network.curves.shape[1] / SOLVES
        self._starts = np.unique(times.astype(np.int64)) if network.one_a_period else times
        self._control = first_come(network)
        self._programs = []
        for start in self._starts:
            pieces = pieces_of(still_to_come(network, float(start)), model)
            uses = np.repeat(network.route_legs, np.diff(pieces.first), axis=0)
            self._programs.append(SeatProgram(network.seats, uses, pieces.slope, pieces.width))
        self._opening = self._programs[0].prices(network.seats)

    def __call__(self, requests: Requests) -> Mask:
        left = np.tile(self._control.seats, (requests.paths, 1))
        prices = np.tile(self._opening, (requests.paths, 1))
        interval = np.searchsorted(self._starts, requests.time, "right") - 1
        accepted = np.zeros(len(interval), np.bool_)
        for number, program in enumerate(self._programs):
            if number:
                prices = np.array([program.prices(seats) for seats in left])
            now = interval == number
            accepted[now] = self._control.at_flat_prices(requests.only(now), prices, left)
        return accepted
