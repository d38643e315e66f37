"""A benchmark in parts, each of which fills its own blocks of a page as soon as it ends."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from benchmarks.figures import with_blocks
from benchmarks.records import replace_text

Part = Callable[[], str | dict[str, str]]  # the block of the part's own name, or several by name


def parser_of(description: str | None, parts: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)} (default: all)")
    return parser


def fill(page: Path, parts: Mapping[str, Part], chosen: Sequence[str]) -> None:
    if unknown := sorted(set(chosen) - set(parts)):
        raise SystemExit(f"Cannot run {', '.join(unknown)}: no such part, or it needs --data.")
    for name in chosen or parts:
        made = parts[name]()
        blocks = {name: made} if isinstance(made, str) else made
        print(*blocks.values(), sep="\n\n", flush=True)
        replace_text(page, with_blocks(page.read_text(encoding="utf-8"), blocks))
