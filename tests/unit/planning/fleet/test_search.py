from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from goaround.planning import FleetOptions, NoPlan
from goaround.planning.fleet import search
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.audit import aircraft_needed, faults
from goaround.planning.fleet.dive import dive
from goaround.planning.fleet.evaluation import evaluate
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.neighbourhoods import Neighbourhoods
from goaround.planning.fleet.passengers import add_passengers
from goaround.planning.fleet.revenue import leg_revenue
from goaround.planning.fleet.schedule import CANCELLED
from goaround.planning.fleet.solve import best_fleeting
from goaround.planning.options import silent
from goaround.solving.linear import LinearModel
from tests.unit.planning.fleet.airlines import fleetings, random_star, star


def solved(schedule, **more):
    return best_fleeting(Assignment(LinearModel(), schedule, schedule.cost), 60, 0, **more)


@cache
def enumerated(seed, spread, load_factor=1.0):
    schedule, demand = random_star(seed, spread)
    plans = (evaluate(schedule, demand, None, each, load_factor) for each in fleetings(schedule))
    return schedule, demand, max(plan.profit for plan in plans)


def searched(schedule, demand, **options):
    chosen = FleetOptions(**{"gap": 1e-4, "time_limit": 60} | options)
    found = search.Search(schedule, demand, None, np.zeros(4, bool), chosen, silent).run(60)
    return evaluate(schedule, demand, None, found.fleeting, chosen.load_factor).profit, found


@pytest.mark.parametrize(
    ("aircraft", "count", "profit", "types"),
    [((1, 1), 8, 52, "BBSSSSBBSS"), ((1, 2), 24, 54, "BBSSBBBBSS")],
)
def test_the_star_has_its_known_optimum(aircraft, count, profit, types):
    schedule = star(aircraft)
    solution = solved(schedule)
    assert len(fleetings(schedule)) == count
    assert (solution.objective, solution.bound) == pytest.approx((-profit, -profit))
    assert "".join("SB"[kind] for kind in solution.fleeting) == types


@pytest.mark.parametrize("count_time", [0, 360, 395, 450, 1230])
def test_the_time_of_the_count_changes_nothing(count_time):
    solution = solved(replace(star((1, 1)), count_time=count_time))
    assert solution.objective == pytest.approx(-52)
    assert aircraft_needed(star(), solution.fleeting) == [1, 1]


def test_more_aircraft_never_earn_less():
    profits = [-solved(star(fleet)).objective for fleet in [(2, 0), (2, 1), (2, 2), (3, 2)]]
    assert profits == sorted(profits)
    assert profits[0] < profits[-1]


def test_too_small_a_fleet_has_no_plan_unless_legs_are_optional():
    schedule = star((1, 0))
    with pytest.raises(NoPlan, match="no fleeting obeys"):
        solved(schedule)
    schedule = replace(schedule, legs=replace(schedule.legs, optional=np.ones(10, bool)))
    fleeting = solved(schedule).fleeting
    assert CANCELLED in fleeting
    assert not faults(schedule, fleeting)


def test_a_poor_start_is_improved():
    assert solved(star(), start=np.ones(10, np.int64)).objective == pytest.approx(-54)


def test_the_evaluator_refuses_a_fleeting_that_cannot_be_flown():
    with pytest.raises(NoPlan, match="B needs 2 aircraft"):
        evaluate(star((1, 1)), None, None, np.ones(10, np.int64))
    with pytest.raises(NoPlan, match="does not leave"):
        evaluate(star((5, 5)), None, None, np.array([1] + [0] * 9))


@pytest.mark.parametrize(("seed", "load_factor"), [(0, 1.0), (1, 1.0), (2, 0.8)])
def test_revenue_by_itinerary_finds_the_best_of_all_fleetings(seed, load_factor):
    schedule, demand, best = enumerated(seed, 0, load_factor)
    profit, found = searched(schedule, demand, load_factor=load_factor, gap=0)
    assert (profit, found.bound) == pytest.approx((best, best))


@pytest.mark.parametrize("spread", [0, 0.3])
@pytest.mark.parametrize("revenue", ["itinerary", "leg", "benders", "mix", "prorated"])
def test_every_way_to_value_seats_gives_a_true_bound(revenue, spread):
    schedule, demand, best = enumerated(1, spread)
    profit, found = searched(schedule, demand, revenue=revenue, gap=0.002)
    assert searched(schedule, demand, revenue="leg")[0] - 1e-6 <= profit <= best + 0.01
    assert best - 0.01 <= found.bound <= 1.1 * best


def test_a_vast_demand_is_planned_on_split_fares(monkeypatch):
    monkeypatch.setattr(search, "_VAST", 0)
    schedule, demand, best = enumerated(1, 0.3)
    profit, found = searched(schedule, demand)
    assert found.method == "split fares"
    assert 0.98 * best <= profit <= best <= found.bound <= 1.03 * best


def test_rows_for_sets_of_passengers_tighten_the_lp_and_keep_the_optimum():
    schedule, demand, best = enumerated(0, 0)
    assignment = Assignment(LinearModel(), schedule, schedule.cost)
    passengers = add_passengers(assignment, demand)
    loose = tight = assignment.model.solve(60)
    while passengers.cuts(tight.values):
        tight = assignment.model.solve(60)
    assert best - 1e-6 <= -tight.objective < -loose.objective - 1


@pytest.mark.parametrize("hasty", [True, False])
def test_a_dive_and_small_mips_give_fleetings_and_leave_the_model_as_it_was(hasty):
    schedule, demand = generate(90, 3, 2, deviation=0, seed=1)
    assignment = Assignment(LinearModel(), schedule, schedule.cost - leg_revenue(schedule, demand))
    relaxed = assignment.model.solve(60)
    whole = dive(assignment, relaxed, 60, 0.01, silent, hasty=hasty)
    assert not faults(schedule, assignment.fleeting(whole.values))
    around = Neighbourhoods(assignment, relaxed)
    for _ in around.kinds:
        better = around.search(whole, 60)
        assert relaxed.objective - 1e-3 <= better.objective <= whole.objective + 1e-3
        assert not faults(schedule, assignment.fleeting(better.values))
    assert assignment.model.solve(60).objective == pytest.approx(relaxed.objective)
