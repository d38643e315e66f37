"""The options of `goaround plan cargo`."""

from dataclasses import dataclass

from goaround.planning.options import BadOption, Options, option

_MOST_SWEPT = 20


@dataclass(frozen=True, kw_only=True)
class CargoOptions(Options):
    alpha: float = option(
        0.9, "the share of the risk-neutral plan's revenue to keep", least=0.01, most=1
    )
    sweep: str = option("1,0.95,0.85,0.8", "other alphas for the frontier, with commas between")
    cluster_size: int = option(200, "the most bids and forecasts in a cluster", least=1, most=2000)
    window: int = option(7, "days that the rolling horizon looks ahead", most=400)
    lot: float = option(100.0, "kg in which space is held for spot", least=1, most=100_000)
    covariance: str = option(
        "relative",
        "of shares of the target, of those with no correlation, or of kg as published",
        among=("relative", "diagonal", "absolute"),
    )
    deviation: float = option(
        0.3, "the relative deviation of demand that has no history", least=0.001, most=10
    )
    holdout: float = option(
        0.33, "the share of history's dates, the latest, kept back to test the plan", most=0.9
    )
    draws: int = option(30, "normal draws to simulate", least=2, most=1000)
    beta: float = option(0.1, "the share of demand that changes cluster for those draws", most=1)
    release: bool = option(False, "simulate unused space being resold before departure")
    baselines: bool = option(True, "also simulate a flat cut, no correlation, and no plan")
    refine_seconds: float | None = option(
        None, "for outer approximation (default: 2 to 30, by size)", most=86_400
    )
    solve_seconds: float = option(300.0, "for each risk-neutral solve", least=1, most=86_400)

    def __post_init__(self) -> None:
        super().__post_init__()
        try:
            fit = len(self.alphas) <= _MOST_SWEPT and all(0 < each <= 1 for each in self.alphas)
        except ValueError:
            fit = False
        if not fit:
            advice = f"under {_MOST_SWEPT} numbers above 0 and up to 1, such as 0.95,0.85"
            raise BadOption("sweep", f"must be {advice}, not {self.sweep!r}")

    @property
    def alphas(self) -> list[float]:
        """The sweep with `alpha`, from the highest."""
        return sorted({self.alpha, *map(float, self.sweep.replace(",", " ").split())})[::-1]
