"""What the booking policies of `goaround plan seats` earn, beside Topaloglu's published figures.

python -m benchmarks.planning.selling [--data FOLDER] [--page FILE] [--only PART]

FOLDER holds the rm_*.txt instances and published_results.csv, with the columns instance, bound_LR,
bound_DLP, revenue_LR and revenue_DLP. Without it only the synthetic example is measured.
"""

import argparse
import csv
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

from benchmarks.figures import table, with_blocks
from benchmarks.measure import machine
from goaround.planning.estimates import Estimate, estimate
from goaround.planning.options import silent
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.connections import Rules
from goaround.planning.seats.generator import SIZES, generate
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.selling import controls
from goaround.planning.seats.selling.compare import compare_policies
from goaround.planning.seats.selling.comparison import LABELS
from goaround.planning.seats.selling.relaxation import price_seats
from goaround.planning.seats.selling.resolving import Resolved
from goaround.planning.seats.selling.simulation import simulate
from goaround.planning.seats.topaloglu import read_topaloglu

PATHS, RESOLVED_PATHS, EXAMPLE_PATHS = 10_000, 1000, 500


@dataclass(frozen=True, slots=True)
class Measured:
    published: Mapping[str, str]
    dlp_bound: float
    bound: float
    revenue: Mapping[str, Estimate]  # by policy

    def against(self, policy: str, column: str) -> Estimate:
        ours, theirs = self.revenue[policy], float(self.published[column])
        return Estimate(ours.mean / theirs, ours.margin / theirs)

    @property
    def bound_ratio(self) -> float:
        return self.bound / float(self.published["bound_LR"])

    @property
    def dlp_matches(self) -> bool:
        return round(self.dlp_bound) == int(self.published["bound_DLP"])


def measure(folder: Path, published: Mapping[str, str], seed: int) -> Measured:
    network = read_topaloglu(folder / f"{published['instance']}.txt")
    prices, bound = price_seats(network, silent)
    quick = {
        "seat_prices": controls.by_seats_left(network, prices),
        "leg_by_leg": controls.leg_by_leg(network),
    }
    slow = {"bid_prices": Resolved(network, "dlp")}
    takings = simulate(network, quick, PATHS, seed, silent, with_hindsight=False)
    takings |= simulate(network, slow, RESOLVED_PATHS, seed, silent, with_hindsight=False)
    dlp = allocate(network.seats, network.route_legs, pieces_of(network, "dlp"))
    print(published["instance"], flush=True)
    revenue = {name: estimate(each.revenue) for name, each in takings.items()}
    return Measured(published, dlp.bound, bound, revenue)


def averaged(ratios: Sequence[Estimate]) -> str:
    """The instances have seeds of their own, so their errors are independent."""
    margin = math.hypot(*(each.margin for each in ratios)) / len(ratios)
    return Estimate(fmean(each.mean for each in ratios), margin).words(".2%")


def published_block(folder: Path) -> str:
    with open(folder / "published_results.csv", newline="") as lines:
        found = [measure(folder, row, seed) for seed, row in enumerate(csv.DictReader(lines))]
    compared = {
        "Against LR": ("seat_prices", "revenue_LR"),
        "Leg by leg against LR": ("leg_by_leg", "revenue_LR"),
        "Our DLP policy against the published": ("bid_prices", "revenue_DLP"),
    }
    header = ["Instance", "Published LR revenue", "Prices by seats left", *compared]
    rows = [
        [
            each.published["instance"],
            f"{int(each.published['revenue_LR']):,}",
            each.revenue["seat_prices"].words(),
            *(f"{each.against(*pair).mean:.1%}" for pair in compared.values()),
            f"{each.bound_ratio:.2%}",
        ]
        for each in found
    ]
    means = [averaged([each.against(*pair) for each in found]) for pair in compared.values()]
    rows.append(["**Mean**", "", "", *means, f"{fmean(each.bound_ratio for each in found):.2%}"])
    reached = fmean(each.revenue["seat_prices"].mean / each.bound for each in found)
    return (
        f"{table([*header, 'Our Lagrangian bound against the published'], rows)}\n\n"
        f"The DLP bound equals the published one on {sum(each.dlp_matches for each in found)} of"
        f" {len(found)}. Prices by seats left earn {reached:.1%} of our Lagrangian bound on"
        f" average. {PATHS:,} paths an instance, and {RESOLVED_PATHS:,} for the DLP policy."
        f" Measured on {machine()}."
    )


def example_block() -> str:
    network = generate(SIZES["small"], 0, Rules())
    columns: dict[str, list[str]] = {}
    for title, scale in ("Demand as generated", 1.0), ("Demand 40% higher", 1.4):
        busy = replace(network, demand=scale * network.demand)
        found = compare_policies(busy, "dlp", EXAMPLE_PATHS, 0, silent)
        assert found is not None
        revenues = (found.takings[name].revenue for name in LABELS)
        columns[title] = [estimate(each / found.bound).words(".1%") for each in revenues]
    rows = list(zip(LABELS.values(), *columns.values(), strict=True))
    return (
        f"{table(['Revenue as a share of the Lagrangian bound', *columns], rows)}\n\n"
        f"{len(network.seats)} legs, {len(network.route_legs)} routes, the DLP model and"
        f" {EXAMPLE_PATHS:,} paths."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of Topaloglu's instances")
    parser.add_argument("--page", type=Path, default=Path("docs/seats.md"))
    parser.add_argument("--only", choices=["example", "published"])
    given = parser.parse_args()
    if given.only == "published" and not given.data:
        parser.error("--only published needs --data")

    def write(name: str, block: str) -> None:
        print(block)
        page = with_blocks(given.page.read_text(encoding="utf-8"), {name: block})
        given.page.write_text(page, encoding="utf-8")

    if given.only != "published":
        write("policies-example", example_block())
    if given.only != "example" and given.data:
        write("policies-published", published_block(given.data))


if __name__ == "__main__":
    main()
