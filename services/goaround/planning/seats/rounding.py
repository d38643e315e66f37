"""Whole seats for each route, from the fractions of the linear program."""

import heapq

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.seats.pieces import FLAT, Pieces
from goaround.planning.seats.program import TOLERANCE, Program
from goaround.planning.seats.routes import spans
from goaround.solving.jit import entry, kernel
from goaround.solving.linear import LinearModel

# Up to this size the integer program is solved too, for this long at most.
_MOST_ROUTES, _MOST_PIECES, _SECONDS = 200, 10_000, 5.0


def whole_seats(seats: Ints, route_legs: Ints, pieces: Pieces, sold: Floats) -> Ints:
    """`sold` is the linear program's answer."""
    program = Program(seats, route_legs, pieces)
    whole = refilled(program, rounded_down(sold))
    is_small = len(route_legs) <= _MOST_ROUTES and len(pieces.slope) <= _MOST_PIECES
    if is_small and program.revenues(whole).sum() < program.revenues(sold).sum() - TOLERANCE:
        return _exact(program, whole)
    return whole


def rounded_down(sold: Floats) -> Ints:
    return np.floor(sold + TOLERANCE).astype(np.int64)


def refilled(program: Program, whole: Ints) -> Ints:
    """Spare seats go one at a time to the route that earns most from one and has room."""
    whole, pieces = whole.copy(), program.pieces
    spare = program.seats - program.loads(whole).astype(np.int64)
    _refill(program.route_legs, pieces.first, pieces.slope, pieces.width, spare, whole)
    return whole


def _exact(program: Program, start: Ints) -> Ints:
    pieces, model, routes = program.pieces, LinearModel(), len(start)
    route, _ = spans(pieces.first[:-1], pieces.first[1:])
    model.add_rows(len(program.seats), upper=program.seats)
    most = np.ceil(program.before(pieces.first[1:]))
    whole = model.add_columns(np.zeros(routes), upper=most, integer=True)
    program.take_seats(model, whole, np.arange(routes))
    within = model.add_rows(routes, upper=0)
    model.add_entries(within[route], model.add_columns(-pieces.slope, upper=pieces.width))
    model.add_entries(within, whole, -1)
    outcome = model.solve_integer(_SECONDS)
    if outcome.found and -outcome.objective > program.revenues(start).sum() + TOLERANCE:
        return outcome.values[whole].astype(np.int64)
    return start


@entry
def _refill(
    route_legs: Ints, first: Ints, slope: Floats, width: Floats, spare: Ints, whole: Ints
) -> None:
    queue = [(-_next_seat(first, slope, width, at, whole[at]), at) for at in range(len(whole))]
    heapq.heapify(queue)
    while queue and -queue[0][0] > FLAT:
        _, route = heapq.heappop(queue)
        fits = True
        for leg in route_legs[route]:
            fits &= leg == NONE or spare[leg] > 0
        if fits:
            for leg in route_legs[route]:
                spare[leg] -= leg != NONE
            whole[route] += 1
            heapq.heappush(queue, (-_next_seat(first, slope, width, route, whole[route]), route))


@kernel
def _next_seat(first: Ints, slope: Floats, width: Floats, route: int, held: int) -> float:
    earned, begin = 0.0, 0.0
    for at in range(first[route], first[route + 1]):
        earned += slope[at] * max(min(begin + width[at], held + 1.0) - max(begin, held), 0.0)
        begin += width[at]
        if begin >= held + 1:
            break
    return earned
