"""Means of samples, with 95% confidence intervals."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

_NORMAL = 1.959964
# Student's t for 1 to 4 degrees of freedom. From 5, the series in `_t` is within 0.1%.
_FEW = (12.706205, 4.302653, 3.182446, 2.776445)


@dataclass(frozen=True, slots=True)
class Estimate:
    mean: float
    margin: float  # half the interval. NaN from a single sample

    def words(self, form: str = ",.0f") -> str:
        margin = "" if math.isnan(self.margin) else f" ± {self.margin:{form.lstrip('+')}}"
        return f"{self.mean:{form}}{margin}"

    def as_json(self) -> dict[str, float]:
        return {"mean": self.mean, "margin": self.margin}


def estimate(samples: ArrayLike) -> Estimate:
    values = np.asarray(samples, float)
    if len(values) < 2:
        return Estimate(float(values[0]) if len(values) else math.nan, math.nan)
    error = float(values.std(ddof=1)) / math.sqrt(len(values))
    return Estimate(float(values.mean()), _t(len(values) - 1) * error)


def gain(samples: ArrayLike, baseline: ArrayLike) -> Estimate:
    """The change as a share of the baseline's mean. Sample k of both must share its draws."""
    base = np.asarray(baseline, float)
    change, scale = estimate(np.asarray(samples, float) - base), abs(float(base.mean()))
    if not scale:
        return Estimate(math.nan, math.nan)
    return Estimate(change.mean / scale, change.margin / scale)


def _t(freedom: int) -> float:
    if freedom <= len(_FEW):
        return _FEW[freedom - 1]
    return _NORMAL + 2.372272 / freedom + 2.822499 / freedom**2 + 2.555850 / freedom**3
