"""Fills docs/families.md: `python -m benchmarks.planning.families [full] [values] [methods]`."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from benchmarks.figures import shown, table
from benchmarks.measure import machine
from benchmarks.planning.parts import fill, parser_of
from goaround.planning.estimates import Estimate
from goaround.planning.families.options import METHODS, FamiliesOptions
from goaround.planning.families.outputs import GAINS
from goaround.planning.families.plan import study_of
from goaround.planning.families.running import gap_of
from goaround.planning.fleet.generator import generate

PAGE = Path(__file__).parents[2] / "docs" / "families.md"
TARGET = 0.005


def full() -> dict[str, str]:
    """The command as a user runs it, from its start to its written report."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "goaround", "plan", "families", "--example", "full"]
        began = time.monotonic()
        subprocess.run([*command, "--out", folder], check=True)
        seconds = time.monotonic() - began
        result = json.loads(Path(folder, "result.json").read_text())
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    relaxed = result["relaxed"]
    within = [at for at, profit, bound in relaxed["history"] if gap_of(profit, bound) <= TARGET]
    rows = [
        (f"Seconds to a gap of {TARGET:.1%} in relaxed types", shown(min(within, default=None))),
        (
            "Seconds of planning; of valuation",
            "{planning_seconds:.0f}; {valuation_seconds:.0f}".format(**result),
        ),
        ("Whole command", f"{seconds:,.0f} s, {peak:.1f} GB"),
        ("Bound", shown(result["bound"])),
        ("Gap in relaxed types", shown(relaxed["gap"], ".3%")),
        ("Gap in whole types", shown(result["gap"], ".3%")),
        ("Legs not in their single-stage family", shown(result["legs_in_another_family"])),
        ("Fresh scenarios", shown(result["comparison"]["scenarios"])),
        *((label, _gain(result, name)) for name, (label, _, _) in GAINS.items()),
        ("Most that better types might add", _unproved(result)),
    ]
    return {"full": f"{table(['Figure', 'Measured'], rows)}\n\nOn {machine()}."}


def values() -> dict[str, str]:
    rows = []
    for deviation in (0.05, 0.25):
        schedule, demand = generate(120, 7, 4, deviation=deviation)
        options = FamiliesOptions(time_limit=10, fresh=30, valuation_seconds=25)
        result = study_of(schedule, demand, None, options).result
        gains = (_gain(result, name) for name in GAINS)
        rows.append([f"{deviation:.0%}", shown(result["gap"], ".2%"), *gains, _unproved(result)])
    labels = (label for label, _, _ in GAINS.values())
    header = ["Deviation", "Gap in whole types", *labels, "Most that better types might add"]
    return {"values": table(header, rows)}


def methods() -> dict[str, str]:
    schedule, demand = generate(60, 5, 3, deviation=0.25)
    results = {
        method: study_of(
            schedule,
            demand,
            None,
            FamiliesOptions(method=method, scenarios=8, time_limit=15, fresh=0),
        ).result
        for method in METHODS
    }
    bound = min(result["bound"] for result in results.values() if result["bound"] is not None)
    rows = [
        [
            f"`{method}`",
            "no plan" if (own := result["method_profit"]) is None else f"{gap_of(own, bound):.2%}",
            shown(result["gap"], ".2%"),
            shown(result["relaxed"]["evaluations"]),
            shown(result["planning_seconds"], ".1f"),
        ]
        for method, result in results.items()
    ]
    header = ["Method", "Its plan under the best bound", "Gap it proves", "Evaluations", "Seconds"]
    fits = [
        [f"`{method}`", *_fit(result["surrogate"])]
        for method, result in results.items()
        if result["surrogate"]
    ]
    about = ["Fit", "Variables", "Points", "Terms", "R²", "Pairs not concave"]
    about += ["Median error inside", "Median error at vertices"]
    return {"methods": table(header, rows), "fits": table(about, fits)}


def _fit(fit: Mapping[str, Any]) -> list[str]:
    return [
        "{families} to {hidden}".format(**fit["variables"]),
        *(shown(fit[name]) for name in ("points", "terms")),
        *(shown(fit[name], ".1%") for name in ("r_squared", "pairs_not_concave")),
        *(f"{fit[f'error_at_new_{name}']['median']:.2%}" for name in ("interior", "vertices")),
    ]


def _gain(result: Mapping[str, Any], name: str) -> str:
    comparison = result["comparison"]
    if name not in comparison["gains"]:
        return "not valued"
    gain, base = comparison["gains"][name], comparison["profits"]["two_stage"]["mean"]
    return Estimate(gain["mean"] / base, gain["margin"] / base).words("+.3%")


def _unproved(result: Mapping[str, Any]) -> str:
    unproved = list(result["comparison"]["unproved"].values())
    return "not known" if None in unproved else f"{max(unproved) / result['profit']:.3%}"


def main() -> None:
    parts = {"full": full, "values": values, "methods": methods}
    fill(PAGE, parts, parser_of(__doc__, list(parts)).parse_args().parts)


if __name__ == "__main__":
    main()
