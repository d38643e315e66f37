"""Puts every plan through every bad day, and keeps what the study needs of each recovery."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from itertools import product

from goaround.domain.scenario import Scenario
from goaround.planning.options import Say
from goaround.rules.tally import Tally
from goaround.runtime.errors import describe
from goaround.runtime.interrupts import Interrupt
from goaround.stress.blame import Share, blame
from goaround.stress.engines import Engine, Opener
from goaround.stress.troubles import Trouble
from goaround.transport.errors import TransportError

# Given a day and a plan's place among those compared: the undisturbed scenario, and its troubles.
Days = Callable[[int, int], tuple[Scenario, list[Trouble]]]

_SAY_EVERY = 5  # seconds


@dataclass(frozen=True, slots=True, kw_only=True)
class Trial:
    """One plan on one day. With a `failure`, it has no figures."""

    troubles: Sequence[Trouble]
    failure: str | None = None
    costs: Mapping[str, float] = field(default_factory=dict)
    do_little: float = 0
    tally: Tally | None = None
    shares: Sequence[Share] = ()
    traced: float = 0
    warnings: Sequence[str] = ()

    @property
    def cost(self) -> float:
        return sum(self.costs.values())


def disturbed(scenario: Scenario, troubles: Sequence[Trouble]) -> Scenario:
    return replace(scenario, disruptions=tuple(trouble.event for trouble in troubles))


def run_trials(
    days: Days, count: int, plans: int, openers: Sequence[Opener], interrupt: Interrupt, say: Say
) -> tuple[dict[int, list[Trial]], str | None]:
    """The days that every plan has been through, and why there are no more, if they are too few."""
    jobs, lock = product(range(1, count + 1), range(plans)), threading.Lock()
    done: dict[tuple[int, int], Trial] = {}

    def work(opener: Opener) -> None:
        with opener() as engine:
            while not interrupt.requested:
                with lock:
                    job = next(jobs, None)
                if job is None:
                    return
                trial = _trial(engine, *days(*job))
                if not interrupt.requested:  # a recovery that was cut short would cost too much
                    done[job] = trial

    with ThreadPoolExecutor(len(openers), "stress") as threads:
        began = time.monotonic()
        working = [threads.submit(work, opener) for opener in openers[: count * plans]]
        try:
            while wait(working, _SAY_EVERY).not_done:
                say(_progress(list(done.values()), count * plans, time.monotonic() - began))
        except BaseException:
            interrupt.requested = True
            raise
    whole = {
        day: [done[day, plan] for plan in range(plans)]
        for day in range(1, count + 1)
        if all((day, plan) in done for plan in range(plans))
    }
    error = next(filter(None, (each.exception() for each in working)), None)
    if error is not None and not whole:
        raise error
    if len(whole) == count:
        return whole, None
    return whole, "interrupted" if error is None else describe(error)


def _trial(engine: Engine, calm: Scenario, troubles: list[Trouble]) -> Trial:
    scenario = disturbed(calm, troubles)
    try:
        result = engine(scenario)
        shares, traced = blame(scenario, result.plan, result.costs, troubles)
    except TransportError:  # no later day would fare better
        raise
    except Exception as error:  # one day must not cost the others
        return Trial(troubles=troubles, failure=describe(error))
    return Trial(
        troubles=troubles,
        costs=result.costs,
        do_little=result.do_little.cost,
        tally=result.tally,
        shares=shares,
        traced=traced,
        warnings=result.warnings,
    )


def _progress(done: Sequence[Trial], wanted: int, seconds: float) -> str:
    words = f"{len(done):,} of {wanted:,} recoveries"
    if failed := sum(trial.failure is not None for trial in done):
        words += f", {failed:,} failed"
    return f"{words}; about {seconds * (wanted / len(done) - 1):,.0f} s left" if done else words
