"""Measures station purity, and fills the figures of docs/purity.md.

python -m benchmarks.planning.purity [PART ...] [--data FOLDER]
"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.cases import CHECKOUT
from benchmarks.figures import table
from benchmarks.measure import machine
from benchmarks.planning.parts import Part, fill, parser_of
from benchmarks.planning.southwest import southwest_day
from goaround.planning import Example, FleetOptions, NoPlan, plan_fleet
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.evaluation import evaluate
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.input_tables import input_tables
from goaround.planning.fleet.plan import SIZES
from goaround.planning.fleet.purity.decomposition import Decomposed, by_stations
from goaround.planning.fleet.purity.model import add_purity, tied
from goaround.planning.fleet.purity.rules import purity_for
from goaround.planning.fleet.revenue import leg_revenue
from goaround.planning.fleet.schedule import Demand, Schedule
from goaround.planning.fleet.search import Search
from goaround.planning.fleet.solve import Solution, best_fleeting, gap_of
from goaround.planning.study import Study, texts
from goaround.solving.linear import LinearModel

_GAP = 0.01
_MEDIUM = 250, 4, 4  # legs, types and families


def full(seconds: float) -> str:
    began, checked = time.monotonic(), []

    def say(step: str) -> None:
        print(f"{time.monotonic() - began:4.0f} s  {step}", flush=True)
        if step.startswith("planning without purity"):
            checked.append(time.monotonic() - began)

    result = plan_fleet(
        Example("full"), FleetOptions(purity="maximum", time_limit=seconds), say
    ).result
    row = [result["method"], *(f"{result[name]:,.0f}" for name in ("legs", "stations", "profit"))]
    row += [f"{result['gap']:.2%}", f"{checked[0]:.0f}", f"{result['seconds']:.0f}"]
    header = ["Method", "Legs", "Stations", "Profit", "Gap", "Seconds to the plan", "In all"]
    return f"{table(header, [row])}\n\nWith `--time-limit {seconds:.0f}`, on {machine()}."


def southwest(data: Path, limit: float) -> str:
    schedule, demand, dropped = southwest_day(data / "2008_small.csv")
    purity, rows = purity_for(schedule, preset="maximum"), list[list[str]]()
    no_hubs, options = np.zeros(len(schedule.stations), bool), FleetOptions(gap=_GAP)

    def record(name: str, profit: float, bound: float) -> None:
        gap, seconds = gap_of(-profit, -bound), time.monotonic() - began
        rows.append([f"by {name}", f"{profit:,.0f}", f"{gap:.2%}", f"{seconds:.0f}"])

    began = time.monotonic()
    split = by_stations(schedule, leg_revenue(schedule, demand), purity, None, limit, _GAP, print)
    evaluate(schedule, demand, purity, split.fleeting)  # which checks every rule
    record("leg", -split.objective, -split.bound)
    began = time.monotonic()
    found = Search(schedule, demand, purity, no_hubs, options, print).run(limit)
    record("itinerary", evaluate(schedule, demand, purity, found.fleeting).profit, found.bound)
    block = table(["Revenue", "Profit", "Gap", "Seconds"], rows)
    block += f"\n\n{len(schedule.legs.ids):,} legs, {len(schedule.stations)} stations."
    return (
        f"{block} The limit was {limit:.0f} s. Flights dropped so that the day repeats: {dropped}."
    )


def race(limit: float) -> str:
    schedule, demand = generate(*SIZES["full"])
    purity, revenue = purity_for(schedule, preset="maximum"), leg_revenue(schedule, demand)

    def single(legs: Schedule) -> Solution:
        assignment = Assignment(LinearModel(), legs, schedule.cost - revenue)
        add_purity(assignment, purity)
        return best_fleeting(assignment, limit, _GAP)

    methods: dict[str, Callable[[], Solution | Decomposed]] = {
        "By stations": lambda: by_stations(schedule, revenue, purity, None, limit, _GAP),
        "Single model, tied": lambda: single(tied(schedule, purity)),
        "Single model, as in the thesis": lambda: single(schedule),
    }
    rows = []
    for name, solve in methods.items():
        began = time.monotonic()
        try:
            found = solve()
            cells = [f"{-found.objective:,.0f}", f"{gap_of(found.objective, found.bound):.2%}"]
        except NoPlan:
            cells = ["no fleeting", ""]
        rows.append([name, *cells, f"{time.monotonic() - began:.0f}"])
    return f"{table(['Method', 'Profit', 'Gap', 'Seconds'], rows)}\n\nThe limit was {limit:.0f} s."


def price() -> str:
    with tempfile.TemporaryDirectory(prefix="goaround-bench-") as folder:
        source = _saved(*generate(*_MEDIUM), Path(folder))
        studies = {
            preset: plan_fleet(source, FleetOptions(purity=preset, gap=0.003, time_limit=15))
            for preset in ("none", "moderate", "maximum")
        }
    free = studies["none"].result["profit"]
    header = ["Purity", "Profit", "Gap", "Given up", "Type-station pairs", "Lonely pairs"]
    return table(header, [[name, *_cells(study, free)] for name, study in studies.items()])


def _cells(study: Study, free: float) -> list[str]:
    result = study.result
    shares = [f"{share:.2%}" for share in (result["gap"], 1 - result["profit"] / free)]
    pairs = [str(result[name]) for name in ("type_station_pairs", "lonely_pairs")]
    return [f"{result['profit']:,.0f}", *shares, *pairs]


def _saved(schedule: Schedule, demand: Demand, folder: Path) -> Path:
    for name, text in texts(input_tables(schedule, demand)).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def main() -> None:
    parser = parser_of(__doc__, ["full", "southwest", "race", "price"])
    parser.add_argument("--data", type=Path, help="holds 2008_small.csv")
    parser.add_argument("--limit", type=float, default=600, help="seconds for each search")
    given = parser.parse_args()
    parts: dict[str, Part] = {
        "full": partial(full, given.limit),
        "race": partial(race, given.limit),
        "price": price,
    }
    if given.data:
        parts["southwest"] = partial(southwest, given.data, given.limit)
    plan_fleet(Example())  # compiles
    fill(CHECKOUT / "docs" / "purity.md", parts, given.parts)


if __name__ == "__main__":
    main()
