"""Pricing by a search for paths, where a route's top fare is the sum of those of its legs.

A leg then gains its own top fare less its price, and a route the sum of its legs' gains. Paths grow
a leg at a time, and only the best few that end at each leg are kept. Their number doubles until
enough routes outside the master are found, or none that was dropped could have beaten them.
"""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.options import BadOption
from goaround.planning.seats.by_route import Pricing
from goaround.planning.seats.program import TOLERANCE, Program
from goaround.planning.seats.routes import route_prices, spans


class _Window:
    """The graph of the connections that a window's routes make."""

    def __init__(self, route_legs: Ints, routes: Ints) -> None:
        legs = route_legs[routes]
        self._route = dict(zip(map(tuple, legs.tolist()), routes.tolist(), strict=True))
        self._longest, self._starts = legs.shape[1], np.unique(legs[:, 0])
        pairs = np.column_stack([legs[:, :-1].ravel(), legs[:, 1:].ravel()])
        self._before, self._after = np.unique(pairs[pairs[:, 1] != NONE], axis=0).T
        self._kept = 1

    def best(self, gain: Floats, inside: Mask, count: int) -> list[int]:
        while True:
            paths, gains, dropped = self._search(gain)
            found: list[int] = []
            for at in np.argsort(-gains, kind="stable"):
                if gains[at] <= TOLERANCE or gains[at] < dropped:
                    break
                route = self._route.get(tuple(paths[at].tolist()))
                if route is not None and not inside[route]:
                    found.append(route)
                    if len(found) == count:
                        return found
            if dropped <= TOLERANCE:
                return found
            self._kept *= 2

    def _search(self, gain: Floats) -> tuple[Ints, Floats, float]:
        """Paths, their gains, and the most that any path which is not among them can gain."""
        onward = [np.zeros(len(gain))]  # by the legs still allowed: the most that they can add
        for _ in range(self._longest - 2):
            onward.append(np.zeros(len(gain)))
            np.maximum.at(onward[-1], self._before, (gain + onward[-2])[self._after])
        paths = np.full((len(self._starts), self._longest), NONE)
        paths[:, 0], gains, dropped = self._starts, gain[self._starts], 0.0
        found = [(paths, gains)]
        for step in range(1, self._longest):
            last = paths[:, step - 1]
            arcs = np.searchsorted(self._before, last), np.searchsorted(self._before, last, "right")
            parent, arc = spans(*arcs)
            leg = self._after[arc]
            gains = gains[parent] + gain[leg]
            order = np.lexsort((-gains, leg))
            rank = np.arange(len(leg)) - np.searchsorted(leg[order], leg[order])
            kept, cut = order[rank < self._kept], order[rank >= self._kept]
            dropped = (gains + onward[self._longest - 1 - step][leg])[cut].max(initial=dropped)
            paths, gains = paths[parent[kept]], gains[kept]
            paths[:, step] = leg[kept]
            found.append((paths, gains))
        return np.vstack([p for p, _ in found]), np.concatenate([g for _, g in found]), dropped


def path_search(program: Program, window: Ints, count: int) -> Pricing:
    route_legs, top = program.route_legs, program.top_slopes()
    alone = (route_legs != NONE).sum(axis=1) == 1
    fare = np.zeros(len(program.seats))
    fare[route_legs[alone, 0]] = top[alone]
    sells = top > 0
    if not np.allclose(route_prices(route_legs, fare)[sells], top[sells], 0, TOLERANCE / 10):
        advice = "the dlp model, and each route's top fare to be the sum of its legs' top fares"
        raise BadOption("method", f"paths needs {advice}; use routes")
    windows = [
        _Window(route_legs, np.flatnonzero(sells & (window == day)))
        for day in np.unique(window[sells])
    ]

    def best(prices: Floats, inside: Mask) -> Ints:
        gain = fare - prices
        return np.array([r for each in windows for r in each.best(gain, inside, count)], np.int64)

    return best
