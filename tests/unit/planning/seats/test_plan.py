import json

import numpy as np
import pytest

from goaround.cli.main import main
from goaround.formats.problems import InputError
from goaround.planning import Example, SeatsOptions, plan_seats
from goaround.planning.options import BadOption
from goaround.planning.seats.connections import Rules
from goaround.planning.seats.generator import SIZES, generate
from goaround.planning.seats.input_tables import input_tables
from goaround.planning.seats.reader import read_network
from goaround.planning.study import texts

LEGS = """leg,origin,destination,departure,arrival,seats
a,A,B,2030-01-07T08:00Z,2030-01-07T09:00Z,10
b,B,C,2030-01-07T10:00Z,2030-01-07T11:00Z,8
c,A,C,2030-01-07T08:00Z,2030-01-07T10:00Z,0
d,A,C,2030-01-08T08:00Z,2030-01-08T10:00Z,5
"""
PRODUCTS = "legs,class,fare,demand,curve,chances\na,M,100,12\na,Y,200,3\na b,M,90,4\nc,Y,900,2\n"
MARKETS = "origin,destination,class,fare,demand,date\nA,C,M,150,10\n"
HUB = """# periods
2
2
1 0 1
0 2 1
3
1 0 0 50.0
1 2 0 60.0
1 2 1 240.0
0\t[ 1 0 0 ]\t0.5\t[ 1 2 0 ]\t0.4\t[ 1 2 1 ]\t0.0
1\t[ 1 0 0 ]\t0.2\t[ 1 2 0 ]\t0.0\t[ 1 2 1 ]\t2.5E-1
"""


def folder(path, **tables):
    for name, text in ({"legs": LEGS} | tables).items():
        (path / f"{name}.csv").write_text(text)
    return path


def plan(source, **options):
    return plan_seats(source, SeatsOptions(paths=0, **options))


def test_command_reads_a_published_instance(tmp_path):
    (source := tmp_path / "hub.txt").write_text(HUB)
    out = tmp_path / "out"
    assert main(["plan", "seats", str(source), "--paths", "20", "--out", str(out)]) == 0
    result = json.loads((out / "result.json").read_text())
    assert result["bound"] == pytest.approx(0.25 * 240 + 0.4 * 60 + 0.35 * 50)
    assert "simulation" in result
    assert (out / "bid_prices.csv").read_text().splitlines()[1].startswith("1-0,50.0,1,")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.5", "0.7", ":10: the chances add up to 1.1"),
        ("0 2 1\n", "0 3 1\n", ":8: no flight goes from 0 to 2"),
        ("1 0 1\n", "1 0 1.5\n", ":4: 1.5 is not a whole number"),
        ("50.0", "nan", ":7: '1 0 0 nan' is not an itinerary"),
        ("periods\n2", "periods\n3", "ends where period 2"),
        ("periods\n2", "periods\n1", ":11: follows the last"),
        ("# periods", "leg,origin", "give the folder"),
    ],
)
def test_a_damaged_instance_is_refused(tmp_path, old, new, message):
    (tmp_path / "hub.txt").write_text(HUB.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_network(tmp_path / "hub.txt")


def test_a_tie_is_open_and_a_full_leg_closes_its_routes(tmp_path):
    tables = plan(folder(tmp_path, products=PRODUCTS)).tables
    assert tables["routes.csv"]["legs"].tolist() == ["a", "a b", "c"]
    products = tables["availability.csv"]
    assert products["fare"].tolist() == [200, 100, 90, 900]
    assert products["open"].tolist() == [True, True, False, False]
    assert products["seats"].tolist() == [3, 7, 0, 0]


def test_chances_give_the_static_model_its_distribution(tmp_path):
    rows = "legs,class,fare,demand,chances\na,M,100,,.1 .2 .3 .4\na,Y,300,0.7,.5 .3 .2\nb,Y,9,,1\n"
    folder(tmp_path, legs=LEGS.replace(",10\n", ",3\n"), products=rows)
    study = plan(tmp_path, model="static")
    assert study.result["value"] == pytest.approx(310)
    assert study.tables["availability.csv"]["seats"].tolist() == [1, 2, 0]


def test_thresholds_fall_with_seats_left_and_with_time(tmp_path):
    folder(tmp_path, products="legs,class,fare,demand\na,M,100,12\na,Y,200,3\n")
    fares = plan(tmp_path, model="dynamic").tables["thresholds.csv"]["lowest_fare"].reshape(10, 10)
    assert (np.diff(fares, axis=0) < 0).all()
    assert (np.diff(fares, axis=1) < 0).all()


@pytest.mark.parametrize(
    ("more", "products", "demand"),
    [
        ("", "", {"c": 8, "a b": 2, "d": 10}),
        ("A,C,Y,300,1,2030-01-08\n", "", {"c": 8, "a b": 2, "d": 1}),
        ("", "c,Y,900,2\n", {"c": 2, "a b": 10, "d": 10}),
    ],
)
def test_a_market_is_shared_among_the_routes_of_each_day(tmp_path, more, products, demand):
    folder(tmp_path, markets=MARKETS + more, products="legs,class,fare,demand\n" + products)
    routes = plan(tmp_path).tables["routes.csv"]
    assert dict(zip(routes["legs"], routes["demand"], strict=True)) == pytest.approx(demand)


def test_a_market_that_no_route_serves_is_reported(tmp_path):
    study = plan(folder(tmp_path, markets=MARKETS + "C,A,M,150,10\n"))
    assert "line 3" in study.notes[0]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, "nothing to sell"),
        ({"prodcts": PRODUCTS}, "would be ignored"),
        ({"products": PRODUCTS + "z,M,1,1\n"}, ":6: legs: 'z' is not in legs.csv"),
        ({"products": PRODUCTS + "a a,M,1,1\n"}, "lands at B but 'a' leaves A"),
        ({"products": PRODUCTS + "a,M,1,1\n"}, "already on line 2"),
        ({"products": PRODUCTS + "b,M,0,1\n"}, "fare: is 0"),
        ({"products": PRODUCTS + "b,M,1,-1\n"}, "demand: '-1' is out of range"),
        ({"products": PRODUCTS + "b,M,1,\n"}, "demand: is empty"),
        ({"products": PRODUCTS + "b,M,1,1,late\n"}, "'late' is not in curves.csv"),
        ({"products": PRODUCTS + "b,M,1,,,.5 .7\n"}, "adds up to 1.2"),
        ({"products": PRODUCTS + "b,M,1,3,,.5 .5\n"}, "is not 0.5, the mean"),
        (
            {"products": PRODUCTS, "legs": LEGS.replace("C,2030-01-07T10", "C,2030-01-07T08")},
            "before",
        ),
        ({"products": PRODUCTS, "curves": "curve,period,share\nx,1,0\n"}, "0 throughout"),
        ({"markets": MARKETS + "A,C,M,1,1\n"}, "already on line 2"),
        ({"markets": MARKETS + "A,Z,M,1,1\n"}, "'Z' is not in legs.csv"),
        ({"markets": MARKETS + "A,B,M,1,1,soon\n"}, "is not a date"),
        ({"markets": MARKETS.replace("A,C", "C,A")}, "no market that a route serves"),
    ],
)
def test_bad_tables_are_refused(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        read_network(folder(tmp_path, **tables))


def test_connection_rules_must_leave_a_gap():
    with pytest.raises(BadOption, match="max_connection"):
        SeatsOptions(min_connection=90, max_connection=60)


@pytest.mark.parametrize("model", ["dlp", "static", "dynamic"])
def test_a_network_with_no_demand_earns_nothing(tmp_path, model):
    folder(tmp_path, products="legs,class,fare,demand\na,M,100,0\n")
    for method in ("direct", "two-sided", "routes", "paths", "rows"):
        assert plan(tmp_path, model=model, method=method).result["bound"] == 0


@pytest.mark.parametrize("model", ["dlp", "dynamic"])
def test_saved_example_gives_the_same_result(tmp_path, model):
    study = plan(Example(), model=model)
    study.save_input(tmp_path / "in")
    assert plan(tmp_path / "in", model=model).result["value"] == pytest.approx(
        study.result["value"]
    )


def test_an_example_too_large_to_list_is_pooled_by_market(tmp_path):
    network = generate(SIZES["small"], 0, Rules())
    for name, text in texts(input_tables(network, most_products=1), decimals=10).items():
        (tmp_path / name).write_text(text)
    pooled = read_network(tmp_path)
    assert np.array_equal(pooled.route_legs, network.route_legs)
    assert pooled.demand.sum() == pytest.approx(network.demand.sum())


def test_too_many_thresholds_are_given_only_for_now(monkeypatch):
    every = plan(Example(), model="dynamic").tables["thresholds.csv"]
    monkeypatch.setattr("goaround.planning.seats.controls._MOST_THRESHOLDS", 100)
    now = plan(Example(), model="dynamic").tables["thresholds.csv"]
    assert np.array_equal(now["lowest_fare"], every["lowest_fare"][every["periods_gone"] == 0])
