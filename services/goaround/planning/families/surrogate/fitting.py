"""Multivariate adaptive regression splines (Friedman, 1991), and a concave fit."""

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.families.running import Clock
from goaround.planning.families.surrogate.spline import Hinge, Spline, Term, basis

_QUANTILES = (0, 0.25, 0.5, 0.75)  # a knot at the least value makes a straight line
_LEAST_GAIN, _KNOT_COST, _TINY = 1e-4, 3, 1e-8


def knots_of(points: Floats) -> list[Hinge]:
    """Quantiles, and the middle of the range, which they miss where most values are 0."""
    return [
        Hinge(variable, float(knot), 1)
        for variable, values in enumerate(points.T)
        for knot in np.union1d(
            np.quantile(values, _QUANTILES, method="nearest"), (values.min() + values.max()) / 2
        )
        if knot < values.max() - _TINY
    ]


def forward(
    points: Floats, response: Floats, most: int, clock: Clock
) -> tuple[list[Term], list[float]]:
    """Terms of up to two hinges, added in mirrored pairs, and the squared error at each step."""
    knots, count = knots_of(points), len(points)
    variable = np.array([knot.variable for knot in knots], int)
    past = points[:, variable] - np.array([knot.knot for knot in knots])
    sides = np.stack([np.maximum(past, 0), np.maximum(-past, 0)])
    squares = sides**2
    terms: list[Term] = [()]
    spanned = np.full((count, 1), count**-0.5)  # an orthonormal basis of the terms
    residual = response - response.mean()
    errors = [float(residual @ residual)]
    while knots and len(terms) + 2 <= most and errors[-1] > _TINY * errors[0] and clock.left:
        parents = [term for term in terms if len(term) < 2]
        gains = np.array(
            [_gains(each, sides, squares, spanned, residual) for each in basis(parents, points).T]
        )
        for row, parent in zip(gains[1:], parents[1:], strict=True):
            row[variable == parent[0].variable] = 0
        which, at = divmod(int(gains.argmax()), len(knots))
        before = errors[-1] / (count - len(terms))
        after = (errors[-1] - gains[which, at]) / max(count - len(terms) - 2, 1)
        if before - after < _LEAST_GAIN * errors[0] / (count - 1):  # the gain in adjusted R²
            break
        for side in (1, -1):
            term = (*parents[which], Hinge(knots[at].variable, knots[at].knot, side))
            column = basis([term], points)[:, 0]
            new = column - spanned @ (spanned.T @ column)
            if new @ new > _TINY * (column @ column):
                new /= np.linalg.norm(new)
                spanned, residual = np.c_[spanned, new], residual - new * (new @ residual)
                terms.append(term)
        errors.append(float(residual @ residual))
    return terms, errors


def _gains(
    parent: Floats, sides: Floats, squares: Floats, spanned: Floats, residual: Floats
) -> Floats:
    """The fall in squared error from each pair. A pair's hinges are never both above 0."""
    known, size = (spanned.T * parent) @ sides, parent**2 @ squares
    (rising, falling), (up, down) = size - (known**2).sum(axis=1), (parent * residual) @ sides
    shared = -(known[0] * known[1]).sum(axis=0)
    rising = np.where(rising > _TINY * size[0], rising, np.inf)
    falling, down = falling - shared**2 / rising, down - up * shared / rising
    gains: Floats = up**2 / rising + down**2 / np.where(falling > _TINY * size[1], falling, np.inf)
    return gains


def backward(terms: list[Term], points: Floats, response: Floats) -> Spline:
    """Drops the cheapest term again and again, and keeps the best generalised cross-validation."""
    columns, count, kept = basis(terms, points), len(points), list(range(len(terms)))
    gram, centred = columns.T @ columns, response - response.mean()
    best, least = [0], np.inf
    while True:
        inverse = np.linalg.inv(gram[np.ix_(kept, kept)])
        coefficients = inverse @ (centred @ columns[:, kept])
        error = float(((centred - columns[:, kept] @ coefficients) ** 2).mean())
        freedom = 1 - (len(kept) + _KNOT_COST * (len(kept) - 1) / 2) / count
        if freedom > 0 and error / freedom**2 <= least:
            best, least = list(kept), error / freedom**2
        if len(kept) == 1:
            return Spline.fitted([terms[at] for at in best], points, response)
        del kept[1 + int((coefficients**2 / inverse.diagonal())[1:].argmin())]


def concave(points: Floats, response: Floats, clock: Clock) -> Spline:
    """A plane less hinges with weights of at least 0. The plane's hinges are at 0, and u >= 0."""
    plane: list[Term] = [(), *((Hinge(at, 0.0, 1),) for at in range(points.shape[1]))]
    bends: list[Term] = [(knot,) for knot in knots_of(points) if knot.knot > _TINY]
    flat, bent = basis(plane, points), np.c_[-basis(bends, points), response]
    explained = np.linalg.lstsq(flat, bent, rcond=1e-9)[0]
    rest = bent - flat @ explained
    weights = _non_negative(rest[:, :-1], rest[:, -1], clock)
    used = np.flatnonzero(weights)
    slopes = explained[:, -1] - explained[:, :-1] @ weights
    return Spline(plane + [bends[at] for at in used], np.r_[slopes, -weights[used]])


def _non_negative(columns: Floats, target: Floats, clock: Clock) -> Floats:
    """Least squares by Lawson and Hanson's active set, until a column gains too little."""
    gram, pull = columns.T @ columns, target @ columns
    size = np.where(gram.diagonal() > _TINY, gram.diagonal(), np.inf)
    weights = np.zeros(len(pull))
    for _ in range(3 * len(pull)):
        gains = np.maximum(pull - gram @ weights, 0) ** 2 / size * (weights == 0)
        if gains.max() <= _LEAST_GAIN * (target @ target) or not clock.left:
            break
        active = weights > 0
        active[gains.argmax()] = True
        while True:
            aim = np.zeros(len(pull))
            aim[active] = np.linalg.lstsq(gram[np.ix_(active, active)], pull[active], rcond=None)[0]
            if not len(blocked := np.flatnonzero(aim < 0)):
                break
            steps = weights[blocked] / (weights[blocked] - aim[blocked])
            weights = np.maximum(weights + steps.min() * (aim - weights), 0)
            active[blocked[steps.argmin()]] = False
        weights = aim
    return weights
