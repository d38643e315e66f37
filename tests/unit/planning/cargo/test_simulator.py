import numpy as np
import pytest

from goaround.planning.cargo.neutral import solve
from goaround.planning.cargo.simulator import Simulator
from tests.unit.planning.cargo import holds

LOOSE = {
    "flights": holds.FLIGHTS + holds.flight("f", 1000),
    "spot": holds.SPOT + "A,X,Y,2,600,0\nS,X,Y,3,400,0\nN,X,Y,2.5,100,0\n",
    "itineraries": holds.ROUTES + "A,f\nS,f\nN,f\n",
}


def flown(matrix, pieces, shares, order, release=False):
    plan, simulator = (
        matrix.empty().with_pieces(np.array(pieces)),
        Simulator(matrix.network, matrix.choices),
    )
    measures = simulator.run(plan, np.array([shares], float), [np.array(order)], release)
    return [measures[name][0] for name in ("revenue", "overtendered_kg", "unused_kg")]


@pytest.mark.parametrize(
    ("kg", "order", "tight", "buffered"),
    [
        ([400, 550, 100], [0, 1, 2], [2000, 0, 200], [2450, 150, 50]),
        ([400, 550, 100], [2, 0, 1], [2000, 0, 200], [2400, 50, 50]),
        ([600, 400, 0], [0, 1, 2], [2400, 0, 0], [2400, 0, 0]),
    ],
)
def test_the_buffer_goes_to_whoever_comes_first(tmp_path, kg, order, tight, buffered):
    """N's 100 kg were forecast here, so they are not overtendered."""
    matrix, shares = holds.matrix_of(tmp_path, LOOSE, lot=50), np.divide(kg, [600, 400, 100])
    assert flown(matrix, [12, 8, 0], shares, order) == pytest.approx(tight, abs=1e-6)
    assert flown(matrix, [9, 8, 0], shares, order) == pytest.approx(buffered, abs=1e-6)


def test_released_space_is_sold_again(tmp_path):
    matrix = holds.matrix_of(tmp_path, LOOSE, lot=50)
    assert flown(matrix, [12, 8, 0], [4 / 6, 550 / 400, 1], [0, 1, 2], True)[0] == pytest.approx(
        2575
    )


@pytest.mark.parametrize(
    ("limit", "kg"), [({}, 4000), ({"weight": 2500}, 2200), ({"volume": 6}, 1500)]
)
def test_a_flood_stops_at_the_positions_the_weight_with_tare_or_the_volume(tmp_path, limit, kg):
    matrix = holds.matrix_of(tmp_path, holds.one_flight(**limit))
    assert flown(matrix, [0] * 5, [9, 0, 0], [0, 1, 2])[0] == pytest.approx(2 * kg)


def test_tendering_the_allocation_earns_the_planned_revenue(tmp_path):
    matrix = holds.matrix_of(tmp_path, holds.one_flight())
    assert flown(matrix, [0, 2, 3, 0, 2], [0, 1, 0.75], [0, 1, 2]) == [14500, 0, 0]


@pytest.mark.parametrize("seed", range(3))
def test_recurring_bids_earn_their_plan_when_all_tender_and_a_seed_repeats(tmp_path, seed):
    matrix = holds.matrix_of(tmp_path, holds.random_tables(seed))
    plan, simulator = solve(matrix.empty(), 60)[0], Simulator(matrix.network, matrix.choices)
    first, again = (
        simulator.run(plan, np.ones((2, 16)), simulator.arrivals(2, 1), False) for _ in "ab"
    )
    demand = matrix.network.demand
    assert first["revenue"].tolist() == again["revenue"].tolist()
    assert plan.earned <= first["revenue"].min() + 1e-6
    assert first["revenue"].max() <= (demand.rate * demand.weight) @ demand.shipments
    assert not first["unused_kg"].any()
