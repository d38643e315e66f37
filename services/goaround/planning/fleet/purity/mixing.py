"""Dual improvement: the mix of earlier prices that gives the best bound over the known plans.

    min  bound
    (choice)  each group flies one plan
    (prices)  bound >= constant[j] + sum_p value[j,p] z[p]     for each stored set of prices j

The duals of the second rows add up to 1, and are the mix.
"""

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.solving.linear import LinearModel


def best_mix(
    values: Floats, constants: Floats, group: Ints, seconds: float
) -> tuple[Floats, float] | None:
    """The weights, and the bound that they would give if there were no other plans."""
    model = LinearModel()
    bound = model.add_columns([1.0], lower=-np.inf)
    # Against the first prices, so that the rows hold differences and not millions.
    z = model.add_columns(values[0])
    number = np.unique(group, return_inverse=True)[1]
    model.add_entries(model.add_rows(number.max(initial=-1) + 1, 1, 1)[number], z)
    rows = model.add_rows(len(constants), lower=constants - constants[0])
    model.add_entries(rows, bound)
    model.add_entries(rows[:, None], z, values[0] - values)
    outcome = model.solve(seconds)
    if not outcome.optimal:
        return None
    weights = np.maximum(outcome.duals[rows], 0)
    return weights / weights.sum(), outcome.objective + constants[0]
