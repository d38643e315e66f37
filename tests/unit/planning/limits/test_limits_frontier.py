import numpy as np
import pytest

from goaround.planning import Example, LimitsOptions, plan_limits
from goaround.planning.limits.curves import tabulate
from goaround.planning.limits.demand import poisson
from goaround.planning.limits.emsr import emsr
from goaround.planning.limits.exact import Exact
from goaround.planning.limits.examples import hub, one_flight
from goaround.planning.limits.frontier import frontier
from goaround.planning.limits.nesting import allocation_of
from goaround.planning.limits.network import Itinerary


def ladder(fares, means, upsell):
    return Itinerary(np.array(fares, float), list(map(poisson, means)), np.array(upsell, float))


def test_with_no_upsell_it_is_the_exact_method():
    for itinerary in hub("small", 0).with_rate(0).itineraries:
        (levels, slopes), exact = frontier(itinerary, 40), emsr(itinerary, 40, upsell=False)
        assert levels.tolist() == exact[0].tolist()
        assert slopes == pytest.approx(exact[1])


@pytest.mark.parametrize(("buy_up", "is_open", "revenue"), [(0.3, True, 1600), (0.4, False, 1800)])
def test_a_class_closes_when_its_customers_pay_more_by_buying_up(buy_up, is_open, revenue):
    levels, slopes = frontier(ladder([300, 100], [2, 10], [[0, 0], [buy_up, 0]]), 60)
    assert (allocation_of(levels, 60)[1] > 0) == is_open
    assert slopes.sum() == pytest.approx(revenue)


def test_a_class_off_the_frontier_opens_only_with_the_next():
    # Alone, the second class would add 5 people and lose 350. With the third it adds 25 and 2,650.
    upsell = [[0, 0, 0], [0.5, 0, 0], [0, 0, 0]]
    levels, slopes = frontier(ladder([400, 165, 150], [1, 10, 20], upsell), 90)
    assert allocation_of(levels, 90)[1] == 0 < allocation_of(levels, 90)[2]
    assert slopes.sum() == pytest.approx(400 + 1650 + 3000)


def test_no_demand_earns_nothing():
    levels, slopes = frontier(ladder([300, 100], [0, 0], np.zeros((2, 2))), 5)
    assert allocation_of(levels, 5).sum() == 5 and not slopes.any()


def test_spare_seats_do_not_open_a_class_that_is_better_nearly_closed():
    itinerary = ladder([900, 300, 100], [1, 8, 8], [[0, 0, 0], [0.5, 0, 0], [0, 0.9, 0]])
    (curve,) = tabulate(one_flight(itinerary, 50), LimitsOptions(samples=2000))
    end, roomy = Exact(itinerary, 50)(np.array([curve.allocations[-1], curve.allocation(50)]))
    assert curve.allocations[-1].sum() < 50 and curve.allocations[-1][1] > 0
    assert roomy >= end - 1e-6


def test_the_simulation_says_when_the_frontier_earns_more():
    options = LimitsOptions(upsell_rate=0.9, paths=20, reading_days=3, samples=200)
    study = plan_limits(Example(), options)
    simulated = study.result["simulated"]
    assert simulated["efficient frontier"]["mean"] > simulated["this plan"]["mean"]
    assert any("--method frontier gains" in note for note in study.notes)


def test_the_frontier_is_not_its_own_rival():
    study = plan_limits(Example(), LimitsOptions(method="frontier", paths=2, reading_days=1))
    assert "efficient frontier" not in study.result["simulated"]
    assert study.result["gain"]["mean"] > 0
