"""Synthetic input: the published single-flight cases, and a seeded hub."""

import numpy as np
from numpy.typing import ArrayLike

from goaround.planning.arrays import Floats
from goaround.planning.limits.choice import Logit
from goaround.planning.limits.demand import poisson
from goaround.planning.limits.network import EVEN, Itinerary, Network, padded

UPSELL_RATE = 0.4
SPREAD = (5.0, 10.0)  # dearest fare over cheapest, as in the published generated cases
HUBS = {"small": (4, 8), "full": (68, 173)}  # spokes, and connecting itineraries

_CLASS_NAMES = "YBMHKQVWSTLUGNX"
_LEAST_LOAD, _MEAN_LOAD, _MOST_LOAD = 0.03, 0.8, 2.4  # a flight's demand over its seats


def hub(
    size: str, seed: int, demand_factor: float = 1.0, spread: tuple[float, float] = SPREAD
) -> Network:
    """A flight in from each spoke and one out, an itinerary on each, and some connections."""
    spokes, connections = HUBS[size]
    random = np.random.default_rng([seed, spokes])
    names = [f"S{number:02}" for number in range(1, spokes + 1)]
    seats = random.choice([76, 100, 124, 150, 180], 2 * spokes)
    load = random.gamma(3.0, size=2 * spokes)
    for _ in range(10):
        load = np.clip(load * _MEAN_LOAD / load.mean(), _LEAST_LOAD, _MOST_LOAD)
    pairs = np.argwhere(~np.eye(spokes, dtype=bool))
    pairs = pairs[np.sort(random.choice(len(pairs), connections, replace=False))]
    legs = pairs + np.array([0, spokes])
    # Connections take up to 60% of a flight's demand, and its own itinerary has the rest.
    each = 0.6 * load * seats / np.maximum(1, np.bincount(legs.ravel(), minlength=2 * spokes))
    through = each[legs].min(axis=1)
    local = load * seats - np.bincount(legs.ravel(), np.repeat(through, 2), 2 * spokes)
    base = np.tile(random.uniform(80, 220, spokes), 2)
    totals = demand_factor * np.concatenate([local, through])
    lowest = np.concatenate([base, 0.8 * base[legs].sum(axis=1)])
    itineraries = [_ladder(random, spread, *pair) for pair in zip(lowest, totals, strict=True)]
    flight_ids = [f"{name}-HUB" for name in names] + [f"HUB-{name}" for name in names]
    return Network(
        flight_ids=flight_ids,
        seats=seats,
        itinerary_ids=flight_ids + [f"{names[a]}-HUB-{names[b]}" for a, b in pairs],
        flights=padded([[flight] for flight in range(2 * spokes)] + legs.tolist()),
        itineraries=itineraries,
        class_ids=[name for one in itineraries for name in _CLASS_NAMES[: one.classes]],
        arrival=np.concatenate([np.linspace(0.75, 0.35, i.classes).round(2) for i in itineraries]),
    )


def _ladder(
    random: np.random.Generator, spread: tuple[float, float], lowest: float, total: float
) -> Itinerary:
    """6 to 15 classes. The dearest is asked for the least."""
    classes = int(random.integers(6, 16))
    fares = (lowest * random.uniform(*spread) ** np.linspace(1, 0, classes)).round(2)
    weights = np.linspace(1, 3, classes) * random.gamma(4.0, size=classes)
    means = (total * weights / weights.sum()).round(2)
    return Itinerary(fares, list(map(poisson, means)), np.zeros((0, 0))).with_rate(UPSELL_RATE)


def published_case(classes: int) -> Itinerary:
    """The logit cases of Pun (2013), of 2 to 5 classes."""
    if classes == 5:
        return geometric_case(5, 100, 3, 20)
    fares, quality, logit, market = {
        2: ([1000, 800], [1200, 1000], Logit(0.005, 0.005, 900, 1100), 26.67),
        3: ([1000, 800, 500], [200] * 3, Logit(0.0035, 0.005, 1100, 500), 25),
        4: ([1000, 900, 600, 500], [400, 300, 300, 300], Logit(0.0035, 0.005, 1000, 600), 50),
    }[classes]
    return _logit_case(fares, quality, logit, market)


def geometric_case(classes: int, scale: float, growth: float, market: float) -> Itinerary:
    """Its generated cases. Not buying has the mean fare and the mean quality."""
    steps = growth * np.arange(classes, 0, -1) / classes
    fares, quality = scale * np.exp(steps), scale * np.exp(steps / 2)
    return _logit_case(fares, quality, Logit(0.0035, 0.005, fares.mean(), quality.mean()), market)


def one_flight(itinerary: Itinerary, seats: int) -> Network:
    return Network(
        flight_ids=["F"],
        seats=np.array([seats]),
        itinerary_ids=["F"],
        flights=padded([[0]]),
        itineraries=[itinerary],
        class_ids=list(_CLASS_NAMES[: itinerary.classes]),
        arrival=np.full(itinerary.classes, EVEN),
    )


def _logit_case(fares: ArrayLike, quality: ArrayLike, logit: Logit, market: float) -> Itinerary:
    offers: tuple[Floats, Floats] = np.asarray(fares, float), np.asarray(quality, float)
    demand = list(map(poisson, logit.demand(*offers, market)))
    return Itinerary(offers[0], demand, logit.upsell(*offers))
