"""Policies run on the same streams of requests, a batch of paths at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats
from goaround.planning.options import Say
from goaround.planning.seats.network import Network
from goaround.planning.seats.selling.controls import Policy
from goaround.planning.seats.selling.requests import Requests, draw_requests
from goaround.planning.seats.selling.resolving import by_product, hindsight

HINDSIGHT = "hindsight"
_BATCH = 300_000  # requests and products, summed over the paths


@dataclass(frozen=True, slots=True)
class Takings:
    """By path."""

    revenue: Floats
    load_factor: Floats  # of the seats that were unsold at the start


def simulate(
    network: Network,
    policies: Mapping[str, Policy],
    paths: int,
    seed: int,
    say: Say,
    *,
    with_hindsight: bool = True,
) -> dict[str, Takings]:
    length = (network.route_legs != NONE).sum(axis=1)[network.route_of]
    each_sale = np.column_stack([network.fare, length / max(1, network.seats.sum())])
    program = by_product(network)
    batches: dict[str, list[Floats]] = {}
    for requests in _batches(network, paths, seed, say):
        for name, policy in policies.items():
            sold = requests.only(policy(requests)).counts(len(network.fare))
            batches.setdefault(name, []).append(sold.astype(float) @ each_sale)
        if with_hindsight:
            best = hindsight(network, program, requests)
            batches.setdefault(HINDSIGHT, []).append(best @ each_sale)
    return {name: Takings(*np.concatenate(parts).T) for name, parts in batches.items()}


def _batches(network: Network, paths: int, seed: int, say: Say) -> Iterator[Requests]:
    random = np.random.default_rng(seed)
    size = max(1, int(_BATCH / (network.demand.sum() + len(network.fare) + len(network.seats))))
    for done in range(0, paths, size):
        count = min(size, paths - done)
        say(f"simulating bookings, paths {done + 1:,} to {done + count:,} of {paths:,}")
        yield draw_requests(network, count, random)
