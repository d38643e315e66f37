import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from goaround.planning.fares.audit import faults
from goaround.planning.fares.fleets import direct, fleet_at, refleet
from goaround.planning.fares.market import calibrated, relative_weights
from goaround.planning.fares.mix import score
from goaround.planning.fares.optimise import optimise
from goaround.planning.fares.options import METHODS, FaresOptions
from goaround.planning.fares.polish import polish
from goaround.planning.fares.pricing import Pricer
from goaround.planning.fares.search import (
    Neighbourhood,
    draw_fares,
    draw_kept,
    keeping_chances,
    walk,
)
from goaround.planning.fares.shares import Shares
from goaround.planning.fleet import audit
from tests.unit.planning.fares.markets import OFF, L, S, changed, random_market, shuttle

TODAY = np.full(4, 100.0)
PROFITS = {  # at today's fares, and at the best
    (L, L, S, S): (14000, 18641.02),
    (S, S, S, S): (8000, 22254.96),
    (S, L, L, S): (11500, 18447.99),
    (L, S, S, L): (11500, 18447.99),
    (S, S, L, L): (9000, 18254.96),
    (L, L, L, L): (10000, 14641.02),
    (L, L, OFF, OFF): (10000, 18284.27),
    (S, S, OFF, OFF): (4000, 18494.90),
}


def priced(market, fleeting):
    return Pricer(market, math.inf).price(np.array(fleeting), market.itineraries.fare)


def fleetings(market):
    every = map(np.array, itertools.product((OFF, S, L), repeat=4))
    return [fleeting for fleeting in every if not audit.faults(market.schedule, fleeting)]


def test_logit_demand_and_recapture_follow_the_weights():
    market = shuttle()
    assert market.demand(market.weights(TODAY)) == approx([100, 100, 50, 50])
    accepted = dict(
        zip(zip(*market.pairs, strict=True), market.acceptance(market.weights(TODAY)), strict=True)
    )
    assert accepted == approx({(0, 2): 1 / 2, (2, 0): 2 / 3, (1, 3): 1 / 2, (3, 1): 2 / 3})


def test_an_itinerary_with_most_of_the_market_makes_no_passengers_from_nothing():
    market, fares = shuttle(seats=(50, 1000)), np.array([80.0, 80, 100, 100])
    assert market.weights(fares)[0] / 2 == approx(1.5625)  # what it would win back from itself
    assert score(market, np.array([L, L, OFF, OFF]), fares).carried.sum() < 400


@pytest.mark.parametrize("seed", range(4))
def test_shares_add_up_and_a_higher_fare_moves_demand_to_the_others(seed):
    market = random_market(seed)
    own, weights = market.itineraries, market.itineraries.weight
    demand, total = market.demand(weights), 1 + market.in_segment(weights)
    whole = market.segments.demand[own.segment]
    assert market.in_segment(demand) + whole / total == approx(whole)
    offered = np.bincount(market.pairs[0], market.acceptance(weights))
    assert offered + 1 / (total - weights) == approx(1)
    change = market.demand(market.weights(own.fare * np.r_[1.0001, np.ones(9)])) / demand - 1
    assert np.sign(change.round(12)).tolist() == [-1, 0, 1, 0, 0, 0, 0, 0, 1, 1]
    elasticity = market.elasticity(own.fare)[0] * (1 - demand[0] / whole[0])
    assert change[0] / 1e-4 == approx(-elasticity, rel=1e-3)
    assert market.fares_at(market.weights(own.highest * 0.999)) == approx(own.highest * 0.999)
    assert calibrated(demand, own.segment, market.segments.demand) == approx(weights)


def test_a_constant_in_every_utility_changes_nothing():
    own, rivals = np.log([2.0, 1.0]), np.log([0.25, 0.75])
    assert relative_weights(own + 5000, rivals + 5000) == approx([2, 1])


@pytest.mark.parametrize(
    ("first", "second", "revenue", "carried", "best", "fares", "then_carried"),
    [
        (L, S, 15000, [100, 50], 10000 * 3**0.5, [173.21, 173.21], [66.67, 33.33]),
        (S, S, 10000, [50, 50], 17127.48, [207.43, 159.22], [50, 42.43]),
        (S, L, 12500, [50, 75], 17127.48, [207.43, 159.22], [50, 42.43]),
        (L, OFF, 10000, [100, 0], 14142.14, [141.42], [100, 0]),
        (S, OFF, 5000, [50, 0], 12247.45, [244.95], [50, 0]),
    ],
)
def test_one_market_earns_its_known_revenue(
    first, second, revenue, carried, best, fares, then_carried
):
    market, fleeting = shuttle(), np.array([first, first, second, second])
    today, plan = score(market, fleeting, TODAY), priced(market, fleeting).plan
    assert (today.revenue / 2, *today.carried[::2]) == approx((revenue, *carried))
    assert plan.revenue / 2 == approx(best, abs=0.02)
    assert plan.fares[::2][: len(fares)] == approx(fares, rel=3e-3)
    assert plan.carried[::2] == approx(then_carried, abs=0.2)
    assert second == OFF or plan.spill == approx(0, abs=0.01)


def test_half_of_those_turned_to_the_larger_aircraft_accept():
    plan = score(shuttle(), np.array([S, S, L, L]), TODAY)
    assert (plan.spill[0], plan.turned.sum() / 2, plan.recaptured[2]) == approx((50, 50, 25))


def test_eight_fleetings_can_be_flown_and_each_earns_its_known_profit():
    market = shuttle()
    assert {tuple(fleeting) for fleeting in fleetings(market)} == set(PROFITS)
    for fleeting, profits in PROFITS.items():
        today = score(market, np.array(fleeting), TODAY)
        assert (today.profit, priced(market, fleeting).plan.profit) == approx(profits, abs=0.04)


@pytest.mark.parametrize("method", METHODS)
def test_planning_together_finds_the_small_aircraft_at_high_fares(method):
    found = optimise(shuttle(), FaresOptions(method=method, rounds=12))
    assert (found.today.profit, found.sequential.profit) == approx(PROFITS[L, L, S, S], abs=0.04)
    best = (L, L, S, S) if method == "sequential" else (S, S, S, S)
    assert found.best.plan.profit == approx(PROFITS[best][1], abs=0.04)
    assert found.bound >= 22254.95


def test_high_fares_make_the_fleet_model_choose_the_small_aircraft():
    solution = fleet_at(shuttle(), 2 * TODAY, 60)
    assert (solution.fleeting.tolist(), -solution.objective) == ([S] * 4, approx(20000))


@pytest.mark.parametrize(("tangents", "bound"), [(20, 22268.72), (400, 22254.98)])
def test_more_tangents_bring_the_bound_down_to_the_optimum(tangents, bound):
    solution = direct(Shares(shuttle(), tangents=tangents), np.array([L, L, S, S]), 60, 0)
    assert (solution.fleeting.tolist(), -solution.bound) == ([S] * 4, approx(bound, abs=0.01))


@pytest.mark.parametrize(("kind", "fare", "revenue"), [(L, 100, 10000), (S, 154.93, 7746.53)])
def test_the_linear_form_gives_its_known_fare(kind, fare, revenue):
    market = shuttle(seats=(50, 500))
    alone = {name: getattr(market.itineraries, name)[:2] for name in market.itineraries.__slots__}
    market = changed(
        market, **alone | {"fare": np.full(2, 75.0), "weight": np.full(2, math.e**0.5)}
    )
    cabins = replace(market.cabins, log=np.array([False]), sensitivity=np.array([0.02]))
    plan = priced(replace(market, cabins=cabins), [kind, kind, OFF, OFF]).plan
    assert plan.fares == approx(fare, rel=2e-3)
    assert plan.revenue / 2 == approx(revenue, abs=0.02)


def test_spill_guides_which_legs_are_kept_and_which_way_fares_move():
    spill, random = np.array([0, 0.1, 0.3, 0.4]), np.random.default_rng(0)
    assert keeping_chances(spill) == approx([0.5, 0.375, 0.125, 0])
    assert np.sign(draw_fares(shuttle(), TODAY, spill, random) - 100).tolist() == [1, 1, -1, -1]
    draws = np.array([draw_kept(np.ones(4, bool), spill, 4, random) for _ in range(1000)])
    assert np.bincount(draws[:, 0]) / 1000 == approx([0.5, 0.375, 0.125], abs=0.05)
    assert (draws[:, 3] == 3).all()


def test_with_no_spill_any_flown_leg_is_kept_and_fares_move_both_ways():
    none, random, flown = np.zeros(4), np.random.default_rng(0), np.arange(4) < 3
    assert {draw_kept(flown, none, 1, random)[0] for _ in range(30)} == {0, 1, 2}
    assert {draw_fares(shuttle(), TODAY, none, random)[0] > 100 for _ in range(30)} == {True, False}


def test_fares_drawn_above_the_sequential_plans_nearly_always_lead_to_the_best_fleet():
    market, random, start = shuttle(), np.random.default_rng(0), np.array([L, L, S, S])
    draws = random.uniform(priced(market, start).plan.fares, 300, (15, 4))
    found = [refleet(market, fares, start, np.zeros(0, int), 60).tolist() for fares in draws]
    assert found.count([S] * 4) >= 13


def test_success_keeps_more_legs_and_each_failure_from_the_third_frees_one():
    size, kept = Neighbourhood(1, 3, 1), []
    for success in [True] * 3 + [False] * 5 + [True, False]:
        size.record(success)
        kept.append(size.kept)
    assert kept == [2, 3, 3, 3, 3, 2, 1, 1, 2, 2]


def test_kept_legs_keep_their_type():
    start = np.array([L, L, S, S])
    assert refleet(shuttle(), 2 * TODAY, start, np.array([0]), 60)[0] == L
    assert refleet(shuttle(), 2 * TODAY, start, np.array([2]), 60).tolist() == [S] * 4


def test_a_seed_fixes_the_walk_and_its_best_never_falls():
    def profits():
        pricer = Pricer(market := random_market(4), math.inf)
        start = pricer.price(np.array([L] * 4), market.itineraries.fare)
        return [best.plan.profit for best in walk(pricer, start, FaresOptions(rounds=6), math.inf)]

    assert profits() == sorted(profits())


@pytest.mark.parametrize("seed", range(4))
def test_no_fleeting_at_any_fares_passes_the_bound(seed):
    market, random = random_market(seed), np.random.default_rng(seed)
    own, found = market.itineraries, optimise(market, FaresOptions(rounds=2, gap=0))
    assert found.today.profit <= found.sequential.profit <= found.best.plan.profit <= found.bound
    pricer = Pricer(market, math.inf)
    for fleeting in fleetings(market):
        best = pricer.price(fleeting, own.fare)
        corner = np.where(random.random(10) < 0.5, own.lowest, own.highest)
        for plan in (best.plan, score(market, fleeting, corner)):
            assert faults(market, plan) == []
            assert plan.profit <= min(best.ceiling, found.bound) + 1e-3
            assert plan.carried[market.touching(fleeting == OFF)] == approx(0, abs=1e-6)
            assert (np.bincount(own.segment, plan.carried) <= market.segments.demand).all()


def test_the_polish_alone_climbs_to_the_best_fares_nearby():
    market = shuttle()
    start = score(market, np.array([S] * 4), np.array([190.0, 190, 175, 175]))
    assert polish(market, start, math.inf).profit == approx(22254.96, abs=0.5)


@pytest.mark.parametrize("method", METHODS)
def test_with_fixed_fares_every_method_gives_the_fleet_models_optimum(method):
    market = changed(shuttle(), lowest=TODAY, highest=TODAY)
    found = optimise(market, FaresOptions(method=method))
    assert (found.best.plan.profit, found.bound) == approx((14000, 14000), rel=2e-4)


def test_more_freedom_never_earns_less():
    def profit(reach, **fleet):
        market = changed(shuttle(**fleet), highest=TODAY * reach)
        market = replace(market, segments=replace(market.segments, demand=np.array([120.0, 120])))
        return optimise(market, FaresOptions(method="direct", gap=0)).best.plan.profit

    mandatory = [False] * 4
    least = profit(1.1, aircraft=(0, 1), optional=mandatory)
    assert profit(1.5, aircraft=(0, 1), optional=mandatory) > least
    assert profit(1.1, aircraft=(1, 1), optional=mandatory) > least
    assert profit(1.1, aircraft=(0, 1)) > least


def test_dropping_a_cancelled_itinerary_gives_its_passengers_a_full_choice():
    market = replace(shuttle(seats=(50, 500)), drop_cancelled=True)
    plan = score(market, np.array([L, L, OFF, OFF]), TODAY)
    assert plan.demand == approx([400 / 3, 400 / 3, 0, 0])


def test_the_audit_refuses_a_plan_that_was_tampered_with():
    market = shuttle()
    plan = score(market, np.array([S, S, L, L]), TODAY)
    for fault, fields in {
        "the profit is": {"revenue": plan.revenue + 1},
        "more passengers than seats": {"turned": 0 * plan.turned},
        "refuses more than ask": {"lost": plan.lost + 60},
        "out of bounds": {"fares": 4 * TODAY},
        "is not flown": {"fleeting": np.array([OFF, OFF, L, L])},
    }.items():
        assert fault in " ".join(faults(market, replace(plan, **fields)))
    narrow = replace(market, cabins=replace(market.cabins, seats=np.array([[49], [100]])))
    assert "f1 has more passengers than seats" in faults(narrow, plan)
