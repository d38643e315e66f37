"""Small MIPs around a fleeting: most legs keep their type, and HiGHS places the rest."""

import time

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.schedule import CANCELLED
from goaround.solving.outcome import Outcome

_SECONDS = 4.0  # for one MIP. Its size adapts so that it takes about half of this
_FIRST_SIZE = 150.0  # legs


class Neighbourhoods:
    def __init__(self, assignment: Assignment, relaxed: Outcome, *, by_time: bool = False) -> None:
        """`by_time` frees stretches of the day, which suits a model with no passengers in it."""
        self.assignment, self.model = assignment, assignment.model
        self.possible = assignment.choices != NONE
        self.columns = assignment.choices[self.possible]
        self.lower, self.upper = self.model.bounds(self.columns)
        self.liked = np.zeros(assignment.x.shape, bool)  # by the LP
        if relaxed.optimal:
            self.liked = assignment.shares(relaxed.values) > 1e-6
        self.random = np.random.default_rng(0)
        self.kinds = (self._like_the_lp, self._between_types, self._around_stations)
        if by_time:
            self.kinds = (self._between_types, self._a_size_away, self._like_the_lp_awhile)
        self.sizes, self.tries = [_FIRST_SIZE] * len(self.kinds), 0

    def complete(self, fleeting: Ints, seconds: float) -> Outcome:
        """The best values of the model's other columns."""
        return self._solve(fleeting, np.zeros_like(self.liked), seconds, None)

    def search(self, best: Outcome, seconds: float) -> Outcome:
        fleeting, kind = self.assignment.fleeting(best.values), self.tries % len(self.kinds)
        began, self.tries = time.monotonic(), self.tries + 1
        free = self.kinds[kind](fleeting, int(self.sizes[kind]))
        outcome = self._solve(fleeting, free, min(seconds, _SECONDS), best.values)
        if not outcome.optimal:
            self.sizes[kind] = max(self.sizes[kind] * 0.75, 10)
        elif (took := time.monotonic() - began) < _SECONDS / 2:
            growth = 1.6 if took < _SECONDS / 8 else 1.15
            self.sizes[kind] = min(self.sizes[kind] * growth, len(fleeting))
        return outcome

    def _solve(self, fleeting: Ints, free: Mask, seconds: float, start: Floats | None) -> Outcome:
        """`free` is by [leg, type]: what a leg may take besides its present type."""
        group = self.assignment.group
        now, opened = np.zeros_like(self.possible), np.zeros_like(self.possible)
        flown = fleeting != CANCELLED
        now[group[flown], fleeting[flown]] = True
        np.logical_or.at(opened, group, free)
        kept = now & ~opened.any(axis=1, keepdims=True)
        lower = np.maximum(self.lower, kept[self.possible])
        upper = np.minimum(self.upper, (now | opened)[self.possible])
        self.model.set_bounds(self.columns, lower, upper)
        try:
            return self.model.solve_integer(seconds, gap=1e-5, start=start)
        finally:
            self.model.set_bounds(self.columns, self.lower, self.upper)

    def _like_the_lp(self, fleeting: Ints, size: int) -> Mask:
        """Legs on which the LP would have another type may take it."""
        other = self.liked & (np.arange(len(self.liked.T)) != fleeting[:, None])
        return self.liked & self._near(other.any(axis=1), size)[:, None]

    def _between_types(self, fleeting: Ints, size: int) -> Mask:
        """A few types, mostly of like size, trade their legs."""
        seats = self.assignment.schedule.types.seats
        rank = np.argsort(np.argsort(seats)) + self.random.normal(0, 1.5, len(seats))
        order = np.argsort(abs(rank - self.random.choice(rank)))
        flown = np.bincount(fleeting[fleeting != CANCELLED], minlength=len(seats))
        chosen = order[: max(np.searchsorted(np.cumsum(flown[order]), size) + 1, 2)]
        legs = self._near(np.isin(fleeting, [*chosen, CANCELLED]), size)
        return np.outer(legs, np.isin(np.arange(len(seats)), chosen))

    def _around_stations(self, fleeting: Ints, size: int) -> Mask:
        legs = self._near(np.ones(len(fleeting), bool), size)
        return self.assignment.allowed & legs[:, None]

    def _a_size_away(self, fleeting: Ints, size: int) -> Mask:
        rank = np.argsort(np.argsort(self.assignment.schedule.types.seats))
        is_next = abs(rank - np.where(fleeting == CANCELLED, 0, rank[fleeting])[:, None]) <= 1
        return (self.liked | is_next) & self._awhile(size)[:, None]

    def _like_the_lp_awhile(self, fleeting: Ints, size: int) -> Mask:
        return self.liked & self._awhile(size)[:, None]

    def _awhile(self, size: int) -> Mask:
        """So many legs that leave one after another."""
        schedule = self.assignment.schedule
        later = (
            schedule.legs.departure - self.random.choice(schedule.legs.departure)
        ) % schedule.period
        return np.argsort(np.argsort(later, kind="stable")) < size

    def _near(self, among: Mask, size: int) -> Mask:
        """So many legs, taken station by station, since a type must leave where it lands."""
        legs, stations = self.assignment.schedule.legs, len(self.assignment.schedule.stations)
        visits = np.bincount(np.r_[legs.origin, legs.destination], minlength=stations)
        # Spokes come before hubs, and those of one hub tend to come together.
        hub = self.random.choice(legs.origin)
        linked = np.isin(np.arange(stations), legs.destination[legs.origin == hub])
        turn = self.random.random(stations) * (1 + visits / visits.mean()) * np.where(linked, 1, 3)
        order = np.argsort(np.minimum(turn[legs.origin], turn[legs.destination]), kind="stable")
        chosen = np.zeros(len(among), bool)
        chosen[order[among[order]][:size]] = True
        return chosen
