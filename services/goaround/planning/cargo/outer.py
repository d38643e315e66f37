"""A cluster's least risk by outer approximation.

With M = BB' and g = B'R, risk is the sum of the squares of g. Each square is replaced by the
greatest of its tangents so far. The solver's optimum is then a bound, its plan is a candidate, and
the tangents at that plan are added. The LP goes first, as its tangents are cheap.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.cargo.model import Model
from goaround.planning.cargo.network import totals
from goaround.planning.cargo.program import Program

GAP = 1e-4
_LP_ROUNDS = 30
_SCALE = 1e3  # of the first plan's risk, well above the solver's tolerances
_FOR_REVENUE = 1e-6  # breaks ties


@dataclass(frozen=True, slots=True)
class Safer:
    plan: Model
    risk: float
    bound: float

    @property
    def is_proved(self) -> bool:
        return self.risk - self.bound <= GAP * self.risk


def refine(known: Safer, unit: Ints, factor: Floats, floor: float, seconds: float) -> Safer:
    deadline, model = time.monotonic() + seconds, known.plan
    money, scale = float(np.abs(model.revenue) @ model.most), _SCALE / known.risk
    program = Program(model, -_FOR_REVENUE * model.revenue / money)
    linear, terms = program.linear, factor.shape[1]
    each = float(np.abs(model.revenue).mean())
    linear.add_entries(
        linear.add_rows(1, floor / each), np.arange(model.size), model.revenue / each
    )
    loading = factor[unit].T * model.revenue * math.sqrt(scale)
    g, squares = linear.add_columns(np.zeros(terms), -np.inf), linear.add_columns(np.ones(terms))
    rows = linear.add_rows(terms, 0, 0)
    linear.add_entries(rows[:, None], np.arange(model.size), loading)
    linear.add_entries(rows, g, -1)

    def tangents(at: Floats) -> None:
        rows = linear.add_rows(terms, -(at**2))
        linear.add_entries(rows, squares, 1)
        linear.add_entries(rows, g, -2 * at)

    best, risk, bound = model, known.risk, known.bound
    tangents(loading @ model.granted)
    for _ in range(_LP_ROUNDS):
        if not (relaxed := linear.solve(deadline - time.monotonic())).optimal:
            break
        at, bound = relaxed.values[g], max(bound, (relaxed.objective - _FOR_REVENUE) / scale)
        tangents(at)
        if at @ at - relaxed.objective <= 1e-3 * _SCALE:
            break
    while risk - bound > GAP * risk and (left := deadline - time.monotonic()) > 0:
        at = loading @ best.granted
        start = np.concatenate([program.start(best), at, at**2])
        if not (outcome := linear.solve_integer(left, gap=GAP / 4, start=start)).found:
            break
        plan, bound = program.plan(outcome), max(bound, (outcome.bound - _FOR_REVENUE) / scale)
        new = float(((totals(unit, plan.revenue * plan.granted, len(factor)) @ factor) ** 2).sum())
        is_legal = plan.earned >= floor and plan.hold.free.min() > -1e-6
        if is_legal and (new, -plan.earned) < (risk, -best.earned):
            best, risk = plan, new
        tangents(outcome.values[g])
        if (
            outcome.optimal
            and new * scale - outcome.objective <= GAP * _SCALE * risk / known.risk / 2
        ):
            break  # the tangents are exact here, so another solve would say the same
    return Safer(best, risk, min(bound, risk))
