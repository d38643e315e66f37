"""Fleet assignment with the passengers left outside the model, and cuts in their place.

    max  revenue - cost,   revenue <= cut(x) for each cut so far

The LP takes cuts until it stops overrating its own fleeting. Then whole fleetings are found, and
cut in turn. The plan is the best of them by true profit, with that of leg revenue among them.
"""

import time
from contextlib import suppress

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.cuts import BestMix, Cut, benders_cut, prorated_cut
from goaround.planning.fleet.evaluation import evaluate
from goaround.planning.fleet.purity.model import add_purity, tied
from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.planning.fleet.solve import best_fleeting, gap_of
from goaround.planning.fleet.traffic import network_traffic
from goaround.planning.options import Say
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel

_LP_TIME = 0.5
_TOLERANCE = 1e-5  # of the network revenue behind a cut


class CutMaster:
    def __init__(self, schedule: Schedule, demand: Demand, purity: Purity | None, kind: str):
        self.schedule, self.demand, self.purity, self.kind = schedule, demand, purity, kind
        self.model = model = LinearModel()
        self.assignment = Assignment(model, tied(schedule, purity), schedule.cost)
        add_purity(self.assignment, purity)
        self.revenue = model.add_columns([-1], upper=demand.fare @ demand.mean)
        self.mix = BestMix(demand, len(schedule.legs.ids)) if kind == "mix" else None
        self.bound = np.inf  # on profit. Prorated cuts prove none

    def improve(self, start: Ints, seconds: float, gap: float, say: Say) -> Ints:
        deadline = time.monotonic() + seconds
        best, fleeting = evaluate(self.schedule, self.demand, self.purity, start), start
        shares = self.schedule.shares(start)
        if self.mix:
            self.mix.add(shares, best.seats.astype(float), best.revenue - best.profit)
        self._cut(shares)
        self._relax(deadline - seconds * (1 - _LP_TIME), gap, say)
        seen = {start.tobytes()}
        with suppress(NoPlan):  # a master that finds nothing in its time leaves the best so far
            while (left := deadline - time.monotonic()) > 0 and self._gap(best.profit) > gap:
                say(f"finding whole fleeting {len(seen)}; the best so far earns {best.profit:,.0f}")
                found = best_fleeting(self.assignment, max(left / 2, min(left, 10)), gap)
                self._prove(-found.bound)
                if (fleeting := found.fleeting).tobytes() in seen:
                    break
                seen.add(fleeting.tobytes())
                tried = evaluate(self.schedule, self.demand, self.purity, fleeting)
                best = max(best, tried, key=lambda each: each.profit)
                self._cut(self.schedule.shares(fleeting))
        return best.fleeting

    def _relax(self, deadline: float, gap: float, say: Say) -> None:
        while (left := deadline - time.monotonic()) > 0:
            self.model.forget_basis()  # a cut is dense, and moves the optimum far
            if not (outcome := self.model.solve(left, interior=True)).optimal:
                return
            self._prove(-outcome.objective)
            shares = self.assignment.shares(outcome.values)
            cost = outcome.objective + float(outcome.values[self.revenue][0])
            if self.mix:
                self.mix.add(shares, shares @ self.schedule.types.seats, cost)
                if (mixed := self.mix.best(deadline - time.monotonic())) is None:
                    return
                profit = -mixed[1]
                # Where bid prices are not unique, the cut at the mix may not move the master.
                if self._cut(mixed[0]).at(shares) - cost > -outcome.objective - gap * abs(profit):
                    self._cut(shares)
            else:
                profit = self._cut(shares).at(shares) - cost
            say(f"cutting: the master expects {-outcome.objective:,.0f}, and earns {profit:,.0f}")
            if gap_of(-profit, outcome.objective) <= max(gap, 10 * _TOLERANCE):
                return

    def _cut(self, shares: Floats) -> Cut:
        seats = np.maximum(shares @ self.schedule.types.seats, 0)
        traffic = network_traffic(self.demand, seats, _TOLERANCE)
        if self.kind == "prorated":
            cut = prorated_cut(self.schedule, self.demand, seats, traffic)
        else:
            cut = benders_cut(self.schedule, seats, traffic)
        row, allowed = self.model.add_rows(1, upper=cut.constant), self.assignment.allowed
        self.model.add_entries(row, self.revenue)
        self.model.add_entries(row, self.assignment.x[allowed], -cut.amounts[allowed])
        return cut

    def _prove(self, bound: float) -> None:
        if self.kind != "prorated":
            self.bound = min(self.bound, bound)

    def _gap(self, profit: float) -> float:
        return gap_of(-profit, -self.bound)
