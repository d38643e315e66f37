"""A seat that could have been sold, in the audit and in each solver that seats passengers."""

from dataclasses import replace
from random import Random

import pytest

import goaround
from goaround.domain.disruptions import FlightCancelled
from goaround.domain.policy import Costs
from goaround.formats.save import save_scenario
from goaround.messages.tasks import ExactTask
from goaround.problem.compile import compile_problem
from goaround.problem.cost import solution_cost
from goaround.problem.plans import to_plan
from goaround.problem.solutions import parties_of
from goaround.pushback.sweep import push_back
from goaround.search.machine import Machine
from goaround.search.stages import scope_of
from tests.random_scenarios import random_scenario
from tests.rich_scenarios import with_bid_prices
from tests.unit.exact.test_exact import answers
from tests.unit.passenger.test_service import reseat
from tests.unit.rules.days import OUT, booking, day, fleet, flight, journey
from tests.unit.rules.test_rights import charged


def choice(weight, disruptions=()):
    """Ten are booked on F1. F3 is nearly sold out, and F5 is an hour later and empty."""
    return day(
        replace(OUT, bid_price=900),
        replace(flight("F3", "ORD-DEN", 630, 750, "N2"), bid_price=200),
        replace(flight("F5", "ORD-DEN", 690, 810, "N3"), bid_price=20),
        aircraft=tuple(replace(fleet()[0], tail=tail) for tail in ("N1", "N2", "N3")),
        bookings=(booking("F1", 10),),
        costs=Costs(seat_displaced=weight),
        disruptions=disruptions,
    )


def test_seat_displaced_is_the_bid_price_of_each_flight_that_was_not_booked():
    moved = {"journeys": (journey("F3", 4), journey("F1", 6))}
    assert charged(choice(0.5), **moved)["seat_displaced"] == 4 * 200 * 0.5
    assert "seat_displaced" not in charged(choice(0), **moved)
    assert charged(choice(1)) == {}


def searched(problem):
    first = push_back(problem)
    machine = Machine(scope_of(problem, "all", first), first, 0)
    machine.anneal(3000, 0.01)
    return machine.solution()


@pytest.mark.parametrize(
    "solve",
    [
        lambda problem: reseat(problem, push_back(problem)).solution,
        lambda problem: answers(problem, kind=ExactTask)[-1].solution,
        searched,
    ],
    ids=["seating", "exact", "search"],
)
@pytest.mark.parametrize(("weight", "taken"), [(0, 1), (1, 2)])
def test_passengers_wait_for_the_flight_whose_seats_are_worth_less(solve, weight, taken):
    problem = compile_problem(choice(weight, (FlightCancelled(flight="F1"),)))
    assert [(party.size, party.flights) for party in parties_of(solve(problem))] == [(10, [taken])]


@pytest.mark.parametrize("seed", range(6))
def test_the_exact_model_and_the_seating_agree_with_the_audit(seed):
    scenario = with_bid_prices(Random(seed), random_scenario(seed, 6))
    problem = compile_problem(scenario)
    best = answers(problem)[-1]
    verdict = goaround.audit(scenario, to_plan(scenario, problem, best.solution))
    assert best.lower_bound == solution_cost(problem, best.solution)
    assert best.cost == pytest.approx(1000 * verdict.cost) == reseat(problem, best.solution).cost


def test_bid_prices_are_written_and_read_with_the_flights(tmp_path):
    scenario = with_bid_prices(Random(0), random_scenario(0, 6))
    save_scenario(scenario, tmp_path / "day")
    again = goaround.load(tmp_path / "day")
    assert any(each.bid_price for each in again.flights)
    assert (again.flights, again.costs) == (scenario.flights, scenario.costs)
