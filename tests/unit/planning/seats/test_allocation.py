from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from goaround.planning.options import BadOption
from goaround.planning.seats.connections import Rules
from goaround.planning.seats.generator import Size, generate
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.program import Program
from goaround.planning.seats.rounding import refilled, rounded_down, whole_seats
from goaround.planning.seats.routes import route_prices
from tests.unit.planning.seats.networks import line, network, random_network, solve

METHODS = ("direct", "rows", "routes", "two-sided")


def near(expected):
    return pytest.approx(expected, abs=1e-4)


def program_of(net, model="dlp"):
    return Program(net.seats, net.route_legs, pieces_of(net, model))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("model", "value", "sold", "first_round"),
    [
        ("dlp", 3060, [8, 5, 5, 2, 1, 0], 2640),
        ("static", 2459.6204, [8, 5, 5, 2, 1, 0], 2211.8322),
        ("dynamic", 2720.5368, [7, 4, 5, 3, 1, 0], 2409.9247),
    ],
)
def test_three_legs_in_a_line(model, value, sold, first_round, method):
    found = solve(line(one_a_period=model == "dynamic"), model, method=method, routes_a_round=1)
    assert (found.value, found.bound) == near((value, value))
    assert found.sold == near(sold)
    if model == "dlp":
        assert found.prices == near([100, 80, 60])
    if method == "routes":
        assert found.history[0][0] == near(first_round)


def test_routes_enter_by_their_gain_and_a_loser_never_does():
    found = solve(line(), method="routes", routes_a_round=1)
    assert np.array(found.history) == near(np.array([[2640, 3060], [2940, 3060], [3060, 3060]]))
    assert found.columns == 10


def test_refilling_saves_what_rounding_down_loses():
    net = network([1] * 4, [(legs, [100], [1]) for legs in ([0, 1], [1, 2], [0, 3, 2])])
    found, program = solve(net), program_of(net)
    assert (found.value, *found.sold, *found.prices) == near((150, 0.5, 0.5, 0.5, 50, 50, 50, 0))
    assert not rounded_down(found.sold).any()
    assert program.revenues(refilled(program, rounded_down(found.sold))).sum() == 100


@pytest.mark.parametrize("seed", range(25))
def test_every_method_proves_the_same_optimum(seed):
    net, values = random_network(seed), []
    for model in ("static", "dynamic", "dlp"):
        program, best = program_of(net, model), solve(net, model).value
        for method in METHODS:
            found = solve(net, model, method=method, routes_a_round=1 + seed % 3)
            assert found.optimal
            assert (found.value, program.bound(found.prices)) == near((best, best))
            assert all(value - 1e-4 <= best <= bound + 1e-4 for value, bound in found.history)
            spare = net.seats - program.loads(found.sold)
            assert (spare > -1e-9).all()
            assert (found.prices >= 0).all()
            assert found.prices[spare > 1e-6].sum() == near(0)
            price = route_prices(net.route_legs, found.prices)
            assert (program.before(program.cut(price + 1e-4)) <= found.sold + 1e-6).all()
            assert (found.sold <= program.before(program.cut(price - 1e-4)) + 1e-6).all()
        values.append(best)
    assert (np.diff(values) > -1e-6).all()


@pytest.mark.parametrize("guess", [0, 1000])
def test_a_wrong_estimate_costs_only_rounds(guess, monkeypatch):
    estimate = "goaround.planning.seats.two_sided.estimate_prices"
    monkeypatch.setattr(estimate, lambda *_: np.full(3, float(guess)))
    found = solve(line(), method="two-sided")
    assert (found.value, *found.prices) == near((3060, 100, 80, 60))


def test_a_large_network_needs_few_of_its_pieces():
    net = generate(Size(2, 60, 30, (3, 9), 3), 1, Rules())
    found = solve(net)
    assert found.method == "two-sided"
    assert found.columns < len(net.fare) / 5
    assert found.value == pytest.approx(solve(net, method="direct").value, rel=1e-9)


def test_a_stop_for_time_gives_a_plan_that_fits_and_claims_no_optimum():
    net = line()
    found = solve(net, method="two-sided", seconds=0)
    assert not found.optimal
    assert found.value < 3060 < found.bound
    assert (program_of(net).loads(found.sold) <= net.seats + 1e-9).all()


@pytest.mark.parametrize("seed", range(4))
def test_path_pricing_reaches_the_optimum_where_fares_add_up(seed):
    net = generate(Size(2, 10, 6, (3, 3), 2), seed, Rules())
    assert solve(net, method="paths").value == pytest.approx(solve(net, method="direct").value)


def test_path_pricing_refuses_fares_that_do_not_add_up():
    with pytest.raises(BadOption, match="sum of its legs"):
        solve(line(), method="paths")


@pytest.mark.parametrize("seed", range(20))
def test_whole_seats_of_a_small_case_are_the_best_of_all(seed):
    random = np.random.default_rng(seed)
    routes = [
        (random.permutation(4)[:2], [random.uniform(50, 150)], [random.uniform(0.3, 2)])
        for _ in range(5)
    ]
    net = network(random.integers(1, 3, 4), routes)
    found, program = solve(net), program_of(net)
    floor = rounded_down(found.sold)
    whole = whole_seats(net.seats, net.route_legs, program.pieces, found.sold)
    plans = [floor, refilled(program, floor), whole]
    assert all((program.loads(plan) <= net.seats).all() for plan in plans)
    values = [program.revenues(plan).sum() for plan in plans]
    assert (np.diff([*values, found.value]) > -1e-6).all()
    every = map(np.array, product(range(3), repeat=5))
    fitting = (plan for plan in every if (program.loads(plan) <= net.seats).all())
    assert values[2] == pytest.approx(max(program.revenues(p).sum() for p in fitting), abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_revenue_is_concave_in_seats_and_scales_with_fares(seed):
    net = random_network(seed)
    values = [solve(replace(net, seats=net.seats + more), "static").value for more in range(4)]
    assert (np.diff(values) > -1e-6).all()
    assert (np.diff(values, 2) < 1e-6).all()
    plain, dear = solve(net), replace(net, fare=3 * net.fare)
    assert (solve(dear).value, program_of(dear).bound(3 * plain.prices)) == near(
        [3 * plain.value] * 2
    )


@pytest.mark.parametrize("seed", range(8))
def test_routes_of_consecutive_legs_get_whole_seats_from_the_lp(seed):
    sold = solve(random_network(seed, in_a_line=True)).sold
    assert sold == near(sold.round())
