import json

import pytest
from pytest import approx

from goaround import InputError
from goaround.cli.main import main
from goaround.planning import Example, FamiliesOptions, plan_families
from goaround.planning.families.choice import check_size
from goaround.planning.families.reader import read_families
from goaround.planning.options import BadOption
from tests.unit.planning.families.airlines import generated, three_trips, write

HEADER = "scenario,itinerary,demand,weight\n"


def test_the_example_reads_back_to_the_same_result(tmp_path):
    out, kept = tmp_path / "out", tmp_path / "in"
    flags = ["--scenarios", "4", "--fresh", "3", "--out", str(out), "--save-input", str(kept)]
    assert main(["plan", "families", "--example", *flags]) == 0
    written = json.loads((out / "result.json").read_text())
    again = plan_families(kept, FamiliesOptions(scenarios=4, fresh=3)).result
    assert written["kind"] == "families" and written["synthetic"]
    assert written["profit"] == approx(again["profit"])
    fresh, same = (each["comparison"]["profits"]["two_stage"] for each in (written, again))
    assert fresh == approx(same, abs=0.01) and fresh["margin"] > 0
    assert "Value of swapping" in (out / "report.html").read_text()


def test_a_smaller_error_takes_more_scenarios():
    few = plan_families(Example(), FamiliesOptions(error=0.08, fresh=0)).result
    assert 2 <= few["scenarios"] <= 8 and few["comparison"] is None
    with pytest.raises(BadOption, match="over 1,000"):
        plan_families(Example(), FamiliesOptions(error=0.001))


def test_weights_are_scaled_and_unlisted_demand_is_the_mean(tmp_path):
    write(three_trips(tmp_path), scenarios=HEADER + "low,HA,10,3\nlow,AH,20,\nhigh,HB,200,1\n")
    scenarios = read_families(tmp_path)[2]
    assert scenarios.weight.tolist() == [0.75, 0.25]
    assert scenarios.demand[:, :3].tolist() == [[10, 20, 110], [120, 120, 200]]
    study = plan_families(tmp_path)
    low, high = study.tables["scenario_profits.csv"]["profit"]
    assert study.result["profit"] == approx(0.75 * low + 0.25 * high)


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("a,HX,1,\n", "2: itinerary: 'HX' is not in legs.csv"),
        ("a,HA,1,\na,HA,2,\n", "3: itinerary: .* already on line 2"),
        ("a,HA,1,\nA.,AH,2,\n", "3: scenario: is almost 'a'"),
        ("a,HA,-1,\n", "2: demand"),
        ("a,HA,1000000,\n", "2: demand: is out of range"),
        ("a,HA,1,0\n", "2: weight: is 0"),
        ("a,HA,1,1\na,AH,1,2\n", "3: weight: differs from line 2"),
        ("a,HA,1,1\nb,AH,1,\n", "3: weight: is empty"),
        ("".join(f"{at},HA,1,\n" for at in range(1001)), "at most 1,000"),
    ],
    ids=range(9),
)
def test_a_faulty_scenario_is_refused_with_its_line(tmp_path, rows, told):
    with pytest.raises(InputError, match=told):
        plan_families(write(three_trips(tmp_path), scenarios=HEADER + rows))


def test_misnamed_scenarios_are_not_passed_over(tmp_path):
    (three_trips(tmp_path) / "scenarios.csv").rename(tmp_path / "senarios.csv")
    with pytest.raises(InputError, match="would be ignored"):
        plan_families(tmp_path)


def test_a_schedule_without_demand_is_refused(tmp_path):
    (three_trips(tmp_path) / "scenarios.csv").unlink()
    legs = "leg,origin,destination,departure,arrival\n1,H,A,08:00,09:00\n2,A,H,10:00,11:00\n"
    with pytest.raises(InputError, match="has no demand"):
        plan_families(write(tmp_path, legs=legs))


def test_options_that_do_not_suit_are_refused(tmp_path):
    with pytest.raises(BadOption, match="only one"):
        FamiliesOptions(error=0.01, scenarios=3)
    with pytest.raises(BadOption, match="only for"):
        FamiliesOptions(islands=True)
    with pytest.raises(BadOption, match="for drawn scenarios"):
        plan_families(three_trips(tmp_path), FamiliesOptions(fresh=5))
    large = generated(0, legs=600, count=200)
    for method in ("spline", "extensive"):
        with pytest.raises(BadOption, match="use benders"):
            check_size(large, method)
