"""Streams of single-seat requests, drawn from a network's demand and booking curves."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.seats.network import Network


@dataclass(frozen=True, slots=True)
class Requests:
    """Path by path, in the order of arrival."""

    paths: int
    path: Ints
    product: Ints
    time: Floats  # in periods

    def only(self, kept: Mask) -> "Requests":
        return Requests(self.paths, self.path[kept], self.product[kept], self.time[kept])

    def counts(self, products: int) -> Ints:
        """By path and product."""
        cells = np.bincount(self.path * products + self.product, minlength=self.paths * products)
        return cells.reshape(self.paths, products)


def chances(network: Network) -> Floats:
    """Mean requests by period and product."""
    return np.ascontiguousarray(network.curves[network.curve].T * network.demand)


def draw_requests(network: Network, paths: int, random: np.random.Generator) -> Requests:
    path, product, time = [], [], []
    for period, chance in enumerate(chances(network)):
        edges = np.cumsum(chance)
        total = float(chance.sum())
        if network.one_a_period:
            counts = (random.random(paths) < total).astype(np.int64)
        else:
            counts = random.poisson(total, paths)
        count = int(counts.sum())
        path.append(np.repeat(np.arange(paths), counts))
        product.append(np.searchsorted(edges / (edges[-1] or 1), random.random(count), "right"))
        time.append(period + random.random(count))
    on, when = np.concatenate(path), np.concatenate(time)
    order = np.argsort(on * float(network.curves.shape[1]) + when, kind="stable")
    return Requests(paths, on[order], np.concatenate(product)[order], when[order])
