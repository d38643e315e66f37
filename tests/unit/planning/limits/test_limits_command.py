import json

import pytest
from pytest import approx

from goaround.cli.main import main
from goaround.formats.problems import InputError
from goaround.planning import LimitsOptions, plan_limits
from goaround.planning.limits.examples import published_case
from goaround.planning.limits.reader import read_network
from goaround.planning.options import BadOption

CLASSES = "itinerary,class,fare,demand\n"
UPSELL = "itinerary,from_class,to_class,probability\n"
DEMAND = "itinerary,class,requests,probability\n"
GOOD = {
    "flights": "id,seats\nF,3\n",
    "itineraries": "id,flights\nI,F\n",
    "classes": CLASSES + "I,Q,100,4\nI,Y,300,\n",
    "demand": DEMAND + "I,Y,0,0.5\nI,Y,1,0.3\nI,Y,2,0.2\n",
    "upsell": UPSELL + "I,Q,Y,0.4\n",
}


def written(folder, **changes):
    for name, text in (GOOD | changes).items():
        if text:
            (folder / f"{name}.csv").write_text(text)
    return folder


def test_a_saved_example_gives_the_same_result(tmp_path):
    flags = ["--samples", "20", "--paths", "2", "--reading-days", "2"]
    places = ["--out", str(tmp_path / "out"), "--save-input", str(tmp_path / "in")]
    assert main(["plan", "limits", "--example", *flags, *places]) == 0
    result = json.loads((tmp_path / "out/result.json").read_text())
    study = plan_limits(tmp_path / "in", LimitsOptions(samples=20))
    assert study.result["revenue"] == approx(result["revenue"])
    flights = study.tables["flights.csv"]
    assert (flights["allocated"] == flights["seats"]).all()
    for policy in result["simulated"].values():
        assert policy["mean"] == approx(result["revenue"]["mean"], rel=0.15)


@pytest.mark.parametrize("method", ["search", "optimum", "heuristic", "heuristic-flags", "emsr"])
def test_tables_of_demand_and_upsell_close_the_cheap_class(tmp_path, method):
    limits = plan_limits(written(tmp_path), LimitsOptions(method=method)).tables["limits.csv"]
    assert (limits["class"], limits["booking_limit"].tolist()) == (["Y", "Q"], [3, 0])


def test_a_full_flight_still_has_a_report(tmp_path):
    study = plan_limits(written(tmp_path, flights="id,seats\nF,0\n"), LimitsOptions(paths=2))
    study.save(tmp_path / "out")
    assert study.result["revenue"]["mean"] == 0


def test_a_logit_model_gives_demand_and_upsell(tmp_path):
    logit = "itinerary,fare_weight,quality_weight,no_buy_fare,no_buy_quality,market\n"
    classes = "itinerary,class,fare,quality\nI,Y,1000,200\nI,M,800,200\nI,Q,500,200\n"
    logit += "I,0.0035,0.005,1100,500,25\n"
    folder = written(tmp_path, classes=classes, logit=logit, demand="", upsell="")
    for one in (read_network(folder).itineraries[0], published_case(3)):
        assert one.means == approx([2.0962, 4.2212, 12.0626], abs=1e-4)
        assert one.upsell[[1, 2, 2], [0, 0, 1]] == approx([0.2405, 0.1620, 0.3263], abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"itineraries": "id,flights\nI,G\n"}, "itineraries.csv:2: flights: 'G' is not in"),
        ({"itineraries": "id,flights\nI,F F\n"}, "a flight twice"),
        ({"itineraries": "id,flights\nI,F\nJ,F\n"}, "'J' has no row in classes.csv"),
        ({"itineraries": "id,flights,upsell_rate\nI,F,0.2\n"}, "given in two ways"),
        ({"classes": CLASSES + "I,Q,300,4\nI,Y,300,\n"}, "same as on line 2"),
        ({"classes": CLASSES + "I,Q,0,4\nI,Y,300,\n"}, "fare: is 0"),
        ({"classes": CLASSES + "I,Q,100,4000\nI,Y,300,\n"}, "out of range"),
        ({"demand": ""}, "classes.csv:3: demand: is empty"),
        ({"demand": DEMAND + "I,Y,0,0.5\n"}, "sum to 0.5"),
        ({"upsell": UPSELL + "I,Y,Q,0.4\n"}, "is not dearer"),
        ({"upsell": UPSELL + "I,Q,Z,0.4\n"}, "is no class of"),
        ({"upsell": UPSELL + "I,Q,Y,1.4\n"}, "not a share"),
        ({"upsell": "", "upsells": GOOD["upsell"]}, "would be ignored"),
    ],
)
def test_bad_input_is_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_network(written(tmp_path, **changes))


def test_the_exact_optimum_refuses_a_long_ladder(tmp_path):
    classes = CLASSES + "".join(f"I,C{n},{100 + n},20\n" for n in range(9))
    folder = written(tmp_path, flights="id,seats\nF,150\n", classes=classes, demand="", upsell="")
    with pytest.raises(BadOption, match="cannot try every plan"):
        plan_limits(folder, LimitsOptions(method="optimum"))
