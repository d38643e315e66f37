"""Pun's network loop: share the seats by slopes, and learn the slopes where the shares fall.

Slopes start as EMSR's without upsell. Each round blends in the heuristic's value of an itinerary's
last seat and of the next, on new samples, and makes the slopes concave again.
"""

import time
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits.curves import Stream, customers_of, judge_of
from goaround.planning.limits.emsr import emsr
from goaround.planning.limits.heuristic import Margins, by_differences, by_flags, hand_down
from goaround.planning.limits.master import Share, concave, pieces_of, share_out
from goaround.planning.limits.nesting import allocation_of
from goaround.planning.limits.network import Network
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.options import Say

_STEADY_ROUNDS, _STEADY_SHARE = 10, 0.01
_BAND_ROUNDS, _BAND = 30, 0.001  # standard deviations


@dataclass(slots=True)
class Smoother:
    """The bias-adjusted Kalman filter: long steps while errors lean one way, short in noise."""

    visits: int = 0
    weight: float = 1.0
    bias: float = 0.0
    square: float = 0.0
    spread: float = 0.0

    def blend(self, value: float, seen: float) -> float:
        error = seen - value
        self.bias += self.weight * (error - self.bias)
        self.square += self.weight * (error**2 - self.square)
        step = 1.0
        if self.visits and self.square:
            step -= (self.square - self.bias**2) / ((1 + self.spread) * self.square)
        self.spread = (1 - step) ** 2 * self.spread + step**2
        self.weight /= 1 + self.weight - 0.05
        self.visits += 1
        return value + step * error


@dataclass(frozen=True, slots=True)
class Learnt:
    share: Share
    rounds: int
    stopped: str  # why


def margins_of(network: Network, index: int, options: LimitsOptions, *key: int) -> Margins:
    if options.method == "heuristic-flags":
        return by_flags(network.itineraries[index], customers_of(network, index, options, *key))
    return by_differences(judge_of(network, index, options, *key))


def learn(network: Network, options: LimitsOptions, say: Say) -> Learnt:
    deadline = time.monotonic() + options.time_limit
    sized = list(zip(network.itineraries, network.room.tolist(), strict=True))
    slopes = [emsr(one, room, upsell=False)[1] for one, room in sized]
    levels = [emsr(one, room, upsell=True)[0] for one, room in sized]
    smoothers: dict[tuple[int, int], Smoother] = defaultdict(Smoother)
    shares: list[Ints] = []
    revenues: list[Floats] = []
    frozen, stopped = np.zeros(len(sized), bool), ""
    while not stopped:
        shares.append(share_out(network, network.seats, pieces_of(slopes)).seats)
        revenues.append(revenues[-1].copy() if revenues else np.zeros(len(sized)))
        for index in np.flatnonzero(~frozen).tolist():
            margins = margins_of(network, index, options, Stream.LEARNING, len(shares))
            held = int(shares[-1][index])
            revenues[-1][index] = 0
            for seats in range(max(1, held), min(held + 1, len(slopes[index])) + 1):
                _, revenue, seen = hand_down(margins, allocation_of(levels[index], seats))
                before = slopes[index][seats - 1]
                slopes[index][seats - 1] = smoothers[index, seats].blend(before, seen)
                if seats == held:
                    revenues[-1][index] = revenue
            slopes[index] = concave(slopes[index])
        if len(revenues) >= _STEADY_ROUNDS:
            mean = np.mean(revenues[-_STEADY_ROUNDS:], axis=0)
            frozen |= np.abs(revenues[-1] - mean) < _STEADY_SHARE * mean
        say(f"round {len(shares)}: revenue {revenues[-1].sum():,.0f}, {frozen.sum():,} settled")
        stopped = _why_stop(shares, np.sum(revenues, axis=1), options.rounds, deadline)
    return Learnt(share_out(network, network.seats, pieces_of(slopes)), len(shares), stopped)


def _why_stop(shares: list[Ints], totals: Floats, rounds: int, deadline: float) -> str:
    recent = totals[-_BAND_ROUNDS:]
    if len(recent) == _BAND_ROUNDS and abs(recent[-1] - recent.mean()) <= _BAND * recent.std():
        return "steady revenue"
    if len(shares) > _STEADY_ROUNDS and not np.ptp(shares[-_STEADY_ROUNDS - 1 :], axis=0).any():
        return "steady seats"
    if len(shares) >= rounds:
        return "round limit"
    return "time limit" if time.monotonic() > deadline else ""
