"""The linear program that all three models share, and what can be said of it without a solver.

    maximise    sum over pieces of slope * z
    subject to  the z of the routes on a leg add up to its seats at most    (dual: its bid price)
                0 <= z <= width

Slopes fall along a route, so its pieces fill in order. Any prices y >= 0 bound the revenue:

    sum over legs of seats * y  +  sum over pieces of width * max(0, slope - the route's price)
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.seats.pieces import Pieces
from goaround.planning.seats.routes import leg_loads, route_prices
from goaround.solving.jit import entry
from goaround.solving.linear import LinearModel

TOLERANCE = 1e-6  # a gain for a seat that is too small to act on


@dataclass(frozen=True, slots=True, kw_only=True)
class Allocation:
    sold: Floats  # seats by route. They always fit
    prices: Floats  # by leg
    value: float  # the revenue of `sold`
    bound: float  # on any allocation's revenue, proved by `prices`
    rounds: int
    columns: int
    method: str
    optimal: bool  # or the time ran out
    history: tuple[tuple[float, float], ...]  # the value and the bound after each round


@dataclass(frozen=True, slots=True)
class Program:
    seats: Ints
    route_legs: Ints
    pieces: Pieces

    def top_slopes(self) -> Floats:
        """By route, and 0 for one with no piece."""
        first, top = self.pieces.first, np.zeros(len(self.route_legs))
        has_any = first[:-1] < first[1:]
        top[has_any] = self.pieces.slope[first[:-1][has_any]]
        return top

    def cut(self, price: Floats) -> Ints:
        """By route: its first piece that earns no more than the route's `price`."""
        return _cut(self.pieces.first, self.pieces.slope, price)

    def before(self, cut: Ints) -> Floats:
        """By route: the seats of its pieces before `cut`."""
        return _before(self.pieces.first, self.pieces.width, cut)

    def loads(self, sold: Floats | Ints) -> Floats:
        return leg_loads(self.route_legs, sold, len(self.seats))

    def revenues(self, sold: Floats | Ints) -> Floats:
        """By route."""
        pieces = self.pieces
        return _revenues(pieces.first, pieces.slope, pieces.width, sold.astype(float))

    def bound(self, prices: Floats) -> float:
        price = route_prices(self.route_legs, prices)
        wanted = self.before(self.cut(price))
        return float((self.seats * prices).sum() + (self.revenues(wanted) - price * wanted).sum())

    def fitted(self, sold: Floats) -> Floats:
        """Each route cut back in proportion to its most oversold leg."""
        sold = np.maximum(sold, 0)
        loads = self.loads(sold)
        share = np.divide(self.seats, loads, out=np.ones(len(loads)), where=loads > self.seats)
        fitted: Floats = sold * np.append(share, 1.0)[self.route_legs].min(axis=1, initial=1.0)
        return fitted

    def take_seats(self, model: LinearModel, columns: Ints, routes: Ints) -> None:
        """Enter each column in the rows of its route's legs, which are the model's first."""
        legs = self.route_legs[routes]
        which, _ = flown = np.nonzero(legs != NONE)
        model.add_entries(legs[flown], columns[which])


class Progress:
    """The best allocation and the best prices so far, which need not be of the same round."""

    def __init__(self, program: Program, method: str) -> None:
        self._program, self._method = program, method
        self._sold, self._prices = np.zeros(len(program.route_legs)), np.zeros(len(program.seats))
        self.value, self.bound = 0.0, np.inf
        self.history: list[tuple[float, float]] = []

    def record(self, sold: Floats, prices: Floats, *, final: bool = False) -> None:
        sold, prices = self._program.fitted(sold), np.maximum(prices, 0)
        value, bound = float(self._program.revenues(sold).sum()), self._program.bound(prices)
        if final or value >= self.value:
            self._sold, self.value = sold, value
        if final or bound <= self.bound:
            self._prices, self.bound = prices, bound
        self.history.append((self.value, self.bound))

    def words(self) -> str:
        return f"round {len(self.history):,}: revenue {self.value:,.0f}, bound {self.bound:,.0f}"

    def allocation(self, columns: int, optimal: bool) -> Allocation:
        return Allocation(
            sold=self._sold,
            prices=self._prices,
            value=self.value,
            bound=max(self.bound, self.value),
            rounds=len(self.history),
            columns=columns,
            method=self._method,
            optimal=optimal,
            history=tuple(self.history),
        )


@entry
def _cut(first: Ints, slope: Floats, price: Floats) -> Ints:
    cut = np.empty(len(price), np.int64)
    for route in range(len(price)):
        at = first[route]
        while at < first[route + 1] and slope[at] > price[route]:
            at += 1
        cut[route] = at
    return cut


@entry
def _before(first: Ints, width: Floats, cut: Ints) -> Floats:
    seats = np.zeros(len(cut))
    for route in range(len(cut)):
        for at in range(first[route], cut[route]):
            seats[route] += width[at]
    return seats


@entry
def _revenues(first: Ints, slope: Floats, width: Floats, sold: Floats) -> Floats:
    revenue = np.zeros(len(sold))
    for route in range(len(sold)):
        at, left = first[route], sold[route]
        while left > 0 and at < first[route + 1]:
            revenue[route] += slope[at] * min(left, width[at])
            left -= width[at]
            at += 1
    return revenue
