"""What a user may choose in `goaround plan fares`."""

from dataclasses import dataclass

from goaround.planning.options import BadOption, Options, option

METHODS = ("both", "direct", "search", "random", "sequential")


@dataclass(frozen=True, kw_only=True)
class FaresOptions(Options):
    method: str = option(
        "both",
        "one model of fleet and sales (direct), the spill-guided search, or both in turn;"
        " random and sequential are baselines",
        among=METHODS,
    )
    time_limit: float = option(45.0, "the most seconds to solve for", least=0.001)
    gap: float = option(0.001, "stop once the profit is within this share of the bound", most=1)
    rounds: int = option(100, "the most fleets that the search tries")
    fare_range: float = option(
        0.2, "the share by which a fare may move, where its row gives no bound", most=0.9
    )
    drop_cancelled: bool = option(
        False, "passengers do not consider an itinerary on a cancelled leg, so none spill from it"
    )
    least_kept: float = option(0.0, "the least share of legs that a search round keeps", most=1)
    most_kept: float = option(0.7, "and the greatest share", most=1)
    tabu: int | None = option(
        None,
        "fleets that the search remembers (default: one for each leg, and 10 or more)",
        least=1,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.most_kept < self.least_kept:
            raise BadOption("most_kept", f"must be at least the least share, {self.least_kept:g}")
