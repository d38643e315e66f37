"""Where to sample: a Latin hypercube, moved to the polytope's vertices, and mixtures of those."""

import math
from itertools import combinations_with_replacement

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.families.running import Clock, OutOfTime
from goaround.planning.families.surrogate.polytope import Empty, add_dense
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Stop

_SPARE = 4  # one spare column for so many
_MOST_MIXED, _TIE_BREAK = 5, 1e-3
_MOST_POINTS = 5000


def levels_of(variables: int) -> Floats:
    """The corners of a leg's simplex and the middles of its edges."""
    corners = np.eye(variables + 1)[:, 1:]
    return np.array([(a + b) / 2 for a, b in combinations_with_replacement(corners, 2)])


def hypercube(points: int, columns: int, rng: np.random.Generator) -> Ints:
    """Each column orders the points at random. The most correlated of the spare ones go."""
    drawn = columns + 1 + columns // _SPARE
    cube = rng.permuted(np.tile(np.arange(points)[:, None], drawn), axis=0)
    centred = cube - (points - 1) / 2
    alike = np.abs(centred.T @ centred) * (1 - np.eye(drawn))
    kept = np.ones(drawn, bool)
    for _ in range(drawn - columns):
        worst = np.where(kept, alike.max(axis=1), -1).argmax()
        kept[worst], alike[worst], alike[:, worst] = False, 0, 0
    return cube[:, kept]


def level_numbers(levels: list[Floats], least: int, rng: np.random.Generator) -> Ints:
    """[point, leg], in over `least` points, such that a leg takes all its levels equally often."""
    sizes = [len(each) for each in levels]
    unit = math.prod(set(sizes))
    unit = unit if unit <= _MOST_POINTS else math.lcm(*sizes)
    points = unit * (least // unit + 1)
    return np.asarray(hypercube(points, len(sizes), rng) * np.array(sizes) // points)


def at_levels(levels: list[Floats], numbers: Ints) -> Floats:
    return np.hstack([each[numbers[:, leg]] for leg, each in enumerate(levels)])


class Mover:
    """Moves points onto a polytope. A point gives only its first `placed` coordinates."""

    def __init__(self, rows: Floats, limits: Floats, placed: int, clock: Clock) -> None:
        self._clock, self._placed = clock, placed
        self._nearest, self._furthest = LinearModel(), LinearModel()
        for model in (self._nearest, self._furthest):
            point = model.add_columns(np.zeros(rows.shape[1]), lower=-np.inf)
            add_dense(model, model.add_rows(len(rows), upper=limits), point, rows)
        self._at = self._nearest.add_rows(placed, 0, 0)
        self._nearest.add_entries(self._at, point[:placed])
        for side in (1, -1):
            self._nearest.add_entries(self._at, self._nearest.add_columns(np.ones(placed)), side)
        self._width = rows.shape[1]

    def project(self, point: Floats) -> Floats:
        """The nearest point, by the sum of the distances along each axis."""
        self._nearest.set_row_bounds(self._at, point, point)
        return self._solve(self._nearest, primal=False)

    def vertex(self, point: Floats, rng: np.random.Generator) -> Floats:
        """The vertex that lies furthest from the point's projection towards the point."""
        towards = point - self.project(point)[: self._placed]
        towards += _TIE_BREAK * rng.standard_normal(self._placed)
        self._furthest.set_costs(np.arange(self._placed), -towards)
        return self._solve(self._furthest, primal=True)

    def _solve(self, model: LinearModel, primal: bool) -> Floats:
        outcome = model.solve(self._clock.left, primal=primal)
        if outcome.stop is Stop.INFEASIBLE:
            raise Empty
        if not outcome.optimal or not self._clock.left:
            raise OutOfTime
        return outcome.values[: self._width]


def distinct(points: Floats) -> Floats:
    return points[np.sort(np.unique(points.round(6) + 0.0, axis=0, return_index=True)[1])]


def mixtures(vertices: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Of two to five vertices each. Mixing all would pile the points up at the centre."""
    weights = hypercube(count, _MOST_MIXED, rng) + 0.5
    weights *= np.arange(_MOST_MIXED) < rng.integers(2, _MOST_MIXED + 1, (count, 1))
    chosen = vertices[rng.integers(len(vertices), size=weights.shape)]
    mixed: Floats = np.einsum("pm,pmv->pv", weights / weights.sum(axis=1, keepdims=True), chosen)
    return mixed
