"""The plots of a stress test."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from goaround.planning.charts import Bars, Chart, Lines, Series
from goaround.planning.study import Columns
from goaround.stress.figures import costs_of
from goaround.stress.trials import Trial

_Means = Mapping[str, Mapping[str, Mapping[str, float]]]  # by plan and name: mean and margin

_MOST_BARS = 10
_UNIT = "Mean cost of a day"


def plots(
    plans: Sequence[Mapping[str, Any]],
    trials: Sequence[Sequence[Trial]],
    tables: Mapping[str, Columns],
) -> list[Chart]:
    costs = {plan["name"]: costs_of(own) for plan, own in zip(plans, trials, strict=True)}
    ranks = 100 * np.arange(1, len(trials[0]) + 1) / len(trials[0])
    spread = [Series(name, ranks, np.sort(each)) for name, each in costs.items()]
    charts: list[Chart] = [Lines("Days, from cheapest to dearest", "% of days", "Cost", spread)]
    if len(costs) == 2:
        (ours, a), (theirs, b) = costs.items()
        change = [Series("difference", ranks, np.sort(a - b))]
        charts.append(Lines(f"On the same day: {ours} less {theirs}", "% of days", "Cost", change))
    effort = {p["name"]: {"recovered": p["cost"], "doing little": p["do_little"]} for p in plans}
    breakdowns = {
        "Against doing little": effort,
        "By kind of trouble": {plan["name"]: plan["kinds"] for plan in plans},
        "By cost term": {plan["name"]: plan["terms"] for plan in plans},
        "The stations that cause most": _means(tables["stations.csv"], "station"),
        "The flights that cause most": _means(tables["flights.csv"], "flight"),
    }
    return charts + [bars for title, of in breakdowns.items() if (bars := _bars(title, of)).names]


def _means(table: Columns, heading: str) -> _Means:
    means: dict[str, dict[str, dict[str, float]]] = {}
    columns = (table[name] for name in ("plan", heading, "mean_cost", "margin"))
    for plan, name, mean, margin in zip(*columns, strict=True):
        means.setdefault(plan, {})[name] = {"mean": mean, "margin": margin}
    return means


def _bars(title: str, means: _Means) -> Bars:
    totals: Counter[str] = Counter()
    for own in means.values():
        totals.update({name: round(figure["mean"]) for name, figure in own.items()})
    names = [name for name, total in totals.most_common(_MOST_BARS) if total]

    def part(which: str) -> dict[str, Any]:
        return {
            plan: np.nan_to_num([own[name][which] if name in own else 0 for name in names])
            for plan, own in means.items()
        }

    return Bars(title, _UNIT, names, part("mean"), part("margin"))
