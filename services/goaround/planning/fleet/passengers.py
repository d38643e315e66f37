"""Revenue by itinerary, inside the fleet assignment model.

    sold[p]  seats given to piece p of a route's revenue, from 0 to its width

    max  sum slope[p] sold[p] - cost
    (seats)  sum over p on leg l of sold[p] <= sum_t seats[t] x[l,t]
    (sets)   the same for any set S of them, with min(seats[t], width of S) for seats[t]

The rows for sets cut off no fleeting. They stop the LP from mixing a large and a small type into
one that fits the demand exactly, and are added only where it tries to.
"""

import numpy as np

from goaround.planning.arrays import NONE, Floats
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.pieces import pieces_of
from goaround.planning.fleet.schedule import Demand

_BROKEN = 0.05  # seats


class Passengers:
    def __init__(self, assignment: Assignment, demand: Demand) -> None:
        self.assignment, self.pieces = assignment, pieces_of(demand)
        model, pieces, legs = assignment.model, self.pieces, len(assignment.x)
        self.sold = model.add_columns(-pieces.slope, upper=pieces.width)
        piece, place = np.nonzero(pieces.legs != NONE)
        leg = pieces.legs[piece, place]
        order = np.argsort(leg, kind="stable")
        self._aboard = np.split(piece[order], np.cumsum(np.bincount(leg, minlength=legs))[:-1])
        wanted = np.bincount(leg, pieces.width[piece], legs)
        self.seats = model.add_rows(legs, upper=0)
        model.add_entries(self.seats[leg], self.sold[piece])
        offered = np.minimum(assignment.schedule.types.seats, wanted[:, None])
        assignment.add_seats(self.seats, offered)

    def cuts(self, values: Floats) -> int:
        """Add the most broken row of each leg. Its set is that of the fullest pieces."""
        assignment, model = self.assignment, self.assignment.model
        shares, sold, width = assignment.shares(values), values[self.sold], self.pieces.width
        seats, before = assignment.schedule.types.seats, model.rows
        for leg in np.flatnonzero(shares.max(axis=1) < 1 - 1e-6):
            aboard, kinds = self._aboard[leg], assignment.allowed[leg]
            aboard = aboard[np.argsort(-sold[aboard] / width[aboard], kind="stable")]
            room = np.minimum(np.cumsum(width[aboard])[:, None], seats)
            excess = np.cumsum(sold[aboard]) - room @ shares[leg]
            if excess.max(initial=0) > _BROKEN:
                last, row = excess.argmax(), model.add_rows(1, upper=0)
                model.add_entries(row, self.sold[aboard[: last + 1]])
                model.add_entries(row, assignment.x[leg, kinds], -room[last, kinds])
        return model.rows - before


def add_passengers(assignment: Assignment, demand: Demand) -> Passengers:
    """Give its `cuts` to `best_fleeting`, for a tighter bound."""
    return Passengers(assignment, demand)
