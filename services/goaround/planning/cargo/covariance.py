"""How tenders stray from their targets together. Each pair is estimated on the dates it shares."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.cargo.network import History

_ROUNDING = 1e-10  # of the largest eigenvalue


@dataclass(frozen=True, slots=True)
class Covariance:
    matrix: Floats  # positive semidefinite
    factor: Floats  # the matrix is factor @ factor.T
    repair: float  # the Frobenius distance from the estimate
    size: float  # the estimate's Frobenius norm


def covariance(
    history: History, units: Ints, weight: Floats, kind: str, default: float
) -> Covariance:
    """Deviations are from the target and not the mean, so always tendering short is a risk."""
    strays, unknown = history.tendered[units] - history.target[units], np.full(len(units), default)
    if kind == "absolute":
        return repaired(products(strays, unknown * weight[units]))
    matrix = products(strays / history.target[units], unknown)
    if kind == "diagonal":
        variances = np.diag(np.diag(matrix))
        return Covariance(variances, np.sqrt(variances), 0.0, float(np.linalg.norm(variances)))
    return repaired(matrix)


def products(strays: Floats, unknown: Floats) -> Floats:
    """`unknown` is the deviation of each unit that has no record."""
    known, filled = (~np.isnan(strays)).astype(float), np.nan_to_num(strays)
    mean: Floats = filled @ filled.T / np.maximum(known @ known.T, 1)
    mean += np.diag(np.where(known.any(1), 0, unknown**2))
    return mean


def repaired(matrix: Floats) -> Covariance:
    """The nearest positive semidefinite matrix in the Frobenius norm."""
    even, size = (matrix + matrix.T) / 2, float(np.linalg.norm(matrix))
    values, vectors = np.linalg.eigh(even)
    noise = _ROUNDING * np.abs(values).max()
    factor = vectors[:, values > noise] * np.sqrt(values[values > noise])
    nearest = even if values[0] >= -noise else factor @ factor.T
    return Covariance(nearest, factor, float(np.linalg.norm(nearest - matrix)), size)
