"""Time-space networks: a stock at each place, which events add to and take from.

    stock[n] = stock[n - 1] + what node n adds - what it takes,    stock[n] >= 0

A node is a run of additions and the run of takings after it, since the stock is lowest there.
At one minute, additions come first.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from goaround.solving.linear import Indexes, LinearModel, Values


class Stock:
    def __init__(self) -> None:
        self._events: list[list[Indexes]] = [[np.zeros(0, np.int64)] * 4]

    def add(self, place: ArrayLike, time: ArrayLike, column: ArrayLike, amount: int = 1) -> None:
        """Add `amount` times each column's value. The arguments broadcast."""
        event = np.broadcast_arrays(place, time, column, amount)
        self._events.append([part.astype(np.int64).ravel() for part in event])

    def take(self, place: ArrayLike, time: ArrayLike, column: ArrayLike) -> None:
        self.add(place, time, column, -1)

    def write(self, model: LinearModel, excused: Values | None = None) -> tuple[Indexes, Indexes]:
        """Write the balance rows. Returns the places, and the column of each one's final stock.

        `excused` has a value for each column: the stock may fall as far as it does at that point.
        """
        place, time, column, amount = map(np.concatenate, zip(*self._events, strict=True))
        if not len(place):
            return place, place
        order, node, first = nodes_of(place, time, amount)
        column, amount = column[order], amount[order]
        floor = np.zeros(len(first))
        if excused is not None:
            floor = np.minimum(0, _running(np.bincount(node, amount * excused[column]), first))
        stock = model.add_columns(np.zeros(len(first)), lower=floor)
        rows = model.add_rows(len(first), 0, 0)
        model.add_entries(rows[node], column, amount)
        model.add_entries(rows, stock, -1)
        model.add_entries(rows[~first], stock[~first] - 1)
        return np.unique(place), stock[np.r_[first[1:], True]]


def nodes_of(
    place: Indexes, time: Indexes, amount: Indexes
) -> tuple[Indexes, Indexes, NDArray[np.bool_]]:
    """The events' order, the node of each in that order, and which nodes are a place's first."""
    order = np.lexsort((amount < 0, time, place))
    place, amount = place[order], amount[order]
    new_place, new_node = np.ones((2, len(order)), bool)
    new_place[1:] = place[1:] != place[:-1]
    new_node[1:] = new_place[1:] | ((amount[1:] >= 0) & (amount[:-1] < 0))
    return order, np.cumsum(new_node) - 1, new_place[new_node]


def _running(change: ArrayLike, first: ArrayLike) -> Values:
    """Running totals that start again wherever `first` is set."""
    total: Values = np.cumsum(change, dtype=np.float64)
    before: Values = (total - np.asarray(change))[np.flatnonzero(first)]
    running: Values = total - before[np.cumsum(first) - 1]
    return running
