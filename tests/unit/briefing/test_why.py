"""Chains of causes, on days whose story is known and on random ones."""

from pathlib import Path

import pytest

from goaround.briefing.chart import draw
from goaround.domain.disruptions import CrewUnavailable, FlightDelayed
from goaround.formats.load import load, load_plan
from goaround.problem.compile import compile_problem
from goaround.problem.plans import to_plan
from goaround.pushback.sweep import push_back
from goaround.rules.audit import Auditor
from goaround.rules.tally import tally
from tests.random_scenarios import random_roadef_scenario, random_scenario
from tests.unit.rules import days

SMALL = Path(__file__).parents[2] / "scenarios" / "small"
CASES = sorted(folder.name for folder in SMALL.iterdir() if folder.is_dir())


def best_chart(case):
    scenario = load(SMALL / case)
    return draw(Auditor(scenario).day(load_plan(scenario, SMALL / case / "best")))


def origin(chart, cause):
    while cause.source is not None:
        cause = chart.causes[cause.source]
    return cause


@pytest.mark.parametrize(
    ("case", "kind", "words"),
    [
        ("tail-swap", "swapped", "N101 cannot fly it"),
        ("hold-for-connection", "late", "it is held for 40 passengers from"),
        ("crew-timeout-reserve", "recrewed", "past the duty limit"),
        ("crew-swap", "recrewed", "too late for it"),
        ("captain-as-first-officer", "recrewed", "cannot fly it"),
        ("ration-hourly-capacity", "late", "every arrival slot at"),
        ("gates-full", "late", "every gate at"),
        ("upgauge-for-cancelled-passengers", "swapped", "it needs more seats"),
    ],
)
def test_a_known_story_is_told(case, kind, words):
    assert any(c.kind == kind and words in c.why for c in best_chart(case).causes)


def test_a_very_late_flight_is_cancelled_for_its_delay_and_not_for_a_sick_pilot():
    events = FlightDelayed(flight="F1", minutes=300), CrewUnavailable(crew="Ann", start=0, end=999)
    scenario = days.crewed(days.OUT, disruptions=events)
    chart = draw(Auditor(scenario).day(days.plan(scenario, cancel={"F1"}, rosters=())))
    (cause,) = (cause for cause in chart.causes if cause.kind == "cancelled")
    assert cause.why == "it would be at least 300 minutes late"


@pytest.mark.parametrize("case", CASES)
def test_every_change_of_a_small_case_goes_back_to_a_root(case):
    chart = best_chart(case)
    assert [c.what for c in chart.causes if origin(chart, c).kind != "root"] == []


@pytest.mark.parametrize("make", [random_scenario, random_roadef_scenario])
@pytest.mark.parametrize("seed", range(30))
def test_each_change_has_one_cause_which_comes_before_it(make, seed):
    scenario = make(seed)
    problem = compile_problem(scenario)
    plan = to_plan(scenario, problem, push_back(problem))
    causes, counts = draw(Auditor(scenario).day(plan)).causes, tally(scenario, plan)
    kinds = [cause.kind for cause in causes]
    assert [kinds.count(kind) for kind in ("late", "cancelled", "swapped", "extra")] == [
        *(counts.delayed_flights, counts.cancelled_flights, counts.tail_swaps, counts.extra_flights)
    ]
    assert all(c.source is None or c.source < place for place, c in enumerate(causes))
