"""The options of `goaround stress`."""

from dataclasses import dataclass

from goaround.planning.options import BadOption, Options, option
from goaround.runtime.settings import MAX_WORKERS

MOST_DAYS = 10_000


@dataclass(frozen=True, kw_only=True)
class StressOptions(Options):
    days: int | None = option(
        None, "bad days to draw (default: 100; 20 for the small example)", least=1, most=MOST_DAYS
    )
    work_limit: float | None = option(
        None,
        "work for each day, about a second a unit (default: 1 for each 150 flights, at least 1)",
        least=0.1,
        most=3600,
    )
    workers: int | None = option(
        None, "solver processes (default: one for each core, at most 8)", least=1, most=MAX_WORKERS
    )
    kafka: str | None = option(None, "HOST:PORT of a running system, to solve on its workers")
    time_limit: float | None = option(
        None,
        "with --kafka, seconds for each day (default: 3 more than the default work)",
        least=1,
        most=3600,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kafka is not None and self.work_limit is not None:
            advice = "cannot be used on Kafka, whose services keep to the clock; give a time limit"
            raise BadOption("work_limit", advice)
        if self.kafka is None and self.time_limit is not None:
            raise BadOption("time_limit", "is only for days solved on Kafka; give a work limit")
