"""The tables and plots of a two-stage plan."""

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.charts import Bars, Chart, Histogram, Lines, Series
from goaround.planning.estimates import Estimate
from goaround.planning.families.choice import Choice
from goaround.planning.families.dispatch import seats_of
from goaround.planning.families.problem import Problem
from goaround.planning.families.stages import families_of
from goaround.planning.families.valuation import Valuation, profits
from goaround.planning.study import Columns

GAINS = {
    "swapping": ("Value of swapping", "swap", "fix"),
    "two_stages": ("Value of two stages", "two_stage", "swap"),
    "foresight": ("Value of foresight", "foresight", "two_stage"),
}


def tables_of(problem: Problem, choice: Choice, valued: Valuation) -> dict[str, Columns]:
    schedule, scenarios, single = problem.schedule, problem.scenarios, choice.single.fleeting
    legs, names, count = np.array(schedule.legs.ids), np.array(scenarios.ids), len(scenarios)
    # A cancelled leg's -1 finds the empty name.
    types, families = (
        np.array([*of, ""]) for of in (schedule.types.ids, schedule.types.family_ids)
    )
    fleetings = _fleetings(valued)
    carried = np.array([flown.passengers for flown in valued.planned])
    share = np.tensordot(scenarios.weight, fleetings[..., None] == np.arange(len(types) - 1), 1)
    leg, kind = np.nonzero(share)
    revenue, profit = carried @ problem.demand.fare, profits(valued.planned)
    tables: dict[str, Columns] = {
        "families.csv": {
            "leg": legs,
            "family": families[families_of(schedule, valued.fleeting)],
            "single_stage_family": families[families_of(schedule, single)],
            "single_stage_type": types[single],
        },
        "fleeting.csv": {"leg": legs, "type": types[valued.fleeting]},
        "type_shares.csv": {"leg": legs[leg], "type": types[kind], "share": share[leg, kind]},
        "scenario_profits.csv": {
            "scenario": names,
            "weight": scenarios.weight,
            "profit": profit,
            "revenue": revenue,
            "cost": revenue - profit,
            "passengers": carried.sum(axis=1),
            "spill": (scenarios.demand - carried).sum(axis=1),
            "legs_swapped": (fleetings != valued.fleeting).sum(axis=1),
        },
        "scenario_types.csv": {
            "scenario": names.repeat(len(legs)),
            "leg": np.tile(legs, count),
            "type": types[fleetings.ravel()],
            "seats": seats_of(schedule, fleetings.ravel()),
            "passengers": np.concatenate([problem.by_leg(each) for each in carried]),
        },
        "scenario_passengers.csv": {
            "scenario": names.repeat(carried.shape[1]),
            "itinerary": np.tile(problem.demand.ids, count),
            "demand": scenarios.demand.ravel(),
            "passengers": carried.ravel(),
            "spill": (scenarios.demand - carried).ravel(),
        },
    }
    if valued.policies:
        earned = {name: profits(flown) for name, flown in valued.policies.items()}
        tables["comparison.csv"] = {"scenario": valued.judged_on.ids, **earned}
    return tables


def charts_of(
    problem: Problem, choice: Choice, valued: Valuation, gains: dict[str, Estimate]
) -> list[Chart]:
    types, fleetings = problem.schedule.types, _fleetings(valued)
    charts: list[Chart] = []
    if gains:
        means, margins = np.nan_to_num([(gain.mean, gain.margin) for gain in gains.values()]).T
        labels = [GAINS[name][0] for name in gains]
        charts.append(Bars("What each step adds", "Profit", labels, {"": means}, {"": margins}))
    varies = (fleetings != fleetings[0]).any(axis=0)
    family = families_of(problem.schedule, valued.fleeting)
    own = family[:, None] == np.arange(len(types.family_ids))
    kinds = {"Always one type": own[~varies].sum(axis=0), "Type varies": own[varies].sum(axis=0)}
    charts.append(Bars("Legs by family", "Legs", types.family_ids, kinds, stacked=True))
    earned = {"Scenarios": profits(valued.planned)}
    charts.append(Histogram("Profit in the planned scenarios", "Profit", "Scenarios", earned))
    if len(choice.search.history) > 2:
        seconds, profit, bound = np.array(choice.search.history).T
        lines = [Series("Bound", seconds, bound), Series("Best plan", seconds, profit)]
        charts.append(Lines("The search, in relaxed types", "Seconds", "Expected profit", lines))
    return charts + choice.charts


def _fleetings(valued: Valuation) -> Ints:
    return np.array([flown.fleeting for flown in valued.planned])
