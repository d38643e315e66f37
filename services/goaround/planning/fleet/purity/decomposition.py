"""Fleet assignment by station decomposition, with revenue by leg or by itinerary."""

import time
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.fleet.proration import Proration
from goaround.planning.fleet.purity.audit import purity_cost
from goaround.planning.fleet.purity.fixing import fix_and_price
from goaround.planning.fleet.purity.generation import Generation
from goaround.planning.fleet.purity.groups import choose_hubs
from goaround.planning.fleet.purity.master import Master
from goaround.planning.fleet.purity.model import tied
from goaround.planning.fleet.purity.rules import Purity, unrestricted
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.planning.fleet.solve import IMPOSSIBLE, gap_of
from goaround.planning.options import Say, silent
from goaround.planning.study import NoPlan
from goaround.solving.outcome import Outcome

_LP_TIME, _LP_GAP = 0.5, 0.2  # shares of the time and of the gap that the LP may use
_NOT_FOUND = "station decomposition found no fleeting; allow more seconds, or use the single model"


@dataclass(frozen=True, slots=True, kw_only=True)
class Decomposed:
    """`objective` is cost and station prices less revenue, and `bound` is proved to be below it."""

    fleeting: Ints
    objective: float
    bound: float
    hubs: Mask
    groups: int  # of stations
    plans: int
    rounds: int


def by_stations(
    schedule: Schedule,
    revenue: Floats | Demand,
    purity: Purity | None,
    hubs: Mask | None,
    seconds: float,
    gap: float,
    say: Say = silent,
    patience: float = 1.0,
    *,
    improve_duals: bool = True,
) -> Decomposed:
    """`revenue` is by [leg, type], or the demand by itinerary. Raises NoPlan.

    After the share `patience` of the seconds, it goes on only until it has a fleeting.
    """
    hurry = time.monotonic() + patience * seconds
    purity = purity or unrestricted(schedule)
    schedule = tied(schedule, purity)
    hubs = choose_hubs(schedule, purity) if hubs is None or not hubs.any() else hubs
    say(f"splitting the network at {hubs.sum()} hubs")
    cuts = _Cuts(schedule, revenue)
    master = Master(schedule, schedule.cost - cuts.first, purity, hubs)
    generation = Generation(master, seconds, improve_duals=improve_duals)
    best, least = None, np.inf
    while (root := _relax(generation, cuts, gap, say)).optimal:
        if generation.bound > _dearest(master):
            break
        if (fleeting := fix_and_price(generation, root, gap, say, hurry)) is None:
            break
        shares = schedule.shares(fleeting)
        earned, overrated = cuts.add(master, shares, gap * _LP_GAP * abs(root.objective))
        cost = schedule.cost[shares > 0].sum() + purity_cost(schedule, purity, fleeting) - earned
        if cost < least:
            best, least = fleeting, float(cost)
        if not overrated or gap_of(least, generation.bound) <= gap or time.monotonic() > hurry:
            break
    if best is None:
        raise NoPlan(IMPOSSIBLE if generation.bound > _dearest(master) else _NOT_FOUND)
    return Decomposed(
        fleeting=best,
        objective=least,
        bound=min(generation.bound, least),
        hubs=hubs,
        groups=sum(len(group.stations) > 0 for group in master.groups),
        plans=len(master.plans),
        rounds=generation.rounds,
    )


class _Cuts:
    """Estimates of revenue by [leg, type]. The master believes the lowest total."""

    def __init__(self, schedule: Schedule, revenue: Floats | Demand) -> None:
        self._proration = None
        if isinstance(revenue, Demand):
            self._proration = Proration(schedule, revenue)
            fleet = schedule.legal * (schedule.types.aircraft + 1e-9)
            revenue = self._proration.cut(fleet / np.maximum(fleet.sum(axis=1)[:, None], 1e-12))
        self.first: Floats = revenue
        self._all = [revenue]

    def add(self, master: Master, shares: Floats, tolerance: float) -> tuple[float, bool]:
        """What the shares earn, and whether the master thought it more and was given a cut."""
        believed = min(float((cut * shares).sum()) for cut in self._all)
        if self._proration is None:
            return believed, False
        cut = self._proration.cut(shares)
        earned = float((cut * shares).sum())
        if overrated := believed - earned > tolerance + 1e-9 * abs(earned):
            self._all.append(cut)
            master.add_cut(self.first - cut)
        return earned, overrated


def _relax(generation: Generation, cuts: _Cuts, gap: float, say: Say) -> Outcome:
    """Plans and cuts in turn, until neither moves the master's LP."""
    master, reserve = generation.master, generation.left * (1 - _LP_TIME)
    while True:
        root = generation.converge(gap * _LP_GAP, generation.left - reserve, say)
        if not root.optimal or generation.left < reserve:
            return root
        tolerance = max(gap * _LP_GAP, 1e-5) * abs(root.objective)
        if not cuts.add(master, master.shares(root.values), tolerance)[1]:
            return root


def _dearest(master: Master) -> float:
    """No fleeting costs more, so a bound above this proves that there is none."""
    flying = np.where(master.allowed, np.maximum(master.schedule.cost, master.cost), 0.0)
    return float(flying.max(axis=1).sum() + master.purity.price.sum() * master.purity.kinds + 1)
