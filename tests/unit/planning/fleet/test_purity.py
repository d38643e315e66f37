from dataclasses import replace
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from goaround.planning import FleetOptions, NoPlan
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.audit import faults
from goaround.planning.fleet.by_type import round_by_type
from goaround.planning.fleet.evaluation import evaluate
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.proration import Proration
from goaround.planning.fleet.purity.audit import purity_cost, purity_faults, visits
from goaround.planning.fleet.purity.decomposition import by_stations
from goaround.planning.fleet.purity.generation import Generation
from goaround.planning.fleet.purity.groups import ranked_hubs
from goaround.planning.fleet.purity.master import Master
from goaround.planning.fleet.purity.mixing import best_mix
from goaround.planning.fleet.purity.model import add_purity, tied
from goaround.planning.fleet.purity.rules import purity_for, unrestricted
from goaround.planning.fleet.revenue import leg_revenue
from goaround.planning.fleet.search import Search
from goaround.planning.fleet.solve import best_fleeting
from goaround.planning.fleet.trading import trade
from goaround.planning.options import silent
from goaround.solving.linear import LinearModel
from goaround.solving.outcome import Outcome, Stop
from tests.unit.planning.fleet.airlines import PROFIT, fleetings, random_star, star

HUB = np.array([True, False, False, False])
NO_REVENUE = np.zeros((10, 2))


def single(schedule, purity, revenue=0.0, tie=True):
    legs = tied(schedule, purity) if tie else schedule
    assignment = Assignment(LinearModel(), legs, schedule.cost - revenue)
    add_purity(assignment, purity)
    return assignment


@pytest.mark.parametrize(
    ("aircraft", "preset", "feasible", "profit", "types", "pairs"),
    [
        ((1, 1), None, 8, 52, "BBSSSSBBSS", 5),
        ((1, 1), "maximum", 4, 47, "SSSSBBBBSS", 3),
        ((1, 2), None, 24, 54, "BBSSBBBBSS", 4),
        ((1, 2), "maximum", 6, 51, "BBBBBBBBSS", 3),
    ],
)
def test_every_method_finds_the_known_optimum(aircraft, preset, feasible, profit, types, pairs):
    schedule = star(aircraft)
    purity = purity_for(schedule, preset=preset)
    assert sum(not purity_faults(schedule, purity, f) for f in fleetings(schedule)) == feasible
    found = [best_fleeting(single(schedule, purity, tie=tie), 60, 0) for tie in (True, False)]
    for each in [*found, by_stations(schedule, NO_REVENUE, purity, HUB, 60, 0)]:
        assert (each.objective, each.bound) == pytest.approx((-profit, -profit))
        assert "".join("SB"[kind] for kind in each.fleeting) == types
        assert sum(station > 0 for station, _ in visits(schedule, each.fleeting)) == pairs


def test_a_plan_counts_the_aircraft_that_it_parks_and_must_balance():
    schedule = star()
    master = Master(schedule, schedule.cost, unrestricted(schedule), HUB)
    group = next(n for n, each in enumerate(master.groups) if 0 in each.legs)
    known = {"SSSS": (18, 0, 0), "SSBB": (15, 0, 0), "BBSS": (25, 0, 0), "BBBB": (22, 0, 0)}
    known |= {"SBBS": (19, 0, 1), "BSSB": (21, 1, 0)}
    for types, expected in known.items():
        plan = master.plan(group, np.array(["SB".index(name) for name in types]))
        assert (PROFIT[plan.legs, plan.types].sum(), *plan.parked) == expected
    assert master.plan(group, np.array([0, 1, 1, 1])) is None


@pytest.mark.parametrize(("preset", "value"), [(None, 52), ("maximum", 47)])
def test_pricing_closes_the_gap_from_the_bound_at_no_prices(preset, value):
    schedule = star((2, 1))
    purity = purity_for(schedule, preset=preset) or unrestricted(schedule)
    generation = Generation(Master(schedule, schedule.cost, purity, HUB), 60)
    assert generation.bound == pytest.approx(-51 if preset else -54)
    assert generation.converge(0, 60).objective == pytest.approx(-value)
    assert generation.bound == pytest.approx(-value)


def test_the_best_mix_of_prices_rises_with_a_new_plan():
    profit, use, duals = np.array([4, 10, 8]), np.array([0, 2, 1]), np.array([0.0, 5.0])
    values = duals[:, None] * use - profit
    weights, bound = best_mix(values[:, :2], -duals, np.zeros(2, int), 60)
    assert (*weights, bound) == pytest.approx((0.4, 0.6, -7))
    assert best_mix(values, -duals, np.zeros(3, int), 60)[1] == pytest.approx(-8)


def test_hubs_rank_by_their_remaining_neighbours():
    names = "HKABCDEF"
    edges = ["HA", "HB", "HC", "HD", "HK", "KD", "KE", "KF", "AB"]
    origin, destination = np.array([[names.index(end) for end in edge] for edge in edges]).T
    legs = SimpleNamespace(origin=origin, destination=destination)
    ranked = ranked_hubs(SimpleNamespace(stations=list(names), legs=legs))
    assert [names[station] for station in ranked][:3] == ["H", "K", "A"]


@pytest.mark.parametrize("seed", range(6))
def test_limits_and_prices_agree_with_enumeration(seed):
    random = np.random.default_rng(seed)
    schedule = star((2, 2), -random.uniform(1, 9, (10, 2)))
    purity = purity_for(schedule, {seed % 3: 1}, {2: 3.0}, pair_price=random.uniform(0, 4))
    least = min(
        schedule.cost[np.arange(10), each].sum() + purity_cost(schedule, purity, each)
        for each in fleetings(schedule)
        if not purity_faults(schedule, purity, each)
    )
    assert best_fleeting(single(schedule, purity), 60, 0).objective == pytest.approx(least)
    split = by_stations(schedule, NO_REVENUE, purity, HUB, 60, 0)
    assert split.bound - 1e-6 <= least <= split.objective + 1e-6
    assert not faults(schedule, split.fleeting) + purity_faults(schedule, purity, split.fleeting)


def test_a_spoke_gets_the_types_that_its_legs_need_and_a_lower_limit_is_refused():
    cost = -PROFIT
    cost[:2, 0] = cost[2:4, 1] = np.inf
    schedule = star(cost=cost)
    assert purity_for(schedule, preset="maximum").limit.tolist() == [2, 2, 1, 1]
    with pytest.raises(NoPlan, match="A is limited to 1, but its legs need 2 types"):
        purity_for(schedule, {1: 1})


def test_too_few_aircraft_are_proved_too_few():
    schedule = star((1, 0))
    with pytest.raises(NoPlan, match="no fleeting obeys"):
        by_stations(schedule, NO_REVENUE, purity_for(schedule, preset="maximum"), HUB, 60, 0)


def test_an_optional_leg_at_a_pure_station_is_dropped_alone():
    cost = -PROFIT
    cost[2:4] = 5
    schedule = star(cost=cost)
    schedule = replace(schedule, legs=replace(schedule.legs, optional=np.arange(10) // 2 == 1))
    purity = purity_for(schedule, preset="maximum")
    assert best_fleeting(single(schedule, purity), 60, 0).fleeting[:4].tolist() == [1, 1, -1, -1]
    split = by_stations(schedule, NO_REVENUE, purity, HUB, 60, 0)
    assert split.fleeting[:4].tolist() == [1, 1, -1, -1]


@pytest.mark.parametrize("seed", range(2))
def test_split_fares_bound_every_fleeting_and_meet_their_own(seed):
    schedule, demand = random_star(seed, 0)
    every, purity = fleetings(schedule), purity_for(schedule, preset="maximum")
    plans = [evaluate(schedule, demand, None, each, 1.0) for each in every]
    cut = Proration(schedule, demand).cut(np.eye(2)[every[0]])
    excess = [cut[np.arange(10), plan.fleeting].sum() - plan.revenue for plan in plans]
    assert abs(excess[0]) < 1e-3
    assert min(excess) > -1e-3
    best = max(p.profit for p in plans if not purity_faults(schedule, purity, p.fleeting))
    split = by_stations(schedule, demand, purity, HUB, 60, 0)
    assert -split.bound + 1e-3 >= best == pytest.approx(-split.objective)


@pytest.mark.parametrize(("weekly", "by_family"), [(False, False), (False, True), (True, False)])
def test_tighter_purity_never_earns_more_and_the_bounds_nest(weekly, by_family):
    schedule, demand = generate(70, 4, 2, weekly=weekly, seed=3)
    revenue, optima = leg_revenue(schedule, demand), []
    for preset in None, "moderate", "maximum":
        purity = purity_for(schedule, preset=preset, by_family=by_family)
        relaxed = single(schedule, purity, revenue, tie=False).model.solve(60).objective
        optima.append(best_fleeting(single(schedule, purity, revenue), 60, 0).objective)
        split = by_stations(schedule, revenue, purity, None, 60, 0)
        assert relaxed - 1 <= split.bound <= optima[-1] + 0.5 <= split.objective + 1
        assert not faults(schedule, split.fleeting)
        assert not purity_faults(schedule, purity, split.fleeting)
    assert (np.diff(optima) > -1e-3).all()


def test_more_aircraft_or_a_looser_limit_never_earns_less():
    def cost(aircraft, most):
        schedule = star(aircraft)
        purity = purity_for(schedule, dict.fromkeys((1, 2, 3), most))
        return by_stations(schedule, NO_REVENUE, purity, HUB, 60, 0).objective

    costs = np.array([[cost((1, big), most) for most in (1, 2)] for big in (1, 2, 3)])
    assert (np.diff(costs, axis=0) < 1e-6).all() and (np.diff(costs, axis=1) < 1e-6).all()
    assert costs[-1, -1] < costs[0, 0]


@pytest.mark.parametrize("aircraft", [(1, 1), (1, 2), (2, 1)])
def test_with_all_plans_the_master_is_the_single_model(aircraft):
    schedule = star(aircraft)
    master = Master(schedule, schedule.cost, unrestricted(schedule), HUB)
    values = [Generation(master, 60).solve().objective]
    for number, group in enumerate(master.groups):
        for types in product((0, 1), repeat=len(group.legs)):
            if plan := master.plan(number, np.array(types)):
                master.add([plan])
                values.append(master.model.solve(60).objective)
    assert (np.diff(values) < 1e-6).all()
    assert values[-1] == pytest.approx(best_fleeting(single(schedule, None), 60, 0).objective)


def search(schedule, demand, preset, **options):
    purity, hubs = purity_for(schedule, preset=preset), np.zeros(len(schedule.stations), bool)
    return Search(schedule, demand, purity, hubs, FleetOptions(**options), silent)


def test_the_single_model_takes_over_where_decomposition_finds_nothing(monkeypatch):
    monkeypatch.setattr("goaround.planning.fleet.search.prefers_stations", lambda *_: True)
    monkeypatch.setattr(f"{by_stations.__module__}.fix_and_price", lambda *_: None)
    found = search(star((1, 1)), None, "maximum").run(60)
    assert (found.method, found.bound) == ("single", pytest.approx(47))
    with pytest.raises(NoPlan, match="use the single model"):
        search(star((1, 1)), None, "maximum", method="stations").run(60)


def test_loose_purity_has_a_plan_even_if_the_single_model_finds_none(monkeypatch):
    nothing = Outcome(Stop.TIME_LIMIT)
    monkeypatch.setattr("goaround.planning.fleet.solve.dive", lambda *_, **__: nothing)
    monkeypatch.setattr("goaround.planning.fleet.solve._Search.branch", lambda *_: None)
    schedule, demand = generate(70, 4, 2, seed=3)
    loose = search(schedule, demand, "moderate", purity_by="family", gap=0.5)
    loose = replace(loose, purity=purity_for(schedule, preset="moderate", by_family=True))
    fleeting = loose.run(60).fleeting
    assert not faults(schedule, fleeting) + purity_faults(schedule, loose.purity, fleeting)


def test_rounding_by_type_and_trading_keep_a_fleeting_legal(monkeypatch):
    monkeypatch.setattr("goaround.planning.fleet.by_type._FEW", -1)
    schedule, demand = generate(150, 4, 4, seed=1)
    assignment = single(schedule, None, leg_revenue(schedule, demand))
    relaxed = assignment.model.solve(60)
    rounded = round_by_type(assignment, relaxed, 60, 0.01, silent)
    traded = trade(assignment, rounded, relaxed.objective - 1, 60, silent)
    assert relaxed.objective - 1e-3 <= traded.objective <= rounded.objective
    for outcome in rounded, traded:
        assert not faults(schedule, assignment.fleeting(outcome.values))
