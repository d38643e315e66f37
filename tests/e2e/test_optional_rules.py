"""Scenarios that use the optional rules, through every solver."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import goaround
from goaround.briefing.actions import action_lists
from goaround.briefing.standing import as_scheduled
from goaround.domain.disruptions import AircraftUnavailable
from goaround.domain.scenario import Aircraft, ExtraRoute, Maintenance, Slot
from goaround.formats.load import load_plan
from goaround.rules.audit import Auditor
from tests.rich_scenarios import rich_scenario
from tests.unit.rules.days import OUT, airports, booking, crewed, day, fleet, person

ROOT = Path(__file__).parents[2]
ALL = ("own", "rights", "aircraft", "prices")


@pytest.mark.parametrize(
    ("seed", "law", "settings"),
    [
        (1, "far117", {}),
        (2, "easa", {}),
        (3, "easa", {"parts": "cuts"}),
        (4, "far117", {"method": "sequential"}),
        (5, "easa", {"method": "partial"}),
    ],
)
def test_no_solver_fails_or_has_a_plan_refused(seed, law, settings, tmp_path):
    scenario = rich_scenario(seed, (law, *ALL), flights=30)
    result = goaround.recover(scenario, goaround.Settings(work_limit=2, workers=1, **settings))
    assert [warning for warning in result.warnings if "after the window" not in warning] == []
    assert result.cost < result.do_little.cost
    result.save(tmp_path / "plan")
    auditor, plan = Auditor(scenario), load_plan(scenario, tmp_path / "plan")
    assert auditor(plan).legal
    assert auditor(plan).cost == pytest.approx(result.cost)
    assert any(each.rows for each in action_lists(as_scheduled(auditor.facts), auditor.day(plan)))


QUICK = goaround.Settings(work_limit=1, workers=1)


def test_the_manuals_own_rules_are_obeyed_by_search_and_audit(tmp_path):
    manual = (ROOT / "docs" / "own-rules.md").read_text()
    folder = shutil.copytree(ROOT / "services/goaround/cli/demo_scenario", tmp_path / "day")
    without = goaround.recover(goaround.load(folder), QUICK)
    (folder / "own_rules.toml").write_text(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1])
    scenario = goaround.load(folder)
    before = goaround.audit(scenario, without.plan)
    assert {violation.rule for violation in before.violations} == {"own_rule"}
    assert "Cabin agreement 4.2" in before.violations[0].message

    result = goaround.recover(scenario, replace(QUICK, work_limit=3))
    assert result.warnings == ()
    assert goaround.audit(scenario, result.plan).legal
    assert result.costs["own_overtime"] > 0
    assert result.cost < result.do_little.cost / 2


def test_a_spare_is_ferried_in_by_its_pilot_alone():
    spare = Aircraft(tail="N2", equipment="737", station="BOS", spare=True)
    scenario = crewed(
        OUT,
        others=(person("Bob", station="BOS"),),
        aircraft=(fleet()[0], spare),
        bookings=(booking("F1", 90),),
        routes=(ExtraRoute(origin="BOS", destination="ORD", minutes=100),),
        disruptions=(AircraftUnavailable(tail="N1", start=400, end=2000),),
    )
    result = goaround.recover(scenario, QUICK)
    (ferry,) = result.plan.extra_flights
    assert (ferry.tail, ferry.origin, result.plan.operations[0].tail) == ("N2", "BOS", "N2")
    assert [seat.crew for seat in result.plan.rosters if seat.flight == ferry.id] == ["Bob"]
    assert result.tally.stranded_passengers == 0


def test_a_tail_gives_up_its_place_in_the_hangar_to_one_that_has_no_other():
    early, late = (Slot(station="ORD", start=at, end=at + 100) for at in (500, 700))
    checks = (
        Maintenance(event="M2", tail="N2", slots=(early, late)),
        Maintenance(event="M3", tail="N3", slots=(early,)),
    )
    scenario = day(airports=airports(ORD={"hangar_places": 1}), maintenance=checks)
    result = goaround.recover(scenario, QUICK)
    assert {check.event: check.slot for check in result.plan.checks} == {"M2": late, "M3": early}
