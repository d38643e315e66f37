"""Column generation: solve the master, price the groups, and keep the best proved bound."""

import time
from collections.abc import Collection

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.fleet.purity.master import Master
from goaround.planning.fleet.purity.mixing import best_mix
from goaround.planning.fleet.purity.plans import Plan, Prices, cheapest, mixed
from goaround.planning.fleet.purity.pricing import Pricing, one_type_plans
from goaround.planning.options import Say, silent
from goaround.solving.outcome import Outcome

_KEPT = 3  # sets of prices
_MINOR_ROUNDS = 3
_NOISE = 1e-7  # of a plan's cost
_LARGE = 3000  # rows, from which the interior point method is the quicker start


class Generation:
    def __init__(self, master: Master, seconds: float, *, improve_duals: bool = True) -> None:
        self.master, self._deadline = master, time.monotonic() + seconds
        self.bound = -np.inf  # on the cost of any fleeting
        self.rounds = 0
        self._improve_duals = improve_duals
        self._stored: list[Prices] = []
        self._pricing = {
            number: Pricing(master, number)
            for number, group in enumerate(master.groups)
            if group.choices > 1
        }
        master.add(one_type_plans(master))
        self._solved_with = 0  # plans
        self._price(master.prices(np.zeros(master.model.rows)))

    @property
    def left(self) -> float:
        return self._deadline - time.monotonic()

    def solve(self) -> Outcome:
        model, new = self.master.model, len(self.master.plans) - self._solved_with
        afresh = model.rows > _LARGE and not self._solved_with
        self._solved_with += new
        return model.solve(self.left, primal=new > 0, interior=afresh)

    def converge(self, gap: float, seconds: float, say: Say = silent) -> Outcome:
        """Until the master's LP is within `gap` of the bound, or has no better plan to take."""
        until = time.monotonic() + seconds
        while (outcome := self.solve()).optimal:
            self.rounds += 1
            prices = self.master.prices(outcome.duals)
            new = self._price(prices)
            say(
                f"round {self.rounds}: {len(self.master.plans):,} plans, relaxed profit "
                f"{-outcome.objective:,.0f}, bound {-self.bound:,.0f}"
            )
            close = outcome.objective - self.bound <= gap * abs(outcome.objective)
            if not new or close or time.monotonic() > until:
                break
            if self._improve_duals:
                self._improve(prices)
        return outcome

    def reprice(self, outcome: Outcome, fixed: Collection[int]) -> int:
        """How many plans the groups that are not `fixed` added."""
        prices = self.master.prices(outcome.duals)
        beat = _less_noise(outcome.duals[self.master.choice])
        found = (
            pricing.cheapest(prices, beat[group], self.left)[0]
            for group, pricing in self._pricing.items()
            if group not in fixed and self.left > 0
        )
        return self.master.add(filter(None, found))

    def _price(self, prices: Prices) -> int:
        """Every group, exactly, which is what makes the bound a proof."""
        master, found = self.master, list[Plan | None]()
        least = cheapest(self._values(prices), master.group, len(master.groups))
        beat = _less_noise(least)
        for group, pricing in self._pricing.items():
            if self.left <= 0:
                return master.add(filter(None, found))
            plan, least[group] = pricing.cheapest(prices, beat[group], self.left)
            found.append(plan)
        if np.isposinf(least).any():
            self.bound = np.inf
        else:
            self.bound = max(self.bound, prices.constant + float(least.sum()))
        return master.add(filter(None, found))

    def _improve(self, newest: Prices) -> None:
        """Price at the best mix of stored prices. The best mix stands in for the older ones."""
        self._stored = stored = [*self._stored[1 - _KEPT :], newest]
        if len(stored) == 1:
            return
        constants, mix = np.array([prices.constant for prices in stored]), newest
        for _ in range(_MINOR_ROUNDS):
            values = np.array([self._values(prices) for prices in stored])
            best = best_mix(values, constants, self.master.group, self.left)
            if best is None or best[0][-1] > 1 - _NOISE:
                break
            mix = mixed(stored, best[0])
            if not self._price(mix):
                break
        if mix is not newest:
            self._stored = [mix, newest]

    def _values(self, prices: Prices) -> Floats:
        return np.array([prices.of(plan) for plan in self.master.plans])


def _less_noise(cost: Floats) -> Floats:
    return np.where(cost > 0, cost * (1 - _NOISE), cost * (1 + _NOISE)) - _NOISE
