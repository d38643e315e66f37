from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from goaround.planning import FamiliesOptions, NoPlan, plan_families
from goaround.planning.families.benders import benders, oracle_of, try_plan
from goaround.planning.families.dispatch import best_types, frozen, scenario_faults, swapped
from goaround.planning.families.extensive import extensive
from goaround.planning.families.master import Master
from goaround.planning.families.options import METHODS
from goaround.planning.families.plan import study_of
from goaround.planning.families.recourse import Recourse, Shortfall
from goaround.planning.families.running import Clock, Search
from goaround.planning.families.scenarios import Scenarios, draw, sample_size
from goaround.planning.families.stages import shares_of
from tests.unit.planning.families.airlines import (
    TYPES,
    L,
    M,
    S,
    generated,
    long_rotation,
    problem_in,
    three_trips,
    trips,
    write,
)

PLANS = trips(M, S, L), trips(S, M, L), trips(S, L, M)


def relaxed(problem, shares, demand=None):
    if demand is not None:
        problem = replace(problem, scenarios=Scenarios(["1"], demand[None], np.ones(1)))
    return Recourse(problem, Clock(60)).at(shares)


def some_plans(problem):
    return [
        shares_of(problem.schedule, best_types(problem, wanted, 60, 0.01).fleeting)
        for wanted in problem.scenarios.demand * [[0.5], [1], [2]]
    ]


def exactly(problem, method="benders"):
    options = FamiliesOptions(method=method, gap=0)
    return study_of(problem.schedule, problem.demand, problem.scenarios, options).result


def means(result):
    return {name: each["mean"] for name, each in result["comparison"]["profits"].items()}


@pytest.mark.parametrize(
    ("plan", "by_scenario", "whole_at_mean", "relaxed_at_mean"),
    [
        (PLANS[0], [37_000, 35_000], 43_000, 45_000),
        (PLANS[1], [33_000, 39_000], 41_000, 43_000),
        (PLANS[2], [39_000, 41_000], 41_000, 43_000),
    ],
)
def test_each_plan_earns_what_was_worked_out(
    tmp_path, plan, by_scenario, whole_at_mean, relaxed_at_mean
):
    problem = problem_in(three_trips(tmp_path))
    shares, mean = shares_of(problem.schedule, plan), problem.scenarios.mean
    assert relaxed(problem, shares).profit == approx(by_scenario)
    whole = [swapped(problem, wanted, plan, 60, 0).profit for wanted in problem.scenarios.demand]
    assert whole == approx(by_scenario)
    assert swapped(problem, mean, plan, 60, 0).profit == approx(whole_at_mean)
    assert relaxed(problem, shares, mean).profit == approx([relaxed_at_mean])


def test_families_may_share_a_leg_in_the_relaxation(tmp_path):
    shares = np.tile([2 / 3, 1 / 3], (6, 1))
    assert relaxed(problem_in(three_trips(tmp_path)), shares).profit == approx([37_000, 39_000])


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_the_pair_free_to_swap(tmp_path, method):
    study = plan_families(three_trips(tmp_path), FamiliesOptions(method=method, gap=0))
    result, tables = study.result, study.tables
    assert list(tables["families.csv"]["family"]) == list(trips("SL", "SL", "M"))
    assert list(tables["families.csv"]["single_stage_type"]) == list(trips(*"MSL"))
    assert list(tables["scenario_types.csv"]["type"]) == list(trips(*"LSMSLM"))
    assert list(tables["type_shares.csv"]["share"]) == [0.5] * 8 + [1, 1]
    assert result["single_stage"]["profit"] == approx(43_000)
    assert means(result) == approx(
        {"fix": 35_000, "swap": 36_000, "two_stage": 40_000, "foresight": 40_000}
    )
    assert result["comparison"]["gains"]["swapping"] == approx({"mean": 1_000, "margin": 0})
    assert result["profit"] == result["method_profit"] == approx(40_000)
    assert result["bound"] >= 40_000 - 1e-6


def test_a_cut_is_tight_at_its_plan_and_above_the_others(tmp_path):
    small = problem_in(three_trips(tmp_path))
    cases = [(small, [shares_of(small.schedule, plan) for plan in PLANS])]
    cases += [(each, some_plans(each)) for each in (generated(1), generated(2, tight=False))]
    for problem, plans in cases:
        cuts = [relaxed(problem, shares) for shares in plans]
        for cut in cuts:
            for other in cuts:
                plane = cut.profit + (cut.slope * (other.shares - cut.shares)).sum(axis=(1, 2))
                assert (plane >= other.profit - 1e-4).all()


def test_a_cuts_constant_is_the_worth_of_aircraft_and_demand():
    problem = generated(3)
    recourse, shares = Recourse(problem, Clock(60)), some_plans(problem)[1]
    cut, stage = recourse.at(shares), recourse._stage(0)
    outcome, wanted = stage.solve(shares, Clock(60)), problem.scenarios.demand[0]
    aircraft = -outcome.duals[stage.types.count] @ problem.schedule.types.aircraft
    demand = np.maximum(-outcome.reduced_costs[-len(wanted) :], 0) @ wanted
    assert cut.profit[0] - (cut.slope[0] * shares).sum() == approx(aircraft + demand)


@pytest.mark.parametrize("seed", [0, 1, 4])
@pytest.mark.parametrize("ours", [True, False])
def test_benders_meets_the_extensive_form_from_both_sides(seed, ours):
    problem = generated(seed, tight=ours)
    start = best_types(problem, problem.scenarios.mean / 2, 60, 0).fleeting
    master = Master(problem, with_mean=ours, whole_mean=True)
    search, oracle = Search(Clock(60), 0, start), oracle_of(Recourse(problem, Clock(60)))
    try_plan(master, oracle, search, start)
    benders(master, oracle, search)
    best = extensive(problem, False, 60, 0)[1]
    _, profits, bounds = np.array(search.history).T
    assert (profits <= best + 0.05).all() and (bounds >= best - 0.05).all()
    assert (search.profit, search.bound) == approx((best, best))


@pytest.mark.parametrize("seed", range(4))
def test_the_mean_stage_bounds_every_plan_more_tightly_than_mean_demand(seed):
    problem = generated(seed)
    master, loose = Master(problem, with_mean=True), replace(problem, tight=False)
    allowed = master.families.allowed
    for shares in some_plans(problem):
        master.model.set_bounds(master.families.x[allowed], shares[allowed], shares[allowed])
        at_mean = relaxed(loose, shares, problem.scenarios.mean).profit[0]
        expected = relaxed(problem, shares).profit.mean()
        assert expected - 1e-4 <= -master.relax(60).objective <= at_mean + 1e-4
        assert relaxed(loose, shares).profit.mean() <= at_mean + 1e-4


def test_relaxed_profit_is_concave_and_never_falls_with_more():
    problem = generated(1, tight=False)
    (one, other, _), (low, high, _) = some_plans(problem), problem.scenarios.demand
    here, there = relaxed(problem, one).profit, relaxed(problem, other).profit
    assert (relaxed(problem, (one + other) / 2).profit >= (here + there) / 2 - 1e-4).all()
    assert relaxed(problem, one, (low + high) / 2).profit[0] >= here[:2].mean() - 1e-4
    assert relaxed(problem, one, low * 1.1).profit[0] > here[0]
    types = problem.schedule.types
    for more in ({"seats": types.seats + 10}, {"aircraft": types.aircraft + 1}):
        larger = replace(problem, schedule=replace(problem.schedule, types=replace(types, **more)))
        assert (relaxed(larger, one).profit >= here - 1e-4).all()


def test_a_rotation_that_only_half_aircraft_can_fly_is_no_plan(tmp_path):
    folder = long_rotation(tmp_path)
    assert relaxed(problem_in(folder), np.ones((2, 1))).profit == approx([14_500])
    with pytest.raises(NoPlan):
        plan_families(folder)


@pytest.mark.parametrize("method", METHODS)
def test_a_family_gets_no_rotation_that_its_whole_types_cannot_fly(tmp_path, method):
    write(long_rotation(tmp_path), types=TYPES + "M,130,2,29,M,9000\n")
    study = plan_families(tmp_path, FamiliesOptions(method=method, gap=0))
    assert list(study.tables["fleeting.csv"]["type"]) == ["M", "M"]
    assert study.result["bound"] >= study.result["profit"] == approx(6_000)


def test_a_feasibility_cut_removes_only_what_the_types_cannot_fly(tmp_path):
    problem = problem_in(three_trips(tmp_path))
    cost = problem.schedule.cost.copy()
    cost[:4, L] = np.inf  # the pair now has one aircraft for the first two trips
    problem = replace(problem, schedule=replace(problem.schedule, cost=cost))
    cut = relaxed(problem, shares_of(problem.schedule, PLANS[2]))
    assert isinstance(cut, Shortfall) and cut.value < 0
    for shares in (cut.nearest, *(shares_of(problem.schedule, plan) for plan in PLANS[:2])):
        assert cut.value + (cut.slope * (shares - cut.shares)).sum() >= -1e-6
        assert not isinstance(relaxed(problem, shares), Shortfall)
    assert exactly(problem, "plain-benders")["bound"] == approx(35_000)


@pytest.mark.parametrize("seed", range(3))
def test_each_freedom_earns_at_least_as_much_as_the_last(seed):
    result = exactly(generated(seed), "extensive")
    assert (np.diff(list(means(result).values())) >= -1e-4).all()
    assert result["profit"] == approx(result["bound"])
    assert result["profit"] <= result["relaxed"]["profit"] + 1e-4


def test_certain_demand_gives_the_single_stage_profit():
    result = exactly(generated(1, deviation=0), "extensive")
    assert result["profit"] == approx(result["single_stage"]["profit"])


def test_lone_types_cannot_swap_and_one_family_needs_no_foresight():
    lone, one = (means(exactly(generated(1, families=count))) for count in (3, 1))
    assert lone["swap"] == approx(lone["fix"])
    assert one["two_stage"] == approx(one["foresight"])


@pytest.mark.parametrize("method", METHODS)
def test_an_optional_trip_is_cancelled_for_all_scenarios_or_none(tmp_path, method):
    header, *rows = (three_trips(tmp_path) / "legs.csv").read_text().splitlines()
    rows += ["HD,H,D,12:00,13:00,100,10", "DH,D,H,14:00,15:00,100,10"]
    lines = [f"{row},{'yes' if 'D' in row else 'no'},{row[:2].replace('H', '')}" for row in rows]
    write(tmp_path, legs="\n".join([f"{header},optional,through", *lines]))
    study = plan_families(tmp_path, FamiliesOptions(method=method, gap=0))
    assert list(study.tables["families.csv"]["family"][-2:]) == ["", ""]
    assert list(study.tables["scenario_profits.csv"]["spill"]) == approx([80, 60])


def test_the_check_finds_too_many_passengers_and_aircraft(tmp_path):
    problem = problem_in(three_trips(tmp_path))
    wanted = problem.scenarios.demand[0]
    carried = frozen(problem, wanted, PLANS[0]).passengers
    assert not scenario_faults(problem, wanted, PLANS[0], carried)
    assert "HA is over its seats" in scenario_faults(problem, wanted, PLANS[0], wanted)
    assert "HB is outside its demand" in scenario_faults(problem, wanted, PLANS[0], carried + 1)
    with pytest.raises(RuntimeError, match="L needs 2 aircraft"):
        frozen(problem, wanted, trips(L, L, M))


def test_the_sample_size_has_no_extra_factor_of_four():
    assert sample_size(3, 1) == 35


def test_draws_have_the_moments_that_were_asked_for():
    demand, rng = generated(0, deviation=0.1).demand, np.random.default_rng(0)
    drawn = draw(demand, 4000, rng, correlation=0.5).demand
    assert drawn.std(axis=0) == approx(demand.deviation, rel=0.06)
    assert np.corrcoef(drawn[:, :2].T)[0, 1] == approx(0.5, abs=0.05)
    assert draw(demand, 6, rng, mirrored=True).mean == approx(demand.mean)
    assert draw(replace(demand, deviation=demand.mean), 50, rng).demand.min() == 0
