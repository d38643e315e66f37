"""`goaround stress`."""

import argparse
import sys
from pathlib import Path

from goaround.cli import terminal
from goaround.cli.plan import present
from goaround.cli.plan_arguments import flag, options_of
from goaround.cli.status import Status
from goaround.formats.save import check_folder, save_scenario
from goaround.planning.options import BadOption, Example, Say
from goaround.planning.study import Study
from goaround.runtime.interrupts import Interrupt
from goaround.stress.api import Trials, prepare, stress_test
from goaround.stress.engines import engines
from goaround.stress.trials import disturbed


def stress(arguments: argparse.Namespace) -> Status:
    options, day = options_of(arguments), arguments.day
    source, against, rates = arguments.input, arguments.against, arguments.rates
    out = arguments.out or Path("goaround-stress" if day is None else f"goaround-day-{day}")
    if arguments.example and against:
        arguments.refuse("--example has two plans already; leave out --against")
    if out.resolve() in (path.resolve() for path in (source, against) if path):
        arguments.refuse("--out would replace the plan; name another folder")
    source = source or Example(arguments.example)
    if day is not None:
        check_folder(out)
        try:
            trials = prepare(source, options, _say, against, rates)
        except BadOption as error:
            arguments.refuse(f"{flag(error.name)} {error.advice}")
        return _write_day(trials, day, out)

    def make(say: Say) -> Study:
        return stress_test(source, options, say, against=against, rates=rates)

    return present(arguments, make, out)


def _write_day(trials: Trials, day: int, out: Path) -> Status:
    """The scenarios come first, so that a day which fails can still be looked at."""
    folders = [out, out / "against"][: len(trials.subjects)]
    scenarios = [disturbed(*trials.day(day, plan)) for plan in range(len(folders))]
    for subject, scenario, folder in zip(trials.subjects, scenarios, folders, strict=True):
        save_scenario(scenario, folder / "scenario")
        terminal.say(sys.stdout, f"Day {day} of {subject.name} written to {folder / 'scenario'}.")
    if day:
        opener, *_ = engines(trials.options, trials.settings, Interrupt(), _say)
        with opener() as engine:
            for scenario, folder in zip(scenarios, folders, strict=True):
                (result := engine(scenario)).save(folder / "plan")
                words = f"Its recovery, at a cost of {result.cost:,.2f}, is in {folder / 'plan'}."
                terminal.say(sys.stdout, words)
    return Status.DONE


def _say(step: str) -> None:
    terminal.say(sys.stderr, step)
