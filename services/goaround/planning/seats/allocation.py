"""Seats for each route and a bid price for each leg, by any of the methods. All reach one value."""

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.options import Say, silent
from goaround.planning.seats.by_route import route_by_route, scan
from goaround.planning.seats.direct import by_columns, by_rows
from goaround.planning.seats.paths import path_search
from goaround.planning.seats.pieces import Pieces
from goaround.planning.seats.program import Allocation as Allocation
from goaround.planning.seats.program import Program
from goaround.planning.seats.two_sided import from_both_sides

BREAK_EVEN = 1_500  # pieces, above which column generation is quicker. See docs/seats.md


def allocate(
    seats: Ints,
    route_legs: Ints,
    pieces: Pieces,
    *,
    method: str = "auto",
    seconds: float = 600.0,
    window: Ints | None = None,
    routes_a_round: int = 3,
    say: Say = silent,
) -> Allocation:
    """Raises NoPlan if the time runs out with no allocation at all."""
    program = Program(seats, route_legs, pieces)
    if method == "auto":
        method = "two-sided" if len(pieces.slope) > BREAK_EVEN else "direct"
    if method == "two-sided":
        return from_both_sides(program, seconds, say)
    say(f"solving with {len(pieces.slope):,} pieces")
    if method in ("direct", "rows"):
        return (by_columns if method == "direct" else by_rows)(program, seconds)
    days = np.zeros(len(route_legs), np.int64) if window is None else window
    pricing = {"routes": scan, "paths": path_search}[method](program, days, routes_a_round)
    return route_by_route(program, pricing, method, seconds, say)
