"""The grammar of `goaround stress`."""

import argparse
from collections.abc import Callable
from pathlib import Path

from goaround.cli.plan_arguments import add_options
from goaround.planning.options import SIZES
from goaround.stress.options import StressOptions


def add_stress(parser: argparse.ArgumentParser, path: Callable[[str], Path]) -> None:
    source, add = parser.add_mutually_exclusive_group(required=True), parser.add_argument
    source.add_argument(
        "input",
        type=path,
        nargs="?",
        metavar="PLAN",
        help="the result folder of `goaround plan fleet`, or a scenario",
    )
    source.add_argument(
        "--example",
        nargs="?",
        choices=SIZES,
        const=SIZES[0],
        help="a synthetic airline's plan with purity, against its plan without",
    )
    add("--against", type=path, metavar="OTHER", help="a second plan, to meet the same days")
    add("--rates", type=path, metavar="FILE", help="how often things go wrong, like a rates.csv")
    add("--out", type=path, metavar="DIR", help="(default: goaround-stress, or goaround-day-N)")
    add(
        "--day",
        type=_day,
        metavar="N",
        help="only write out that day, with its recovery; 0 is the undisturbed scenario",
    )
    add_options(parser, StressOptions)


def _day(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("must be a day's number in days.csv, or 0")
    return int(text)
