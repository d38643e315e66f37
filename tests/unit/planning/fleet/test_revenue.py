import math

import numpy as np
import pytest

from goaround.planning.fleet.cuts import BestMix, benders_cut, prorated_cut
from goaround.planning.fleet.gamma import expected_traffic, seats_for
from goaround.planning.fleet.pieces import pieces_of
from goaround.planning.fleet.revenue import leg_revenue, prorated_fares
from goaround.planning.fleet.traffic import network_traffic
from tests.unit.planning.fleet.airlines import demand_of, random_star, shuttle

TWO_LEGS = demand_of([(0, -1), (1, -1), (0, 1)], [200, 150, 300], [60, 50, 40])
TEN_CLASSES = demand_of([(0,)] * 10, range(50, 501, 50), [15] * 10)
MIXED = np.resize([0, 0.3, 1.5], 26)  # certain, usual and thin demand


def sold(demand, seats):
    return network_traffic(demand, np.array(seats, float), 1e-11)


def test_expected_traffic_has_the_known_values():
    traffic = expected_traffic(100, [100, 30, 30, 30], [100, 50, 100, 150])
    assert traffic == pytest.approx([63.2121, 49.8416, 88.1211, 98.8973], abs=1e-4)
    assert expected_traffic(100, 0, [70, 130]).tolist() == [70, 100]
    assert seats_for(100, 100, 0.1) == pytest.approx(100 * math.log(10))


@pytest.mark.parametrize("deviation", [0.5, 30, 100, 400])
def test_traffic_is_concave_and_its_slope_is_the_chance_of_more_demand(deviation):
    seats = np.linspace(0, 400, 201)
    traffic = expected_traffic(100, deviation, seats)
    assert (np.diff(traffic) > -1e-9).all()
    assert (np.diff(traffic, 2) < 1e-9).all()
    assert (traffic <= np.minimum(seats, 100) + 1e-9).all()
    chance = np.array([0.6, 0.3, 0.01, 1e-4])
    at = seats_for(100, deviation, chance)
    fewer, more = expected_traffic(100, deviation, [at * (1 - 1e-5), at * (1 + 1e-5)])
    assert (more - fewer) / (2e-5 * at) == pytest.approx(chance, rel=1e-3)


@pytest.mark.parametrize(
    ("seats", "pooled", "controlled", "bid_price", "carried"),
    [
        (50, 13_747.90, 20_125.90, 300.00, 47.41),
        (100, 26_985.31, 31_854.07, 167.73, 88.91),
        (150, 36_349.97, 37_875.07, 80.64, 122.54),
        (250, 41_075.69, 41_109.21, 5.56, 149.13),
    ],
)
def test_controlled_classes_earn_more_than_one_pooled(
    seats, pooled, controlled, bid_price, carried
):
    one = leg_revenue(shuttle((seats, seats)), demand_of([(0,)], [275], [150]))
    assert one[0, 0] == pytest.approx(pooled, abs=0.01)
    traffic = sold(TEN_CLASSES, [seats])
    assert traffic.revenue == pytest.approx(controlled, abs=0.01)
    assert traffic.bid_price[0] == pytest.approx(bid_price, abs=0.01)
    assert traffic.carried.sum() == pytest.approx(carried, abs=0.01)


@pytest.mark.parametrize(
    ("seats", "revenue", "bid_prices", "allocation"),
    [
        ((70, 70), 22_326.55, (165.153, 97.011), (43.170, 43.170, 26.830)),
        ((70, 120), 24_171.30, (187.502, 3.090), (35.130, 85.130, 34.870)),
        ((120, 70), 26_737.08, (23.184, 135.002), (81.995, 31.995, 38.005)),
        ((120, 120), 30_172.08, (49.964, 13.582), (70.979, 70.979, 49.021)),
    ],
)
def test_a_connection_pays_both_bid_prices(seats, revenue, bid_prices, allocation):
    traffic = sold(TWO_LEGS, seats)
    assert traffic.revenue == pytest.approx(revenue, abs=0.01)
    assert traffic.bid_price == pytest.approx(bid_prices, abs=3e-3)
    assert traffic.allocation == pytest.approx(allocation, abs=2e-3)


def test_benders_overrates_larger_aircraft_and_proration_can_underrate_them():
    seats, large = np.array([70.0, 70]), np.array([[0, 1], [0, 1]])
    traffic = sold(TWO_LEGS, seats)
    benders = benders_cut(shuttle(), seats, traffic)
    assert benders.constant == pytest.approx(3_975.12, abs=0.3)
    assert benders.at(large) == pytest.approx(35_434.72, abs=0.3)
    prorated = prorated_cut(shuttle(), TWO_LEGS, seats, traffic)
    expected = np.array([[12_901.11, 17_779.27], [9_425.45, 11_798.75]])
    assert prorated.amounts == pytest.approx(expected, abs=0.1)
    assert prorated.at(large) == pytest.approx(29_578.02, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_revenue_is_concave_in_seats_and_below_every_benders_cut(seed):
    schedule, demand = random_star(seed, MIXED)
    here, there = np.eye(2)[np.random.default_rng(seed).integers(2, size=(2, 10))]
    seats, other = here @ schedule.types.seats, there @ schedule.types.seats
    traffic, elsewhere = sold(demand, seats), sold(demand, other).revenue
    assert traffic.ceiling == pytest.approx(traffic.revenue, rel=1e-8)
    assert sold(demand, (seats + other) / 2).revenue >= (traffic.revenue + elsewhere) / 2
    assert traffic.revenue <= sold(demand, seats + 5).revenue <= demand.fare @ demand.mean
    cut = benders_cut(schedule, seats, traffic)
    assert cut.at(here) == pytest.approx(traffic.revenue)
    assert cut.at(there) >= elsewhere
    assert prorated_fares(schedule, demand).sum(axis=1) == pytest.approx(demand.fare)
    assert prorated_cut(schedule, demand, seats, traffic).at(here) == pytest.approx(traffic.revenue)


@pytest.mark.parametrize("spread", [0, 0.3])
def test_without_connections_the_prorated_cut_is_exact(spread):
    demand = demand_of([(0,), (0,), (1,), (1,)], [300, 100, 250, 90], [50, 90, 80, 60], spread)
    seats = np.array([70.0, 70])
    cut = prorated_cut(shuttle(), demand, seats, sold(demand, seats))
    assert cut.at(np.array([[0, 1], [0, 1]])) == pytest.approx(sold(demand, [120, 120]).revenue)


@pytest.mark.parametrize("spread", [0, 0.05, 0.3, 2])
def test_pieces_lie_on_or_just_above_the_revenue(spread):
    pieces, seats = pieces_of(demand_of([(0,)], [200], [50], spread)), np.linspace(0, 300, 301)
    ends, earned = (np.r_[0, np.cumsum(a)] for a in (pieces.width, pieces.width * pieces.slope))
    above = np.interp(seats, ends, earned) - 200 * expected_traffic(50, 50 * spread, seats)
    assert -1e-6 <= above.min() <= above.max() <= 0.01 * 200 * 50 * spread + 1e-6


def test_the_best_mix_buys_just_the_seats_that_pay():
    mix = BestMix(demand_of([(0,)], [100], [90], 0), 1)
    mix.add(np.array([[1.0, 0]]), np.array([70.0]), 1000)
    mix.add(np.array([[0, 1.0]]), np.array([120.0]), 2000)
    shares, objective = mix.best(10)
    assert shares[0] == pytest.approx([0.6, 0.4])
    assert objective == pytest.approx(1400 - 9000)
