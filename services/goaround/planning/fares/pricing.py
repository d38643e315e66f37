"""The best fares for a given fleeting: the share program, then the mix, then a polish."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fares.market import Market
from goaround.planning.fares.mix import Plan, better, leg_costs, score, solved
from goaround.planning.fares.polish import polish
from goaround.planning.fares.shares import Shares

_REFINEMENTS = 8


@dataclass(frozen=True, slots=True)
class Priced:
    plan: Plan
    ceiling: float  # no fares earn more with this fleeting
    seat_values: Floats  # by itinerary


class Pricer:
    """One LP serves every fleeting, so each solve starts from the basis of the last."""

    def __init__(self, market: Market, deadline: float) -> None:
        self.market, self._deadline, self._shares = market, deadline, Shares(market)

    def price(self, fleeting: Ints, proposed: Floats, to_beat: float = -np.inf) -> Priced:
        """Never worse than the `proposed` fares. A fleeting that cannot win is priced roughly."""
        market, shares = self.market, self._shares
        shares.capacity.fix(fleeting)
        flying = float(leg_costs(market, fleeting).sum())
        for _ in range(_REFINEMENTS):
            outcome = solved(shares.model)
            ceiling = -outcome.objective - flying
            if ceiling <= to_beat or not shares.refine(outcome.values):
                break
        implied = shares.fares(outcome.values)
        plan = better(score(market, fleeting, proposed), score(market, fleeting, implied))
        if ceiling > max(to_beat, plan.profit + 1e-6 * plan.revenue):
            plan = polish(market, plan, self._deadline)
        return Priced(plan, ceiling, shares.capacity.seat_values(outcome.duals))
