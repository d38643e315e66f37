from dataclasses import replace

import numpy as np
import pytest

from goaround.planning.seats.dynamic import thresholds
from goaround.planning.seats.models import mean_split, pieces_of
from goaround.planning.seats.network import Tails
from goaround.planning.seats.program import Program
from goaround.planning.seats.routes import bottlenecks
from goaround.planning.seats.static import static_split
from tests.unit.planning.seats.networks import line, network, random_network


def near(expected):
    return pytest.approx(expected, abs=1e-4)


def three_periods():
    chances = np.array([[0.1, 0.3, 0.5], [0.6, 0.4, 0.1]])
    curves = chances / chances.sum(axis=1, keepdims=True)
    route = ([0], [100, 300], [1.1, 0.9])
    return network([3], [route], curves=curves, curve=np.arange(2), one_a_period=True)


def test_static_seats_go_to_the_class_that_earns_most_from_each():
    tails = Tails(np.array([0, 2, 5]), np.array([0.5, 0.2, 0.9, 0.7, 0.4]))
    net = network([6], [([0], [100, 300], [2.0, 0.7])], tails=tails)
    assert pieces_of(net, "static").slope == near([150, 90, 70, 60, 40])
    splits = [static_split(net, np.array([seats])).tolist() for seats in range(1, 7)]
    assert splits == [[1, 0], [1, 1], [1, 2], [2, 2], [2, 3], [2, 3]]


def test_dynamic_seats_are_worth_less_as_time_runs_out():
    net, seats = three_periods(), np.array([3])
    assert pieces_of(net, "dynamic").slope == near([211.8, 106.6, 61.6])
    assert thresholds(net, seats, 1).cumsum() == near([202, 290, 290])
    assert thresholds(net, seats, 2).cumsum() == near([160, 160, 160])


def test_static_model_takes_the_exact_totals_of_the_periods():
    assert pieces_of(three_periods(), "static").slope[:3] == near([205.5, 78.4, 60])


def test_first_slopes_of_a_connecting_route():
    static, dynamic = pieces_of(line(), "static"), pieces_of(line(one_a_period=True), "dynamic")
    assert static.slope[static.first[3] :][:3] == near([285.3394, 196.0181, 166.8863])
    assert dynamic.slope[dynamic.first[3] :][:3] == near([296.1330, 236.1293, 187.5504])


@pytest.mark.parametrize("model", ["static", "dynamic"])
@pytest.mark.parametrize("mean", [0.01, 3, 900])
def test_ample_seats_earn_the_whole_of_a_poisson_demand(model, mean):
    pieces = pieces_of(network([1200], [([0], [100], [mean])], periods=1), model)
    assert pieces.slope.sum() == pytest.approx(100 * mean)


def test_mean_demand_is_served_dearest_first_and_keeps_its_fractions():
    net = network([9], [([0], [100, 200, 300], [4, 1.5, 0.25])])
    assert mean_split(net, np.array([3])) == near([0.25, 1.5, 1.25])


@pytest.mark.parametrize("seed", range(15))
def test_slopes_fall_and_flexibility_earns_more(seed):
    net, earned = random_network(seed), []
    seats = bottlenecks(net.route_legs, net.seats)
    for model in ("static", "dynamic", "dlp"):
        pieces = pieces_of(net, model)
        for route, slopes in enumerate(np.split(pieces.slope, pieces.first[1:-1])):
            assert (np.diff([net.fare[net.first_product[route]], *slopes, 0]) <= 1e-9).all()
        earned.append(Program(net.seats, net.route_legs, pieces).revenues(seats))
    assert (np.diff(earned, axis=0) >= -1e-6).all()
    over_time = [thresholds(net, seats, period) for period in range(0, 120, 17)]
    assert (np.diff(over_time, axis=0) <= 1e-9).all()


@pytest.mark.parametrize("model", ["static", "dynamic"])
def test_routes_valued_in_batches_get_the_same_pieces(model, monkeypatch):
    net = replace(random_network(4), one_a_period=False)
    whole = pieces_of(net, model)
    monkeypatch.setattr("goaround.planning.seats.threads._BATCH", 2)
    assert len(net.route_legs) > 4
    assert np.array_equal(pieces_of(net, model).slope, whole.slope)
