"""Where refused customers go. Row c, column k is the chance that class c asks for the dearer k."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats


def dial(demand: Floats, rate: float) -> Floats:
    """A share `rate` buys up, to each dearer class in proportion to its own demand."""
    dearer = np.tril(np.tile(demand, (len(demand), 1)), -1)
    total = dearer.sum(axis=1, keepdims=True)
    upsell: Floats = rate * dearer / np.where(total > 0, total, 1)
    return upsell


def scaled(upsell: Floats, factor: float) -> Floats:
    """No class can send up more than all its customers."""
    more: Floats = factor * upsell / np.maximum(1, factor * upsell.sum(axis=1, keepdims=True))
    return more


@dataclass(frozen=True, slots=True)
class Logit:
    """An offer attracts by exp(quality_weight * quality - fare_weight * fare)."""

    fare_weight: float
    quality_weight: float
    no_buy_fare: float
    no_buy_quality: float

    def demand(self, fares: Floats, quality: Floats, market: float) -> Floats:
        """The market counts those who buy nothing."""
        return market * self._shares(fares, quality)

    def upsell(self, fares: Floats, quality: Floats) -> Floats:
        upsell = np.zeros((len(fares), len(fares)))
        for refused in range(1, len(fares)):
            upsell[refused, :refused] = self._shares(fares[:refused], quality[:refused])
        return upsell

    def _shares(self, fares: Floats, quality: Floats) -> Floats:
        utility = self.quality_weight * np.append(quality, self.no_buy_quality)
        utility -= self.fare_weight * np.append(fares, self.no_buy_fare)
        attraction = np.exp(utility - utility.max())
        shares: Floats = attraction[:-1] / attraction.sum()
        return shares
