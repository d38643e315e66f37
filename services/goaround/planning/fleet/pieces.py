"""Each product's revenue against its seats, in straight pieces that never lie below the truth.

Certain demand is a piece for each route and fare, and exact. Uncertain demand is bounded by its
tangents at a ladder of prices, so that a bound proved on the pieces holds for gamma demand too.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fleet.gamma import expected_traffic, is_certain, seats_for
from goaround.planning.fleet.schedule import Demand

_FEWEST, _USUAL, _MOST = 3, 18, 40  # pieces of a product
_BUDGET = 250_000  # pieces in all, as far as the fewest allow


@dataclass(frozen=True, slots=True)
class Pieces:
    legs: Ints  # padded with NONE
    slope: Floats
    width: Floats


def pieces_of(demand: Demand, fineness: int = 1) -> Pieces:
    """`fineness` multiplies the pieces of uncertain demand."""
    sells = (demand.mean > 0) & (demand.fare > 0)
    certain = sells & is_certain(demand.mean, demand.deviation)
    keys = np.c_[demand.legs, demand.fare][certain]
    alike, piece = np.unique(keys, axis=0, return_inverse=True)
    width = np.bincount(piece, demand.mean[certain], len(alike)).astype(np.float64)
    parts = [Pieces(alike[:, :-1].astype(np.int64), alike[:, -1], width)]
    if len(random := np.flatnonzero(sells & ~certain)):
        # A product's error is its fare times its deviation, over the square of its pieces.
        weight = np.cbrt(demand.fare * demand.deviation)[random]
        wanted = weight / weight.mean() * min(_USUAL, _BUDGET / len(random))
        steps = fineness * np.clip(wanted.round(), _FEWEST, _MOST).astype(np.int64)
        parts += [_tangents(demand, random[steps == count], count) for count in np.unique(steps)]
    return Pieces(
        np.concatenate([part.legs for part in parts]),
        np.concatenate([part.slope for part in parts]),
        np.concatenate([part.width for part in parts]),
    )


def _tangents(demand: Demand, rows: Ints, count: int) -> Pieces:
    # For demand that is near normal, this ladder makes every piece err alike.
    normal = NormalDist()
    inner = (normal.cdf(-(2**0.5) * normal.inv_cdf(step / count)) for step in range(1, count))
    ladder = np.array([1.0, *inner, 0.0])
    mean, deviation = demand.mean[rows, None], demand.deviation[rows, None]
    seats = seats_for(mean, deviation, ladder)
    surplus = expected_traffic(mean, deviation, seats) - ladder * seats
    corners = np.diff(surplus) / -np.diff(ladder)  # the seats at which two tangents cross
    widths = np.diff(corners, prepend=0)
    row, step = np.nonzero(widths > 1e-9)
    return Pieces(demand.legs[rows[row]], demand.fare[rows[row]] * ladder[step], widths[row, step])
