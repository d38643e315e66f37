"""What every planning function is given. An option is declared once, for Python and as a flag."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from os import PathLike
from types import NoneType
from typing import Any, get_args

Say = Callable[[str], None]  # told each step as it begins, in a few words

SIZES = ("small", "full")


class BadOption(ValueError):
    def __init__(self, name: str, advice: str) -> None:
        super().__init__(f"{name} {advice}")
        self.name = name
        self.advice = advice


@dataclass(frozen=True, slots=True)
class Example:
    """Synthetic input, made from the options' seed. "full" is the size of the published study."""

    size: str = "small"

    def __post_init__(self) -> None:
        if self.size not in SIZES:
            raise BadOption("size", f"must be one of {', '.join(SIZES)}, not {self.size!r}")


Source = str | PathLike[str] | Example


def silent(step: str) -> None:
    """The `Say` of a caller who wants no progress."""


def option(
    default: Any, purpose: str, *, among: Sequence[str] = (), least: float = 0, most: float = 1e9
) -> Any:
    """A field of type str, bool, int or float, which may also allow None."""
    described = {"purpose": purpose, "among": tuple(among), "least": least, "most": most}
    return field(default=default, metadata=described)


def kind_of(annotation: Any) -> Any:
    return next((kind for kind in get_args(annotation) if kind is not NoneType), annotation)


@dataclass(frozen=True, kw_only=True)
class Options:
    seed: int = option(0, "for examples, samples and simulations", most=2**31 - 1)

    def __post_init__(self) -> None:
        for each in fields(self):
            value, kind, told = getattr(self, each.name), kind_of(each.type), each.metadata
            if value is None and each.default is None:
                continue
            if advice := _fault(value, kind, told["among"], told["least"], told["most"]):
                raise BadOption(each.name, f"must be {advice}, not {value!r}")


def _fault(value: Any, kind: type, among: Sequence[str], least: float, most: float) -> str | None:
    if among:
        return None if value in among else f"one of {', '.join(among)}"
    if kind in (bool, str):
        return None if isinstance(value, kind) else "text" if kind is str else "True or False"
    is_number = isinstance(value, kind | int) and not isinstance(value, bool)
    if is_number and least <= value <= most:
        return None
    return f"a {'whole ' if kind is int else ''}number from {least:,.10g} to {most:,.10g}"
