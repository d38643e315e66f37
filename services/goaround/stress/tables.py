"""The tables of a stress test. Each has a `plan` column, so one shape serves one plan or two."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

from goaround.briefing.words import happened
from goaround.planning.estimates import estimate
from goaround.planning.study import Columns
from goaround.rules.tally import Tally
from goaround.stress.figures import NO_TROUBLE, by_name, counts
from goaround.stress.subjects import Subject
from goaround.stress.trials import Trial

Days = Mapping[int, Sequence[Trial]]  # by day: a trial for each plan

_COUNTS = [each.name for each in fields(Tally)]
_COST = ("mean_cost", "margin", "share")


def stations_table(subjects: Sequence[Subject], trials: Sequence[Sequence[Trial]]) -> Columns:
    def amounts(trial: Trial) -> Iterator[tuple[str, float]]:
        return ((s.trouble.station if s.trouble else NO_TROUBLE, s.cost) for s in trial.shares)

    rows = []
    for subject, own in zip(subjects, trials, strict=True):
        troubles = Counter(trouble.station for trial in own for trouble in trial.troubles)
        for station, *cost in _ranked(by_name(own, amounts)):
            rows.append((subject.name, station, *cost, troubles[station]))
    return _columns(("plan", "station", *_COST, "troubles"), rows)


def flights_table(subjects: Sequence[Subject], trials: Sequence[Sequence[Trial]]) -> Columns:
    def amounts(trial: Trial) -> Iterator[tuple[str, float]]:
        return ((share.flight or NO_TROUBLE, share.cost) for share in trial.shares)

    rows = []
    for subject, own in zip(subjects, trials, strict=True):
        flights = {f.id: f for target in subject.targets for f in target.scenario.flights}
        daily = by_name(own, amounts)
        for name, *cost in _ranked(daily):
            flight, days = flights.get(name), int((daily[name] > 0).sum())
            ends = (flight.origin, flight.destination) if flight else (None, None)
            rows.append((subject.name, name, *ends, *cost, days))
    return _columns(("plan", "flight", "origin", "destination", *_COST, "days"), rows)


def days_table(subjects: Sequence[Subject], days: Days) -> Columns:
    rows = []
    for day, name, trial in _each(subjects, days):
        figures = (None, None) if trial.failure else (trial.cost, trial.do_little)
        tally = map(dict(counts(trial)).get, _COUNTS)
        trouble = trial.failure or "; ".join(trial.warnings) or None
        status = "failed" if trial.failure else "legal"
        rows.append((day, name, status, len(trial.troubles), *figures, *tally, trouble))
    header = ("day", "plan", "status", "troubles", "cost", "do_little", *_COUNTS, "warnings")
    return _columns(header, rows)


def troubles_table(subjects: Sequence[Subject], days: Days) -> Columns:
    rows = []
    for day, name, trial in _each(subjects, days):
        costs: dict[object, float] = defaultdict(float)
        for share in trial.shares:
            costs[share.trouble] += share.cost
        for t in trial.troubles:
            cost = None if trial.failure else costs[t]
            rows.append(
                (day, name, t.kind, t.station, t.flight, t.minutes, cost, happened(t.event))
            )
    return _columns(("day", "plan", "kind", "station", "flight", "minutes", "cost", "what"), rows)


def _each(subjects: Sequence[Subject], days: Days) -> Iterator[tuple[int, str, Trial]]:
    for day, trials in days.items():
        yield from ((day, s.name, trial) for s, trial in zip(subjects, trials, strict=True))


def _ranked(daily: Mapping[str, Any]) -> Iterator[tuple[str, float, float, float]]:
    means = {name: estimate(costs) for name, costs in daily.items()}
    total = sum(each.mean for each in means.values())
    for name, cost in sorted(means.items(), key=lambda pair: (-pair[1].mean, pair[0])):
        yield name, cost.mean, cost.margin, cost.mean / total


def _columns(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Columns:
    cells = list(rows)
    return {name: [row[at] for row in cells] for at, name in enumerate(header)}
