import errno
import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from goaround.domain.plan import Check, Journey, Operation, Plan
from goaround.formats.load import load, load_plan
from goaround.formats.save import check_destination, save_plan
from goaround.formats.summary import read_summary
from tests.unit.formats.samples import edit, faults, place, write


def stated_cost(folder):
    return read_summary(Path(folder)).get("cost")


@pytest.fixture
def scenario(folder):
    return load(folder)


@pytest.fixture
def plan(scenario):
    first = scenario.flights[0]
    return Plan(
        operations=(
            Operation(
                flight="F1", flown=True, departure=first.departure, arrival=first.arrival, tail="X"
            ),
            Operation(flight="F2", flown=False),
        ),
        extra_flights=(replace(scenario.flights[2], id="X1"),),
        rosters=scenario.rosters,
        journeys=(
            Journey(booking='-7, "Åse"', passengers=3, carried=True, flights=("F1", "X1")),
            Journey(booking="+007", passengers=1, carried=False, flights=("F1",), cabins=("B",)),
            Journey(booking="B2", passengers=7, carried=False, flights=()),
        ),
        checks=(Check(event="M1", slot=scenario.maintenance[0].slots[1]),),
    )


@pytest.fixture
def saved(scenario, plan, tmp_path):
    save_plan(scenario, plan, tmp_path / "out" / "plan", {"cost": 5})
    return tmp_path / "out" / "plan"


def contents(folder):
    return {str(path): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_plan_loads_as_it_was_saved_whatever_rules_it_breaks(scenario, plan, saved):
    assert load_plan(scenario, saved) == plan
    assert stated_cost(saved) == 5


def test_plan_json_is_versioned_and_is_json_even_with_no_bound(scenario, plan, saved):
    save_plan(scenario, plan, saved, {"cost": 1.5, "lower_bound": float("-inf")})
    summary = json.loads((saved / "plan.json").read_text())
    assert summary == {"format": 1, "cost": 1.5, "lower_bound": None}


def test_a_plan_written_by_hand_needs_only_its_flights(scenario, tmp_path):
    write(tmp_path / "p", {"flights.csv": "id,status,departure,arrival,tail\nF2,cancelled,,,\n"})
    assert load_plan(scenario, tmp_path / "p").operations == (Operation(flight="F2", flown=False),)
    assert stated_cost(tmp_path / "p") is None


def test_faults_of_syntax_in_a_plan_are_reported_at_once(scenario, saved):
    edit(saved / "flights.csv", "cancelled", "canceled")
    edit(saved / "flights.csv", ",X\n", ",\n")
    edit(saved / "passengers.csv", "B2,7", "B2,seven")
    edit(saved / "plan.json", '"format": 1', '"format": 2')
    assert list(map(place, faults(load_plan, scenario, saved))) == [
        ("plan.json", None, "format"),
        ("flights.csv", 2, "tail"),
        ("flights.csv", 3, "status"),
        ("passengers.csv", 4, "passengers"),
    ]


@pytest.mark.parametrize("text", ["{", "[]", '{"cost": "5"}', '{"cost": NaN}', '{"cost": 1e999}'])
def test_a_cost_that_cannot_be_read_is_not_taken_for_none(saved, text):
    (saved / "plan.json").write_text(text)
    assert place(faults(stated_cost, saved)[0])[0] == "plan.json"


def test_a_plan_and_a_scenario_in_each_others_place_are_recognised(scenario, folder, saved):
    assert "is a plan" in faults(load, saved)[0].message
    assert "is a scenario" in faults(load_plan, scenario, folder)[0].message


def test_a_new_plan_leaves_nothing_of_the_earlier_one(scenario, plan, saved):
    save_plan(scenario, replace(plan, extra_flights=()), saved, {"cost": 4})
    assert (stated_cost(saved), load_plan(scenario, saved).extra_flights) == (4, ())
    assert os.listdir(saved.parent) == ["plan"]


def test_the_users_own_files_beside_an_earlier_plan_are_kept(scenario, plan, saved):
    write(saved / "notes", {"monday.txt": "keep"})
    save_plan(scenario, replace(plan, extra_flights=()), saved, {"cost": 4})
    assert (saved / "notes" / "monday.txt").read_text() == "keep"
    assert (stated_cost(saved), load_plan(scenario, saved).extra_flights) == (4, ())


def test_the_working_folder_is_filled_not_replaced(scenario, plan, saved, monkeypatch):
    monkeypatch.chdir(saved)
    save_plan(scenario, plan, ".", {"cost": 4})
    assert stated_cost(".") == 4


def test_a_link_to_a_plan_stays_a_link(scenario, plan, saved, tmp_path):
    (tmp_path / "latest").symlink_to(saved)
    save_plan(scenario, plan, tmp_path / "latest", {"cost": 4})
    assert ((tmp_path / "latest").is_symlink(), stated_cost(saved)) == (True, 4)


def test_nothing_but_a_plan_is_ever_replaced(scenario, plan, folder, tmp_path):
    write(folder, {"plan.json": '{"cost": 1}'})
    other = write(tmp_path / "other", {"plan.json": '{"floors": 2}', "flights.csv": "mine"})
    before = contents(tmp_path)
    for path in (folder, other, tmp_path, folder / "crew.csv", folder / "crew.csv" / "plan"):
        assert faults(check_destination, path) == faults(save_plan, scenario, plan, path, {})
    assert contents(tmp_path) == before


def test_checking_a_destination_creates_nothing(tmp_path):
    check_destination(tmp_path / "a" / "b")
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("name", ["plan", "new"])
def test_a_full_disk_leaves_things_as_they_were(scenario, plan, saved, monkeypatch, name):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(saved.parent)
    monkeypatch.setattr(os, "fsync", full)
    assert "No space" in faults(save_plan, scenario, plan, saved.parent / name, {})[0].message
    assert contents(saved.parent) == before


def test_an_interruption_between_the_renames_restores_the_earlier_plan(
    scenario, plan, saved, monkeypatch
):
    rename = Path.rename

    def interrupted(source, target):
        if "-new-" in source.name:
            raise KeyboardInterrupt
        return rename(source, target)

    before = contents(saved.parent)
    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        save_plan(scenario, plan, saved, {"cost": 4})
    assert contents(saved.parent) == before
