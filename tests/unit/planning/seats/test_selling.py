"""Booking policies, against exact dynamic programs and the bounds that must hold."""

import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pytest

from goaround.planning.arrays import NONE
from goaround.planning.estimates import estimate
from goaround.planning.options import BadOption, silent
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network, Tails
from goaround.planning.seats.selling import controls
from goaround.planning.seats.selling.compare import compare_policies, route_seats
from goaround.planning.seats.selling.relaxation import price_seats
from goaround.planning.seats.selling.requests import Requests, chances, draw_requests
from goaround.planning.seats.selling.resolving import Resolved, still_to_come
from goaround.planning.seats.selling.simulation import simulate
from goaround.planning.seats.selling.sizes import paths_for
from goaround.planning.study import Study

MODELS = ["dlp", "static", "dynamic"]


def network(seats, routes, fares, chance, one_a_period=True):
    """`fares` by route, the dearest first. `chance` by product and period."""
    chance, width = np.array(chance, float), max(map(len, routes))
    demand = chance.sum(axis=1)
    return Network(
        leg_ids=[f"L{leg}" for leg in range(len(seats))],
        seats=np.array(seats),
        route_legs=np.array([[*legs, *[NONE] * (width - len(legs))] for legs in routes]),
        window=np.zeros(len(routes), np.int64),
        first_product=np.cumsum([0, *map(len, fares)]),
        fare=np.concatenate(fares).astype(float),
        demand=demand,
        curve=np.arange(len(demand)),
        curves=chance / np.maximum(demand, 1e-300)[:, None],
        one_a_period=one_a_period,
    )


def tiny(seed, one_a_period=True):
    """Four legs, routes of one to four of them, and cheap requests first."""
    random = np.random.default_rng(seed)
    routes = [[0], [1], [2], [0, 1], [1, 2], [2, 3], [0, 1, 2], [0, 1, 2, 3]]
    fares = [random.uniform(40, 100) * len(legs) ** 0.7 * np.array([3, 1]) for legs in routes]
    late = np.linspace(0.05, 0.95, 12)
    chance = np.tile([late, 1 - late], (len(routes), 1)) * random.random((2 * len(routes), 1))
    return network(
        random.integers(1, 4, 4), routes, fares, 0.9 * chance / chance.sum(axis=0), one_a_period
    )


def one_leg(seats):
    return network([seats], [[0]], [[300, 100]], [[0.1, 0.3, 0.5], [0.6, 0.4, 0.1]])


def exact(net, steps=1):
    """The best expected revenue, by dynamic programming over every state of the network."""
    value = np.zeros(net.seats + 1)
    for chance in np.repeat(chances(net), steps, axis=0)[::-1] / steps:
        gained = np.zeros_like(value)
        for legs, fare, each in zip(net.route_legs[net.route_of], net.fare, chance, strict=True):
            before = tuple(slice(int(leg in legs), None) for leg in range(value.ndim))
            after = tuple(slice(-1 if leg in legs else None) for leg in range(value.ndim))
            gained[before] += each * np.maximum(0, fare + value[after] - value[before])
        value += gained
    return value[tuple(net.seats)]


def dlp(net):
    return allocate(net.seats, net.route_legs, pieces_of(net, "dlp")).value


def stream(*products, times=None):
    when = np.zeros(len(products)) if times is None else np.array(times, float)
    return Requests(1, np.zeros(len(products), np.int64), np.array(products), when)


def best(net):
    return controls.by_seats_left(net, price_seats(net, silent)[0])


def policies(net, model):
    simple = controls.first_come(net), controls.leg_by_leg(net)
    return [*simple, route_seats(net, model), Resolved(net, model), best(net)]


@pytest.mark.parametrize(("seats", "value"), [(1, 211.8), (2, 318.4), (3, 380)])
def test_on_one_leg_the_policies_earn_exactly_the_optimum(seats, value):
    net = one_leg(seats)
    assert price_seats(net, silent)[1] == pytest.approx(value)
    chance = np.column_stack([chances(net), 1 - chances(net).sum(axis=1)])
    for policy in best(net), controls.leg_by_leg(net), route_seats(net, "dynamic"):
        expected = 0.0
        for asked in itertools.product(range(3), repeat=3):  # 2 is no request
            requests = stream(*asked, times=[0.5, 1.5, 2.5]).only(np.array(asked) < 2)
            earned = net.fare[requests.product[policy(requests)]].sum()
            expected += earned * chance[[0, 1, 2], asked].prod()
        assert expected == pytest.approx(value)


def test_the_table_has_the_prices_that_apply_now():
    table = compare_policies(one_leg(3), "dlp", 2, 0, silent).tables["seat_prices.csv"]
    assert table["leg"] == ["L0"] * 3
    assert list(table["seats_left"]) == [3, 2, 1]
    assert table["bid_price"] == pytest.approx([0, 88, 202])


@pytest.mark.parametrize("seed", range(8))
def test_the_lagrangian_bound_lies_between_the_optimum_and_the_dlp(seed):
    net = tiny(seed)
    assert exact(net) - 1e-6 <= price_seats(net, silent)[1] < dlp(net)


@pytest.mark.parametrize("seed", range(2))
def test_the_bound_holds_for_poisson_requests(seed):
    net = tiny(seed, one_a_period=False)
    assert exact(net, steps=40) <= price_seats(net, silent)[1] < dlp(net)


def test_short_steps_come_close_to_poisson_requests():
    net = network([10], [[0]], [[100]], [[10]], one_a_period=False)
    short = sum((10 - k) * math.exp(-10) * 10**k / math.factorial(k) for k in range(10))
    assert 1 <= price_seats(net, silent)[1] / (100 * (10 - short)) < 1.025


@pytest.mark.parametrize(("seed", "one_a_period"), [(0, True), (1, True), (2, False)])
def test_prices_by_seats_left_come_near_the_optimum(seed, one_a_period):
    net = tiny(seed, one_a_period)
    found = simulate(net, {"best": best(net)}, 20_000, 0, silent, with_hindsight=False)
    earned, optimum = estimate(found["best"].revenue), exact(net, 1 if one_a_period else 40)
    assert 0.97 * optimum < earned.mean < optimum + 2 * earned.margin


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("one_a_period", [True, False])
def test_hindsight_bounds_each_path_and_the_dlp_each_mean(model, one_a_period):
    net = tiny(3, one_a_period)
    takings = compare_policies(net, model, 100, 0, silent).takings
    assert len(takings) == 6
    for each in takings.values():
        assert (each.revenue <= takings["hindsight"].revenue + 1e-6).all()
        assert 0 < each.revenue.mean() < dlp(net)


@pytest.mark.parametrize("model", MODELS)
def test_no_leg_is_oversold_when_far_more_ask_than_was_forecast(model):
    net = replace(tiny(4, one_a_period=False), seats=np.array([3, 2, 4, 0]))
    requests = draw_requests(replace(net, demand=10 * net.demand), 30, np.random.default_rng(0))
    takes = np.array([[leg in legs for leg in range(4)] for legs in net.route_legs[net.route_of]])
    for policy in policies(net, model):
        loads = requests.only(policy(requests)).counts(len(net.fare)) @ takes
        assert loads.any()
        assert (loads <= net.seats).all()


@pytest.mark.parametrize("model", MODELS)
def test_no_answer_depends_on_later_requests(model):
    net = tiny(5, one_a_period=False)
    requests = draw_requests(net, 40, np.random.default_rng(0))
    early = requests.time < 6.5
    for whole, cut in zip(policies(net, model), policies(net, model), strict=True):
        assert (whole(requests)[early] == cut(requests.only(early))).all()


def test_a_fare_equal_to_its_bid_price_is_accepted_and_a_lower_one_is_not():
    net = network([4], [[0]], [[200, 100, 99]], [[2], [5], [5]], one_a_period=False)
    assert list(Resolved(net, "dlp")(stream(2, 1, 0))) == [False, True, True]


def test_bid_prices_fall_when_solved_again_with_little_demand_left():
    net = network([4], [[0]], [[200, 100]], [[6], [1]], one_a_period=False)
    assert list(Resolved(net, "dlp")(stream(1, 1, times=[0.1, 0.9]))) == [False, True]


def test_under_leg_control_one_leg_can_refuse_a_fare_that_pays_for_both():
    chance = [[0, 0.8], [0, 0.01], [0.1, 0]]
    net = network([1, 1], [[0], [1], [0, 1]], [[100], [100], [120]], chance)
    assert not controls.leg_by_leg(net)(stream(2))[0]
    assert best(net)(stream(2))[0]


def test_first_come_sells_until_a_leg_is_full():
    net = network([1, 2], [[0, 1], [1]], [[10], [500]], [[0.5], [0.5]])
    assert list(controls.first_come(net)(stream(0, 0, 1, 1))) == [True, False, True, False]


@pytest.mark.parametrize("one_a_period", [True, False])
def test_requests_follow_the_booking_curves(one_a_period):
    net = replace(one_leg(1), one_a_period=one_a_period)
    requests = draw_requests(net, 20_000, np.random.default_rng(0))
    counts = np.zeros((20_000, 3, 2))
    np.add.at(counts, (requests.path, requests.time.astype(int), requests.product), 1)
    assert counts.mean(axis=0) == pytest.approx(chances(net), abs=0.02)
    assert (counts.sum(axis=2).max() == 1) == one_a_period
    assert (np.diff(requests.time)[np.diff(requests.path) == 0] >= 0).all()


def test_demand_to_come_counts_part_of_a_period():
    assert still_to_come(one_leg(1), 1.5).demand == pytest.approx([0.65, 0.3])


def test_the_seed_fixes_the_result():
    first, again, other = (compare_policies(tiny(0), "dlp", 20, s, silent) for s in (1, 1, 2))
    assert first.result == again.result != other.result


def test_one_path_with_an_idle_and_a_full_leg_still_makes_a_report(tmp_path):
    net = network([2, 0, 5], [[0], [0, 1]], [[80], [200, 90]], [[9], [1], [0]], one_a_period=False)
    found = compare_policies(net, "dynamic", 1, 0, silent)
    parts = {name: getattr(found, name) for name in ("result", "tables", "charts", "headline")}
    Study(title="Seats", **parts).save(tmp_path / "out")
    saved = json.loads((tmp_path / "out" / "result.json").read_text())
    assert saved["best"] == "first_come"
    assert saved["policies"]["first_come"]["revenue"] == {"mean": 160, "margin": None}
    assert saved["policies"]["first_come"]["load_factor"] == pytest.approx(2 / 7)


def test_a_note_says_when_given_distributions_were_not_simulated():
    listed = replace(one_leg(2), tails=Tails(np.array([0, 1, 1]), np.array([0.9])))
    assert "Poisson" in compare_policies(listed, "static", 2, 0, silent).notes[-1]


def test_paths_are_chosen_by_size_and_none_can_be_asked_for():
    assert paths_for(tiny(0), "dlp") >= 1000
    assert compare_policies(tiny(0), "dlp", 0, 0, silent) is None


@pytest.mark.parametrize(
    ("net", "reason"),
    [
        (one_leg(0), "no seats"),
        (replace(one_leg(2), demand=np.zeros(2)), "no demand"),
        (one_leg(10**8), "bid prices"),
        (network([5], [[0]], [[9]], [[1e9]], one_a_period=False), "bid prices"),
        (network([5], [[0]], [np.ones(100_001)], np.ones((100_001, 1))), "100,001 products"),
    ],
)
def test_what_cannot_be_simulated_is_skipped_unless_asked_for(net, reason):
    assert compare_policies(net, "dlp", None, 0, silent) is None
    with pytest.raises(BadOption, match=reason):
        compare_policies(net, "dlp", 10, 0, silent)


def test_steps_share_prices_where_there_are_too_many_to_keep(monkeypatch):
    net = one_leg(3)
    monkeypatch.setattr("goaround.planning.seats.selling.legs._KEPT", 6)
    prices, bound = price_seats(net, silent)
    assert bound == pytest.approx(380)
    assert list(prices.starts) == [0, 2]
    assert prices.table[:, 1:] == pytest.approx(np.array([[202, 88, 0], [0, 0, 0]]))
