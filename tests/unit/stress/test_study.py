"""Days through an engine, and the study of them. The engine here only pushes delays back."""

from contextlib import nullcontext
from statistics import mean, stdev

import pytest

import goaround
from goaround.domain.disruptions import FlightDelayed
from goaround.planning.options import silent
from goaround.planning.study import NoPlan
from goaround.runtime.clock import Clock
from goaround.runtime.interrupts import Interrupt
from goaround.runtime.run import Run
from goaround.stress.api import Trials
from goaround.stress.blame import blame
from goaround.stress.findings import study_of
from goaround.stress.rates import KINDS, Rate
from goaround.stress.subjects import of_plans
from goaround.stress.trials import disturbed, run_trials
from goaround.stress.troubles import Trouble
from goaround.transport.errors import Unreachable
from tests.unit.stress.airlines import shuttles

RATES = {(kind, None): Rate(0.08, 60, 240) for kind in KINDS}
SUBJECTS = of_plans({"a": shuttles(), "b": shuttles((1, 2, 2))}, 0, silent)


class NoBus:
    def close(self):
        pass


def do_little(scenario):
    return Run(scenario, goaround.Settings(time_limit=0), NoBus(), Clock(0), Interrupt()).solve()


def study(count, engine=do_little, interrupt=None, subjects=SUBJECTS):
    trials = Trials(subjects, RATES, goaround.StressOptions())
    openers = [lambda: nullcontext(engine)]
    days, stopped = run_trials(trials.day, count, 2, openers, interrupt or Interrupt(), silent)
    return study_of(subjects, days, RATES, {"stopped": stopped, "days_wanted": count})


def column(made, table, name, plan):
    columns = made.tables[table]
    return [v for v, owner in zip(columns[name], columns["plan"], strict=True) if owner == plan]


def at_call(number, act):
    calls = iter(range(1, 1000))

    def engine(scenario):
        if next(calls) == number:
            act()
        return do_little(scenario)

    return engine


def failing(error):
    def act(*_):
        raise error

    return act


@pytest.fixture(scope="module")
def twenty():
    return study(20)


def test_stations_flights_kinds_terms_and_troubles_each_add_up_to_the_cost(twenty):
    for plan in twenty.result["plans"]:
        name = plan["name"]
        sums = [sum(column(twenty, t, "mean_cost", name)) for t in ("stations.csv", "flights.csv")]
        sums += [sum(x["mean"] for x in plan[part].values()) for part in ("kinds", "terms")]
        sums += [sum(column(twenty, t, "cost", name)) / 20 for t in ("troubles.csv", "days.csv")]
        assert sums == pytest.approx([plan["cost"]["mean"]] * 6)
        assert plan["cost"]["mean"] > 0 and 0.5 < plan["traced"] <= 1 + 1e-9


def test_the_comparison_is_of_paired_days(twenty):
    ours, theirs = (column(twenty, "days.csv", "cost", name) for name in "ab")
    changes = [a - b for a, b in zip(ours, theirs, strict=True)]
    expected = {"mean": mean(changes), "margin": 2.093 * stdev(changes) / 20**0.5}
    assert twenty.result["comparison"]["cost"] == pytest.approx(expected, rel=1e-3)
    assert twenty.result["plans"][0]["tail_mean"]["mean"] == pytest.approx(mean(sorted(ours)[-2:]))


def test_a_plan_is_not_told_apart_from_itself():
    made = study(3, subjects=of_plans({"a": shuttles(), "b": shuttles()}, 0, silent))
    assert made.result["comparison"]["cost"] == {"mean": 0, "margin": 0}
    assert "do not tell the two apart" in made.notes[0]


def test_two_troubles_that_do_not_meet_are_each_charged_what_they_cost_alone():
    calm = SUBJECTS[0].on(1).scenario
    troubles = [
        Trouble(
            kind="late",
            station="HUB",
            flight=f,
            minutes=m,
            event=FlightDelayed(flight=f, minutes=m),
        )
        for f, m in (("L4", 90), ("L16", 45))
    ]
    alone = {t.flight: do_little(disturbed(calm, [t])).cost for t in troubles}
    both = do_little(disturbed(calm, troubles))
    shares, traced = blame(both.scenario, both.plan, both.costs, troubles)
    assert {share.flight: share.cost for share in shares} == pytest.approx(alone)
    assert traced == pytest.approx(both.cost)


def test_a_failed_day_is_reported_and_counts_for_neither_plan():
    made = study(3, at_call(4, failing(RuntimeError("broke"))))
    assert (made.result["days"], made.result["failed_days"]) == (2, [2])
    assert column(made, "days.csv", "status", "b") == ["legal", "failed", "legal"]
    assert any("FAILED" in note and "broke" in note for note in made.notes)
    with pytest.raises(NoPlan, match="every day failed"):
        study(2, failing(RuntimeError("broke")))


def test_an_interrupt_keeps_the_days_that_both_plans_have_finished():
    interrupt = Interrupt()
    made = study(9, at_call(6, lambda: setattr(interrupt, "requested", True)), interrupt)
    assert (made.result["days"], made.result["stopped"]) == (2, "interrupted")


def test_a_broker_that_goes_away_ends_the_test_and_keeps_the_days_done():
    made = study(9, at_call(3, failing(Unreachable("gone"))))
    assert (
        made.result["days"] == 1 and "Stopped after 1 of 9 days (Unreachable: gone)." in made.notes
    )
    with pytest.raises(Unreachable):
        study(9, failing(Unreachable("gone")))
