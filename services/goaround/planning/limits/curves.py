"""What an itinerary earns from each number of seats, and with which allocation."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial
from typing import TypeVar

import numpy as np

from goaround.formats.problems import quoted
from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits.demand import fitted
from goaround.planning.limits.emsr import emsr
from goaround.planning.limits.exact import MOST_STATES, MOST_WORK, Exact
from goaround.planning.limits.frontier import frontier
from goaround.planning.limits.nesting import Judge
from goaround.planning.limits.network import Network
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.limits.sampling import Customers, Sampled, draw
from goaround.planning.limits.search import walk
from goaround.planning.options import BadOption, Say, silent

_T = TypeVar("_T")

_LOOP_SAMPLES = 50  # as published
_FEWEST_SAMPLES, _MOST_SAMPLES = 200, 10_000
_WORK = 4e7  # samples times seats times classes squared: about a second
_MOST_CELLS = 3e8  # of one itinerary's table of upsells
_MOST_THREADS = 4  # more would only queue for the interpreter


class Stream(IntEnum):
    """Each use of chance has its own, so that no plan is scored on the samples that chose it."""

    CHOOSING, LEARNING, SCORING, BID_PRICES, BOOKING = range(5)


@dataclass(frozen=True, slots=True)
class Curve:
    """By seats, from 0. It ends where a further seat earns nothing."""

    revenue: Floats
    allocations: Ints
    takes_spare: int = 0  # the class that gets the seats beyond the curve's end

    def slopes(self, seats: int) -> Floats:
        return fitted(np.diff(self.revenue), seats)

    def allocation(self, seats: int) -> Ints:
        plan: Ints = self.allocations[min(seats, len(self.revenue) - 1)].copy()
        plan[self.takes_spare] += seats - plan.sum()
        return plan


def each_itinerary(network: Network, job: Callable[[int], _T], say: Say, doing: str) -> list[_T]:
    count, done, told = len(network.itineraries), [], time.monotonic()
    say(doing)
    threads = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
    try:
        for result in threads.map(job, range(count)):
            done.append(result)
            if time.monotonic() > told + 10:
                say(f"{doing}: {len(done):,} of {count:,} itineraries")
                told = time.monotonic()
    finally:
        threads.shutdown(cancel_futures=True)
    return done


def effort(network: Network, power: int) -> float:
    """The seats that could be sold, weighted by this power of the classes."""
    sizes = zip(network.itineraries, network.room, strict=True)
    return float(sum(one.classes**power * (1 + min(room, one.means.sum())) for one, room in sizes))


def settled(network: Network, options: LimitsOptions) -> LimitsOptions:
    """With the number of samples filled in. Refuses what would not end, or not fit in memory."""
    by_size = min(_MOST_SAMPLES, max(_FEWEST_SAMPLES, int(_WORK / effort(network, 2))))
    cells = max(one.classes * sum(map(len, one.demand)) for one in network.itineraries)
    samples = options.samples or (_LOOP_SAMPLES if options.learns else by_size)
    if samples > (most := int(_MOST_CELLS / cells)) and options.samples:
        raise BadOption("samples", f"is too many for demand this large; use at most {most:,}")
    if options.exact or options.method == "optimum":
        _check_small(network, options)
    return replace(options, samples=min(samples, most))


def _check_small(network: Network, options: LimitsOptions) -> None:
    for name, one, room in zip(
        network.itinerary_ids, network.itineraries, network.room.tolist(), strict=True
    ):
        exact, size = Exact(one, room), f"{quoted(name)}, of {one.classes} classes and {room} seats"
        if options.method == "optimum" and (exact.work > MOST_WORK or exact.states > MOST_STATES):
            raise BadOption("method", f"optimum cannot try every plan of {size}; use search")
        if exact.states > MOST_STATES:
            raise BadOption("exact", f"is out of reach for {size}; leave it out")


def customers_of(network: Network, index: int, options: LimitsOptions, *key: int) -> Customers:
    random = np.random.default_rng([options.seed, index, *key])
    samples = options.samples or _FEWEST_SAMPLES
    return draw(network.itineraries[index], samples, random, stratified=True)


def judge_of(network: Network, index: int, options: LimitsOptions, *key: int) -> Judge:
    itinerary = network.itineraries[index]
    if options.exact:
        return Exact(itinerary, int(network.room[index]))
    return Sampled(itinerary, customers_of(network, index, options, *key))


def tabulate(network: Network, options: LimitsOptions, say: Say = silent) -> list[Curve]:
    def one(index: int) -> Curve:
        itinerary, seats = network.itineraries[index], int(network.room[index])
        if options.method == "optimum":
            return Curve(*Exact(itinerary, seats).optimum())
        if options.method in ("emsr-no-upsell", "frontier"):
            method = frontier if options.method == "frontier" else partial(emsr, upsell=False)
            levels, slopes = method(itinerary, seats)
            return Curve(np.append(0, np.cumsum(slopes)), _allocations(levels, seats))
        judge = judge_of(network, index, options, Stream.CHOOSING)
        if options.method == "emsr":
            plans = _allocations(emsr(itinerary, seats, upsell=True)[0], seats)
            return Curve(judge(plans), plans)
        revenues, plans = walk(judge, itinerary.classes, seats)
        return Curve(revenues, plans, _takes_spare(judge, plans[-1], seats))

    return each_itinerary(network, one, say, "valuing each itinerary's seats")


def _takes_spare(judge: Judge, plan: Ints, seats: int) -> int:
    """The cheapest class that can be left wide open. A cheaper one would stop people buying up."""
    tried = judge(plan + (seats - plan.sum()) * np.eye(len(plan), dtype=np.int64))
    return int(np.flatnonzero(tried >= tried.max() * (1 - 1e-9))[-1])


def _allocations(levels: Ints, seats: int) -> Ints:
    return np.diff(np.minimum(levels, np.arange(seats + 1)[:, None]), prepend=0)
