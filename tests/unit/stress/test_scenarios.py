"""From a fleet plan to undisturbed scenarios."""

from collections import Counter

import pytest

import goaround
from goaround.domain.time import DAY, HOUR
from goaround.formats.save import save_scenario
from goaround.problem.compile import compile_problem
from goaround.problem.plans import to_plan
from goaround.runtime.first_plan import first_solution
from goaround.stress.scenarios import days_of
from goaround.stress.tails import MONDAY, day_start
from tests.unit.stress.airlines import plan_of, random_plan, shuttles


def days(plan):
    return days_of(plan, day_start(plan.schedule), plan.schedule.period // DAY, 0)


def today(scenario):
    return [f for f in scenario.flights if scenario.now <= f.departure < scenario.now + DAY]


@pytest.mark.parametrize(("seed", "period"), [*((n, DAY) for n in range(8)), (0, 7 * DAY)])
def test_every_leg_flies_once_on_its_type_within_the_fleet_legally_and_for_nothing(seed, period):
    plan = random_plan(seed, period)
    types, flown = plan.schedule.types, []
    for scenario in days(plan)[0]:
        problem = compile_problem(scenario)
        left_alone = to_plan(scenario, problem, first_solution(scenario, problem))
        verdict = goaround.audit(scenario, left_alone)
        assert (verdict.violations, verdict.cost) == ((), 0)
        kinds = {aircraft.tail: aircraft.equipment for aircraft in scenario.aircraft}
        assert [list(kinds.values()).count(kind) for kind in types.ids] == types.aircraft.tolist()
        flown += [(flight.id, kinds[flight.tail]) for flight in today(scenario)]
    wanted = zip(plan.schedule.legs.ids, (types.ids[kind] for kind in plan.fleeting), strict=True)
    assert sorted(flown) == sorted(wanted)


@pytest.mark.parametrize("seed", range(4))
def test_each_flight_carries_its_planned_traffic_even_across_the_night(seed):
    plan = random_plan(seed)
    (scenario,), _ = days(plan)
    aboard = Counter()
    for booking in scenario.bookings:
        aboard.update(dict.fromkeys(booking.flights, booking.passengers))
    for flight in scenario.flights:
        planned = 50 if int(flight.number[1:]) % 2 else 40.3
        assert abs(aboard[flight.id] - planned) < 1.5
    assert any(len(booking.flights) == 2 for booking in scenario.bookings)


def test_a_saved_scenario_reads_back_as_it_was(tmp_path):
    (scenario,), _ = days(random_plan(1))
    save_scenario(scenario, tmp_path / "day")
    assert goaround.load(tmp_path / "day") == scenario


def test_the_day_begins_before_the_morning_and_has_the_next_morning_to_rebook_on():
    (scenario,), _ = days(shuttles())
    assert scenario.now == MONDAY + 6 * HOUR
    assert len(today(scenario)) == 18
    assert "L0~+1" in {f.id for f in scenario.flights if f.departure >= scenario.until}


def test_crews_are_synthetic_qualified_on_their_family_and_have_reserves():
    (scenario,), _ = days(shuttles())
    assert {p.qualifications for p in scenario.crew} == {("small", "large"), ("other",)}
    assert {p.qualifications for p in scenario.crew if p.reserve} == {
        ("small", "large"),
        ("other",),
    }
    assert all(person.id.startswith("SYN-") for person in scenario.crew)


CROSSING = [(1, 0, 400, 60, 0), (2, 0, 410, 60, 0), (0, 1, 520, 60, 0), (0, 2, 530, 60, 0)]


@pytest.mark.parametrize(("through", "same"), [([0, 1, 2, 3], "L2"), ([0, 1, 2, 0], "L3")])
def test_a_through_flight_keeps_its_aircraft(through, same):
    (scenario,), split = days(plan_of(CROSSING, through=through))
    tails = {flight.id: flight.tail for flight in scenario.flights}
    assert tails["L0"] == tails[same] and not split


def test_a_through_flight_that_would_need_another_aircraft_is_split_and_named():
    rows = [(1, 0, 400, 60, 0), (0, 2, 490, 30, 0), (2, 0, 550, 30, 0), (0, 1, 620, 60, 0)]
    rows += [(3, 0, 500, 60, 0), (0, 3, 700, 60, 0)]
    (scenario,), split = days(plan_of(rows, through=[0, 1, 2, 0, 4, 5]))
    assert split == {"L0"} and len(scenario.aircraft) == 2


def test_idle_aircraft_are_spares_and_a_dropped_leg_does_not_fly():
    (scenario,), _ = days(plan_of([*CROSSING, (0, 3, 600, 60, -1)], spare=1))
    assert Counter(a.equipment for a in scenario.aircraft if a.spare) == Counter(
        ["small", "large", "other"]
    )
    assert "L4" not in {flight.number for flight in scenario.flights}
