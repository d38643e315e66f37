"""Column generation from both sides, round an estimate of the bid prices.

Most pieces are plainly full or plainly empty. So the master holds only a range of each route's
pieces: those before it are held full and those after it empty. Each round widens the ranges to
take in every piece that the master's prices put on the wrong side.

A leg may buy seats at a little over its estimated price, and sell them at a little under. That
keeps the master feasible and its prices steady. The margin grows on each leg that trades, and the
answer is optimal for the whole program once no leg trades and no piece is on the wrong side.
"""

import time

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.options import Say
from goaround.planning.seats.direct import require
from goaround.planning.seats.estimate import bands, estimate_prices, leg_means, near
from goaround.planning.seats.program import TOLERANCE, Allocation, Program, Progress
from goaround.planning.seats.routes import route_prices, spans
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Stop

_BAND = 0.005  # the first ranges and margins, as a share of a route's steepest slope
_GROWTH = 6.0
_NO_TRADE = 1e-7  # seats


class _Master:
    """Columns are changes from the start, and costs and duals differences from the estimate.

    The solver's first basis, whose duals are 0, is therefore close to the last.
    """

    def __init__(self, program: Program, estimate: Floats) -> None:
        self._program, self._estimate = program, estimate
        self._price = route_prices(program.route_legs, estimate)
        self._low = self._high = cut = program.cut(self._price)
        self.start = program.before(cut)
        self._routes, self._columns = np.zeros(0, np.int64), np.zeros(0, np.int64)
        band = bands(program, self._price, _BAND)
        self._margin = leg_means(program, band)
        self.model = model = LinearModel()
        room = program.seats - program.loads(self.start)
        rows = model.add_rows(len(room), room, room)
        self._bought = model.add_columns(self._margin)
        self._spare = model.add_columns(np.minimum(self._margin, estimate))
        model.add_entries(rows, self._bought, -1)
        model.add_entries(rows, self._spare)
        self.widen(*near(program, self._price, band))

    def widen(self, low: Ints, high: Ints) -> int:
        """Take in these ranges too. Returns the number of new columns."""
        low, high, before = np.minimum(low, self._low), np.maximum(high, self._high), self.size
        self._add(low, self._low, full=True)
        self._add(self._high, high, full=False)
        self._low, self._high = low, high
        return self.size - before

    def loosen(self, values: Floats) -> int:
        """Grow the margins of the legs that traded. Returns their number."""
        sells = (values[self._spare] > _NO_TRADE) & (self._margin < self._estimate)
        legs = np.flatnonzero((values[self._bought] > _NO_TRADE) | sells)
        self._margin[legs] *= _GROWTH
        self.model.set_costs(self._bought[legs], self._margin[legs])
        self.model.set_costs(self._spare[legs], np.minimum(self._margin, self._estimate)[legs])
        return len(legs)

    def sold(self, values: Floats) -> Floats:
        return self.start + np.bincount(self._routes, values[self._columns], len(self.start))

    @property
    def size(self) -> int:
        return len(self._columns)

    def _add(self, begin: Ints, end: Ints, *, full: bool) -> None:
        route, piece = spans(begin, end)
        slope, width = self._program.pieces.slope[piece], self._program.pieces.width[piece]
        lower, upper = (-width, 0 * width) if full else (0 * width, width)
        columns = self.model.add_columns(self._price[route] - slope, lower, upper)
        self._program.take_seats(self.model, columns, route)
        self._routes = np.concatenate([self._routes, route])
        self._columns = np.concatenate([self._columns, columns])


def from_both_sides(program: Program, seconds: float, say: Say) -> Allocation:
    deadline = time.monotonic() + seconds
    estimate = estimate_prices(program, deadline, say)
    master, progress = _Master(program, estimate), Progress(program, "two-sided")
    progress.record(master.start, estimate)
    while time.monotonic() < deadline:
        say(f"{progress.words()}; solving with {master.size:,} columns")
        outcome = master.model.solve(deadline - time.monotonic())
        if outcome.stop is Stop.TIME_LIMIT:
            break
        require(outcome)
        prices = np.maximum(estimate - outcome.duals, 0)
        price, sold = route_prices(program.route_legs, prices), master.sold(outcome.values)
        # A route whose price rose must give up full pieces, and one whose price fell gains some.
        added = master.widen(program.cut(price - TOLERANCE), program.cut(price + TOLERANCE))
        done = not added + master.loosen(outcome.values)
        progress.record(sold, prices, final=done)
        if done:
            return progress.allocation(master.size, True)
    return progress.allocation(master.size, False)
