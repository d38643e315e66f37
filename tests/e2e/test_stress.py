"""`goaround stress`, on the real engine."""

import csv
import json
import os
import shutil
import signal

import pytest

import goaround as library
from goaround import planning
from goaround.cli.main import main
from goaround.formats.publish import publish
from goaround.planning.fleet.input_tables import input_tables
from goaround.planning.study import texts
from tests.e2e.user import SMALL
from tests.unit.stress.airlines import random_plan, shuttles

RATES = "kind,chance,shortest,longest\naircraft,0.1,120,240\nlate,0.2,60,120\n"


def run(*arguments):
    return main(["stress", *map(str, arguments)])


def rows(table):
    return list(csv.DictReader(table.read_text().splitlines()))


def planned(given, folder, with_demand=True):
    """The result's tables and figures, without the plots, which are slow to draw."""
    tables = input_tables(given.schedule, given.demand if with_demand else None)
    publish(folder / "airline", texts(tables))
    study = planning.plan_fleet(folder / "airline")
    publish(folder / "plan", texts(study.tables) | {"result.json": json.dumps(study.result)})
    return folder / "plan"


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return planned(shuttles((0, 0, 0, 2)), tmp_path_factory.mktemp("fleet"))


@pytest.fixture
def rates(tmp_path):
    (tmp_path / "rates.csv").write_text(RATES)
    return tmp_path / "rates.csv"


def test_a_day_of_a_study_is_written_out_and_costs_the_same_on_a_fresh_worker(
    plan, rates, tmp_path
):
    same = (plan, "--rates", rates, "--work-limit", 0.4)
    assert run(*same, "--days", 3, "--workers", 1, "--out", tmp_path / "study") == 0
    *_, day = days = rows(tmp_path / "study" / "days.csv")
    assert [(each["status"], each["warnings"]) for each in days] == [("legal", "")] * 3
    assert 0 < float(day["cost"]) < float(day["do_little"])
    assert run(*same, "--day", 3, "--out", tmp_path / "day") == 0
    scenario = tmp_path / "day" / "scenario"
    assert main(["audit", str(scenario), str(tmp_path / "day" / "plan")]) == 0
    summary = json.loads((tmp_path / "day" / "plan" / "plan.json").read_text())
    assert summary["cost"] == pytest.approx(float(day["cost"]))
    assert library.stress_day(plan, 3, rates=rates) == [library.load(scenario)]


def test_ctrl_c_keeps_the_days_that_are_done(plan, monkeypatch):
    from goaround.stress import trials

    real, calls = trials.blame, iter(range(1, 1000))

    def blame(*arguments):
        if next(calls) == 4:
            os.kill(os.getpid(), signal.SIGINT)
        return real(*arguments)

    monkeypatch.setattr(trials, "blame", blame)
    options = library.StressOptions(days=900, work_limit=0.1, workers=2)
    # A shell's background job starts with SIGINT ignored, which the library respects.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        study = library.stress_test(plan, options)
    finally:
        signal.signal(signal.SIGINT, before)
    assert study.result["stopped"] == "interrupted" and 2 <= study.result["days"] < 900


def test_a_weekly_plan_with_no_demand_gives_a_day_for_each_weekday(tmp_path):
    weekly = planned(random_plan(0, 7 * 1440, tours=6), tmp_path, with_demand=False)
    monday, tuesday, again = (library.stress_day(weekly, day)[0] for day in (1, 2, 8))
    assert (tuesday.now - monday.now, again.now, monday.bookings) == (1440, monday.now, ())


def test_a_scenario_is_taken_without_its_own_disruptions():
    given = library.load(SMALL / "tail-swap")
    (calm,) = library.stress_day(SMALL / "tail-swap", 0)
    assert given.disruptions and (calm.disruptions, calm.flights) == ((), given.flights)


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("fleeting.csv", ",small,", ",smal,", "did you mean 'small'"),
        ("fleeting.csv", ",small,", ",large,", "large needs"),
        ("fleeting.csv", "07:00", "7 am ish", "departure"),
        ("traffic.csv", ",L0,", ",L99,", "'L99' is not in fleeting.csv"),
        ("fleet_use.csv", ",turn,", ",x,", "turn"),
        ("result.json", '"fleet"', '"cargo"', "is not that of a fleet plan"),
    ],
)
def test_a_plan_that_was_edited_wrongly_is_refused(plan, tmp_path, capsys, file, old, new, said):
    edited = shutil.copytree(plan, tmp_path / "edited")
    (edited / file).write_text((edited / file).read_text().replace(old, new, 1))
    assert run(edited, "--out", tmp_path / "out") == 2
    assert said in capsys.readouterr().err


def test_what_cannot_be_stressed_is_refused_with_advice(plan, tmp_path, capsys):
    out = ("--out", tmp_path / "out")
    assert run(plan.parent / "airline", *out) == 2
    assert run(plan, "--against", SMALL / "tail-swap", *out) == 2
    for bad in (("--out", plan), ("--time-limit", 5), ("--kafka", "x", "--work-limit", 1)):
        with pytest.raises(SystemExit, match="2"):
            run(plan, *bad)
    said = capsys.readouterr().err
    for advice in ("run `goaround plan fleet`", "two of one kind", "would replace the plan"):
        assert advice in said
