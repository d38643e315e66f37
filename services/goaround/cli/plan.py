"""`goaround plan`."""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

from goaround import planning
from goaround.cli import terminal
from goaround.cli.plan_arguments import flag, options_of
from goaround.cli.status import Status
from goaround.planning.options import BadOption, Example, Say
from goaround.planning.study import NoPlan, Study, check_destination, check_input_destination


def plan(arguments: argparse.Namespace) -> Status:
    options, kept = options_of(arguments), arguments.save_input
    out = arguments.out or Path(f"goaround-{arguments.model_name}")
    if kept is not None:
        if arguments.example is None:
            arguments.refuse("--save-input writes an example's tables; add --example")
        if kept.resolve().is_relative_to(out.resolve()) or kept.resolve() in out.resolve().parents:
            arguments.refuse("--save-input and --out must be separate folders")
        check_input_destination(kept)
    source = arguments.input or Example(arguments.example)
    solve = getattr(planning, f"plan_{arguments.model_name}")

    def make(say: Say) -> Study:
        study: Study = solve(source, options, say)
        if kept is not None:
            study.save_input(kept)
        return study

    return present(arguments, make, out)


def present(arguments: argparse.Namespace, make: Callable[[Say], Study], out: Path) -> Status:
    """Make a study with its progress shown, write it, and print its headline."""
    check_destination(out)  # before a long solve
    began = time.monotonic()

    def say(step: str) -> None:
        terminal.say(sys.stderr, f"{time.monotonic() - began:6.1f} s  {step}")

    try:
        study = make(say)
    except BadOption as error:  # one that does not suit this input
        terminal.say(sys.stderr, f"goaround: {flag(error.name)} {error.advice}")
        return Status.BAD_INPUT
    except NoPlan as error:
        terminal.say(sys.stderr, f"No plan: {error}")
        return Status.NO_LEGAL_PLAN
    say("writing the result")
    study.save(out)
    width = max((len(label) for label, _ in study.headline), default=0)
    figures = (f"{label:<{width}}  {figure}" for label, figure in study.headline)
    written = f"Result written to {out}. Open its report.html to see it."
    terminal.say(sys.stdout, study.title, "", *figures, "", *study.remarks, written)
    return Status.DONE
