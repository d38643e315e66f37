"""The second stage with relaxed types: an LP for each scenario, kept warm from plan to plan."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.families.problem import Problem
from goaround.planning.families.running import Clock, OutOfTime, on_all_cores
from goaround.planning.families.stages import add_links, members
from goaround.planning.fleet.assignment import Assignment
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome, Stop


@dataclass(frozen=True, slots=True)
class Tangents:
    """No plan X earns more in scenario k than profit[k] + slope[k] . (X - shares)."""

    shares: Floats
    profit: Floats
    slope: Floats  # [scenario, leg, family]


@dataclass(frozen=True, slots=True)
class Shortfall:
    """Every plan X that the types can fly has value + slope . (X - shares) >= 0."""

    shares: Floats
    value: float
    slope: Floats
    nearest: Floats  # shares that they can fly


class _Linked:
    def __init__(self, problem: Problem, cost: Floats) -> None:
        self.model = LinearModel()
        self.types = Assignment(self.model, problem.schedule, cost, integer=False)
        self.links = add_links(self.types)

    def solve(self, shares: Floats, clock: Clock) -> Outcome:
        if not clock.left:
            raise OutOfTime
        self.model.set_row_bounds(self.links, shares.ravel(), shares.ravel())
        outcome = self.model.solve(clock.left)
        if outcome.stop is Stop.FAILED:
            self.model.forget_basis()
            outcome = self.model.solve(clock.left)
        if not outcome.optimal and outcome.stop is not Stop.INFEASIBLE:
            raise OutOfTime
        return outcome


class Recourse:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock, self.evaluations = problem, clock, 0
        self._stages: dict[int, _Linked] = {}

    def at(self, shares: Floats) -> Tangents | Shortfall:
        self.evaluations += 1

        def solve(scenario: int) -> Outcome:
            return self._stage(scenario).solve(shares, self.clock)

        outcomes = on_all_cores(solve, range(len(self.problem.scenarios)))
        if not all(outcome.optimal for outcome in outcomes):
            return self._shortfall(shares)
        links = self._stage(0).links
        profit = -np.array([outcome.objective for outcome in outcomes])
        return Tangents(shares, profit, -np.array([outcome.duals[links] for outcome in outcomes]))

    def expected(self, found: Tangents | Shortfall) -> float:
        if isinstance(found, Shortfall):
            return -np.inf
        return float(self.problem.scenarios.weight @ found.profit)

    def _stage(self, scenario: int) -> _Linked:
        if scenario not in self._stages:
            stage = self._stages[scenario] = _Linked(self.problem, self.problem.schedule.cost)
            self.problem.add_sales(stage.types, self.problem.scenarios.demand[scenario])
            stage.model.set_row_bounds(stage.types.cover, -np.inf, np.inf)  # the links imply it
        return self._stages[scenario]

    def _shortfall(self, shares: Floats) -> Shortfall:
        """Lets each link give way in both directions, and asks for the least of that."""
        schedule = self.problem.schedule
        stage = _Linked(self.problem, np.where(schedule.legal, 0.0, np.inf))
        for side in (1, -1):
            slack = stage.model.add_columns(np.ones(shares.size))
            stage.model.add_entries(stage.links.ravel(), slack, side)
        outcome = stage.solve(shares, self.clock)
        nearest = stage.types.shares(outcome.values) @ members(schedule)
        return Shortfall(shares, -outcome.objective, -outcome.duals[stage.links], nearest)
