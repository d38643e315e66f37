"""What each route earns alone from a number of seats, as a concave curve in linear pieces."""

from dataclasses import dataclass

from goaround.planning.arrays import Floats, Ints


@dataclass(frozen=True, slots=True)
class Pieces:
    """Those of a route lie together, the steepest first."""

    first: Ints  # by route, and then the number of pieces
    slope: Floats  # revenue for each seat
    width: Floats  # seats


FLAT = 1e-9  # a piece that earns less for a seat is left out
