"""What a user may choose in `goaround plan families`."""

from dataclasses import dataclass

from goaround.planning.options import BadOption, Options, option

SURROGATES = ("spline", "concave")
METHODS = ("benders", "plain-benders", "extensive", "extensive-relaxed", *SURROGATES)
MOST_SCENARIOS = 1000


@dataclass(frozen=True, kw_only=True)
class FamiliesOptions(Options):
    method: str = option(
        "benders",
        "cutting planes, all scenarios in one model, or a fitted surrogate",
        among=METHODS,
    )
    scenarios: int | None = option(
        None, "of demand to draw and plan on (default: 40)", least=1, most=MOST_SCENARIOS
    )
    error: float | None = option(
        None,
        "draw as many scenarios as estimate the profit to this share, such as 0.001",
        least=1e-6,
        most=1,
    )
    correlation: float = option(0.0, "between the demands of any two itineraries", most=1)
    gap: float = option(0.001, "stop this share under the bound", most=1)
    time_limit: float | None = option(
        None, "the most seconds for choosing the families (default: by size)", least=0.001
    )
    fresh: int | None = option(
        None,
        "new scenarios on which to value the plan; 0 for none (default: by size)",
        most=MOST_SCENARIOS,
    )
    valuation_seconds: float | None = option(
        None, "the most time for choosing types in all scenarios (default: by size)", least=0.001
    )
    islands: bool = option(False, "park no spare aircraft at spokes, which shrinks a surrogate")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.error is not None and self.scenarios is not None:
            raise BadOption("error", "sets the number of scenarios; give only one of the two")
        if self.islands and self.method not in SURROGATES:
            raise BadOption("islands", f"is only for the methods {' and '.join(SURROGATES)}")
