"""A plan within its rows, and the parts of it that are solved on their own."""

from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.cargo.hold import Hold
from goaround.planning.cargo.network import offsets, spans, starts, totals


@dataclass(frozen=True, slots=True)
class Choices:
    unit: Ints
    request: Ints
    itinerary: Ints
    shipments: Ints
    start: Ints  # of each one's legs
    legs: Ints

    @property
    def owner(self) -> Ints:
        """The choice of each leg."""
        return np.repeat(np.arange(len(self.unit)), np.diff(self.start))


@dataclass(frozen=True, slots=True)
class Model:
    """A plan, and the room around it. All but `hold` are by choice."""

    hold: Hold
    unit: Ints
    revenue: Floats  # of one piece, over all its shipments
    most: Ints
    is_bid: Mask
    whole_row: Ints  # the request's row if its bid is all or nothing, else NONE

    @property
    def size(self) -> int:
        return len(self.unit)

    @property
    def granted(self) -> Ints:
        return self.hold.pieces[: self.size]

    @property
    def earned(self) -> float:
        return float(self.revenue @ self.granted)

    @property
    def column(self) -> Ints:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.hold.pieces)), np.diff(self.hold.start))

    def used(self, pieces: Ints) -> Floats:
        return totals(self.hold.row, self.hold.use * pieces[self.column], len(self.hold.free))

    def with_pieces(self, pieces: Ints) -> "Model":
        free = self.hold.free + self.used(self.hold.pieces - pieces)
        return replace(self, hold=self.hold._replace(free=free, pieces=pieces.copy()))

    def copy(self) -> "Model":
        hold = self.hold._replace(free=self.hold.free.copy(), pieces=self.hold.pieces.copy())
        return replace(self, hold=hold)


@dataclass(frozen=True, slots=True)
class Part:
    """Some choices of a model with their stows, and all else frozen."""

    model: Model
    columns: Ints  # in the whole
    rows: Ints


def part_of(whole: Model, choices: Ints) -> Part:
    hold = whole.hold
    touched = np.unique(hold.row[spans(hold.start, choices)[1]])
    columns = np.concatenate([choices, spans(hold.stows, touched)[1]])
    owner, entries = spans(hold.start, columns)
    rows, row = np.unique(hold.row[entries], return_inverse=True)
    stows = len(choices) + offsets(hold.stows[rows + 1] - hold.stows[rows])
    start = starts(owner, len(columns))
    own = Hold(start, row, hold.use[entries], stows, hold.free[rows], hold.pieces[columns])
    whole_row = whole.whole_row[choices]
    whole_row = np.where(whole_row == NONE, NONE, np.searchsorted(rows, whole_row))
    by_choice = whole.unit[choices], whole.revenue[choices], whole.most[choices]
    return Part(Model(own, *by_choice, whole.is_bid[choices], whole_row), columns, rows)
