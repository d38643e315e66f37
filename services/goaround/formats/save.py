"""Writing plans and scenarios. A folder appears whole or not at all."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from goaround.domain.plan import Plan
from goaround.domain.scenario import Scenario
from goaround.formats import plan_tables, scenario_tables
from goaround.formats.folders import StrPath
from goaround.formats.problems import InputError, refusal
from goaround.formats.publish import publish, visible
from goaround.formats.roadef import files as roadef_files
from goaround.formats.roadef import solution
from goaround.formats.scenario_writer import scenario_texts
from goaround.formats.summary import FILE as SUMMARY_FILE
from goaround.formats.summary import read_summary, summary_text

REPORT_FILE = "report.html"

_PLAN_FILES = frozenset((SUMMARY_FILE, REPORT_FILE, *plan_tables.FILES, *solution.FILES))
_SCENARIO_FILES = frozenset((*scenario_tables.FILES, *roadef_files.FILES)) - _PLAN_FILES


def check_destination(path: StrPath) -> None:
    """Raise `InputError` unless a plan may be written here: a new or empty folder, or a plan."""
    folder = Path(path)
    held = visible(folder)
    if scenario_tables.AIRPORTS.file in held or len(held & _SCENARIO_FILES) > 1:
        raise refusal(folder, "holds a scenario, which a plan would overwrite; name a new folder")
    if held and not _holds_plan(folder):
        raise refusal(folder, "is not empty and holds no earlier plan; name a new or empty folder")


def save_plan(
    scenario: Scenario,
    plan: Plan,
    path: StrPath,
    summary: Mapping[str, Any],
    beside: Mapping[str, str] | None = None,
) -> None:
    """Write a plan in place of any earlier one. `summary` is the body of `plan.json`."""
    check_destination(path)
    files = {SUMMARY_FILE: summary_text(summary)} | plan_tables.plan_table_texts(plan)
    if scenario.roadef is not None:
        files |= solution.solution_texts(scenario, plan)
    publish(Path(path), files | dict(beside or {}), _PLAN_FILES)


def save_scenario(scenario: Scenario, path: StrPath) -> None:
    """Write a scenario to a new or empty folder."""
    folder = Path(path)
    check_folder(folder)
    publish(folder, scenario_texts(scenario))


def check_folder(folder: Path) -> None:
    """Raise `InputError` unless a scenario may be written here."""
    if visible(folder):
        raise refusal(folder, "is not empty; name a new or empty folder for the scenario")


def _holds_plan(folder: Path) -> bool:
    try:
        summary = read_summary(folder)
    except InputError:
        return False
    has_flights = (folder / plan_tables.FLIGHTS.file).is_file()
    return has_flights and ("cost" in summary or "format" in summary)
