"""Which model finds the fleeting, and what bounds its profit."""

import time
from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.by_cuts import CutMaster
from goaround.planning.fleet.options import CUTS, FleetOptions
from goaround.planning.fleet.passengers import add_passengers
from goaround.planning.fleet.pieces import pieces_of
from goaround.planning.fleet.polishing import polish
from goaround.planning.fleet.proration import Proration
from goaround.planning.fleet.purity.choice import prefers_stations
from goaround.planning.fleet.purity.decomposition import by_stations
from goaround.planning.fleet.purity.model import add_purity, tied
from goaround.planning.fleet.purity.rules import Purity, unrestricted
from goaround.planning.fleet.revenue import leg_revenue
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.planning.fleet.solve import best_fleeting, gap_of
from goaround.planning.fleet.splitting import Splitting
from goaround.planning.options import Say
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel

_VAST = 100_000  # pieces of revenue, beyond which one LP with all the passengers is too slow
_SPLITS, _MOST_SPLITS = 2, 10
_STATIONS_TIME = 0.15  # after which better splits and polishing gain more than its cuts do
_PURER_TIME, _PURER_GAP = 0.25, 0.02
_ROUGH = 0.7  # of the gap. The rest is room for straight pieces, which overrate uncertain demand
_FINENESS, _FINE = 2, 0.96  # twice the pieces need far less room


@dataclass(frozen=True, slots=True)
class Found:
    fleeting: Ints
    bound: float  # on the profit of any fleeting, with revenue by itinerary
    method: str


@dataclass(frozen=True, slots=True)
class Search:
    schedule: Schedule
    demand: Demand | None
    purity: Purity | None
    hubs: Mask
    options: FleetOptions
    say: Say

    def run(self, seconds: float, start: Ints | None = None) -> Found:
        """`start` is a fleeting that obeys the purity."""
        schedule, revenue, deadline = (
            self.schedule,
            self.options.revenue,
            time.monotonic() + seconds,
        )
        if self.demand is None:
            return self._solve(np.zeros(schedule.cost.shape), seconds, start)
        demand = _within_load(self.demand, self.options.load_factor)
        if _is_by_leg(demand):
            return self._solve(leg_revenue(schedule, demand), seconds, start)
        if revenue == "itinerary":
            return self._solve(demand, seconds, start)
        share = 0.25 if revenue in CUTS else 0.9
        found = self._solve(leg_revenue(schedule, demand), seconds * share, start)
        fleeting, bound = found.fleeting, np.inf
        if revenue in CUTS:
            master = CutMaster(schedule, demand, self.purity, revenue)
            left = (deadline - time.monotonic()) * 0.9
            fleeting = master.improve(fleeting, left, self.options.gap, self.say)
            bound = master.bound
        if bound == np.inf:
            bound = self._split_bound(demand, fleeting, max(deadline - time.monotonic(), 10))
        return Found(fleeting, bound, found.method)

    def _solve(self, revenue: Floats | Demand, seconds: float, start: Ints | None) -> Found:
        schedule, purity, options = self.schedule, self.purity, self.options
        is_rough = isinstance(revenue, Demand) and revenue.deviation.any()
        gap = options.gap * (_ROUGH if is_rough else 1)
        decomposes = options.revenue not in CUTS and prefers_stations(schedule, purity)
        deadline = time.monotonic() + seconds
        if options.method == "stations" or (options.method == "auto" and decomposes):
            try:
                return self._by_stations(revenue, seconds, gap)
            except NoPlan:  # its rounding can fail where the single model's does not
                if options.method == "stations":
                    raise
        if start is None:
            start = self._purer(revenue, _PURER_TIME * (deadline - time.monotonic()))
        seconds = deadline - time.monotonic()
        if isinstance(revenue, Demand) and len(pieces_of(revenue).slope) > _VAST:
            return self._by_split_fares(revenue, seconds, start)
        if isinstance(revenue, Demand):
            assignment = self._assignment(schedule.cost)
            cuts = add_passengers(assignment, revenue).cuts
        else:
            assignment, cuts = self._assignment(schedule.cost - revenue), None
        solution = best_fleeting(assignment, seconds, gap, start, self.say, cuts)
        return Found(solution.fleeting, -solution.bound, "single")

    def _purer(self, revenue: Floats | Demand, seconds: float) -> Ints | None:
        """A start with one type at each limited station. That is far easier to find than two."""
        schedule, purity = self.schedule, self.purity
        if purity is None or (purity.one_type == purity.limited).all():
            return None
        self.say("finding a first fleeting, with one type at each limited station")
        free = unrestricted(schedule)
        purer = replace(free, limit=np.where(purity.limited, 1, free.limit))
        by_leg = leg_revenue(schedule, revenue) if isinstance(revenue, Demand) else revenue
        try:
            return by_stations(schedule, by_leg, purer, None, seconds, _PURER_GAP).fleeting
        except NoPlan:
            return None

    def _by_stations(self, revenue: Floats | Demand, seconds: float, gap: float) -> Found:
        deadline = time.monotonic() + seconds
        patience = _STATIONS_TIME if isinstance(revenue, Demand) else 1.0
        split = by_stations(
            self.schedule, revenue, self.purity, self.hubs, seconds, gap, self.say, patience
        )
        found = Found(split.fleeting, -split.bound, "stations")
        if isinstance(revenue, Demand) and gap_of(split.objective, split.bound) > gap:
            return self._refined(revenue, found, deadline) if time.monotonic() < deadline else found
        return found

    def _refined(self, demand: Demand, found: Found, deadline: float) -> Found:
        """A tighter bound from a better split of the fares, and then a better fleeting."""
        gap = self.options.gap
        splitting = self._splitting(demand, self.schedule.shares(found.fleeting), _FINENESS)
        splitting.bound = found.bound
        splitting.tighten(_MOST_SPLITS, gap / 200, (deadline - time.monotonic()) / 2, self.say)
        left = deadline - time.monotonic()
        fleeting = polish(splitting, found.fleeting, left, gap * _FINE, self.say)
        return Found(fleeting, splitting.bound, found.method)

    def _by_split_fares(self, demand: Demand, seconds: float, start: Ints | None) -> Found:
        """Legs sell their parts of each fare alone. Any split gives a bound."""
        gap, deadline = self.options.gap, time.monotonic() + seconds
        fleet = self.schedule.legal * (self.schedule.types.aircraft + 1)
        splitting = self._splitting(demand, fleet / np.maximum(fleet.sum(axis=1)[:, None], 1))
        splitting.tighten(_SPLITS, gap / 4, seconds * 0.3, self.say)
        left = deadline - time.monotonic()
        solution = best_fleeting(splitting.assignment, left, gap / 2, start, self.say)
        return Found(solution.fleeting, min(splitting.bound, -solution.bound), "split fares")

    def _splitting(self, demand: Demand, shares: Floats, fineness: int = 1) -> Splitting:
        self.say("splitting the fares among the legs")
        proration = Proration(self.schedule, demand, fineness)
        return Splitting(self._assignment(self.schedule.cost), proration, shares)

    def _assignment(self, cost: Floats) -> Assignment:
        assignment = Assignment(LinearModel(), tied(self.schedule, self.purity), cost)
        add_purity(assignment, self.purity)
        return assignment

    def _split_bound(self, demand: Demand, fleeting: Ints, seconds: float) -> float:
        """Pooled or prorated revenue proves nothing. Legs that each sell a part of the fare do."""
        self.say("bounding the profit")
        shares = self.schedule.shares(fleeting)
        cost = self.schedule.cost - Proration(self.schedule, demand).cut(shares)
        outcome = self._assignment(cost).model.solve(seconds, interior=True)
        return -outcome.objective if outcome.optimal else -_least(self.schedule, cost)


def _least(schedule: Schedule, cost: Floats) -> float:
    """As if every leg could have the type that suits it best."""
    best = cost.min(axis=1)
    return float(np.where(schedule.legs.optional, np.minimum(best, 0), best).sum())


def _is_by_leg(demand: Demand) -> bool:
    """With one demand a leg and no connections, leg revenue is exact."""
    legs = demand.legs[demand.legs != NONE]
    return len(legs) == len(demand.mean) == len(np.unique(legs))


def _within_load(demand: Demand, load_factor: float) -> Demand:
    """Filling only a share of the seats earns as much as filling all with larger passengers."""
    mean, deviation = demand.mean / load_factor, demand.deviation / load_factor
    return replace(demand, fare=demand.fare * load_factor, mean=mean, deviation=deviation)
