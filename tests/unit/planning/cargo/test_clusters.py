import random

import numpy as np
import pytest

from goaround.planning.cargo.covariance import covariance, products, repaired
from goaround.planning.cargo.draws import split, swapped
from goaround.planning.cargo.partition import partition
from tests.unit.planning.cargo.holds import matrix_of, one_flight

PAIRS = [(0, [0], 100), (0, [3], 20), (1, [0, 1], 80), (2, [1], 60)]
PAIRS += [(3, [1, 2], 30), (4, [2], 50), (5, [3], 40)]


@pytest.mark.parametrize(
    ("most", "flights", "units", "residual"),
    [
        (3, [0, 0, 1, 1], [0, 0, 0, -1, 1, 1], 50),
        (2, [0, 1, 2, 2], [0, -1, 1, -1, 2, 2], 130),
        (6, [0] * 4, [0] * 6, 0),
    ],
)
def test_a_cluster_stops_before_it_is_too_large(most, flights, units, residual):
    of_flight, of_unit = partition(PAIRS, 4, 6, most)
    assert (of_flight.tolist(), of_unit.tolist()) == (flights, units)
    assert sum(v for unit, legs, v in PAIRS if (of_flight[legs] != of_unit[unit]).any()) == residual


@pytest.mark.parametrize("seed", range(20))
def test_clusters_cover_the_flights_and_hold_each_of_their_units(seed):
    dice, most = random.Random(seed), 1 + seed % 7
    pairs = [
        (dice.randrange(25), dice.sample(range(12), dice.randint(1, 4)), dice.randint(1, 99))
        for _ in range(40)
    ]
    of_flight, of_unit = partition(pairs, 12, 25, most)
    assert of_flight.min() == 0
    assert np.bincount(of_unit[of_unit >= 0], minlength=1).max() <= most
    inside = {unit for unit, legs, _ in pairs if (of_flight[legs] == of_unit[unit]).all()}
    assert inside == set(np.flatnonzero(of_unit >= 0))
    assert partition(pairs, 12, 25, 25)[0].max() == 0


def test_covariance_is_of_deviations_from_the_target(tmp_path):
    network = matrix_of(tmp_path, one_flight()).network
    sigma, shares, plain = (
        covariance(network.history, np.arange(3), network.demand.weight, kind, 0.3).matrix
        for kind in ("absolute", "relative", "diagonal")
    )
    assert np.allclose(sigma / 1e4, [[9, 0, -18], [0, 64, -16], [-18, -16, 40]])
    assert np.allclose(shares * 100, [[1, 0, -3], [0, 4, -2], [-3, -2, 10]])
    assert np.allclose(plain * 100, np.diag([1, 4, 10]))
    known, held_out = split(network.history, 0.5)
    assert known.dates + held_out.dates == network.history.dates
    assert held_out.dates == ["2027-01-03", "2027-01-04"]


def test_pairs_on_their_own_dates_are_repaired_to_the_nearest_covariance():
    sigma = products(np.array([[1, np.nan, 1], [1, 1, np.nan], [np.nan, 1, -1]]), np.ones(3))
    assert sigma.tolist() == [[1, 1, -1], [1, 1, 1], [-1, 1, 1]]
    mended = repaired(sigma)
    assert np.allclose(3 * mended.matrix, [[4, 2, -2], [2, 4, 2], [-2, 2, 4]])
    assert mended.repair == pytest.approx(1)
    assert np.array_equal(repaired(mended.matrix).matrix, mended.matrix)


def test_a_unit_with_no_history_is_not_riskless():
    strays = np.array([[np.nan, np.nan], [-1, -1]])
    assert products(strays, np.full(2, 0.5)).tolist() == [[0.25, 0], [0, 1]]


@pytest.mark.parametrize("beta", [0, 0.3, 1])
def test_a_swap_moves_its_share_of_units_to_other_clusters(beta):
    before = np.arange(3000) % 5
    after = swapped(before, beta, np.random.default_rng(0))
    assert (after != before).mean() == pytest.approx(beta, abs=0.03)
