"""Distributions of requests: entry d is the chance of exactly d."""

import math

import numpy as np

from goaround.planning.arrays import Floats, Ints

_TAIL = 1e-12


def poisson(mean: float) -> Floats:
    if mean <= 0:
        return np.ones(1)
    counts = np.arange(int(mean + 8 * math.sqrt(mean)) + 20)
    return trimmed(np.exp(counts * math.log(mean) - mean - _log_factorials(len(counts))))


def trimmed(chances: Floats) -> Floats:
    """Without the far tail, and summing to 1."""
    kept = chances[: np.count_nonzero(at_least(chances) > _TAIL)]
    return kept / float(kept.sum())


def at_least(chances: Floats) -> Floats:
    return np.cumsum(chances[::-1])[::-1]


def fitted(values: Floats, length: int) -> Floats:
    """Cut, or padded with zeros."""
    return np.concatenate([values[:length], np.zeros(max(0, length - len(values)))])


def thinned(chances: Floats, share: float) -> Floats:
    """The requests that remain when each is kept with the chance `share`."""
    if not 0 < share < 1:
        return chances if share >= 1 else np.ones(1)
    logs, counts = _log_factorials(len(chances)), np.arange(len(chances))
    dropped = counts[:, None] - counts
    binomial = logs[:, None] - logs - logs[np.abs(dropped)]
    binomial += counts * math.log(share) + dropped * math.log1p(-share)
    return trimmed(chances @ np.exp(np.where(dropped >= 0, binomial, -np.inf)))


def quantiles(chances: Floats, shares: Floats) -> Ints:
    return np.searchsorted(np.cumsum(chances)[:-1], shares, side="right")


def _log_factorials(count: int) -> Floats:
    return np.cumsum(np.log(np.maximum(np.arange(count), 1)))
