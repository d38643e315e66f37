"""The two ways to the recovery engine: a warm worker on this machine, or a running system."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from functools import partial

from goaround.domain.scenario import Scenario
from goaround.planning.options import Say
from goaround.runtime.clock import Clock
from goaround.runtime.compiling import Compilation
from goaround.runtime.interrupts import Interrupt
from goaround.runtime.pool import WarmPool
from goaround.runtime.result import Result
from goaround.runtime.run import Run
from goaround.runtime.settings import Settings, default_workers
from goaround.runtime.wiring import KERNELS, WIRING
from goaround.stress.options import StressOptions

Engine = Callable[[Scenario], Result]
Opener = Callable[[], AbstractContextManager[Engine]]

_FLIGHTS_A_UNIT = 150
_KAFKA_OVERHEAD = 3  # seconds, for the roll call, the messages and the audits
_WARM_UPS = 5
_UNIMPROVED = "the time ran out with nothing better than doing little"


def settings_for(options: StressOptions, flights: int) -> Settings:
    """A local day has one worker, so that its cost does not depend on how many cores there are."""
    work = round(max(1, flights / _FLIGHTS_A_UNIT), 1)
    if options.kafka is None:
        return Settings(work_limit=options.work_limit or work, seed=options.seed, workers=1)
    seconds = options.time_limit or work + _KAFKA_OVERHEAD
    return Settings(time_limit=seconds, seed=options.seed, workers=options.workers or 8)


def engines(
    options: StressOptions, settings: Settings, interrupt: Interrupt, say: Say
) -> list[Opener]:
    """One for each day that can be in hand at once. On Kafka, one day has all the workers."""
    if options.kafka is not None:
        return [partial(_remote, options.kafka, settings, interrupt)]
    _compile(interrupt, say)
    return [partial(_local, settings, interrupt)] * (options.workers or default_workers())


def _compile(interrupt: Interrupt, say: Say) -> None:
    """Or each worker would do so for itself. A failure shows again in each day's warnings."""
    with closing(Compilation(KERNELS, WIRING)) as compilation:
        if compilation.running:
            say("compiling the searches, once: about a minute")
        while compilation.running and not interrupt.requested:
            time.sleep(0.1)
            compilation.poll()


@contextmanager
def _local(settings: Settings, interrupt: Interrupt) -> Iterator[Engine]:
    pool = WarmPool(1, WIRING, KERNELS)
    try:
        yield lambda day: Run(day, settings, pool, Clock(settings.time_limit), interrupt).solve()
    finally:
        pool.shut_down()


@contextmanager
def _remote(kafka: str, settings: Settings, interrupt: Interrupt) -> Iterator[Engine]:
    from goaround.runtime.remote.bus import NO_SERVICE
    from goaround.runtime.remote.client import Client
    from goaround.transport.errors import TransportError
    from goaround.transport.settings import Connection

    connection = Connection.from_environment(kafka=kafka)

    warm_ups = _WARM_UPS

    def once(day: Scenario) -> Result:
        with closing(Client(connection)) as client:
            result = client.recover(day, settings, Clock(settings.time_limit), interrupt)
        if NO_SERVICE in result.warnings and not interrupt.requested:
            raise TransportError(f"no service answered on Kafka at {kafka}; start `goaround up`")
        return result

    def recover(day: Scenario) -> Result:
        """Services that are still loading would leave the first days unimproved, and too dear."""
        nonlocal warm_ups
        while warm_ups and not interrupt.requested:
            warm_ups = warm_ups - 1 if _starved(once(day)) else 0
        result = once(day)
        if _starved(result):
            return replace(result, warnings=(*result.warnings, _UNIMPROVED))
        return result

    yield recover


def _starved(result: Result) -> bool:
    return result.stopped == "time_limit" and result.cost >= result.do_little.cost
