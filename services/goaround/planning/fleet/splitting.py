"""The split of fares that proves the lowest bound on the profit.

The LP's shares answer the split, and the split is then evened out at a running mean of the shares.
"""

import time

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.proration import Proration
from goaround.planning.options import Say
from goaround.solving.outcome import Outcome, Stop


class Splitting:
    """It keeps the assignment's costs at those of the latest split."""

    def __init__(self, assignment: Assignment, proration: Proration, shares: Floats) -> None:
        self.assignment, self.proration = assignment, proration
        self.bound = np.inf  # on the profit
        self.relaxed = Outcome(Stop.TIME_LIMIT)
        self._charge(proration.split(shares))

    def tighten(self, rounds: int, gap: float, seconds: float, say: Say) -> None:
        """Until a new split takes less than the share `gap` off the LP's answer to the last."""
        assignment, proration = self.assignment, self.proration
        deadline, mean = time.monotonic() + seconds, None
        for _ in range(rounds):
            relaxed = assignment.model.solve(deadline - time.monotonic(), interior=True)
            if not relaxed.optimal:
                return
            self.relaxed, self.bound = relaxed, min(self.bound, -relaxed.objective)
            say(f"tightening the bound of {self.bound:,.0f}")
            shares, believed = assignment.shares(relaxed.values), self._revenue
            # The first split was for a guess at the shares, and is not worth building on.
            parts = proration.split(shares) if mean is None else self._parts
            mean = shares if mean is None else (mean + shares) / 2
            self._charge(proration.evened(parts, mean))
            if ((believed - self._revenue) * shares).sum() <= gap * abs(self.bound):
                return

    def _charge(self, parts: Floats) -> None:
        self._parts, self._revenue = parts, self.proration.filled(parts)
        self.assignment.set_costs(self.assignment.schedule.cost - self._revenue)
        self.assignment.model.forget_basis()
