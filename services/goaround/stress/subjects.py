"""What is put to the test: a fleet plan or a scenario, as the undisturbed days that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from goaround.domain.scenario import Scenario
from goaround.domain.time import DAY
from goaround.formats.folders import file_names
from goaround.formats.load import load
from goaround.formats.problems import refusal
from goaround.formats.scenario_tables import AIRCRAFT
from goaround.planning.options import BadOption, Say
from goaround.planning.study import RESULT_FILE
from goaround.problem.compile import compile_problem
from goaround.problem.plans import to_plan
from goaround.rules.audit import audit
from goaround.runtime.first_plan import first_solution
from goaround.stress.fleet_plans import read_plan
from goaround.stress.scenarios import FleetPlan, days_of
from goaround.stress.tails import day_start
from goaround.stress.troubles import Target

_SHARED = 0.5  # of the flights; with fewer ids in common, the reader is told


@dataclass(frozen=True, slots=True, kw_only=True)
class Subject:
    name: str
    targets: Sequence[Target]  # bad days fall on these in turn
    profit: float | None = None  # as planned, for a day; only a fleet plan has one
    notes: Sequence[str] = ()

    def on(self, day: int) -> Target:
        return self.targets[max(day - 1, 0) % len(self.targets)]


def read_subjects(paths: Sequence[Path], seed: int, say: Say) -> list[Subject]:
    say("reading")
    names = [path.resolve().name for path in paths]
    if len(set(names)) < len(names):
        names = [f"{name} ({place})" for place, name in enumerate(names, 1)]
    planned = [_is_plan(path) for path in paths]
    if all(planned):
        plans = {name: read_plan(path) for name, path in zip(names, paths, strict=True)}
        return of_plans(plans, seed, say)
    if any(planned):
        message = "is a fleet plan, and the other a scenario; compare two of one kind"
        raise refusal(paths[planned.index(True)], f"{message}, or write it out with --day 0")
    subjects = [_of_scenario(name, path) for name, path in zip(names, paths, strict=True)]
    (first, last), (begins, ends) = subjects[0].on(1).hours, subjects[-1].on(1).hours
    if ends < first or last < begins:
        raise refusal(paths[-1], f"flies on another date than {paths[0]}; give both the same")
    return _with_overlap_noted(subjects)


def of_plans(plans: dict[str, FleetPlan], seed: int, say: Say) -> list[Subject]:
    say("giving the flights tails, crews and bookings")
    start = day_start(next(iter(plans.values())).schedule)
    count = max(plan.schedule.period for plan in plans.values()) // DAY
    made = [days_of(plan, start, count, seed) for plan in plans.values()]
    shared = set.intersection(*({day.now for day in days} for days, _ in made))
    if not shared:
        raise BadOption("against", "must fly on some day of the week on which the first plan does")
    subjects = []
    for (name, plan), (days, split) in zip(plans.items(), made, strict=True):
        notes = [f"{name} was planned on synthetic input."] if plan.synthetic else []
        if not plan.traffic.any():
            notes.append(f"{name} has no demand, so no passenger is in its costs.")
        if split:
            notes.append(
                f"In {name}, {len(split):,} through flights change aircraft, as keeping them "
                f"together would take more aircraft; the first is {min(split)}."
            )
        profit = plan.profit * DAY / plan.schedule.period
        targets = [Target(day) for day in days if day.now in shared]
        subjects.append(Subject(name=name, targets=targets, profit=profit, notes=notes))
    return _with_overlap_noted(subjects)


def _is_plan(path: Path) -> bool:
    return RESULT_FILE in file_names(path, "fleet plan or scenario")


def _of_scenario(name: str, path: Path) -> Subject:
    held = {Path(file).stem.casefold() for file in file_names(path, "scenario")}
    if "types" in held and Path(AIRCRAFT.file).stem not in held:
        advice = "run `goaround plan fleet` on it, and give the result's folder here"
        raise refusal(path, f"holds a schedule with no fleeting; {advice}")
    given = load(path)
    if given.roadef is not None:
        raise refusal(path, "is a ROADEF instance; give a fleet plan or a scenario folder")
    target, notes = Target(replace(given, disruptions=())), []
    if not target.flights:
        raise refusal(path, "has no flight between `now` and `until`; widen them in settings.toml")
    if given.disruptions:
        notes.append(f"The disruptions of {name} itself are left out.")
    if cost := _cost_left_alone(target.scenario):
        notes.append(
            f"Even undisturbed, {name} costs {cost:,.0f} if little is done. What recovery leaves "
            "of that is in each day's cost, and is shared among its troubles."
        )
    return Subject(name=name, targets=[target], notes=notes)


def _cost_left_alone(scenario: Scenario) -> float:
    problem = compile_problem(scenario)
    return audit(scenario, to_plan(scenario, problem, first_solution(scenario, problem))).cost


def _with_overlap_noted(subjects: list[Subject]) -> list[Subject]:
    ours, theirs = subjects[0].on(1).flights, subjects[-1].on(1).flights
    shared = len(ours.keys() & theirs.keys())
    if shared >= _SHARED * len(ours):
        return subjects
    note = (
        f"Only {shared:,} of {len(ours):,} flights have one id in both, so few meet the same "
        "troubles. The comparison is fair, but needs more days."
    )
    return [subjects[0], replace(subjects[1], notes=[*subjects[1].notes, note])]
