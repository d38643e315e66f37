"""Measures `goaround plan seats`, and fills the figures of docs/seats.md.

python -m benchmarks.planning.seats [PART ...] [--data FOLDER]
"""

import argparse
import csv
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.figures import table, with_blocks
from benchmarks.measure import GOAROUND, environment, machine
from goaround.planning import Example, NoPlan, SeatsOptions, plan_seats
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.connections import Rules
from goaround.planning.seats.generator import SIZES, generate
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network
from goaround.planning.seats.options import MODELS
from goaround.planning.seats.pieces import Pieces

# Days, and round trips a day.
_GROWTH = {
    "dlp": ((1, 20), (1, 50), (1, 120), (1, 285), (5, 285), (15, 285)),
    "static": ((1, 10), (1, 20), (1, 50), (1, 120), (1, 285)),
    "dynamic": ((1, 20), (1, 50), (1, 120), (1, 285)),
}
_METHODS = ("two-sided", "direct", "rows", "routes", "paths")
_SLOW = ("rows", "routes", "paths")
_QUICK = 0.1  # seconds. A quicker solve is repeated, and the least time counts


def published(data: Path) -> str:
    with (data / "published_results.csv").open(encoding="utf-8") as file:
        bounds = {row["instance"]: int(row["bound_DLP"]) for row in csv.DictReader(file)}
    rows = []
    for method in ("direct", "two-sided", "routes", "rows"):
        options = SeatsOptions(method=method, paths=0)
        ours = {name: plan_seats(data / f"{name}.txt", options).result["bound"] for name in bounds}
        equal = sum(round(ours[name]) == bound for name, bound in bounds.items())
        furthest = max(abs(ours[name] - bound) for name, bound in bounds.items())
        rows.append([f"`{method}`", f"{equal} of {len(bounds)}", f"{furthest:.2f}"])
    return table(["Method", "Bounds equal after rounding", "Largest difference"], rows)


def growth(limit: float, slow_limit: float) -> str:
    rows = []
    for model, sizes in _GROWTH.items():
        left = [method for method in _METHODS if method != "paths" or model == "dlp"]
        for days, trips in sizes:
            # With one number of classes fares add up, as path pricing needs.
            size = replace(SIZES["full"], days=days, round_trips=trips, classes=(6, 6))
            network = generate(size, 0, Rules())
            limits = {method: slow_limit if method in _SLOW else limit for method in left}
            row, left = _race(network, model, limits)
            rows.append(row)
    return _race_table(rows, _METHODS)


def largest(limit: float) -> str:
    network = generate(SIZES["full"], 0, Rules())
    return _race_table([_race(network, "dlp", dict.fromkeys(_METHODS[:2], limit))[0]], _METHODS[:2])


def _race(network: Network, model: str, limits: dict[str, float]) -> tuple[list[str], list[str]]:
    """A row of the table, and the methods that finished."""
    pieces = pieces_of(network, model)
    cells, times, values = dict.fromkeys(_METHODS, ""), {}, {}
    for method, limit in limits.items():
        times[method], value = _timed(network, pieces, method, limit)
        if times[method] < _QUICK:
            times[method] = min(_timed(network, pieces, method, limit)[0] for _ in range(5))
        cells[method] = f"over {limit:g}" if value is None else f"{times[method]:.3g}"
        if value is not None:
            values[method] = value
    if values and max(values.values()) > min(values.values()) * (1 + 1e-7):
        raise SystemExit(f"the methods disagree: {values}")
    ratio = ""
    if "two-sided" in values and "direct" in values:
        ratio = f"{times['direct'] / times['two-sided']:.1f}"
    elif "two-sided" in values and "direct" in limits:
        ratio = f"over {limits['direct'] / times['two-sided']:.1f}"
    sizes = (f"{len(each):,}" for each in (network.seats, network.route_legs, pieces.slope))
    row = [model, *sizes, ratio, *cells.values()]
    print(*row, sep="  ", flush=True)
    return row, list(values)


def _race_table(rows: list[list[str]], methods: tuple[str, ...]) -> str:
    header = ["Model", "Legs", "Routes", "Pieces", "Direct / two-sided"]
    header += [f"`{method}`, s" for method in methods]
    return f"{table(header, (row[: len(header)] for row in rows))}\n\nOn {machine()}."


def _timed(
    network: Network, pieces: Pieces, method: str, limit: float
) -> tuple[float, float | None]:
    """Seconds, and the optimum if it was proved."""
    began, legs, window = time.monotonic(), network.route_legs, network.window
    try:
        found = allocate(network.seats, legs, pieces, method=method, seconds=limit, window=window)
    except NoPlan:
        return time.monotonic() - began, None
    return time.monotonic() - began, found.value if found.optimal else None


def full(models: list[str]) -> str:
    header = ["Model", "Legs", "Routes", "Products", "Pieces", "In the master", "Rounds", "Optimal"]
    header += ["Whole seats under the LP", "Seconds", "Peak GB"]
    return f"{table(header, map(_command, models))}\n\nOn {machine()}."


def _command(model: str) -> list[str]:
    with tempfile.TemporaryDirectory(prefix="goaround-bench-") as out:
        command = [*GOAROUND, "plan", "seats", "--example", "full", "--model", model, "--out", out]
        began = time.monotonic()
        with subprocess.Popen(command, env=environment()) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - began
        if status:
            raise SystemExit(f"{' '.join(command)} failed")
        result = json.loads((Path(out) / "result.json").read_bytes())
    counts = ("legs", "routes", "products", "pieces", "columns", "rounds")
    row = [model, *(f"{result[name]:,}" for name in counts), "yes" if result["optimal"] else "no"]
    row += [f"{result['integer_gap']:.2%}", f"{seconds:.0f}", f"{usage.ru_maxrss * 1024 / 1e9:.1f}"]
    print(*row, sep="  ", flush=True)
    return row


def _compile() -> None:
    for model in MODELS:
        plan_seats(Example(), SeatsOptions(model=model, method="two-sided", paths=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="published, growth, largest, full (default: all)")
    parser.add_argument("--data", type=Path, help="Topaloglu's files and published_results.csv")
    parser.add_argument("--limit", type=float, default=600, help="seconds for a solve")
    parser.add_argument("--slow-limit", type=float, default=3, help=f"for {', '.join(_SLOW)}")
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS, help="for full")
    parser.add_argument("--page", type=Path, default=Path("docs/seats.md"))
    given = parser.parse_args()
    parts: dict[str, Callable[[], str]] = {
        "growth": partial(growth, given.limit, given.slow_limit),
        "largest": partial(largest, given.limit),
        "full": partial(full, given.models),
    }
    if given.data:
        parts["published"] = partial(published, given.data)
    if unknown := set(given.parts) - set(parts):
        parser.error(f"cannot run {', '.join(sorted(unknown))}; the part published needs --data")
    _compile()
    for name in given.parts or parts:
        print(block := parts[name]())
        page = with_blocks(given.page.read_text(encoding="utf-8"), {f"seats-{name}": block})
        given.page.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
