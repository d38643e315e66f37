import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goaround.domain.plan import Check, Journey, Operation, Plan
from goaround.domain.policy import Costs
from goaround.domain.scenario import Assignment, Flight, Maintenance, Slot
from goaround.rules import rulesets
from goaround.rules.audit import Auditor, audit
from goaround.rules.tally import tally
from tests.rich_scenarios import rich_scenario
from tests.unit.rules.challenge import instance, party
from tests.unit.rules.days import (
    BACK,
    LATER_OUT,
    OUT,
    airports,
    booking,
    crewed,
    plan,
)

HERE = Path(__file__).parent
EVENTS = (Maintenance(event="M1", tail="N1", slots=(Slot(station="ORD", start=900, end=999),)),)
LIMITED = airports(DEN={"curfew": (0, 300), "gates": 1, "arrivals_per_hour": 1})
CORE = crewed(OUT, BACK, LATER_OUT, now=601, bookings=(booking("F1 F2"),))
ROADEF = instance(now=601, bookings=party("F1 F2", "EB"))
SCENARIOS = [replace(s, maintenance=EVENTS, airports=LIMITED) for s in (CORE, ROADEF)]


def rows(kind, **fields):
    return st.lists(st.builds(kind, **fields), max_size=4).map(tuple)


def some(*values):
    return st.sampled_from([*values, "?"])


FLIGHTS, TAILS, PLACES = some("F1", "F2", "F9", "X5"), some("N1", "BUS"), some("ORD", "DEN")
MINUTES = st.sampled_from([-(10**15), 0, 600, 780, 900, 10**15])
NONSENSE = st.builds(
    Plan,
    operations=rows(
        Operation,
        flight=FLIGHTS,
        departure=st.none() | MINUTES,
        arrival=st.none() | MINUTES,
        tail=st.none() | TAILS,
    ),
    extra_flights=rows(
        Flight,
        id=FLIGHTS,
        origin=PLACES,
        destination=PLACES,
        departure=MINUTES,
        arrival=MINUTES,
        tail=TAILS,
    ),
    rosters=rows(Assignment, crew=some("Ann"), flight=FLIGHTS, role=some("CA", "FA", "DH")),
    journeys=rows(
        Journey,
        booking=some("B1"),
        passengers=st.integers(-1, 200),
        flights=st.lists(FLIGHTS, max_size=4).map(tuple),
        cabins=st.lists(some("F", "E"), max_size=4).map(tuple),
    ),
    checks=rows(
        Check, event=some("M1"), slot=st.builds(Slot, station=PLACES, start=MINUTES, end=MINUTES)
    ),
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(nonsense=NONSENSE)
def test_a_plan_of_nonsense_is_refused_and_crashes_nothing(nonsense):
    for scenario in SCENARIOS:
        result = audit(scenario, nonsense)
        assert not result.legal
        assert all(violation.entity and violation.message for violation in result.violations)
        assert tally(scenario, nonsense).cancelled_flights <= 2


@pytest.mark.parametrize("scenario", [CORE, ROADEF])
def test_an_auditor_carries_nothing_over_from_one_plan_to_the_next(scenario):
    auditor = Auditor(scenario)
    assert not auditor(plan(scenario, cancel={"F2"})).legal
    delayed = plan(scenario, delay={"F2": 5})
    assert auditor(delayed) == audit(scenario, delayed)
    assert auditor(delayed).legal


def test_every_rule_and_cost_term_has_a_test_and_is_in_the_manual():
    names = {rule.__name__ for rule in (*rulesets.CORE, *rulesets.ROADEF)}
    rich = rich_scenario(0, ("easa", "rights", "aircraft"))
    rich = replace(
        rich,
        rules=replace(rich.rules, eu261=True),
        costs=Costs(crew_hotel=1, tail_swapped=1, seat_displaced=1),
    )
    names.update(*(audit(scenario, plan(scenario)).costs for scenario in (*SCENARIOS, rich)))
    tests = "".join(path.read_text() for path in HERE.glob("test_*.py"))
    pages = ("rules", "crew-law", "own-rules", "passengers", "aircraft")
    manual = "".join((HERE.parents[2] / "docs" / f"{page}.md").read_text() for page in pages)
    assert {name for name in names if not re.search(rf"def test_{name}[_(]", tests)} == set()
    assert {name for name in names if f"`{name}`" not in manual} == set()
