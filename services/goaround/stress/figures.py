"""The figures of a stress test, over the days that every plan recovered from."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from math import ceil, nan
from typing import Any

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.estimates import Estimate, estimate, gain
from goaround.stress.rates import KINDS
from goaround.stress.subjects import Subject
from goaround.stress.trials import Trial

Amounts = Callable[[Trial], Iterable[tuple[str, float]]]

PERCENTILES = (50, 75, 90, 95, 99)
NO_TROUBLE = "none"

_TAIL = 0.1  # the worst days, as a share of all
_RESAMPLES = 2000
_TIE = 0.005


def costs_of(trials: Sequence[Trial]) -> Floats:
    return np.array([trial.cost for trial in trials])


def by_name(trials: Sequence[Trial], amounts: Amounts) -> dict[str, Floats]:
    """Each name's amount on each day, which is 0 on a day that does not name it."""
    daily: dict[str, Floats] = defaultdict(lambda: np.zeros(len(trials)))
    for at, trial in enumerate(trials):
        for name, amount in amounts(trial):
            daily[name][at] += amount
    return daily


def by_term(trial: Trial) -> Iterable[tuple[str, float]]:
    return trial.costs.items()


def by_kind(trial: Trial) -> Iterable[tuple[str, float]]:
    yield from dict.fromkeys(KINDS, 0.0).items()
    yield from ((s.trouble.kind if s.trouble else NO_TROUBLE, s.cost) for s in trial.shares)


def counts(trial: Trial) -> Iterable[tuple[str, float]]:
    return asdict(trial.tally).items() if trial.tally else ()


BREAKDOWNS: Mapping[str, Amounts] = {"terms": by_term, "kinds": by_kind, "counts": counts}


def plan_figures(subject: Subject, trials: Sequence[Trial]) -> dict[str, Any]:
    costs, little = costs_of(trials), [trial.do_little for trial in trials]
    scenario, total = subject.on(1).scenario, float(costs.sum())
    return {
        "name": subject.name,
        "flights": len(subject.on(1).flights),
        "aircraft": len(scenario.aircraft),
        "crew": len(scenario.crew or ()),
        "reserves": sum(person.reserve is not None for person in scenario.crew or ()),
        "planned_profit": subject.profit,
        "cost": estimate(costs).as_json(),
        "percentiles": {str(p): float(np.percentile(costs, p)) for p in PERCENTILES},
        "worst": float(costs.max()),
        "tail_mean": _resampled(lambda days: _tail_mean(costs[days]), len(costs)),
        "do_little": estimate(little).as_json(),
        "traced": sum(trial.traced for trial in trials) / total if total else nan,
        **{
            part: {name: estimate(x).as_json() for name, x in by_name(trials, amounts).items()}
            for part, amounts in BREAKDOWNS.items()
        },
    }


def comparison(subjects: Sequence[Subject], trials: Sequence[Sequence[Trial]]) -> dict[str, Any]:
    """The first plan less the second, day by day."""
    ours, theirs = map(costs_of, trials)
    profits = [subject.profit for subject in subjects if subject.profit is not None]
    little = np.array([[trial.do_little for trial in each] for each in trials])
    return {
        "cost": estimate(ours - theirs).as_json(),
        "share": gain(ours, theirs).as_json(),
        "tail_mean": _resampled(
            lambda days: _tail_mean(ours[days]) - _tail_mean(theirs[days]), len(ours)
        ),
        "do_little": estimate(little[0] - little[1]).as_json(),
        "days_cheaper": int((ours < theirs - _TIE).sum()),
        "days_dearer": int((ours > theirs + _TIE).sum()),
        "planned_profit": profits[0] - profits[1] if profits else None,
        **{part: _differences(trials, amounts) for part, amounts in BREAKDOWNS.items()},
    }


def verdict(names: Sequence[str], change: Estimate) -> str:
    if not abs(change.mean) > change.margin:
        return "These days do not tell the two apart: the interval of the difference includes 0."
    return f"{names[change.mean > 0]} is the cheaper to recover, at 95% confidence."


def _differences(trials: Sequence[Sequence[Trial]], amounts: Amounts) -> dict[str, Any]:
    ours, theirs = (by_name(each, amounts) for each in trials)
    return {name: estimate(ours[name] - theirs[name]).as_json() for name in {**ours, **theirs}}


def _tail_mean(costs: Floats) -> float:
    return float(np.sort(costs)[-ceil(_TAIL * len(costs)) :].mean())


def _resampled(figure: Callable[[Any], float], days: int) -> dict[str, float]:
    """A figure, and the middle 95% of what it is on days drawn again from these."""
    rng = np.random.default_rng(0)
    again = [figure(rng.integers(days, size=days)) for _ in range(_RESAMPLES)]
    low, high = np.percentile(again, (2.5, 97.5)).tolist() if days > 1 else (nan, nan)
    return {"mean": figure(np.arange(days)), "low": low, "high": high}
