from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from goaround.planning import CargoOptions, NoPlan, plan_cargo
from goaround.planning.cargo import neutral
from goaround.planning.cargo.audit import Allocation, Audit
from goaround.planning.cargo.pipeline import audited, run
from goaround.planning.cargo.program import Program
from goaround.planning.options import silent
from tests.unit.planning.cargo import holds
from tests.unit.planning.cargo.holds import matrix_of, one_flight, random_tables

EXACT = CargoOptions(lot=500, holdout=0, draws=2, baselines=False, sweep="1,0.8,0.7,0.5")


def ran(matrix, options):
    with ThreadPoolExecutor(1) as pool:
        return run(matrix.network, options, pool, silent)


def best(folder, tables):
    return neutral.solve(matrix_of(folder, tables).empty(), 60)[0]


@pytest.mark.parametrize(
    ("change", "plan", "revenue"),
    [
        ({}, [0, 2, 3], 14500),
        ({"tare": 0}, [2, 1, 4], 15000),
        ({"volume": 20}, None, 10000),
        ({"positions": 1}, [1, 0, 4], 8000),
        ({"weight": 20000, "volume": 100}, [0, 2, 4], 16000),
    ],
)
def test_the_risk_neutral_plan_is_the_one_found_by_enumeration(tmp_path, change, plan, revenue):
    found = best(tmp_path, one_flight(**change))
    assert found.earned == revenue
    assert plan is None or np.bincount(found.unit, found.granted).tolist() == plan


def test_the_audit_passes_exactly_the_plans_that_fit(tmp_path):
    network, fitting = matrix_of(tmp_path, one_flight()).network, 0
    for a, b, s in product(range(5), range(4), range(6)):
        plan = Allocation([(0, 0, a), (1, 1, b), (2, 2, s)], [(0, 0, 0, a), (0, 0, 1, b)])
        fitting += not Audit(network, plan).faults
    assert fitting == 38


def test_the_audit_sees_an_unstowed_uld_a_part_of_a_whole_bid_and_tonnage(tmp_path):
    tonnage = holds.TONNAGE + "spot,f,,,500,\nbids,,X,Y,,900\n"
    network = matrix_of(tmp_path, one_flight(whole="yes") | {"tonnage": tonnage}).network
    faults = " ".join(Audit(network, Allocation([(0, 0, 1)], [])).faults)
    assert all(word in faults for word in ("unstowed", "all or nothing", "floor", "cap"))


@pytest.mark.parametrize(
    ("kind", "scale", "plans", "risks"),
    [
        ("relative", 1, "023 213 212 211 301", [4225000, 1205000, 740000, 725000, 45000]),
        ("relative", 10, "023 213 212 211 301", [4225e5, 1205e5, 740e5, 725e5, 45e5]),
        ("absolute", 1, "023 213 304 303 302", [5.77e13, 1.186e13, 4.68e12, 1.62e12, 3.6e11]),
    ],
)
def test_the_least_risky_plans_are_found_and_proved(tmp_path, kind, scale, plans, risks):
    options = replace(EXACT, covariance=kind, refine_seconds=60)
    found = ran(matrix_of(tmp_path, one_flight(scale=scale)), options).frontier.values()
    assert " ".join("".join(map(str, each.plan.granted)) for each in found) == plans
    assert [each.risk for each in found] == pytest.approx(risks)
    assert [each.bound for each in found] == pytest.approx(risks, rel=1e-3)


def test_an_all_or_nothing_bid_is_never_granted_in_part(tmp_path):
    assert best(tmp_path, one_flight(tare=0, whole="yes")).granted[0] in (0, 3)


def test_a_floor_is_met_at_a_cost_and_an_impossible_one_is_no_plan(tmp_path):
    floor = one_flight() | {"tonnage": holds.TONNAGE + "spot,f,,,2000,\n"}
    assert best(tmp_path, floor).granted.tolist() == [1, 1, 4]
    with pytest.raises(NoPlan, match="floors"):
        best(tmp_path, one_flight() | {"tonnage": holds.TONNAGE + "spot,f,,,2500,\n"})


@pytest.mark.parametrize(("window", "revenue"), [(0, 100), (1, 100), (2, 300)])
def test_the_rolling_horizon_commits_what_it_decides(tmp_path, window, revenue):
    tables = one_flight(positions=1) | {
        "bids": holds.BIDS + "A,X,Y,1,box,1,100,1\nB,X,Y,3,box,1,100,1\n",
        "itineraries": holds.ROUTES + "A,f\nB,f\n",
    }
    empty = matrix_of(tmp_path, tables).empty()
    assert neutral.roll(empty, np.array([1, 3]), window, 60, silent).earned == revenue


@pytest.mark.parametrize("seed", range(3))
def test_rolling_and_rounding_fit_and_earn_no_more_than_the_optimum(tmp_path, monkeypatch, seed):
    matrix = matrix_of(tmp_path, random_tables(seed))
    empty, days = matrix.empty(), neutral.first_days(matrix.network, matrix.choices.unit)
    whole = neutral.solve(empty, 60)[0]
    assert whole.earned <= -Program(empty, -empty.revenue).linear.solve(60).objective + 1e-6
    assert neutral.roll(empty, days, 3, 60, silent).earned == pytest.approx(whole.earned)
    monkeypatch.setattr(neutral, "SMALL", 0)
    for plan in (neutral.roll(empty, days, 0, 60, silent), neutral.solve(empty, 60)[0]):
        assert 0.6 * whole.earned < audited(matrix, plan).revenue <= whole.earned + 1e-6
    monkeypatch.undo()
    more = {"room": 2} if seed % 2 else {"demand": 2}
    assert best(tmp_path, random_tables(seed, **more)).earned >= whole.earned - 1e-6


@pytest.mark.parametrize("seed", range(3, 9))
def test_merged_plans_keep_their_share_of_revenue_at_falling_risk(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(neutral, "SMALL", 0)
    options = replace(EXACT, cluster_size=5, baselines=True, refine_seconds=0.3 * (seed % 2))
    matrix = matrix_of(tmp_path, random_tables(seed))
    made = ran(matrix, options)
    for alpha, safer in made.frontier.items():
        assert audited(matrix, safer.plan).revenue >= alpha * made.neutral.plan.earned - 1e-6
        for each in made.searched:
            own = each.plans[alpha]
            assert own.plan.earned >= alpha * each.cluster.part.model.earned - 1e-6
            assert 0 <= own.bound <= own.risk <= each.neutral_risk * (1 + 1e-9)
    assert all(a.risk >= b.risk for a, b in pairwise(made.frontier.values()))
    assert made.frontier[0.5].risk < made.neutral_risk


def test_a_bid_that_no_itinerary_can_carry_is_named(tmp_path):
    study = plan_cargo(holds.write(tmp_path, one_flight(positions=1)), EXACT)
    assert "No itinerary can carry these bids: B." in study.notes
    assert study.tables["bids.csv"]["decision"].tolist() == ["partial", "refused"]


def test_an_all_or_nothing_bid_with_a_uld_that_cannot_board_gets_nothing(tmp_path):
    tables = one_flight(positions=1) | {
        "bids": holds.BIDS + "A,X,Y,9,box,1,100,1,,yes\nA,X,Y,9,pallet,1,100,1,,\n",
        "itineraries": holds.ROUTES + "A,f\nS,f\n",
    }
    del tables["history"]
    study = plan_cargo(holds.write(tmp_path, tables), EXACT)
    assert study.tables["bids.csv"]["decision"].tolist() == ["refused"]


def test_an_all_or_nothing_bid_that_spans_clusters_stays_whole(tmp_path):
    tables = one_flight() | {
        "flights": holds.FLIGHTS + holds.flight("f") + holds.flight("g"),
        "positions": "flight,position,count\nf,low,1\ng,main,1\n",
        "ulds": "id,fits\nbox,low\npallet,main\n",
        "bids": holds.BIDS + "A,X,Y,9,box,1,100,1,,yes\nA,X,Y,9,pallet,1,100,1,,\n",
        "spot": holds.SPOT + "S,X,Y,9,2000,1\nT,X,Y,1,500,1\nU,X,Y,1,500,1\n",
        "itineraries": holds.ROUTES + "A,f\nA,g\nS,f\nT,g\nU,g\n",
        "history": holds.history({"A": (0, 900), "S": (2000, 2000)}),
    }
    study = plan_cargo(holds.write(tmp_path, tables), replace(EXACT, cluster_size=2))
    assert study.tables["bids.csv"]["decision"].tolist() == ["full"]
