"""The figures of docs/limits.md: `python -m benchmarks.planning.limits [PART ...]`."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.figures import table
from benchmarks.measure import machine
from benchmarks.planning.parts import fill, parser_of
from goaround.planning.arrays import Ints
from goaround.planning.estimates import estimate, gain
from goaround.planning.limits import simulation
from goaround.planning.limits.curves import settled
from goaround.planning.limits.exact import Exact
from goaround.planning.limits.examples import SPREAD, hub, one_flight, published_case
from goaround.planning.limits.network import Network
from goaround.planning.limits.optimise import optimise
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.limits.scoring import NO_UPSELL, PLAN, score
from goaround.planning.options import silent

PAGE = Path(__file__).parents[2] / "docs" / "limits.md"
PATHS, READING_DAYS, SAMPLES = 8, 31, 50
# Pun's gains over the randomised LP in %, by demand and then by upsell rate from 0 to 0.9.
PUBLISHED = {
    0.6: (-0.33, -0.33, -0.39, 0.30, 1.62, 3.64, 6.76, 13.64, 21.67, 30.77),
    1.0: (-0.11, 0.12, 0.56, 0.90, 2.29, 4.64, 8.31, 15.36, 24.32, 32.75),
    1.4: (0.63, 1.13, 2.13, 3.25, 5.09, 7.96, 11.81, 18.06, 25.77, 34.06),
}


def against_optimum() -> str:
    methods, rows = (
        ("search", "frontier", "heuristic", "heuristic-flags", "emsr", "emsr-no-upsell"),
        [],
    )
    for classes in (2, 3, 4):
        case = published_case(classes)
        exact = Exact(case, 50)
        best, row = exact.optimum()[0][5::5], [str(classes)]
        for method in methods:
            flights = [one_flight(case, seats) for seats in range(5, 51, 5)]
            plans = [optimise(f, settled(f, LimitsOptions(method=method))) for f in flights]
            short = np.maximum(0, 1 - exact(np.array([p.allocations[0] for p in plans])) / best)
            row.append(f"{short.mean():.3%} / {short.max():.3%}")
        rows.append(row)
    return table(["Classes", *(f"`{method}`" for method in methods)], rows)


def against_loop() -> str:
    network = hub("full", 0)
    methods = {
        PLAN: "search",
        "frontier": "frontier",
        "heuristic": "heuristic",
        NO_UPSELL: "emsr-no-upsell",
    }
    plans = {
        name: optimise(network, settled(network, LimitsOptions(method=method))).allocations
        for name, method in methods.items()
    }
    scores = score(network, plans, 0, silent)
    totals = {method: scores.total(name) for name, method in methods.items()}
    rows = [
        [f"`{method}`", estimate(total).words(), gain(totals["search"], total).words("+.2%")]
        for method, total in totals.items()
    ]
    return table(["Method", "Revenue", "Gain of `search`"], rows)


def gains(demand: float, methods: Sequence[str], spread: tuple[float, float] = SPREAD) -> str:
    network, rows = hub("full", 0, demand, spread), [[f"`{method}`"] for method in methods]
    counts = _redrawn(network, demand, np.random.default_rng(1))
    for tenths in range(10):
        policies = {m: simulation.nested(LimitsOptions(method=m, samples=SAMPLES)) for m in methods}
        policies["prices"] = simulation.bid_prices(0)
        rated, random = network.with_rate(tenths / 10), np.random.default_rng(2)
        earned = simulation.simulate(rated, policies, counts, READING_DAYS, random, silent)
        for method, row in zip(methods, rows, strict=True):
            change = gain(earned[method], earned["prices"])
            row.append(f"{100 * change.mean:.2f} ± {100 * change.margin:.2f}")
            print(demand, tenths / 10, method, row[-1], flush=True)
    header = [f"Demand {demand:.0%}", *(f"{tenths / 10:g}" for tenths in range(10))]
    return table(header, [*rows, ["Pun", *(f"{g:.2f}" for g in PUBLISHED[demand])]])


def _redrawn(network: Network, demand: float, random: np.random.Generator) -> Ints:
    """Each path's true means stray from the forecast, by a third of the unscaled mean."""
    forecast = np.tile(network.means, (PATHS, 1))
    means = np.full(forecast.shape, -1.0)
    while (again := means < 0).any():
        means[again] = random.normal(forecast[again], forecast[again] / demand / 3).round()
    return np.asarray(random.poisson(np.abs(means)), np.int64)


def seconds() -> str:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "goaround", "plan", "limits", "--example", "full"]
        began = time.monotonic()
        subprocess.run([*command, "--out", out], check=True)
    return f"**{time.monotonic() - began:.1f} s** on {machine()}."


PARTS: dict[str, Callable[[], str]] = {
    "optimum": against_optimum,
    "loop": against_loop,
    "gains-60": partial(gains, 0.6, ["frontier"]),
    "gains-100": partial(gains, 1.0, ["frontier", "search"]),
    "gains-140": partial(gains, 1.4, ["frontier"]),
    "gains-narrow": partial(gains, 1.0, ["frontier"], (1.6, 2.6)),
    "time": seconds,
}


def main() -> None:
    fill(PAGE, PARTS, parser_of(__doc__, list(PARTS)).parse_args().parts)


if __name__ == "__main__":
    main()
