"""Measures `goaround plan fares` on the ROADEF 2009 data, and fills the tables of docs/fares.md."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import goaround
from benchmarks.figures import table
from benchmarks.measure import machine
from benchmarks.planning.fare_cases import case
from benchmarks.planning.parts import Part, fill, parser_of
from goaround.domain.scenario import Scenario
from goaround.planning.fares.example import input_tables
from goaround.planning.fares.optimise import optimise
from goaround.planning.fares.options import FaresOptions
from goaround.planning.study import texts

PAGE = Path(__file__).parents[2] / "docs" / "fares.md"
INSTANCE = "A01"

Size = tuple[int, int, int]  # airports, flights and types
SMALL = (3, 12, 2), (3, 26, 3), (4, 40, 4), (7, 48, 4)
LARGE = (8, 77, 4), (8, 97, 5)
METHODS = {"search": "Local search", "random": "Random", "direct": "Direct"}


def compare(day: Scenario, sizes: Sequence[Size], seconds: float) -> str:
    rows = []
    for size in sizes:
        market = case(day, *size)
        runs = {m: optimise(market, FaresOptions(method=m, time_limit=seconds)) for m in METHODS}
        today = max(run.today.profit for run in runs.values())
        sequential = max(run.sequential.profit for run in runs.values())
        profits, bound = [run.best.plan.profit for run in runs.values()], runs["direct"].bound
        rows.append(
            [" / ".join(map(str, size)), f"{today:,.0f}", f"{sequential:,.0f}"]
            + [f"{round(profit / sequential - 1, 6) + 0:+.2%}" for profit in profits]
            + [f"{bound:,.0f}", f"{bound / max(profits) - 1:.2%}"]
        )
    header = ["Airports / flights / types", "Today's fares", "Sequential", *METHODS.values()]
    return f"With {seconds:g} s for each method:\n\n{table([*header, 'Bound', 'Gap'], rows)}"


def full(day: Scenario) -> str:
    """The command as a user runs it, from the tables to the report."""
    with tempfile.TemporaryDirectory() as scratch:
        tables, out = Path(scratch, "tables"), Path(scratch, "out")
        tables.mkdir()
        for name, text in texts(input_tables(case(day, *LARGE[-1])), decimals=10).items():
            (tables / name).write_text(text)
        began = time.monotonic()
        command = [
            sys.executable,
            "-m",
            "goaround",
            "plan",
            "fares",
            str(tables),
            "--out",
            str(out),
        ]
        subprocess.run(command, check=True)
        took, result = time.monotonic() - began, json.loads((out / "result.json").read_text())
    today, sequential = result["today"]["profit"], result["sequential"]["profit"]
    rows = [
        ("Airports, flights, types", "{stations}, {legs}, {types}".format(**result)),
        ("Itineraries", f"{result['itineraries']}"),
        ("Seconds for the whole command", f"{took:.0f}"),
        (
            "Seconds until the best plan, and its method",
            "{seconds_to_best:.0f}, {found_by}".format(**result),
        ),
        ("Gain from repricing", f"{result['repricing_gain'] / today:+.2%}"),
        (
            "Gain from integration, over the sequential plan",
            f"{result['integration_gain'] / sequential:+.2%}",
        ),
        (
            "Flights cancelled: sequential, integrated",
            "{sequential[cancelled]}, {cancelled}".format(**result),
        ),
        ("Profit, and its bound", "{profit:,.0f}, {bound:,.0f}".format(**result)),
        ("Gap, as a share of profit", f"{result['gap']:.2%}"),
        (
            "Gap, as a share of revenue",
            f"{(result['bound'] - result['profit']) / result['revenue']:.2%}",
        ),
    ]
    return f"{table(['Default options', 'Measured'], rows)}\n\nOn {machine()}."


def main() -> None:
    parser = parser_of(__doc__, ["full", "small", "large"])
    parser.add_argument(
        "--data", type=Path, required=True, help=f"the folder that holds {INSTANCE}"
    )
    given = parser.parse_args()
    day = goaround.load(given.data / INSTANCE)
    parts: dict[str, Part] = {
        "full": lambda: full(day),
        "small": lambda: compare(day, SMALL, 5),
        "large": lambda: compare(day, LARGE, 12),
    }
    fill(PAGE, parts, given.parts)


if __name__ == "__main__":
    main()
