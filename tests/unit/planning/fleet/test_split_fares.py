import numpy as np
import pytest

from goaround.planning import FleetOptions
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.evaluation import evaluate
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.polishing import polish
from goaround.planning.fleet.proration import Proration
from goaround.planning.fleet.purity.decomposition import by_stations
from goaround.planning.fleet.purity.rules import purity_for
from goaround.planning.fleet.search import Search
from goaround.planning.fleet.splitting import Splitting
from goaround.planning.options import silent
from goaround.solving.linear import LinearModel
from tests.unit.planning.fleet.airlines import fleetings, random_star


@pytest.mark.parametrize("seed", range(3))
def test_an_evened_split_is_lower_at_a_blend_and_still_bounds_every_fleeting(seed):
    schedule, demand = random_star(seed, 0.3)
    proration, blend = Proration(schedule, demand), np.full((10, 2), 0.5)
    first = proration.cut(blend)
    evened = proration.filled(proration.evened(proration.split(blend), blend))
    assert (evened * blend).sum() < (first * blend).sum()
    for fleeting in fleetings(schedule):
        revenue = evaluate(schedule, demand, None, fleeting).revenue
        assert evened[np.arange(10), fleeting].sum() >= revenue - 1e-3


def test_finer_pieces_overrate_less():
    schedule, demand = random_star(0, 0.3)
    fleeting = fleetings(schedule)[0]
    rough, fine = (Proration(schedule, demand, n).resized(np.eye(2)[fleeting])[1] for n in (1, 2))
    revenue = evaluate(schedule, demand, None, fleeting).revenue
    assert 0 < fine - revenue < (rough - revenue) / 2


@pytest.mark.parametrize("seed", range(3))
def test_polishing_improves_the_worst_fleeting_under_a_true_bound(seed):
    schedule, demand = random_star(seed, 0)
    plans = [evaluate(schedule, demand, None, each) for each in fleetings(schedule)]
    worst, *_, best = sorted(plans, key=lambda plan: plan.profit)
    assignment = Assignment(LinearModel(), schedule, schedule.cost)
    splitting = Splitting(assignment, Proration(schedule, demand), np.eye(2)[worst.fleeting])
    splitting.tighten(5, 0, 60, silent)
    profit = evaluate(
        schedule, demand, None, polish(splitting, worst.fleeting, 60, 0, silent)
    ).profit
    assert 1.01 * worst.profit < profit <= best.profit + 1e-3 <= splitting.bound + 2e-3


def test_a_hurried_decomposition_is_refined_within_its_purity(monkeypatch):
    monkeypatch.setattr("goaround.planning.fleet.search._STATIONS_TIME", 0)
    monkeypatch.setattr("goaround.planning.fleet.polishing._PATIENCE", 6)
    schedule, demand = generate(70, 4, 2, seed=3)
    purity, hubs = purity_for(schedule, preset="maximum"), np.zeros(len(schedule.stations), bool)
    first = by_stations(schedule, demand, purity, None, 60, 0, patience=0)
    options = FleetOptions(method="stations", gap=0)
    found = Search(schedule, demand, purity, hubs, options, silent).run(60)
    before, after = (evaluate(schedule, demand, purity, f.fleeting).profit for f in (first, found))
    assert before - 1 <= after <= found.bound < -first.bound
