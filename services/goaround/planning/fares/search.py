"""The local search of Atasoy, Salani and Bierlaire (2013), and its unguided baseline.

A round draws fares, keeps some legs' types, chooses the fleet at those fares, and prices it. The
walk goes on from that plan even if it is worse.
"""

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.fares.fleets import refleet
from goaround.planning.fares.market import Market
from goaround.planning.fares.options import FaresOptions
from goaround.planning.fares.pricing import Priced, Pricer
from goaround.planning.fleet.schedule import CANCELLED

_PATIENCE = 3  # failures, after which each one frees a leg
_ROUND_SHARE = 0.1  # of the time limit: the most that one round may take
_EQUAL = 1e-6


@dataclass(slots=True)
class Neighbourhood:
    """How many legs keep their type: more after a success, and fewer after failures."""

    least: int
    most: int
    kept: int
    stalls: int = 0

    def record(self, success: bool) -> None:
        self.stalls = 0 if success else self.stalls + 1
        if success:
            self.kept = min(self.kept + 1, self.most)
        elif self.stalls >= _PATIENCE:
            self.kept = max(self.kept - 1, self.least)


def walk(pricer: Pricer, start: Priced, options: FaresOptions, deadline: float) -> Iterator[Priced]:
    """The best plan so far, after each round."""
    market, random = pricer.market, np.random.default_rng(options.seed)
    current = best = start
    fleeting = start.plan.fleeting
    flown = int((fleeting != CANCELLED).sum())
    least, most = round(options.least_kept * flown), round(options.most_kept * flown)
    size = Neighbourhood(least, most, least)
    tabu = deque([fleeting.tobytes()], options.tabu or max(10, len(fleeting)))
    propose = _at_random if options.method == "random" else _by_spill
    for _ in range(options.rounds):
        if (left := deadline - time.monotonic()) <= 0:
            return
        fares, weights = propose(market, current, random)
        kept = draw_kept(current.plan.fleeting != CANCELLED, weights, size.kept, random)
        seconds = min(left, _ROUND_SHARE * options.time_limit)
        fleeting = refleet(market, fares, current.plan.fleeting, kept, seconds)
        success = False
        if fleeting.tobytes() not in tabu:
            tabu.append(fleeting.tobytes())
            current = pricer.price(fleeting, fares, best.plan.profit)
            if success := current.plan.profit >= best.plan.profit:
                best = current
        size.record(success)
        yield best


def keeping_chances(spill: Floats) -> Floats:
    """The legs that spill least are the likeliest to keep their type."""
    room = spill.max(initial=0) - spill
    return np.asarray(room / room.sum() if room.sum() > _EQUAL else np.zeros(len(room)))


def draw_kept(flown: Mask, spill: Floats, count: int, random: np.random.Generator) -> Ints:
    """Without replacement, and evenly among the legs that have no chance once the rest run out."""
    legs = random.permutation(np.flatnonzero(flown))
    with np.errstate(divide="ignore"):
        turn = random.exponential(size=len(legs)) / keeping_chances(spill[legs])
    return legs[np.argsort(turn, kind="stable")[:count]]


def draw_fares(market: Market, fares: Floats, spill: Floats, random: np.random.Generator) -> Floats:
    """A lower fare where spill is high shows more demand there, which invites a larger type."""
    up = spill <= spill.mean() if np.ptp(spill) > _EQUAL else random.random(len(fares)) < 0.5
    bound = np.where(up, market.itineraries.highest, market.itineraries.lowest)
    return np.asarray(fares + random.random(len(fares)) * (bound - fares))


def _by_spill(market: Market, now: Priced, random: np.random.Generator) -> tuple[Floats, Floats]:
    spill = now.plan.spill / np.maximum(now.plan.demand, _EQUAL)
    if spill.max() <= _EQUAL:  # fares have risen instead, and the seats' values show where
        spill = now.seat_values
    itinerary, leg = market.uses
    by_leg = np.bincount(leg, spill[itinerary], len(now.plan.fleeting)).astype(float)
    return draw_fares(market, now.plan.fares, spill, random), by_leg


def _at_random(market: Market, now: Priced, random: np.random.Generator) -> tuple[Floats, Floats]:
    own = market.itineraries
    return random.uniform(own.lowest, own.highest), np.zeros(len(now.plan.fleeting))
