"""What each unit tenders, as a share of its bid or forecast: by draw and unit."""

from concurrent.futures import Executor

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.cargo.covariance import products, repaired
from goaround.planning.cargo.network import History, starts
from goaround.planning.cargo.options import CargoOptions

_LOOSE_GROUP = 200


def split(history: History, holdout: float) -> tuple[History, History]:
    """The dates to estimate from, and the later ones that the plan never sees."""
    cut = max(1, len(history.dates) - round(holdout * len(history.dates)))
    return history.part(slice(cut)), history.part(slice(cut, None))


def replayed(held_out: History) -> Floats:
    """A unit with no record of a date tenders its target."""
    return np.ascontiguousarray(np.nan_to_num(held_out.tendered / held_out.target, nan=1).T)


def swapped(of_unit: Ints, beta: float, rng: np.random.Generator) -> Ints:
    """Groups to draw in: the clusters less a share scattered over the others, then loose units."""
    group, clustered = of_unit.copy(), of_unit != NONE
    numbers, group[clustered] = np.unique(of_unit[clustered], return_inverse=True)
    if len(numbers) > 1:
        moved = clustered & (rng.random(len(group)) < beta)
        group[moved] = (group[moved] + rng.integers(1, len(numbers), moved.sum())) % len(numbers)
    group[~clustered] = len(numbers) + np.arange((~clustered).sum()) // _LOOSE_GROUP
    return group


def normal(history: History, of_unit: Ints, options: CargoOptions, pool: Executor) -> Floats:
    """With each group's means and covariance over the whole history, and clipped at 0."""
    group = swapped(of_unit, options.beta, np.random.default_rng([options.seed, 1]))
    members = np.split(np.argsort(group, kind="stable"), starts(group, group.max() + 1)[1:-1])
    shares = np.empty((options.draws, len(group)))

    def draw(units: Ints) -> None:
        past = history.tendered[units] / history.target[units]
        records = (~np.isnan(past)).sum(1)
        mean = np.where(records, np.nansum(past, 1) / np.maximum(records, 1), 1)
        unknown = np.full(len(units), options.deviation)
        factor = repaired(products(past - mean[:, None], unknown)).factor
        rng = np.random.default_rng([options.seed, 2, int(units[0])])
        noise = rng.normal(size=(options.draws, factor.shape[1]))
        shares[:, units] = (mean + noise @ factor.T).clip(0)

    list(pool.map(draw, filter(len, members)))
    return shares
