import csv
import json

import numpy as np
import pytest

from goaround import InputError, planning
from goaround.cli.main import main
from goaround.planning.fleet import plan
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.input_tables import input_tables
from goaround.planning.fleet.reader import read_fleet
from goaround.planning.study import texts

LEGS = """leg,origin,destination,departure,arrival,departure_offset,arrival_offset,types,through
A,JFK,LAX,08:00,11:00,-05:00,-08:00,,
B,LAX,JFK,22:00,06:00,-08:00,-05:00,,
"""
TYPES = """type,seats,aircraft,turn,hour_cost,leg_cost
S,100,1,40,1000,500
L,200,1,40,2000,
"""
TABLES = {"legs": LEGS, "types": TYPES, "itineraries": "legs,fare,demand\nA,100,190\nB,200,150\n"}
CASE = {
    "flight_schedule": "flight,deptime,depoff,arrtime,arroff,origin,destination\n"
    "X1,1200,-700,1600,-400,CCC,AAA\nX1,30,-400,130,-400,AAA,BBB\nX1,755,-400,655,-700,BBB,CCC\n",
    "fleet_family_master": "\ufeff机型,座位数,飞机数量,每小时飞行成本\nT,50,2,600\n",
    "products_with_total_demand": "ProductID,Org,Des,Flight1,Flight2,Flight3,Fare,Total_Demand\n"
    "P0,AAA,CCC,X1AAACCC,.,.,300,40\nP1,BBB,CCC,X1BBBCCC,.,.,100,30\n",
}


def written(folder, tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def test_local_times_and_costs_give_the_plan_worked_by_hand(tmp_path):
    study = planning.plan_fleet(written(tmp_path, TABLES))
    assert read_fleet(tmp_path).schedule.legs.block.tolist() == [360, 300]
    assert study.tables["fleeting.csv"]["type"].tolist() == ["L", "L"]
    assert (study.result["revenue"], study.result["cost"]) == (49_000, 22_000)
    assert study.result["bound"] == pytest.approx(27_000)
    assert study.result["aircraft_used"] == {"S": 0, "L": 1}


def test_without_demand_the_cheapest_legal_type_flies(tmp_path):
    costs = "leg,type,cost\nA,S,100\n"
    study = planning.plan_fleet(written(tmp_path, {"legs": LEGS, "types": TYPES, "costs": costs}))
    assert study.result["profit"] == -(100 + 5500)
    written(tmp_path, {"legs": LEGS.replace("-08:00,,", "-08:00,L,")})
    assert planning.plan_fleet(tmp_path).result["profit"] == -22_000


def test_a_station_s_price_is_paid_and_reported(tmp_path):
    stations = "station,most_types,price,hub\nLAX,1,700,\nJFK,,,yes\n"
    result = planning.plan_fleet(written(tmp_path, TABLES | {"stations": stations})).result
    assert (result["profit"], result["station_cost"]) == (26_300, 700)
    assert result["purity"]["profit_given_up"] == 0


def test_the_teaching_case_is_read_as_it_is(tmp_path):
    given = read_fleet(written(tmp_path, CASE))
    assert given.schedule.legs.block.tolist() == [60, 60, 120]
    assert len(set(given.schedule.legs.through)) == 1
    assert given.demand.legs.tolist() == [[1, 2], [2, -1]]
    assert planning.plan_fleet(tmp_path).result["profit"] == 40 * 300 + 10 * 100 - 4 * 600
    products = CASE["products_with_total_demand"].replace("X1BBBCCC", "X2BBBCCC")
    with pytest.raises(InputError, match=r"csv:3: flight1: 'X2BBBCCC' is no flight"):
        read_fleet(written(tmp_path, {"products_with_total_demand": products}))


def test_a_week_is_written_and_read_back(tmp_path):
    schedule, demand = generate(140, 2, 1, weekly=True)
    for name, text in texts(input_tables(schedule, demand), 10).items():
        (tmp_path / name).write_text(text)
    given = read_fleet(tmp_path)
    assert given.schedule.period == 7 * 1440
    assert (given.schedule.legs.departure == schedule.legs.departure % (7 * 1440)).all()
    assert (given.schedule.legs.block == schedule.legs.block).all()
    assert np.allclose(given.schedule.cost, schedule.cost)
    assert (given.demand.legs == demand.legs).all()


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("legs", "B,LAX,JFK", "A,LAX,JFK", "legs.csv:3: leg: 'A' is already on line 2"),
        ("legs", "B,LAX,JFK", "B,LAX,BOS", "'BOS' has 1 arrivals and 0 departures"),
        ("legs", "11:00", "05:00", "arrival: is the moment of departure"),
        ("legs", "11:00,-05:00", "11:00,EST", "'EST' is not an offset"),
        ("legs", "11:00,-05:00,-08:00", "11:00,,", "local time needs it on every leg"),
        ("legs", "-08:00,,", "-08:00,XL,", "types: 'XL' is not in types.csv"),
        (
            "legs",
            ",,\nB,LAX,JFK,22:00,06:00,-08:00,-05:00,,",
            ",S,7\nB,LAX,JFK,22:00,06:00,-8,-5,L,7",
            "no type in common",
        ),
        ("types", ",1,40", ",0,40", "adds up to 0, but the schedule needs 1"),
        ("types", "2000,", ",", "types.csv:3: hour_cost: is empty"),
        ("itineraries", "A,100", "C,100", "'C' is not in legs.csv"),
        ("itineraries", "A,100", "A A,100", "each of them once"),
        ("itineraries", "190", "190000", "demand: is out of range"),
        ("stations", "", "station\nSFO\n", "'SFO' is not in legs.csv"),
        ("station", "", "station\nLAX\n", "would be ignored; save it as stations.csv"),
    ],
)
def test_a_fault_is_placed_and_explained(tmp_path, table, old, new, message):
    written(tmp_path, TABLES | {table: TABLES.get(table, "").replace(old, new)})
    with pytest.raises(InputError, match=message):
        read_fleet(tmp_path)


def test_decomposition_does_not_take_another_method_s_cuts():
    with pytest.raises(ValueError, match="makes its own cuts"):
        planning.FleetOptions(method="stations", revenue="benders")


def test_the_command_s_saved_example_gives_the_same_plan(tmp_path, monkeypatch):
    monkeypatch.setitem(plan.SIZES, "small", (16, 2, 2))
    out, kept = tmp_path / "out", tmp_path / "in"
    flags = ["--purity", "maximum", "--out", str(out), "--save-input", str(kept)]
    assert main(["plan", "fleet", "--example", *flags]) == 0
    result = json.loads((out / "result.json").read_text())
    again = planning.plan_fleet(kept, planning.FleetOptions(purity="maximum")).result
    assert again["profit"] == pytest.approx(result["profit"])
    assert result["profit"] <= result["bound"] <= 1.01 * result["profit"]
    assert 0 <= result["purity"]["profit_given_up"] <= result["purity"]["most_given_up"]
    legs, traffic = (
        list(csv.DictReader((out / name).read_text().splitlines()))
        for name in ("fleeting.csv", "traffic.csv")
    )
    earned = sum(float(row["revenue"]) for row in traffic) - sum(float(row["cost"]) for row in legs)
    assert earned == pytest.approx(result["profit"])
    assert all(float(row["passengers"]) <= int(row["seats"]) for row in legs)
