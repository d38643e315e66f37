"""The command line's grammar."""

import argparse
import math
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import NoReturn

from goaround import __version__
from goaround.cli import terminal
from goaround.cli.control_arguments import add_control_commands
from goaround.cli.import_arguments import add_import
from goaround.cli.status import Status
from goaround.cli.system_arguments import add_kafka, add_system_commands
from goaround.runtime.settings import METHODS, PARTS, Settings

_DEMO_SECONDS = 20
_REPLAY_SECONDS = 5
_CONSOLE_SECONDS = 30
_EPILOG = (
    "Exit status: 0 done, 1 the audit found a violation, 2 bad input, 3 no legal plan exists, "
    "4 another failure."
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        terminal.say(sys.stderr, f"{self.prog}: {message}", f"See '{self.prog} --help'.")
        raise SystemExit(Status.BAD_INPUT)


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """The arguments. For the commands that solve, `settings` holds them checked."""
    parser = _Parser(
        prog="goaround",
        description="Recover an airline's disrupted day: flights, aircraft, crews and passengers.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"goaround {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, epilog=_EPILOG)

    _recover(command("recover", "find the cheapest legal plan within a time limit"))
    _audit(command("audit", "check a plan against every rule, and price it"))
    _scenario(command("check", "report all that is wrong with a scenario, without solving it"))
    add_import(command("import", "make a scenario from an SSIM schedule or US on-time data"), _path)
    _demo(command("demo", "recover a synthetic 650-flight hub closure that ships with Goaround"))
    _replay(command("replay", "play a log of timed events, accepting and flying each plan"))
    _console(command("console", "serve the controller's page, for a scenario or the live system"))
    add_system_commands(command, _path, Settings().workers)
    add_control_commands(command, _path)
    plan = command("plan", "plan before the day: seats, booking limits, cargo, fleet or fares")
    stress = command("stress", "put a fleet plan through many bad days, and see what they cost")
    first, second, *_ = [*(sys.argv[1:] if argv is None else argv), "", ""]
    if first == "plan":  # no other command waits for the planning models to be imported
        from goaround.cli.plan_arguments import add_plan

        add_plan(plan, _path, second)
    if first == "stress":
        from goaround.cli.stress_arguments import add_stress

        add_stress(stress, _path)

    arguments = parser.parse_args(argv)
    if arguments.command is None:
        terminal.write(sys.stderr, parser.format_help())
        raise SystemExit(Status.BAD_INPUT)
    if "time_limit" in arguments and "options_type" not in arguments:
        try:
            arguments.settings = _settings(arguments)
        except ValueError as error:
            commands.choices[arguments.command].error(str(error))
    return arguments


def _settings(arguments: argparse.Namespace) -> Settings:
    given = {f.name: getattr(arguments, f.name) for f in fields(Settings) if f.name in arguments}
    settings = Settings(**given)
    if settings.work_limit is not None and getattr(arguments, "kafka", None) is not None:
        raise ValueError(
            "--work-limit cannot be used with --kafka, whose services keep to the clock; "
            "leave out --kafka, or use --time-limit"
        )
    return settings


def _path(text: str) -> Path:
    if not text:  # most likely an unset shell variable, and Path would read it as "."
        raise argparse.ArgumentTypeError("is empty; give a path")
    return Path(text)


def _recover(parser: argparse.ArgumentParser) -> None:
    _scenario(parser)
    parser.add_argument(
        "--out", type=_path, required=True, metavar="PLAN", help="the plan folder to write"
    )
    parser.add_argument(
        "--kafka", metavar="HOST:PORT", help="solve on the services of a running system"
    )
    _one_recovery(parser, Settings().time_limit)


def _audit(parser: argparse.ArgumentParser) -> None:
    _scenario(parser)
    parser.add_argument("plan", type=_path, metavar="PLAN", help="a plan folder")


def _demo(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=_path,
        default=Path("goaround-demo"),
        metavar="DIR",
        help="where to leave scenario/ and plan/ (default: %(default)s)",
    )
    _one_recovery(parser, _DEMO_SECONDS)


def _replay(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario", type=_path, metavar="SCENARIO", help="a scenario folder or .xlsx"
    )
    parser.add_argument(
        "log",
        type=_path,
        nargs="?",
        metavar="LOG",
        help="one event on each line (default: the scenario's disruptions.jsonl)",
    )
    parser.add_argument(
        "--out", type=_path, required=True, metavar="DIR", help="for the timeline and final/"
    )
    parser.add_argument(
        "--speed",
        type=_speed,
        metavar="N",
        help="N times as fast as the day itself (default: as fast as possible)",
    )
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--kafka", metavar="HOST:PORT", help="play it through a running system")
    how.add_argument(
        "--push-back", action="store_true", help="only push delays down the line, to compare with"
    )
    _time_limit(parser, _REPLAY_SECONDS, "for each recovery")
    _solving(parser)


def _console(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("scenario", type=_path, nargs="?", metavar="SCENARIO", help="(default: the live system)")
    add("--disruptions", type=_path, metavar="FILE", help="in place of its disruptions.jsonl")
    add(
        "--out",
        type=_path,
        default=Path("goaround-accepted"),
        metavar="DIR",
        help="where a scenario's accepted plans are written (default: %(default)s)",
    )
    add_kafka(parser)
    add(
        "--host", default="127.0.0.1", help="any but loopback needs --tokens (default: %(default)s)"
    )
    add("--port", type=_port, default=8650, metavar="N", help="0 for any (default: %(default)s)")
    add("--tokens", type=_path, metavar="FILE", help="a CSV table of name, role and token")
    _time_limit(
        parser, _CONSOLE_SECONDS, "for a scenario's cheapest plan; half for each other option"
    )
    _workers(parser)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("must be a whole number from 0 to 65535")
    return int(text)


def _speed(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"must be a number above 0, such as 60, not {text!r}")


def _scenario(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario", type=_path, metavar="SCENARIO", help="a folder, .xlsx or ROADEF 2009 instance"
    )
    parser.add_argument(
        "--disruptions",
        type=_path,
        metavar="FILE",
        help="events to use in place of the scenario's disruptions.jsonl",
    )


def _one_recovery(parser: argparse.ArgumentParser, seconds: float) -> None:
    limit = parser.add_mutually_exclusive_group()
    _time_limit(limit, seconds, "for the whole command, reading and writing included")
    limit.add_argument(
        "--work-limit",
        type=float,
        metavar="UNITS",
        help="work for each worker, about a second a unit, so that a run repeats exactly",
    )
    _solving(parser)
    parser.add_argument(
        "--parts",
        choices=PARTS,
        default=Settings().parts,
        help="use the local search or the Benders cuts alone (default: %(default)s)",
    )


def _time_limit(parser: argparse._ActionsContainer, seconds: float, covers: str) -> None:
    parser.add_argument(
        "--time-limit",
        type=float,
        default=seconds,
        metavar="SECONDS",
        help=f"{covers} (default: %(default)s)",
    )


def _solving(parser: argparse.ArgumentParser) -> None:
    defaults = Settings()
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=defaults.method,
        help="how much is decided together (default: %(default)s)",
    )
    parser.add_argument(
        "--seed", type=int, default=defaults.seed, metavar="N", help="(default: %(default)s)"
    )
    _workers(parser)


def _workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workers",
        type=int,
        default=Settings().workers,
        metavar="N",
        help="solver processes (default: one for each core, at most 8)",
    )
