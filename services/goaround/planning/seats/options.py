"""What a user may choose in `goaround plan seats`."""

from dataclasses import dataclass

from goaround.planning.options import BadOption, Options, option

MODELS = ("dlp", "static", "dynamic")
METHODS = ("auto", "direct", "two-sided", "routes", "paths", "rows")

_WEEK = 7 * 24 * 60


@dataclass(frozen=True, kw_only=True)
class SeatsOptions(Options):
    model: str = option(
        "dlp", "demand as its mean, as a random total, or as requests over time", among=MODELS
    )
    method: str = option(
        "auto",
        "the whole LP (direct, rows) or column generation; all reach the same revenue",
        among=METHODS,
    )
    time_limit: float = option(600.0, "the most seconds for the linear program", least=0.001)
    paths: int | None = option(
        None,
        "streams of requests on which to simulate booking policies; 0 for none"
        " (default: what takes a few seconds)",
        most=1_000_000,
    )
    routes_a_round: int = option(
        3, "added in each window by the methods routes and paths", least=1, most=1_000_000
    )
    min_connection: int = option(60, "minutes, in routes that are built", most=_WEEK)
    max_connection: int = option(600, "minutes, in routes that are built", most=_WEEK)
    max_legs: int = option(3, "of a route that is built", least=1, most=3)
    max_journey: int = option(2880, "minutes, of a connection that is built", least=1, most=_WEEK)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_connection < self.min_connection:
            least = f"the shortest connection, {self.min_connection}"
            raise BadOption("max_connection", f"must be at least {least}")
