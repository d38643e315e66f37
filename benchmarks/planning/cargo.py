"""Fills the figures of docs/cargo.md: `python -m benchmarks.planning.cargo [full] [swaps]`."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.figures import table
from benchmarks.measure import machine
from benchmarks.planning.parts import fill, parser_of
from goaround.planning.cargo.example import Size, example
from goaround.planning.cargo.options import CargoOptions
from goaround.planning.cargo.plan import study_of
from goaround.planning.estimates import Estimate

PAGE = Path(__file__).parents[2] / "docs" / "cargo.md"
TENTH = Size(100, 20_000, 35_000, 10, 24)
MEASURES = {
    "revenue": "Revenue",
    "overtendered_kg": "Overtendered kg",
    "overtendered_m3": "Overtendered m3",
    "unused_kg": "Unused kg",
    "unused_m3": "Unused m3",
    "squared_gap": "Squared gap",
}


def full() -> dict[str, str]:
    """The command as a user runs it, from its start to its written report."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "goaround", "plan", "cargo", "--example", "full"]
        began = time.monotonic()
        subprocess.run([*command, "--out", folder], check=True)
        seconds = time.monotonic() - began
        result = json.loads(Path(folder, "result.json").read_text())
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    neutral, clusters = result["risk_neutral"], result["clusters"]
    stages = (f"{k.replace('_', ' ')} {v:,.0f}" for k, v in result["stage_seconds"].items())
    rows = [
        ("Whole command", f"{seconds:,.0f} s, {peak:.1f} GB"),
        ("Stages, in seconds", ", ".join(stages)),
        *(
            (f"Risk-neutral, {method}: below the LP bound", f"{1 - earned / neutral['bound']:.2%}")
            for method, earned in neutral["methods"].items()
        ),
        ("Clusters, and those proved optimal", f"{clusters['count']:,}, {clusters['proved']:,}"),
        ("Revenue outside every cluster", f"{clusters['revenue_outside']:.1%}"),
        ("Planned revenue at alpha 0.9", f"{result['revenue'] / neutral['revenue'] - 1:+.1%}"),
        ("Risk at alpha 0.9, in sample", f"{result['risk'] / neutral['risk'] - 1:+.1%}"),
        ("Gap from that risk to its bound", f"{result['gap']:.1%}"),
    ]
    blocks = {"full": f"{table(['Figure', 'Measured'], rows)}\n\nOn {machine()}."}
    for kind, simulated in result["simulation"].items():
        lines = [
            [plan, *(_change(measures, name) for name in MEASURES)]
            for plan, measures in list(simulated["plans"].items())[1:]
        ]
        blocks[kind] = table([f"Plan ({simulated['draws']} draws)", *MEASURES.values()], lines)
    return blocks


def swaps() -> dict[str, str]:
    base = CargoOptions(sweep="", refine_seconds=0)
    cases = {f"beta {beta:g}": replace(base, beta=beta) for beta in (0, 0.1, 0.5, 0.9)}
    cases["beta 0.1, with release"] = replace(base, release=True)
    network, rows = example(TENTH, base.seed, base.lot), []
    for case, options in cases.items():
        plans = list(study_of(network, options).result["simulation"]["normal"]["plans"].items())[1:]
        rows.append([case, *(_change(measures, "revenue") for _, measures in plans)])
    return {"swaps": table(["Change in revenue", *(name for name, _ in plans)], rows)}


def _change(measures: Mapping[str, Any], name: str) -> str:
    return Estimate(**measures[name]["change"]).words("+.2%" if name == "revenue" else "+.1%")


def main() -> None:
    parts = {"full": full, "swaps": swaps}
    fill(PAGE, parts, parser_of(__doc__, list(parts)).parse_args().parts)


if __name__ == "__main__":
    main()
