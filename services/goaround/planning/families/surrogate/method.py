"""The surrogate method from end to end. A fitted value is never a profit or a bound."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.charts import Chart, Histogram, Lines, Series
from goaround.planning.families.benders import benders, try_plan
from goaround.planning.families.master import Master
from goaround.planning.families.recourse import Recourse, Shortfall, Tangents
from goaround.planning.families.running import Clock, OutOfTime, Search
from goaround.planning.families.surrogate import design, fitting
from goaround.planning.families.surrogate.polytope import Polytope, empty_arcs, reduce
from goaround.planning.families.surrogate.spline import Spline

_HELD_OUT = 10  # one vertex in so many is kept for validation, with as many new mixtures
_LEAST_POINTS, _MOST_TERMS, _PAIRS = 30, 100, 1000


@dataclass(frozen=True, slots=True)
class Fitted:
    fleeting: Ints
    figures: dict[str, Any]
    charts: list[Chart]


@dataclass(frozen=True, slots=True)
class Sample:
    points: Floats  # the free columns of the families
    profit: Floats


def surrogate(
    recourse: Recourse, search: Search, rng: np.random.Generator, concave: bool, islands: bool
) -> Fitted:
    """Raises Empty if the islands leave no plan."""
    master, clock = Master(recourse.problem, weight=np.ones(1)), search.clock
    families = master.families
    search.say("reducing the first stage to a polytope")
    empty: Mask = empty_arcs(families) & islands
    master.model.set_bounds(families.ground[empty], 0, 0)
    polytope, left = reduce(families, empty, clock)
    free = polytope.free[polytope.free < (families.choices != NONE).sum()]
    if not len(free):
        return Fitted(_best_whole(master, clock), {"variables": left}, [])
    aims, reached = _vertices(master, polytope, free, rng, clock)
    vertices = design.distinct(reached)
    held = len(vertices) // _HELD_OUT
    new, old = vertices[:held], vertices[held:]
    inner = design.mixtures(old, len(aims), rng)
    search.say(f"solving all scenarios at {len(vertices) + len(inner) + held + 1:,} points")
    training, *unseen = (
        _sample(recourse, master, polytope, free, points, search)
        for points in (np.vstack([old, inner]), new, design.mixtures(old, held + 1, rng))
    )
    search.say("fitting and optimising the surrogate")
    spline = _fit(training, concave, clock)
    checks = dict(zip(("vertices", "interior"), unseen, strict=True))
    figures = {"variables": left, "design_points": len(aims), "vertices": len(vertices)}
    fleeting = (
        _optimise_concave(master, spline, free, clock)
        if concave
        else _optimise_spline(master, spline, free, search)
    )
    moved = np.linalg.norm(aims - reached[:, : len(free)], axis=1)
    spread = moved / np.maximum(np.linalg.norm(reached[:, : len(free)], axis=1), 1)
    figures |= validation(spline, training, checks, rng)
    return Fitted(fleeting, figures, _charts(spline, checks, spread))


def _vertices(
    master: Master, polytope: Polytope, free: Ints, rng: np.random.Generator, clock: Clock
) -> tuple[Floats, Floats]:
    """The hypercube's points, and the vertex that each leads to."""
    leg = np.nonzero(master.families.choices != NONE)[0][free]
    levels = [design.levels_of(count) for count in np.unique(leg, return_counts=True)[1]]
    numbers = design.level_numbers(levels, max(len(free), _LEAST_POINTS), rng)
    aims = design.at_levels(levels, numbers)
    rows, limits, _ = polytope.inequalities()
    mover = design.Mover(rows, limits, len(free), clock)
    return aims, np.array([mover.vertex(aim, rng) for aim in aims])


def _sample(
    recourse: Recourse, master: Master, shape: Polytope, free: Ints, points: Floats, search: Search
) -> Sample:
    """A point that the families can fly but their types cannot moves to the nearest that suits."""
    families, quiet = master.families, Clock(10)
    placed, profit = np.zeros((len(points), len(free))), np.zeros(len(points))
    for at, point in enumerate(points):
        found = recourse.at(families.shares(shape.lift(point)).clip(0, 1))
        if isinstance(found, Shortfall):
            found = recourse.at(found.nearest)
        placed[at], profit[at] = _free_of(master, free, found.shares), recourse.expected(found)
        if not quiet.left:
            search.say(f"{at:,} of {len(points):,} points done")
            quiet = Clock(10)
    return Sample(placed[np.isfinite(profit)].round(9), profit[np.isfinite(profit)])


def _free_of(master: Master, free: Ints, shares: Floats) -> Floats:
    families, columns = master.families, np.zeros(master.model.columns)
    columns[families.x[families.allowed]] = shares[families.allowed]
    return columns[free]


def _fit(sample: Sample, concave: bool, clock: Clock) -> Spline:
    points, profit, third = sample.points, sample.profit, Clock(clock.left / 3)
    if concave:
        return fitting.concave(points, profit, third)
    terms, _ = fitting.forward(points, profit, min(len(points) // 3, _MOST_TERMS), third)
    return fitting.backward(terms, points, profit).smoothed(points, profit)


def _optimise_spline(master: Master, spline: Spline, free: Ints, search: Search) -> Ints:
    """Kelley's cutting planes. They prove nothing, so they get a search of their own."""
    families = master.families
    first = np.unique(families.x, return_index=True)  # a column's first place in the shares
    place = first[1][np.searchsorted(first[0], free)]

    def ask(shares: Floats) -> tuple[float, Tangents]:
        point, slope = shares.ravel()[place], np.zeros((1, *shares.shape))
        slope.flat[place] = spline.gradient(point)
        value = spline.at(point[None])
        return float(value[0]), Tangents(shares, value, slope)

    own = Search(Clock(search.clock.left * 0.8), search.target / 10, search.fleeting)
    try_plan(master, ask, own, search.fleeting)
    benders(master, ask, own)
    return own.fleeting


def _optimise_concave(master: Master, spline: Spline, free: Ints, clock: Clock) -> Ints:
    """Each hinge is a column of at least 0 and at least u - knot, so one MIP is exact."""
    model, hinges = master.model, [term[0] for term in spline.terms[1:]]
    model.set_costs(free, -spline.coefficients[1 : 1 + len(free)])
    bends = hinges[len(free) :]
    rows = model.add_rows(len(bends), upper=[bend.knot for bend in bends])
    model.add_entries(rows, free[[bend.variable for bend in bends]])
    model.add_entries(rows, model.add_columns(-spline.coefficients[1 + len(free) :]), -1)
    return _best_whole(master, clock)


def _best_whole(master: Master, clock: Clock) -> Ints:
    witness = master.add_witness()
    if not (outcome := master.model.solve_integer(clock.left * 0.8, gap=1e-4)).found:
        raise OutOfTime
    return witness.fleeting(outcome.values)


def validation(
    spline: Spline, training: Sample, checks: dict[str, Sample], rng: np.random.Generator
) -> dict[str, Any]:
    missed, variance = spline.at(training.points) - training.profit, training.profit.var()
    one, other = training.points[rng.integers(len(missed), size=(2, _PAIRS))]
    sag = (spline.at(one) + spline.at(other)) / 2 - spline.at((one + other) / 2)
    figures: dict[str, Any] = {
        "points": len(missed),
        "terms": len(spline.terms),
        "r_squared": float(1 - (missed**2).mean() / variance) if variance else None,
        "pairs_not_concave": float((sag > 1e-9 * np.abs(training.profit).max()).mean()),
    }
    for name, sample in checks.items():
        if len(sample.profit):
            error = np.abs(spline.at(sample.points) - sample.profit)
            error /= np.maximum(np.abs(sample.profit), 1)
            figures[f"error_at_new_{name}"] = {
                "median": float(np.median(error)),
                "worst": float(error.max()),
            }
    return figures


def _charts(spline: Spline, checks: dict[str, Sample], spread: Floats) -> list[Chart]:
    fits = [Series(name, each.profit, spline.at(each.points)) for name, each in checks.items()]
    fits = [series for series in fits if np.size(series.x)]
    return [
        Lines("The surrogate at new points", "Expected profit", "Fitted value", fits, joined=False),
        Histogram("From design point to vertex", "Relative distance", "Points", {"Points": spread}),
    ]
