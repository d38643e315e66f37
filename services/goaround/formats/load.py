"""Reading scenarios and plans. Whatever is wrong with the files is raised as one `InputError`."""

from pathlib import Path

from goaround.domain.plan import Plan
from goaround.domain.scenario import Scenario
from goaround.formats import scenario_tables
from goaround.formats.folders import StrPath, file_names
from goaround.formats.plan_tables import read_plan_tables
from goaround.formats.problems import InputError, InputProblem, refusal
from goaround.formats.roadef.instance import is_instance, read_instance
from goaround.formats.roadef.solution import read_solution
from goaround.formats.scenario_reader import read_scenario
from goaround.formats.summary import FILE as SUMMARY_FILE
from goaround.formats.summary import read_summary


def load(path: StrPath, disruptions: StrPath | None = None) -> Scenario:
    """Read a scenario folder, a scenario workbook (.xlsx) or a ROADEF 2009 instance.

    `disruptions` names a file of events to use in place of the folder's `disruptions.jsonl`.
    """
    folder = Path(path)
    names = file_names(folder, "scenario")
    if is_instance(names):
        if disruptions is not None:
            message = "cannot be used with a ROADEF instance; edit its alt_*.csv files instead"
            raise refusal(Path(disruptions), message)
        return read_instance(folder)
    if SUMMARY_FILE in names and scenario_tables.AIRPORTS.file not in names:
        raise refusal(folder, "is a plan; give the folder of its scenario here")
    return read_scenario(folder, None if disruptions is None else Path(disruptions))


def load_plan(scenario: Scenario, path: StrPath) -> Plan:
    """Read a plan folder; for a ROADEF instance, its `sol_` files. Rules are left to the audit."""
    folder = Path(path)
    names = file_names(folder, "plan")
    faults: list[InputProblem] = []
    try:
        read_summary(folder)
    except InputError as error:
        faults += error.problems
    if scenario.roadef is None and scenario_tables.AIRPORTS.file in names:
        raise refusal(folder, "is a scenario; give the folder of a plan here")
    try:
        plan = read_solution(scenario, folder) if scenario.roadef else read_plan_tables(folder)
    except InputError as error:
        faults += error.problems
    if faults:
        raise InputError(faults)
    return plan
