"""The first stage, with planes in place of the second.

    max  sum_b weight[b] eta[b],    eta[b] <= each of bundle b's planes

A master `with_mean` also holds the scenarios' mean second stage, whose profit is a bound before
there is any plane. Planes then only raise its `excess` over sum_b weight[b] eta[b].
"""

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.families.problem import Problem
from goaround.planning.families.recourse import Shortfall, Tangents
from goaround.planning.families.running import OutOfTime
from goaround.planning.families.stages import add_families, add_types, add_witness
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.dive import dive
from goaround.planning.options import silent
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome

_ENTRIES = 20_000  # of a round's planes. Scenarios are bundled to stay under it
_LARGE = 2_000  # rows from which the interior point method is the quicker start


class Master:
    def __init__(
        self,
        problem: Problem,
        *,
        with_mean: bool = False,
        whole_mean: bool = False,
        weight: Floats | None = None,
    ) -> None:
        """With `whole_mean`, a MIP proposes fleetings but proves nothing. The LP is unaffected."""
        self.problem, self.model, schedule = problem, LinearModel(), problem.schedule
        self.families = add_families(self.model, schedule)
        weight = problem.scenarios.weight if weight is None else weight
        bundles = min(max(_ENTRIES // self.families.x.size, 1), len(weight))
        self._bundles = (np.arange(len(weight)) % bundles == np.arange(bundles)[:, None]) * weight
        # Planes are in a leg's revenue, since HiGHS's tolerances are absolute.
        self._unit = max(
            float(problem.demand.fare @ problem.scenarios.mean) / len(schedule.cost), 1
        )
        self._eta: Ints | None = None
        self._is_cold = True
        self.cuts: list[Tangents | Shortfall] = []
        self.mean: Assignment | None = None
        if with_mean:
            self.mean = add_types(self.families, schedule, schedule.cost, whole_mean)
            self._sold = problem.add_mean_sales(self.mean)
            # The types' rows imply the families', which would only slow the LP.
            implied = np.r_[self.families.cover, self.families.balance, self.families.count]
            self.model.set_row_bounds(implied, -np.inf, np.inf)

    def add_witness(self) -> Assignment:
        return add_witness(self.families, self.problem.schedule)

    def relax(self, seconds: float) -> Outcome:
        interior, self._is_cold = self._is_cold and self.model.rows > _LARGE, False
        if not (outcome := self.model.solve(seconds, interior=interior)).optimal:
            raise OutOfTime
        return outcome

    def rounded(self, relaxed: Outcome, seconds: float, gap: float) -> Ints | None:
        """A fleeting near the LP's. It needs `whole_mean`, and loses the LP's basis."""
        assert self.mean
        outcome, self._is_cold = dive(self.mean, relaxed, seconds, gap, silent, hasty=True), True
        return self.mean.fleeting(outcome.values) if outcome.found else None

    def shares(self, outcome: Outcome) -> Floats:
        return self.families.shares(outcome.values).clip(0, 1)

    def add(self, cut: Tangents | Shortfall) -> None:
        self.cuts.append(cut)
        if isinstance(cut, Shortfall):
            self._add_planes(cut.shares, np.array([cut.value]), cut.slope[None])
            return
        scaled, eta = self._bundles / self._unit, self._etas()
        rows = self._add_planes(cut.shares, scaled @ cut.profit, np.tensordot(scaled, cut.slope, 1))
        self.model.add_entries(rows, eta, -1)

    def _add_planes(self, shares: Floats, values: Floats, slopes: Floats) -> Ints:
        """value + slope . (X - shares) >= 0"""
        allowed = self.families.allowed
        slopes = slopes[:, allowed]
        rows = self.model.add_rows(len(values), lower=slopes @ shares[allowed] - values)
        self.model.add_entries(rows[:, None], self.families.x[allowed], slopes)
        return rows

    def _etas(self) -> Ints:
        """Each is already weighted. They are made with the first plane, which bounds them."""
        if self._eta is None:
            model, mean, unit = self.model, self.mean, self._unit
            cost = np.full(len(self._bundles), 0 if mean else -unit)
            self._eta = model.add_columns(cost, lower=-np.inf)
            if mean:
                row, allowed = model.add_rows(1, upper=0), mean.allowed
                model.add_entries(row, self._sold, self.problem.demand.fare / unit)
                model.add_entries(row, mean.x[allowed], -mean.schedule.cost[allowed] / unit)
                model.add_entries(row, np.r_[model.add_columns([unit]), self._eta], -1)
        return self._eta
