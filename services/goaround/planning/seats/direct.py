"""The whole program in one solve: with a column for each piece, or with a row for each."""

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.seats.program import Allocation, Program, Progress
from goaround.planning.seats.routes import spans, totals
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome, Stop


def by_columns(program: Program, seconds: float) -> Allocation:
    pieces, model = program.pieces, LinearModel()
    route, _ = spans(pieces.first[:-1], pieces.first[1:])
    model.add_rows(len(program.seats), upper=program.seats)
    program.take_seats(model, model.add_columns(-pieces.slope, upper=pieces.width), route)
    outcome, progress = model.solve(seconds), Progress(program, "direct")
    require(outcome)
    progress.record(totals(route, outcome.values, len(program.route_legs)), -outcome.duals)
    return progress.allocation(model.columns, True)


def by_rows(program: Program, seconds: float) -> Allocation:
    """A route has a column for its seats, and one for its revenue under each piece's line."""
    pieces, model, routes = program.pieces, LinearModel(), len(program.route_legs)
    route, _ = spans(pieces.first[:-1], pieces.first[1:])
    legs = model.add_rows(len(program.seats), upper=program.seats)
    most = program.before(pieces.first[1:])
    sold = model.add_columns(np.zeros(routes), upper=most)
    revenue = model.add_columns(-np.ones(routes), upper=np.where(most > 0, np.inf, 0))
    program.take_seats(model, sold, np.arange(routes))
    # Where each piece begins, in seats and in revenue.
    seats = _earlier(pieces.width, pieces.first, route)
    earned = _earlier(pieces.width * pieces.slope, pieces.first, route)
    lines = model.add_rows(len(route), upper=earned - pieces.slope * seats)
    model.add_entries(lines, revenue[route])
    model.add_entries(lines, sold[route], -pieces.slope)
    outcome, progress = model.solve(seconds), Progress(program, "rows")
    require(outcome)
    progress.record(outcome.values[sold], -outcome.duals[legs])
    return progress.allocation(model.columns, True)


def _earlier(sizes: Floats, first: Ints, route: Ints) -> Floats:
    total = np.cumsum(sizes) - sizes
    return total - total[first[route]]


def require(outcome: Outcome) -> None:
    if outcome.stop is Stop.TIME_LIMIT:
        raise NoPlan("the time ran out before the first allocation; allow more seconds")
    if not outcome.optimal:
        raise NoPlan("the solver failed; check the input for fares or demand of extreme size")
