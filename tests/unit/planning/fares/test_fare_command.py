import csv
import json
import math

import pytest
from pytest import approx

from goaround import InputError, planning
from goaround.cli.main import main
from goaround.planning.fares.reader import read_market

FARES = "itinerary,segment,legs,fare,min_fare,max_fare,forecast\n"
SHUTTLE = {
    "legs": "leg,origin,destination,departure,arrival,optional\nf1,A,B,08:00,09:00,no\n"
    "f2,B,A,10:00,11:00,no\nf3,A,B,17:00,18:00,yes\nf4,B,A,19:00,20:00,yes\n",
    "types": "type,seats,aircraft,turn,leg_cost\nS,50,1,30,3000\nL,100,1,30,5000\n",
    "cabins": "cabin,form,price\nY,log,-2\n",
    "segments": "segment,cabin,demand\nAB,Y,200\nBA,Y,200\n",
    "fares": FARES + "i1,AB,f1,100,50,300,100\ni2,BA,f2,100,50,300,100\n"
    "i3,AB,f3,100,50,300,50\ni4,BA,f4,100,50,300,50\n",
}


def folder(path, **tables):
    for name, text in (SHUTTLE | tables).items():
        if text is not None:
            (path / f"{name}.csv").write_text(text)
    return path


def test_the_command_reports_the_two_gains_apart(tmp_path, capsys):
    out = tmp_path / "out"
    assert main(["plan", "fares", str(folder(tmp_path)), "--out", str(out)]) == 0
    result = json.loads((out / "result.json").read_text())
    assert (result["repricing_gain"], result["integration_gain"]) == approx(
        (4641.02, 3613.94), abs=0.05
    )
    assert result["profit"] <= result["bound"] <= result["profit"] * 1.001
    assert "+19.39%" in capsys.readouterr().out
    legs = csv.DictReader((out / "fleeting.csv").read_text().splitlines())
    assert [leg["type"] + leg["sequential_type"] for leg in legs] == ["SL", "SL", "SS", "SS"]
    assert (out / "overnight.csv").read_text() == "station,type,aircraft\nA,S,1\n"


def test_cancelled_legs_and_fares_on_a_bound_are_listed(tmp_path):
    types = "type,seats,aircraft,turn,leg_cost\nL,200,1,30,9000\n"
    fares = SHUTTLE["fares"].replace(",50,300,", ",,,")
    study = planning.plan_fares(
        folder(tmp_path, types=types, fares=fares), planning.FaresOptions(rounds=1)
    )
    assert list(study.tables["fleeting.csv"]["cancelled"]) == [False, False, True, True]
    assert study.result["fares_on_a_bound"] == ["i1", "i2"]
    prices, offers = study.tables["prices.csv"], study.tables["recapture.csv"]
    assert prices["fare"][:2] == approx(120)
    assert list(offers["from"]) == ["i3", "i4"]
    assert offers["accepted"] == approx(prices["recaptured"][:2])
    assert study.tables["cabin_seats.csv"]["seats"] == approx([200, 200])


def test_the_saved_example_reads_back_to_the_same_plan(tmp_path):
    options = planning.FaresOptions(rounds=2)
    study = planning.plan_fares(planning.Example(), options)
    study.save_input(tmp_path / "in")
    assert planning.plan_fares(tmp_path / "in", options).result["profit"] == approx(
        study.result["profit"]
    )
    used = study.tables["aircraft.csv"]["used"]
    assert sum(study.tables["overnight.csv"]["aircraft"]) == sum(used)


def test_utilities_come_from_the_coefficients_and_the_timetable(tmp_path):
    folder(
        tmp_path,
        cabins="cabin;form;price;hour;stop;peak\nY;linear;\u22120,02;-0.125;-1;0,5\n",
        fares="itinerary,segment,legs,fare,peak,constant\ni1,AB,f1,100,yes,2\ni2,BA,f1 f2,50,,\n",
        rivals="segment,fare,minutes,stops,constant\nAB,,,,\nAB,100,120,1,3.25\nBA,,,,-2\n",
    )
    weights = read_market(tmp_path, 0.2).itineraries.weight
    assert weights == approx([math.exp(0.375) / 2, math.exp(-0.375)])


def test_a_fixed_cabin_holds_no_more_than_its_seats(tmp_path):
    folder(tmp_path, layouts="type,cabin,seats\nS,Y,10\nL,Y,40\n")
    study = planning.plan_fares(tmp_path, planning.FaresOptions(rounds=1))
    assert study.tables["fleeting.csv"]["passengers"].max() == approx(40)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("cabins", "-2", "2", "cabins.csv:2: price: is not negative"),
        ("cabins", "-2", "-1", "too weak for the log form"),
        ("cabins", "-2", "--2", "is not a coefficient"),
        ("cabins", "log,-2", "linear,-20", "a million to one"),
        ("segments", "AB,Y,200", "AB,Y,150", "segments.csv:2: demand: is not above the sum"),
        ("segments", "AB,Y", "AB,J", "'J' is not in cabins.csv"),
        ("fares", "forecast", "remark", "has no rival"),
        ("fares", "f1,100,50,300", "f1,100,300,50", "fares.csv:2: min_fare: is above max_fare"),
        ("fares", "f1,100,50", "f1,100,0", "min_fare: is out of range"),
        ("fares", "f1,100", "f1,400", "is outside min_fare and max_fare"),
        ("fares", "f1,", "f1 f3,", "'f1' lands at B but 'f3' leaves A"),
        ("fares", "i2,BA", "i2,AB", "opposite direction"),
        ("fares", "300,50", "300,", "to all of a segment"),
        ("fares", "300,50", "300,0", "is 0"),
        ("legs", "f2,B,A", "f2,B,C", "arrivals and"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(tmp_path, table, old, new, message):
    with pytest.raises(InputError, match=message):
        planning.plan_fares(folder(tmp_path, **{table: SHUTTLE[table].replace(old, new)}))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"segments": None}, "segments.csv: is missing"),
        ({"rivals": "segment,fare\nAB,90\n"}, "rivals would be ignored"),
        ({"layout": "type,cabin,seats\n"}, "save it as layouts.csv"),
        ({"layouts": "type,cabin,seats\nS,Y,51\n"}, "more than the type's 50"),
    ],
)
def test_a_table_that_does_not_fit_the_others_is_refused(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        planning.plan_fares(folder(tmp_path, **tables))


def test_a_fleet_too_small_for_the_mandatory_legs_has_no_plan(tmp_path):
    with pytest.raises(planning.NoPlan, match="cannot fly every mandatory leg"):
        planning.plan_fares(folder(tmp_path, types=SHUTTLE["types"].replace(",1,30", ",0,30")))


def test_the_search_cannot_keep_more_at_least_than_at_most():
    with pytest.raises(ValueError, match="most_kept"):
        planning.FaresOptions(least_kept=0.8)
