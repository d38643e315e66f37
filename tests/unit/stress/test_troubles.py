"""Drawing bad days, and the table of rates."""

from dataclasses import replace

import pytest

import goaround
from goaround.planning.options import silent
from goaround.planning.study import texts
from goaround.stress.rates import ASSUMED, KINDS, Rate, rates_table, read_rates
from goaround.stress.subjects import of_plans
from goaround.stress.troubles import Target, draw
from tests.unit.stress.airlines import shuttles

OFTEN = {(kind, None): Rate(0.3, 60, 240) for kind in KINDS}
ONE, OTHER = (s.on(1) for s in of_plans({"a": shuttles(), "b": shuttles((1, 2, 2))}, 0, silent))


def outline(troubles):
    return [
        (t.kind, t.station, t.flight, t.minutes, getattr(t.event, "start", 0)) for t in troubles
    ]


def test_two_fleetings_meet_the_same_days_each_with_its_own_aircraft_and_crew():
    for day in range(1, 10):
        ours, theirs = (draw(target, ONE, OFTEN, 0, day) for target in (ONE, OTHER))
        assert outline(ours) == outline(theirs) != []
        for trouble in theirs:
            if trouble.kind == "aircraft":
                assert trouble.event.tail == OTHER.flights[trouble.flight].tail
            if trouble.kind == "crew":
                assert trouble.event.crew in {seat.crew for seat in OTHER.crews[trouble.flight]}


def test_dropping_flights_leaves_what_befalls_the_others():
    kept = tuple(f for f in ONE.scenario.flights if f.number not in ("L0", "L1"))
    fewer = Target(replace(ONE.scenario, flights=kept, rosters=(), bookings=()))
    ours = [t for t in draw(ONE, ONE, OFTEN, 0, 1) if t.flight not in ("L0", "L1")]
    assert [t for t in ours if t.kind != "crew"] == draw(fewer, ONE, OFTEN, 0, 1)


def test_troubles_come_as_often_and_last_as_long_as_the_rates_say():
    rates = {**OFTEN, ("closure", "HUB"): Rate(1, 30, 30), ("capacity", None): Rate(0, 1, 1)}
    troubles = [t for day in range(100) for t in draw(ONE, ONE, rates, 0, day)]
    late = [t.minutes for t in troubles if t.kind == "late"]
    assert len(late) / 1800 == pytest.approx(0.3, abs=0.04)
    assert min(late) >= 60 and max(late) <= 240
    assert [t.minutes for t in troubles if (t.kind, t.station) == ("closure", "HUB")] == [30] * 100
    assert "capacity" not in {t.kind for t in troubles}
    assert draw(ONE, ONE, rates, 0, 1) != draw(ONE, ONE, rates, 1, 1)


def test_a_results_rates_read_back_and_rows_left_out_stay_assumed(tmp_path):
    own = {("late", "HUB"): Rate(0.00002, 5, 10), ("crew", None): Rate(0, 1, 1)}
    (tmp_path / "mine.csv").write_text(texts({"rates": rates_table(own)})["rates"])
    assert read_rates(tmp_path / "mine.csv", ["HUB"]) == {**ASSUMED, **own}


def test_every_fault_in_the_rates_is_listed_with_its_line_and_field(tmp_path):
    rows = "closur,,0.1,1,2\nlate,HUBB,0.1,1,2\nlate,,4,1,2\ncrew,,0.1,9,2\ncrew,,0.1,1,2\n"
    (tmp_path / "rates.csv").write_text("kind,station,chance,shortest,longest\n" + rows)
    with pytest.raises(goaround.InputError) as caught:
        read_rates(tmp_path / "rates.csv", ["HUB"])
    faults = [(problem.line, problem.field) for problem in caught.value.problems]
    assert faults == [(2, "kind"), (3, "station"), (4, "chance"), (5, "longest"), (6, "kind")]
