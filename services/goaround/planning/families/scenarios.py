"""Scenarios of demand: drawing them, and how many to draw."""

import math
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.fleet.schedule import Demand

_NORMAL = 1.959964  # of a 95% interval


@dataclass(frozen=True, slots=True)
class Scenarios:
    ids: list[str]
    demand: Floats  # [scenario, itinerary]
    weight: Floats  # adds up to 1

    @property
    def mean(self) -> Floats:
        return self.weight @ self.demand

    def __len__(self) -> int:
        return len(self.ids)


def draw(
    demand: Demand,
    count: int,
    rng: np.random.Generator,
    correlation: float = 0.0,
    *,
    mirrored: bool = False,
) -> Scenarios:
    """Normal, and clipped at 0. `mirrored` pairs keep the forecast's mean, but are dependent."""
    own, shared = rng.standard_normal((count, len(demand.mean))), rng.standard_normal((count, 1))
    surprise = math.sqrt(1 - correlation) * own + math.sqrt(correlation) * shared
    if mirrored:
        surprise[1::2] = -surprise[:-1:2]
    drawn = np.maximum(demand.mean + demand.deviation * surprise, 0)
    return Scenarios([str(at + 1) for at in range(count)], drawn, np.ones(count) / max(count, 1))


def sample_size(deviation: float, error: float) -> int:
    """The draws whose mean has a 95% interval of `error` either side."""
    return max(1, math.ceil((_NORMAL * deviation / error) ** 2))
