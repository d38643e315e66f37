"""A stress test's recoveries as a study."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan
from typing import Any

from goaround.planning.estimates import Estimate
from goaround.planning.study import Columns, NoPlan, Study
from goaround.stress.figures import comparison, plan_figures, verdict
from goaround.stress.plots import plots
from goaround.stress.rates import ASSUMED, Rates, rates_table
from goaround.stress.subjects import Subject
from goaround.stress.tables import Days, days_table, flights_table, stations_table, troubles_table

_Figures = Mapping[str, Any]

_FEW_DAYS = 50
_NAMED = 3


def study_of(subjects: Sequence[Subject], days: Days, rates: Rates, run: _Figures) -> Study:
    """`run` is how the days were solved. A day on which either plan failed counts for neither."""
    failed = {day: why for day, both in days.items() for t in both if (why := t.failure)}
    counted = [both for day, both in days.items() if day not in failed]
    if not counted:
        day, why = next(iter(failed.items()))
        raise NoPlan(f"every day failed; on day {day}: {why}")
    trials = list(zip(*counted, strict=True))
    plans = [plan_figures(subject, own) for subject, own in zip(subjects, trials, strict=True)]
    result = {
        "kind": "stress",
        **run,
        "days": len(counted),
        "failed_days": list(failed),
        "plans": plans,
        "comparison": comparison(subjects, trials) if len(subjects) == 2 else None,
    }
    tables = {
        "stations.csv": stations_table(subjects, trials),
        "flights.csv": flights_table(subjects, trials),
        "days.csv": days_table(subjects, days),
        "troubles.csv": troubles_table(subjects, days),
        "rates.csv": rates_table(rates),
    }
    names = " against ".join(subject.name for subject in subjects)
    return Study(
        title=f"Recovery cost of {names}, over {len(counted):,} bad day{'s' * (len(counted) > 1)}",
        result=result,
        tables=tables,
        headline=list(_headline(result, tables)),
        notes=[*_about_days(result, days, failed), *_assumptions(subjects, rates)],
        charts=plots(plans, trials, tables),
    )


def _headline(result: _Figures, tables: Mapping[str, Columns]) -> Iterator[tuple[str, str]]:
    change = result["comparison"]
    for plan in result["plans"]:
        ranks = plan["percentiles"]
        figures = {
            "Mean cost of a day": Estimate(**plan["cost"]).words(),
            "Doing little": Estimate(**plan["do_little"]).words(),
            "Median, 90th percentile": f"{ranks['50']:,.0f}, {ranks['90']:,.0f}",
            "Worst tenth of days": _interval(plan["tail_mean"], ",.0f"),
            "Costliest stations": _leaders(tables["stations.csv"], "station", plan["name"]),
            "Costliest flights": _leaders(tables["flights.csv"], "flight", plan["name"]),
        }
        for label, figure in figures.items():
            yield (f"{plan['name']}: {label.lower()}" if change else label), figure
    if change:
        share = Estimate(**change["share"])
        relative = "" if isnan(share.mean) else f" ({share.words('+.1%')})"
        yield "First less second: mean cost", Estimate(**change["cost"]).words("+,.0f") + relative
        yield "First less second: worst tenth", _interval(change["tail_mean"], "+,.0f")
        if change["planned_profit"] is not None:
            yield "First less second: planned profit a day", f"{change['planned_profit']:+,.0f}"
        tally = f"{change['days_cheaper']:,}, {change['days_dearer']:,}"
        yield "Days when the first is cheaper, dearer", tally


def _interval(figure: Mapping[str, float], form: str) -> str:
    mean, low, high = (format(figure[part], form) for part in ("mean", "low", "high"))
    return mean if isnan(figure["low"]) else f"{mean} ({low} to {high})"


def _leaders(table: Columns, heading: str, plan: str) -> str:
    rows = zip(table["plan"], table[heading], table["share"], strict=True)
    named = [f"{name} {share:.0%}" for owner, name, share in rows if owner == plan]
    return ", ".join(named[:_NAMED]) or "none"


def _about_days(result: _Figures, days: Days, failed: Mapping[int, str]) -> Iterator[str]:
    if change := result["comparison"]:
        yield verdict([plan["name"] for plan in result["plans"]], Estimate(**change["cost"]))
    if result["stopped"]:
        wanted = result["days_wanted"]
        yield f"Stopped after {len(days):,} of {wanted:,} days ({result['stopped']})."
    if failed:
        day, why = next(iter(failed.items()))
        yield (
            f"Days that FAILED, and are in no figure: {len(failed):,}. They may well be the worst. "
            f"days.csv has each; day {day}: {why}"
        )
    if warned := sum(any(trial.warnings for trial in both) for both in days.values()):
        yield f"Days on which the engine gave a warning: {warned:,}. See days.csv."
    if result["days"] < _FEW_DAYS:
        yield "A few days carry much of the cost, so intervals from so few are too narrow."


def _assumptions(subjects: Sequence[Subject], rates: Rates) -> Iterator[str]:
    for subject in subjects:
        yield from subject.notes
    if assumed := [key[0] for key, rate in ASSUMED.items() if rates[key] is rate]:
        yield f"These rates are assumptions, not measurements: {', '.join(assumed)}. See rates.csv."
    if subjects[0].profit is not None:
        yield "Tails, crews and reserves are synthetic, and bookings are the plan's own traffic."
    yield "Each day's troubles are all known as it begins. Intervals are 95%, over the days."
