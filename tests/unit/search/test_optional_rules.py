"""Under each optional rule set, every solver must agree with the audit, which shares no code."""

from collections import Counter

import numpy as np
import pytest

from goaround.problem.arrays import MILLS, NONE
from goaround.problem.compile import compile_problem
from goaround.problem.cost import solution_cost
from goaround.problem.plans import to_plan, to_solution
from goaround.problem.solutions import as_planned, ferries
from goaround.pushback.sweep import push_back
from goaround.rules.audit import Auditor
from goaround.search.machine import Machine
from goaround.search.stages import scope_of
from tests.rich_scenarios import FEATURES, rich_scenario

SETS = [*((feature,) for feature in FEATURES), ("easa", "own", "rights", "aircraft", "prices")]
SEEDS = 60
# What the walks must meet, or their agreement would show nothing.
BINDING = {
    "far117": "flight_duty_period flight_time rest_period long_rest standby_limit "
    "consecutive_nights cumulative_limit duty_extension_minute crew_hotel",
    "easa": "flight_duty_period rest_period long_rest standby_limit consecutive_nights "
    "cumulative_limit duty_extension_minute crew_hotel",
    "own": "own_rule own_rule0 own_punctual",
    "rights": "passenger_compensation passenger_care passenger_refund passenger_downgraded",
    "aircraft": "extra_flight extra_flight_hour spare_used maintenance_moved tail_swapped",
    "prices": "seat_displaced",
}


def awaits_attendants(machine):
    """An extra flight that is meant for passengers and has no attendant yet reads as a ferry."""
    solution = machine.solution()
    meant = machine.state.legs.ferry[machine.state.table.tail != NONE].sum()
    return ferries(machine.scope.problem, solution).sum() > meant and not machine.legal


def walk(seed, features, seen):
    scenario = rich_scenario(seed, features)
    problem, auditor = compile_problem(scenario), Auditor(scenario)

    def check(solution, legal, total):
        plan = to_plan(scenario, problem, solution)
        verdict = auditor(plan)
        assert verdict.legal == legal, (seed, verdict.violations[:3])
        seen.update(violation.rule for violation in verdict.violations)
        if legal:
            seen.update(term for term, cost in verdict.costs.items() if cost)
            again = solution_cost(problem, to_solution(scenario, problem, plan))
            assert total == again == pytest.approx(verdict.cost * MILLS, abs=10), seed

    planned = Machine(scope_of(problem, "all", as_planned(problem)), as_planned(problem), seed)
    check(planned.solution(), planned.legal, planned.total)
    first = push_back(problem)
    check(first, True, solution_cost(problem, first))
    machine = Machine(scope_of(problem, "all", first), first, seed)
    for temperature in np.geomspace(60, 0.1, 10):
        machine.anneal(150, temperature)
        machine.reweigh(50, 30 / temperature)
        if not awaits_attendants(machine):
            check(machine.solution(), machine.legal, machine.total)
    mended = push_back(problem, machine.solution())
    check(mended, True, solution_cost(problem, mended))


@pytest.mark.parametrize("features", SETS, ids="+".join)
def test_search_and_audit_agree_along_random_walks(features):
    seen = Counter()
    for seed in range(SEEDS):
        walk(seed, features, seen)
    if len(features) == 1:
        assert set(BINDING[features[0]].split()) - seen.keys() == set()
