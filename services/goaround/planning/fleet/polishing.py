"""Improves a fleeting that was planned on split fares, which overrate every change of seats.

Here a leg keeps each fare less the other legs' bid prices. That proves nothing, but it is nearly
what a change on that leg earns. A change is kept only if the whole network then earns more.
"""

import time

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.fleet.neighbourhoods import Neighbourhoods
from goaround.planning.fleet.solve import gap_of
from goaround.planning.fleet.splitting import Splitting
from goaround.planning.options import Say
from goaround.solving.outcome import Outcome

_PATIENCE = 60  # small MIPs in a row that gain nothing


def polish(splitting: Splitting, fleeting: Ints, seconds: float, gap: float, say: Say) -> Ints:
    """Until within `gap` of the bound. It leaves the assignment with other costs."""
    assignment, deadline = splitting.assignment, time.monotonic() + seconds
    around = Neighbourhoods(assignment, splitting.relaxed, by_time=True)

    def valued(tried: Ints) -> tuple[Outcome, float]:
        """Its values in the model, priced around itself, and its true cost less revenue."""
        shares = assignment.schedule.shares(tried)
        revenue, earned = splitting.proration.resized(shares)
        assignment.set_costs(assignment.schedule.cost - revenue)
        outcome = around.complete(tried, max(deadline - time.monotonic(), 1))
        return outcome, outcome.objective + float(revenue[shares > 0].sum()) - earned

    (best, least), idle, told = valued(fleeting), 0, -np.inf
    while best.found and idle < _PATIENCE and (left := deadline - time.monotonic()) > 0:
        if (reached := gap_of(least, -splitting.bound)) <= gap:
            break
        if time.monotonic() - told > 10:
            told = time.monotonic()
            say(f"improving the fleeting, which is within {reached:.2%} of the bound")
        outcome, idle = around.search(best, left), idle + 1
        if outcome.objective < best.objective - 1e-7 * abs(least):
            tried = assignment.fleeting(outcome.values)
            best, cost = valued(tried)
            if cost < least:
                fleeting, least, idle = tried, cost, 0
            else:
                best, least = valued(fleeting)
    return fleeting
