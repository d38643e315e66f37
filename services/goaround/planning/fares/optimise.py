"""From today's fares to the best plan: the sequential baseline, the direct method, the search."""

import time
from dataclasses import dataclass, field

import numpy as np

from goaround.planning.fares.audit import faults
from goaround.planning.fares.fleets import direct, fleet_at, relaxed_bound
from goaround.planning.fares.market import Market
from goaround.planning.fares.mix import Plan, score
from goaround.planning.fares.options import FaresOptions
from goaround.planning.fares.pricing import Priced, Pricer
from goaround.planning.fares.search import walk
from goaround.planning.fares.shares import Shares
from goaround.planning.options import Say, silent
from goaround.planning.study import NoPlan

# Shares of the time that is left when each begins.
_BASELINE, _DIRECT, _DIRECT_ALONE = 0.4, 0.8, 0.95


@dataclass(kw_only=True)
class Findings:
    today: Plan  # the best fleet at today's fares
    today_gap: float
    sequential: Plan  # that fleet, repriced
    best: Priced
    found_by: str = "sequential"
    direct: Plan | None = None
    bound: float = np.inf
    rounds: int = 0
    history: list[tuple[float, float]] = field(default_factory=list)  # seconds, and best profit

    @property
    def gap(self) -> float:
        profit = self.best.plan.profit
        return max(self.bound - profit, 0.0) / max(abs(profit), 1.0)

    def offer(self, priced: Priced, method: str, seconds: float) -> None:
        if priced.plan.profit > self.best.plan.profit + 1e-6:
            self.best, self.found_by = priced, method
            self.history.append((seconds, priced.plan.profit))


def optimise(market: Market, options: FaresOptions, say: Say = silent) -> Findings:
    """Every plan that it returns has passed the audit."""
    run = _Run(market, options, say)
    found = run.sequential()
    run.relax(found)
    if options.method in ("both", "direct") and run.goes_on(found):
        run.direct(found)
    if options.method in ("both", "search", "random") and run.goes_on(found):
        run.search(found)
    say("working out each profit again")
    for plan in filter(None, (found.today, found.sequential, found.direct, found.best.plan)):
        if wrong := faults(market, plan):
            raise NoPlan(f"the independent check refused the solver's plan: {wrong[0]}")
    return found


class _Run:
    def __init__(self, market: Market, options: FaresOptions, say: Say) -> None:
        self.market, self.options, self.say = market, options, say
        self.began = time.monotonic()
        self.deadline = self.began + options.time_limit
        self.pricer = Pricer(market, self.deadline)

    @property
    def spent(self) -> float:
        return time.monotonic() - self.began

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def goes_on(self, found: Findings) -> bool:
        return self.left > 0 and found.gap > self.options.gap

    def sequential(self) -> Findings:
        fares = self.market.itineraries.fare
        self.say("choosing the fleet at today's fares")
        share = _DIRECT if self.options.method == "sequential" else _BASELINE
        fleet = fleet_at(self.market, fares, self.left * share, self.say)
        self.say("repricing that fleet")
        priced = self.pricer.price(fleet.fleeting, fares)
        return Findings(
            today=score(self.market, fleet.fleeting, fares),
            today_gap=fleet.gap,
            sequential=priced.plan,
            best=priced,
            history=[(self.spent, priced.plan.profit)],
        )

    def relax(self, found: Findings) -> None:
        own = self.market.itineraries
        if (own.lowest == own.highest).all() and not self.market.drop_cancelled:
            # No fare can move, so the fleet model was the whole problem.
            found.bound = found.today.profit + found.today_gap * abs(found.today.profit)
        else:
            found.bound = relaxed_bound(Shares(self.market), max(self.left, 1))

    def direct(self, found: Findings) -> None:
        self.say("choosing the fleet and the fares in one model")
        seconds = self.left * (_DIRECT if self.options.method == "both" else _DIRECT_ALONE)
        start, gap = found.sequential, self.options.gap / 2
        try:
            solution = direct(Shares(self.market), start.fleeting, seconds, gap, self.say)
        except NoPlan:  # out of time, since the start is a solution
            return
        self.say("pricing its fleet")
        priced = self.pricer.price(solution.fleeting, start.fares)
        found.direct, found.bound = priced.plan, min(found.bound, -solution.bound)
        found.offer(priced, "direct", self.spent)

    def search(self, found: Findings) -> None:
        told, method = -np.inf, "random" if self.options.method == "random" else "search"
        for best in walk(self.pricer, found.best, self.options, self.deadline):
            found.rounds += 1
            found.offer(best, method, self.spent)
            if not self.goes_on(found):
                return
            if self.spent > told + 10:
                told = self.spent
                self.say(f"searching: round {found.rounds}, profit {best.plan.profit:,.0f}")
