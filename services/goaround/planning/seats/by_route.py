"""Column generation as published: start with the one-leg routes, and add a few routes a round.

A route gains if its steepest slope is above its price. The best few of each window enter with all
their pieces. When none gains, the master's answer is optimal for the whole program.
"""

import time
from collections.abc import Callable

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.options import Say
from goaround.planning.seats.direct import require
from goaround.planning.seats.program import TOLERANCE, Allocation, Program, Progress
from goaround.planning.seats.routes import route_prices, spans, totals
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Stop

Pricing = Callable[[Floats, Mask], Ints]  # from prices and the master's routes, those to add

_QUIET = 5.0  # seconds between reports


def scan(program: Program, window: Ints, count: int) -> Pricing:
    """Price every route."""
    top, order = program.top_slopes(), np.argsort(window, kind="stable")
    windows = np.split(order, np.flatnonzero(np.diff(window[order])) + 1)

    def best(prices: Floats, inside: Mask) -> Ints:
        gain = np.where(inside, 0, top - route_prices(program.route_legs, prices))
        found: Ints = np.concatenate(
            [
                routes[np.argpartition(-gain[routes], count)[:count]]
                if len(routes) > count
                else routes
                for routes in windows
            ]
        )
        return np.compress(gain[found] > TOLERANCE, found)

    return best


def route_by_route(
    program: Program, pricing: Pricing, method: str, seconds: float, say: Say
) -> Allocation:
    deadline, told = time.monotonic() + seconds, time.monotonic()
    pieces, model, progress = program.pieces, LinearModel(), Progress(program, method)
    model.add_rows(len(program.seats), upper=program.seats)
    inside, route_of = np.zeros(len(program.route_legs), bool), np.zeros(0, np.int64)
    entering = np.flatnonzero((program.route_legs != NONE).sum(axis=1) == 1)
    while True:
        inside[entering] = True
        which, piece = spans(pieces.first[entering], pieces.first[entering + 1])
        columns = model.add_columns(-pieces.slope[piece], upper=pieces.width[piece])
        program.take_seats(model, columns, entering[which])
        route_of = np.concatenate([route_of, entering[which]])
        outcome = model.solve(deadline - time.monotonic())
        if outcome.stop is Stop.TIME_LIMIT and progress.history:
            return progress.allocation(model.columns, False)
        require(outcome)
        entering = pricing(np.maximum(-outcome.duals, 0), inside)
        done = not len(entering)
        progress.record(totals(route_of, outcome.values, len(inside)), -outcome.duals, final=done)
        if done or time.monotonic() >= deadline:
            return progress.allocation(model.columns, done)
        if time.monotonic() > told + _QUIET:
            told = time.monotonic()
            say(progress.words())
