"""A cluster's local search for the least risk R'MR with revenue above a floor, and a quick bound.

`pull` is MR, kept up to date, so that any move is priced in a few operations.
"""

from typing import NamedTuple

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.cargo.hold import Hold, allows, move
from goaround.planning.cargo.model import Model
from goaround.planning.cargo.network import totals
from goaround.solving.jit import entry, kernel

_BISECTIONS, _PASSES, _STEPS_A_UNIT = 14, 60, 30


class _Risk(NamedTuple):
    matrix: Floats
    pull: Floats
    unit: Ints  # by choice, into the matrix
    revenue: Floats
    movable: Ints
    least_gain: float


def descend(start: Model, unit: Ints, matrix: Floats, floor: float) -> Model:
    """Finds the price of revenue at which the floor is just met, then exchanges pieces."""
    movable = np.flatnonzero((start.whole_row == NONE) & (start.most > 0))

    def state(plan: Model) -> tuple[_Risk, float]:
        earned = totals(unit, plan.revenue * plan.granted, len(matrix))
        pull = matrix @ earned
        risk = float(earned @ pull)
        return _Risk(matrix, pull, unit, plan.revenue, movable, 1e-9 * abs(risk) + 1e-12), risk

    first, least = state(start)
    best = above = start.copy()
    low, high = 0.0, 4 * float(np.abs(first.pull).max())
    for _ in range(_BISECTIONS):
        price, trial = (low + high) / 2, above.copy()
        _settle(trial.hold, state(trial)[0], price)
        if trial.earned < floor:
            low = price
        else:
            high, above = price, trial
            if (risk := state(trial)[1]) < least:
                best, least = trial, risk
    _exchange(best.hold, state(best)[0], best.earned - floor)
    return best


def relaxed_bound(model: Model, unit: Ints, matrix: Floats, floor: float, ceiling: Floats) -> float:
    """The least risk if each unit could earn anything up to its ceiling, with no hold to fit."""
    earned = totals(unit, model.revenue * model.granted, len(matrix))
    if floor <= 0 or (model.revenue < 0).any():
        return 0.0
    earned *= floor / earned.sum()
    _level(matrix, matrix @ earned, earned, ceiling)
    # Risk is convex, so it lies above its tangent, whose least value is a greedy choice.
    pull = matrix @ earned
    order = np.argsort(pull)
    cheapest = np.diff(np.minimum(np.cumsum(ceiling[order]), floor), prepend=0)
    return max(0.0, float(2 * pull[order] @ cheapest - pull @ earned))


@kernel
def _added(risk: _Risk, choice: int, sign: int) -> float:
    unit, change = risk.unit[choice], sign * risk.revenue[choice]
    return float(change * (2 * risk.pull[unit] + change * risk.matrix[unit, unit]))


@kernel
def _take(hold: Hold, risk: _Risk, choice: int, sign: int) -> None:
    move(hold, choice, sign)
    matrix, pull = risk.matrix, risk.pull
    unit, change = risk.unit[choice], sign * risk.revenue[choice]
    for other in range(len(pull)):
        pull[other] += change * matrix[unit, other]


@entry
def _settle(hold: Hold, risk: _Risk, price: float) -> None:
    """Adds and drops single pieces while risk less the price of revenue falls."""
    for _ in range(_PASSES):
        moved = False
        for choice in risk.movable:
            for sign in range(-1, 2, 2):
                gain = price * sign * risk.revenue[choice] - _added(risk, choice, sign)
                if gain > risk.least_gain and allows(hold, choice, sign):
                    _take(hold, risk, choice, sign)
                    moved = True
        if not moved:
            return


@entry
def _exchange(hold: Hold, risk: _Risk, spare: float) -> None:
    """Drops a piece, or gives its room to another, while `spare` revenue covers the loss."""
    matrix, pull, unit, revenue = risk.matrix, risk.pull, risk.unit, risk.revenue
    for _ in range(_PASSES):
        moved = False
        for out in risk.movable:
            sign = -1 if hold.pieces[out] else 0
            if sign == 0 or not allows(hold, out, sign):
                continue
            move(hold, out, sign)
            dropped, lost = _added(risk, out, sign), revenue[out]
            chosen, least = NONE, -risk.least_gain
            if lost <= spare and dropped < least:
                least = dropped
            for other in risk.movable:
                own, won = unit[other], revenue[other]
                after = pull[own] - lost * matrix[unit[out], own]
                change = dropped + won * (2 * after + won * matrix[own, own])
                # Of equal risks, the one with more revenue is the better.
                change -= 2 * risk.least_gain if won > lost and change <= 0 else 0.0
                if change < least and lost - won <= spare and allows(hold, other, -sign):
                    chosen, least = other, change
            move(hold, out, -sign)
            if least < -risk.least_gain:
                _take(hold, risk, out, sign)
                spare, moved = spare - lost, True
                if chosen != NONE and allows(hold, chosen, -sign):
                    _take(hold, risk, chosen, -sign)
                    spare += revenue[chosen]
                elif chosen != NONE:  # putting `out` back had moved it to another position
                    _take(hold, risk, out, -sign)
                    spare += lost
        if not moved:
            return


@entry
def _level(matrix: Floats, pull: Floats, earned: Floats, ceiling: Floats) -> None:
    """Moves revenue from the unit where it is riskiest to the one where it is safest."""
    for _ in range(_STEPS_A_UNIT * len(pull)):
        giver = taker = NONE
        for unit in range(len(pull)):
            if earned[unit] > 0 and (giver == NONE or pull[unit] > pull[giver]):
                giver = unit
            if earned[unit] < ceiling[unit] and (taker == NONE or pull[unit] < pull[taker]):
                taker = unit
        if giver == NONE or taker == NONE or pull[giver] - pull[taker] <= 1e-5 * abs(pull[giver]):
            return
        bend = matrix[giver, giver] + matrix[taker, taker] - 2 * matrix[giver, taker]
        step = min(earned[giver], ceiling[taker] - earned[taker])
        if bend > 0:
            step = min(step, (pull[giver] - pull[taker]) / bend)
        earned[giver] -= step
        earned[taker] += step
        for unit in range(len(pull)):
            pull[unit] += step * (matrix[taker, unit] - matrix[giver, unit])
