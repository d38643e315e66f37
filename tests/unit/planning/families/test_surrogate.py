from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from goaround.planning import FamiliesOptions
from goaround.planning.families.master import Master
from goaround.planning.families.plan import study_of
from goaround.planning.families.running import Clock
from goaround.planning.families.surrogate import design, fitting
from goaround.planning.families.surrogate.polytope import (
    Polytope,
    always_tight,
    empty_arcs,
    reduce,
    stock_rows,
)
from goaround.planning.families.surrogate.spline import Hinge, Spline
from tests.unit.planning.families.airlines import TYPES, generated, problem_in, write

CLOCK = Clock(1e6)
LINE, PEAK = np.linspace(0, 1, 5)[:, None], np.array([10, 11, 12, 11.5, 11])


def test_hidden_equalities_are_found_and_pivoted_out():
    rows = np.vstack([[1, 1, 1, 0], -np.eye(4)[:3], [0, 0, 1, 1], [0, 0, 0, -1]])
    limits = np.array([3.0, -1, -1, -1, 2, 0])
    assert always_tight(rows, limits, CLOCK) == approx([0.25] * 4 + [0, 0])
    polytope = Polytope.of(rows, limits)
    polytope.drop_hidden_equalities(CLOCK)
    assert list(polytope.free) == [3]
    assert polytope.lift(np.array([0.5])) == approx([1, 1, 1, 0.5])


def test_an_island_needs_no_ground_arcs(tmp_path):
    legs = "leg,origin,destination,departure,arrival,fare,demand\n"
    for leg, hour in zip(range(5, 11), range(6, 18, 2), strict=True):
        ends = "H,A" if leg in (5, 6, 8) else "A,H"
        legs += f"{leg},{ends},{hour}:00,{hour + 1}:00,100,100\n"
    write(tmp_path, legs=legs, types=TYPES, scenarios="scenario,itinerary,demand\n1,5,90\n")
    families = Master(problem_in(tmp_path)).families
    (stock, balance), at_spoke = stock_rows(families), families.timelines.station == 0
    assert stock[at_spoke, :6].tolist() == [[1, 1, -1, 0, 0, 0], [1, 1, -1, 1, -1, -1]]
    assert balance[0, :6].tolist() == [1, 1, -1, 1, -1, -1]
    assert empty_arcs(families)[at_spoke].tolist() == [False, True]


@pytest.mark.parametrize(("seed", "islands"), [(1, True), (2, False)])
def test_design_points_are_feasible_first_stages(seed, islands):
    master, rng = Master(generated(seed, legs=20, families=3)), np.random.default_rng(seed)
    families = master.families
    empty = empty_arcs(families) & islands
    master.model.set_bounds(families.ground[empty], 0, 0)
    polytope, left = reduce(families, empty, CLOCK)
    assert left["cover"] == left["families"] - 20 > left["balance"] >= left["hidden"] > 0
    rows, limits, _ = polytope.inequalities()
    assert not always_tight(rows, limits, CLOCK).any()
    columns = np.unique(families.x[families.allowed])
    mover = design.Mover(rows, limits, placed := (polytope.free < len(columns)).sum(), CLOCK)
    vertices = np.array([mover.vertex(aim, rng) for aim in rng.random((8, placed))])
    for vertex in vertices:
        assert np.linalg.matrix_rank(rows[rows @ vertex > limits - 1e-6]) == len(vertex)
    for point in [*vertices, *design.mixtures(vertices, 8, rng)]:
        shares = polytope.lift(point)[columns]
        master.model.set_bounds(columns, shares, shares)
        assert shares.min() > -1e-6 and master.model.solve(60).optimal


def test_a_hypercube_takes_each_level_equally_often():
    quarters, corners = np.array([[0], [0.25], [0.5], [1]]), np.array([[0, 0], [0, 1], [1, 0]])
    levels = [quarters, quarters, corners]
    numbers = design.level_numbers(levels, 4, np.random.default_rng(0))
    assert [np.bincount(column).tolist() for column in numbers.T] == [[3] * 4, [3] * 4, [4] * 3]
    points = design.at_levels(levels, np.array([[0, 3, 0], [2, 3, 2]]))
    assert points.tolist() == [[0, 1, 0, 0], [0.5, 1, 1, 0]]
    assert design.levels_of(1).ravel().tolist() == [0, 0.5, 1]
    halves = {(0, 0), (0, 1), (1, 0), (0, 0.5), (0.5, 0), (0.5, 0.5)}
    assert set(map(tuple, design.levels_of(2))) == halves


def test_a_point_moves_to_the_vertex_on_its_own_side():
    mover = design.Mover(np.vstack([np.eye(2), -np.eye(2)]), np.array([1.0, 1, 0, 0]), 2, CLOCK)
    point = np.array([1.5, 0.25])
    assert mover.project(point) == approx([1, 0.25])
    assert mover.vertex(point, np.random.default_rng(0)).tolist() in ([1, 0], [1, 1])


def test_the_first_step_finds_the_peak():
    terms, errors = fitting.forward(LINE, PEAK, 3, CLOCK)
    assert terms == [(), (Hinge(0, 0.5, 1),), (Hinge(0, 0.5, -1),)]
    assert Spline.fitted(terms, LINE, PEAK).coefficients == approx([12, -2, -4])
    assert errors[-1] == approx(0, abs=1e-12)
    for knot in (0.25, 0.75):
        other = Spline.fitted([(), (Hinge(0, knot, 1),), (Hinge(0, knot, -1),)], LINE, PEAK)
        assert ((other.at(LINE) - PEAK) ** 2).sum() == approx(0.675)


def test_a_hinge_has_half_its_slope_at_the_knot():
    knot = np.array([[0.5]])
    assert np.ravel(Hinge(0, 0.5, 1).at(knot)) == approx([0, 0.5])
    smooth = Spline([(Hinge(0, 0.5, 1),)], np.ones(1)).smoothed(LINE, PEAK).terms[0][0]
    assert smooth.span == (0.25, 0.75)
    assert np.ravel(smooth.at(knot)) == approx([0.0625, 0.5])
    assert np.ravel(replace(smooth, side=-1).at(knot)) == approx([0.0625, -0.5])


def test_the_spline_learns_an_interaction_and_its_gradient():
    rng = np.random.default_rng(0)
    points, new = rng.integers(0, 9, (300, 4)) / 8, rng.random((20, 4))

    def truth(u):
        return 3 * u[:, 0] - 8 * np.maximum(u[:, 1] - 0.5, 0) * u[:, 2]

    noisy = truth(points) + rng.normal(0, 0.05, 300)
    terms, errors = fitting.forward(points, noisy, 30, CLOCK)
    sharp = fitting.backward(terms, points, noisy)
    assert (np.diff(errors) <= 0).all() and len(sharp.terms) < len(terms)
    assert sharp.at(new) == approx(truth(new), abs=0.15)
    for spline in (sharp, sharp.smoothed(points, noisy)):
        for point in new:
            rise = spline.at(point + 1e-6 * np.eye(4)) - spline.at(point - 1e-6 * np.eye(4))
            assert spline.gradient(point) == approx(rise / 2e-6, abs=1e-4)


def test_the_concave_fit_bends_only_downwards():
    assert fitting.concave(LINE, PEAK, CLOCK).coefficients == approx([10, 4, -6])
    assert fitting.concave(LINE, -PEAK, CLOCK).terms == [(), (Hinge(0, 0.0, 1),)]


@pytest.mark.parametrize("method", ["spline", "concave"])
def test_a_surrogates_plan_is_scored_and_bounded_without_it(method):
    problem = generated(1, legs=20)
    fitted, exact = (
        study_of(problem.schedule, problem.demand, problem.scenarios, options).result
        for options in (FamiliesOptions(method=name, gap=0) for name in (method, "extensive"))
    )
    assert fitted["method_profit"] - 1e-4 <= exact["profit"] <= fitted["bound"] + 1e-4
    assert fitted["surrogate"]["r_squared"] > 0.8
    assert 0 < fitted["surrogate"]["error_at_new_interior"]["worst"] < 0.05
    assert method == "spline" or fitted["surrogate"]["pairs_not_concave"] == 0
