"""The options of `goaround plan limits`."""

from dataclasses import dataclass

from goaround.planning.options import BadOption, Options, option

METHODS = (
    "search",
    "frontier",
    "optimum",
    "heuristic",
    "heuristic-flags",
    "emsr",
    "emsr-no-upsell",
)


@dataclass(frozen=True, kw_only=True)
class LimitsOptions(Options):
    method: str = option(
        "search",
        "the two-way search; the efficient frontier, for classes that book in any order; the exact "
        "optimum of small itineraries; the published heuristic and its network loop, "
        "with either margin rule; or EMSR",
        among=METHODS,
    )
    upsell_rate: float | None = option(
        None, "the share of refused customers who buy up, in place of the input's", most=1
    )
    exact: bool = option(False, "choose by exact expected revenue; for few classes and seats")
    samples: int | None = option(
        None, "demand samples to choose by (default: 200 to 10,000, by size)", least=10, most=1e5
    )
    rounds: int = option(100, "of the heuristic's network loop, at most", least=1, most=1e4)
    time_limit: float = option(
        60.0, "seconds for the network loop, or for the integer share-out of seats", least=0.1
    )
    paths: int = option(0, "booking horizons to simulate, against bid prices", most=1000)
    reading_days: int = option(
        10, "times that each simulated policy is optimised", least=1, most=365
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.paths and self.learns:
            raise BadOption("paths", "cannot simulate the heuristic's loop; use another method")
        if self.exact and self.method == "heuristic-flags":
            raise BadOption("exact", "does not go with heuristic-flags, whose flags need samples")

    @property
    def learns(self) -> bool:
        return self.method.startswith("heuristic")
