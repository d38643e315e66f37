"""Fills the figures of docs/fleet.md: `python -m benchmarks.planning.fleet [PART ...]`.

`case` and `revenue` read the 815-leg teaching case from the folder given as `--data`.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.figures import shown, table
from benchmarks.measure import machine
from benchmarks.planning.parts import Part, fill, parser_of
from goaround import planning
from goaround.planning.fleet.options import CUTS

PAGE = Path(__file__).parents[2] / "docs" / "fleet.md"
SECONDS = 30  # for each way to value seats


def command(*source: str) -> str:
    """With default settings, as a user runs it, from its start to its written report."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        arguments = ["plan", "fleet", *source, "--out", folder]
        subprocess.run([sys.executable, "-m", "goaround", *arguments], check=True)
        seconds = time.monotonic() - began
        result = json.loads(Path(folder, "result.json").read_text())
    used = f"{sum(result['aircraft_used'].values()):,} of {result['aircraft']:,}"
    row = [f"{result['legs']:,}", used, *_figures(result), f"{seconds:,.0f} s"]
    header = ["Legs", "Aircraft", "Profit", "Bound", "Gap", "Whole command"]
    return f"{table(header, [row])}\n\nOn {machine()}."


def revenue(data: Path) -> str:
    results = {
        name: planning.plan_fleet(
            data, planning.FleetOptions(revenue=name, time_limit=SECONDS)
        ).result
        for name in ("leg", *CUTS, "itinerary")
    }
    base = results["leg"]["profit"]
    rows = [
        [f"`{name}`", *_figures(one), f"{one['profit'] / base - 1:+.2%}", f"{one['seconds']:.0f} s"]
        for name, one in results.items()
    ]
    header = ["`--revenue`", "Profit", "Bound", "Gap", "Against `leg`", "Time"]
    return f"{table(header, rows)}\n\nEach with `--time-limit {SECONDS}`, on {machine()}."


def _figures(result: Any) -> list[str]:
    return [shown(result["profit"]), shown(result["bound"]), shown(result["gap"], ".2%")]


def main() -> None:
    parser = parser_of(__doc__, ["case", "revenue", "full"])
    parser.add_argument("--data", type=Path, metavar="FOLDER")
    given = parser.parse_args()
    parts: dict[str, Part] = {"full": lambda: command("--example", "full")}
    if data := given.data:
        parts |= {"case": lambda: command(str(data)), "revenue": lambda: revenue(data)}
    fill(PAGE, parts, given.parts)


if __name__ == "__main__":
    main()
