from dataclasses import replace

import numpy as np
import pytest

from goaround.planning.arrays import NONE
from goaround.planning.options import BadOption
from goaround.planning.seats import generator
from goaround.planning.seats.connections import Rules, build_routes
from goaround.planning.seats.network import Timetable
from goaround.planning.seats.paths import path_search
from goaround.planning.seats.pieces import Pieces
from goaround.planning.seats.program import Program

TIMETABLE = Timetable(
    origin=list("ABBCCDB"),
    destination=list("BCCDAED"),
    departure=np.array([480, 600, 570, 720, 1260, 840, 1141]),
    arrival=np.array([540, 660, 630, 780, 1320, 900, 1200]),
)
ROUTES = sorted([*"abcdefg", "ab", "bd", "be", "cd", "df", "abd", "bdf", "cdf"])


def names(route_legs):
    return ["".join("abcdefg"[leg] for leg in legs if leg != NONE) for legs in route_legs]


@pytest.mark.parametrize("shift", [0, 700, 850])
def test_routes_obey_the_gaps_and_never_return_wherever_midnight_falls(shift):
    times = {"departure": TIMETABLE.departure + shift, "arrival": TIMETABLE.arrival + shift}
    assert sorted(names(build_routes(replace(TIMETABLE, **times), Rules()))) == ROUTES


def test_routes_obey_the_limits_on_legs_and_journey():
    assert max(map(len, names(build_routes(TIMETABLE, Rules(max_legs=2))))) == 2
    assert set(ROUTES) - set(names(build_routes(TIMETABLE, Rules(max_journey=300)))) == {
        "be",
        "cdf",
    }


def test_too_many_routes_are_refused(monkeypatch):
    monkeypatch.setattr("goaround.planning.seats.connections.MOST_ROUTES", 6)
    with pytest.raises(BadOption, match="over 6 routes"):
        build_routes(TIMETABLE, Rules())


def test_path_search_passes_over_routes_in_the_master():
    legs = build_routes(TIMETABLE, Rules())
    pieces = Pieces(np.arange(16), 50.0 * (legs != NONE).sum(axis=1), np.ones(15))
    search = path_search(Program(np.ones(7, int), legs, pieces), np.zeros(15, int), 3)
    prices, inside = 50.0 - np.array([30, -10, 5, 40, -20, 25, 15]), np.zeros(15, bool)
    assert names(legs[search(prices, inside)]) == ["cdf", "df", "abd"]
    inside[names(legs).index("cdf")] = True
    assert names(legs[search(prices, inside)]) == ["df", "abd", "bdf"]


def test_generator_follows_the_published_recipe():
    assert 100 * generator.class_markups(4) == pytest.approx([175, 150, 125, 100])
    legs = np.array([[0, 1], [0, NONE], [0, NONE], [0, NONE], [1, NONE]])
    assert generator.route_requests(legs, np.array([120, 90]))[0] == pytest.approx(37.5)
    shares = generator.class_shares(np.array([5, 3, 1]), np.array([1, 2, 6]), 5)
    assert shares[:, 2] == pytest.approx([1 / 3, 5 / 18, 7 / 18])
    assert 37.5 * shares.mean(axis=1) == pytest.approx([12.5, 10.4167, 14.5833], abs=1e-4)


def test_generator_is_seeded_and_cheap_requests_come_early():
    one, same, other = (generator.generate(generator.SIZES["small"], s, Rules()) for s in (1, 1, 2))
    assert np.array_equal(one.demand, same.demand)
    assert not np.array_equal(one.seats, other.seats)
    cheapest = one.curves[one.curve[one.first_product[1:] - 1]]
    assert (cheapest[:, 0] > cheapest[:, -1]).all()
