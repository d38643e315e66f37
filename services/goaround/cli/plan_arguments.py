"""The grammar of `goaround plan`. A model's flags are the fields of its options."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from goaround import planning
from goaround.planning.options import SIZES, BadOption, kind_of

# Each has `planning.plan_NAME` and `planning.NameOptions`.
MODELS = {
    "seats": "allocate seats to routes, and find each leg's bid price",
    "limits": "set nested booking limits for customers who may buy up",
    "cargo": "grant cargo allotments against spot demand, at least risk",
    "fleet": "give each leg of a repeating schedule an aircraft type",
    "families": "choose crew families now, and types once demand is known",
    "fares": "choose flights, aircraft types and fares together",
}


def add_plan(parser: argparse.ArgumentParser, path: Callable[[str], Path], chosen: str) -> None:
    """Only the `chosen` model's flags are made, so that no other is imported."""
    models = parser.add_subparsers(dest="model_name", metavar="MODEL", required=True)
    for name, purpose in MODELS.items():
        one = models.add_parser(name, help=purpose, description=purpose, epilog=parser.epilog)
        if name == chosen:
            _add_files(one, path)
            add_options(one, getattr(planning, f"{name.title()}Options"))


def add_options(parser: argparse.ArgumentParser, options: Any) -> None:
    parser.set_defaults(options_type=options, refuse=parser.error)
    for each in fields(options):
        kind, told = kind_of(each.type), each.metadata
        how: dict[str, Any] = {"default": each.default, "help": told["purpose"].replace("%", "%%")}
        if kind is bool:
            how["action"] = argparse.BooleanOptionalAction if each.default else "store_true"
        else:
            how["help"] += "" if each.default in (None, "") else " (default: %(default)s)"
            metavar = {int: "N", float: "X"}.get(kind, "TEXT")
            how |= {"choices": told["among"]} if told["among"] else {"metavar": metavar}
            how["type"] = kind
        parser.add_argument(flag(each.name), **how)


def options_of(arguments: argparse.Namespace) -> Any:
    given = {each.name: getattr(arguments, each.name) for each in fields(arguments.options_type)}
    try:
        return arguments.options_type(**given)
    except BadOption as error:
        arguments.refuse(f"{flag(error.name)} {error.advice}")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_files(parser: argparse.ArgumentParser, path: Callable[[str], Path]) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "input", type=path, nargs="?", metavar="INPUT", help="a folder of tables, or a file"
    )
    source.add_argument(
        "--example",
        nargs="?",
        choices=SIZES,
        const=SIZES[0],
        help="use synthetic input: small, or of the published study's full size",
    )
    parser.add_argument(
        "--out",
        type=path,
        metavar="DIR",
        help="for the tables, result.json and report.html (default: goaround-MODEL)",
    )
    parser.add_argument(
        "--save-input", type=path, metavar="DIR", help="also write the example's own tables"
    )
