"""A model's rows, handed to the solver."""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.cargo.hold import SLACK
from goaround.planning.cargo.model import Model
from goaround.planning.cargo.network import totals
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome


class Program:
    """Its columns are the model's, then one for each all-or-nothing bid: 1 if it is refused."""

    def __init__(self, model: Model, cost: Floats) -> None:
        self.model, self.linear = model, LinearModel()
        stows = len(model.hold.pieces) - model.size
        upper = np.concatenate([model.most, np.full(stows, np.inf)])
        self.linear.add_columns(np.append(cost, np.zeros(stows)), 0, upper, integer=True)
        self._all_or_nothing(self._capacity_rows(upper))

    def start(self, plan: Model) -> Floats:
        granted = np.isin(self._bids, plan.unit[plan.granted > 0])
        return np.concatenate([plan.hold.pieces, ~granted & self._open]).astype(float)

    def plan(self, outcome: Outcome) -> Model:
        return self.model.with_pieces(
            outcome.values[: len(self.model.hold.pieces)].astype(np.int64)
        )

    def _capacity_rows(self, upper: Floats) -> Ints:
        """Without those that could never bind. Gives the solver's number for each row."""
        model, hold, column = self.model, self.model.hold, self.model.column
        self._room = room = hold.free + model.used(hold.pieces)
        exact = np.diff(hold.stows) > 0
        exact[model.whole_row[model.whole_row != NONE]] = True
        takes = hold.use > 0
        most = totals(hold.row[takes], hold.use[takes] * upper[column[takes]], len(room))
        kept = exact | (most > room + SLACK)
        number = np.cumsum(kept) - 1
        self.linear.add_rows(int(kept.sum()), np.where(exact, room, -np.inf)[kept], room[kept])
        live = kept[hold.row]
        self.linear.add_entries(number[hold.row[live]], column[live], hold.use[live])
        return number

    def _all_or_nothing(self, number: Ints) -> None:
        model = self.model
        whole = np.flatnonzero(model.whole_row != NONE)
        rows, first = np.unique(model.whole_row[whole], return_index=True)
        self._bids, bid = np.unique(model.unit[whole[first]], return_inverse=True)
        # One with pieces frozen outside this model has been granted for good.
        frozen = self._room[rows] < model.most[whole[first]] - 0.5
        self._open = totals(bid, frozen, len(self._bids)) == 0
        refused = self.linear.add_columns(np.zeros(len(self._bids)), 0, self._open, integer=True)
        self.linear.add_entries(number[rows], refused[bid], model.most[whole[first]])
