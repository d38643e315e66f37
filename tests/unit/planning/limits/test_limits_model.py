from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from goaround.planning.limits import baselines, master, simulation
from goaround.planning.limits.curves import settled
from goaround.planning.limits.demand import poisson, thinned
from goaround.planning.limits.emsr import emsr
from goaround.planning.limits.exact import Exact
from goaround.planning.limits.examples import geometric_case, one_flight, published_case
from goaround.planning.limits.heuristic import by_differences, by_flags, hand_down
from goaround.planning.limits.loop import Smoother
from goaround.planning.limits.nesting import allocation_of, booking_limits, protection_levels
from goaround.planning.limits.network import Itinerary, Network, padded
from goaround.planning.limits.optimise import optimise
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.limits.sampling import Sampled, draw, sell
from goaround.planning.limits.search import two_way, usual_starts


def case(fares, demand, *upsells):
    """A whole number is a fixed demand. Upsells run row by row, below the diagonal."""
    upsell = np.zeros((len(fares), len(fares)))
    upsell[np.tril_indices(len(fares), -1)] = upsells or 0
    chances = [np.eye(d + 1)[d] if isinstance(d, int) else np.array(d) for d in demand]
    return Itinerary(np.array(fares, float), chances, upsell)


def plain(one):
    return replace(one, upsell=0 * one.upsell)


def worth(one, allocation):
    return Exact(one, sum(allocation))(np.array([allocation]))[0]


def by_emsr(one, seats, upsell):
    return allocation_of(emsr(one, seats, upsell=upsell)[0], seats)


def customers(one, samples):
    return draw(one, samples, np.random.default_rng(0), stratified=False)


def random_case(seed):
    random, classes = np.random.default_rng(seed), 1 + seed % 4
    upsell = [p for c in range(classes) for p in random.dirichlet(np.ones(c + 1))[:c]]
    fares = np.sort(random.uniform(50, 500, classes))[::-1]
    return case(fares, random.dirichlet(np.ones(4), classes), *upsell)


TWO = case([300, 100], [(0.5, 0.3, 0.2), (0.1, 0.2, 0.3, 0.4)], 0.4)
THREE = case([400, 250, 100], [TWO.demand[0], (0.3, 0.4, 0.3), TWO.demand[1]], 0.3, 0.1, 0.2)
THROUGH = case([600, 320], [(0.6, 0.3, 0.1), (0.2, 0.4, 0.4)], 0.25)
NETWORK = Network(
    flight_ids="AB",
    seats=np.array([5, 4]),
    itinerary_ids="abc",
    flights=padded([[0], [1], [0, 1]]),
    itineraries=[THREE, TWO, THROUGH],
    class_ids="YMQYMYM",
    arrival=np.full(7, 0.5),
)


def test_upsells_are_seated_before_first_choices():
    one, plan = case([300, 200, 100], [1, 1, 5], 0.5, 0.25, 0.25), np.array([2, 2, 2])
    assert [*protection_levels(plan), *booking_limits(plan)] == [2, 4, 6, 6, 4, 2]
    drawn = customers(one, 1)
    drawn.whims[:] = 0.9
    assert sell(drawn, one.upsell, plan).revenue(one.fares) == [700]
    drawn.whims[0, drawn.first[2] + 2 : drawn.first[2] + 5] = 0.1, 0.3, 0.3
    assert sell(drawn, one.upsell, plan).revenue(one.fares) == [1200]
    assert worth(one, plan) == approx(1038.28125)


def test_upsell_closes_the_cheaper_of_two_classes():
    plans = np.array([(0, 3), (1, 2), (2, 1), (3, 0)])
    assert Exact(plain(TWO), 3)(plans) == approx([308, 328, 300, 210])
    assert Exact(TWO, 3)(plans) == approx([308, 352, 399.84, 434.832])
    assert emsr(TWO, 3, upsell=False)[1] == approx([150, 96, 82])
    assert [*by_emsr(TWO, 3, False), *by_emsr(TWO, 3, True)] == [1, 2, 3, 0]


def test_three_classes_have_their_known_optimum():
    exact = Exact(THREE, 5)
    best, plans = exact.optimum()
    assert best == approx([0, 281.55716, 484.35624, 620.19808, 686.28832, 708.68])
    assert plans[1:].tolist() == [[1, 0, 0], [1, 1, 0], [1, 2, 0], [1, 3, 0], [1, 3, 1]]
    assert [by_emsr(THREE, y, True).tolist() for y in range(6)] == plans.tolist()
    assert [hand_down(by_differences(exact), x)[1] for x in plans] == approx(best)
    blind = np.array([by_emsr(THREE, y, False) for y in range(1, 6)])
    assert exact(blind) == approx([248.104, 466.0968, 544.964, 616.72, 676.4])
    assert Exact(plain(THREE), 5).optimum()[0] == approx([0, 235, 414, 513.2, 604, 676.4])


def test_the_flag_rule_can_get_a_margins_sign_wrong():
    one, plan = case([1000, 800], [0, 4], 0.5), np.array([5, 0])
    assert by_differences(Exact(one, 6))(plan)[1][1] == approx(300)
    assert by_flags(one, customers(one, 40_000))(plan)[1][1] == approx(-137.5, abs=5)


def test_rising_slopes_are_pooled():
    slopes = np.diff(Exact(case([300, 200], [0, 3], 0.5), 3).optimum()[0])
    assert slopes == approx([262.5, 162.5, 175])
    assert master.concave(slopes) == approx([262.5, 168.75, 168.75])
    assert master.concave(np.array([10.0, 6, 8, 7, 2, 4])) == approx([10, 7, 7, 7, 3, 3])
    for noisy in np.random.default_rng(0).random((20, 12)):
        pooled = master.concave(noisy)
        assert (np.diff(pooled) <= 1e-12).all() and pooled.sum() == approx(noisy.sum())
        assert master.concave(pooled) == approx(pooled)


@pytest.mark.parametrize(
    ("classes", "seats", "revenues"),
    [
        (2, 10, [9690.70, 9450.20, 9141.27]),
        (2, 20, [15208.47, 15206.96, 15191.64]),
        (3, 10, [8108.92, 7759.60, 6943.80]),
        (3, 20, [10959.25, 10913.17, 10751.28]),
    ],
)
def test_the_search_beats_the_heuristic_on_the_published_cases(classes, seats, revenues):
    one = published_case(classes)
    exact, starts = Exact(one, seats), usual_starts(one, seats)
    plans = [two_way(exact, starts), hand_down(by_differences(exact), starts[0])[0], starts[1]]
    assert exact(np.array(plans)) == approx(revenues, abs=0.006)
    assert exact.optimum()[0][-1] == approx(revenues[0], abs=0.006)
    flight = one_flight(one, seats)
    sampled = optimise(flight, settled(flight, LimitsOptions()))
    assert exact(np.array(sampled.allocations))[0] > 0.999 * revenues[0]


@pytest.mark.parametrize(("classes", "load"), [(2, 2.418), (3, 2.518), (5, 2.636), (10, 2.760)])
def test_generated_cases_have_the_published_demand(classes, load):
    cases = [geometric_case(classes, a, g, 50) for a, g in product((100, 200, 300), (2, 2.5))]
    loads = [one.means.sum() / seats for one in cases for seats in range(5, 51, 5)]
    assert np.mean(loads) == approx(load, abs=6e-4)


@pytest.mark.parametrize(
    ("method", "revenue"),
    [
        ("search", 1543.06208),
        ("optimum", 1543.06208),
        ("heuristic", 1543.06208),
        ("emsr-no-upsell", 1387.364),
    ],
)
def test_a_network_shares_its_seats(method, revenue):
    plan = optimise(NETWORK, LimitsOptions(method=method, exact=True))
    assert plan.seats.tolist() == [3, 2, 2]
    assert sum(map(worth, NETWORK.itineraries, plan.allocations)) == approx(revenue)


@pytest.mark.parametrize("seed", range(16))
def test_methods_rank_as_they_must(seed):
    one, seats = random_case(seed), 5
    exact, starts = Exact(one, seats), usual_starts(one, seats)
    best, blind = exact.optimum()[0], Exact(plain(one), seats).optimum()[0]
    assert best[0] == 0 and (np.diff(best) >= -1e-9).all() and (best >= blind - 1e-9).all()
    assert (best <= one.fares[0] * np.arange(seats + 1) + 1e-9).all()
    assert emsr(one, seats, upsell=False)[1] == approx(master.concave(np.diff(blind)))
    assert worth(plain(one), starts[1]) == approx(blind[-1])
    handed = hand_down(by_differences(exact), starts[0])[0]
    aware, unaware, down, found = exact(np.array([*starts[:2], handed, two_way(exact, starts)]))
    assert aware <= down + 1e-8 and max(aware, unaware) <= found + 1e-8
    assert max(down, found) <= best[-1] + 1e-8


@pytest.mark.parametrize("seed", range(16))
def test_samples_agree_with_the_exact_value_and_lose_no_customer(seed):
    one = random_case(seed)
    plans = np.random.default_rng(seed).multinomial(4, np.ones(one.classes) / one.classes, 6)
    drawn = customers(one, 4000)
    for plan, mean in zip(plans, Sampled(one, drawn)(plans), strict=True):
        assert (allocation_of(protection_levels(plan), 4) == plan).all()
        sales = sell(drawn, one.upsell, plan)
        revenue, seated = sales.revenue(one.fares), (sales.sold + sales.upsold).sum(axis=1)
        assert mean == approx(revenue.mean())
        assert abs(mean - worth(one, plan)) <= 4 * revenue.std() / 4000**0.5
        lost = (sales.left + sales.waiting - sales.upsold).sum(axis=1)
        assert seated.max() <= 4 and (seated + lost == drawn.demand.sum(axis=1)).all()


def test_dear_first_earns_most_and_cheap_first_least():
    one, plan, random = plain(THREE), np.array([1, 1, 1]), np.random.default_rng(0)
    flight, drawn = one_flight(one, 3), customers(one, 60)

    def earned(order):
        requests = np.column_stack([order, np.full(len(order), -1)])
        sold = simulation.take(flight, requests, booking_limits(plan).copy(), np.array([3]))
        return one.fares[sold].sum()

    nested, apart = (
        sell(drawn, one.upsell, plan, nested=n).revenue(one.fares) for n in (True, False)
    )
    for demand, cheap_first, unnested in zip(drawn.demand, nested, apart, strict=True):
        order = np.repeat(np.arange(3), demand)
        assert earned(order) >= earned(random.permutation(order)) >= earned(order[::-1])
        assert earned(order[::-1]) == cheap_first >= unnested


def best_policy(fares, means, seats, steps=2000):
    """The revenue of deciding on each request, when all classes ask in a random order."""
    fares, chances, value = np.array(fares)[:, None], np.array(means) / steps, np.zeros(seats + 1)
    for _ in range(steps):
        value[1:] += chances @ np.maximum(fares - np.diff(value), 0)
    return value[-1]


def test_without_upsell_nesting_lies_between_the_programs_and_nears_the_bound():
    shares = []
    for scale in (1, 4, 16):
        one = case([400, 250, 100], [poisson(scale * mean) for mean in (1.5, 2.5, 4.5)])
        flight = one_flight(one, 6 * scale)
        floored, bound = baselines.deterministic(flight)
        apart = [
            sum(
                worth(case([r], [d]), [n]) for r, d, n in zip(one.fares, one.demand, x, strict=True)
            )
            for x in (baselines.stochastic(flight), floored)
        ]
        nested = emsr(one, 6 * scale, upsell=False)[1].sum()
        policy = best_policy(one.fares, [scale * mean for mean in (1.5, 2.5, 4.5)], 6 * scale)
        assert bound >= policy >= nested >= apart[0] >= apart[1]
        shares.append(nested / policy)
    assert shares == sorted(shares) and shares[-1] > 0.95


def test_nesting_adds_nothing_to_fixed_demand():
    one = case([400, 250, 100], [1, 2, 5])
    assert Exact(one, 5).optimum()[0][-1] == approx(baselines.deterministic(one_flight(one, 5))[1])


def test_bid_prices_close_the_fares_that_they_exceed():
    flight = one_flight(case([400, 250, 100], [1, 3, 5]), 9)
    limits = baselines.bid_price_limits(flight, np.array([[2], [20]]), np.random.default_rng(0))
    assert (limits > 0).tolist() == [[True, True, False], [True, True, True]]


def test_demand_to_come_stays_poisson():
    assert thinned(poisson(8), 0.25)[:10] == approx(poisson(2)[:10])


def test_the_smoother_takes_its_first_sight_and_then_averages_noise():
    smoother = Smoother()
    value = smoother.blend(0, 90)
    assert value == 90
    for seen in [110, 90] * 30:
        value = smoother.blend(value, seen)
    assert value == approx(100, abs=3)
