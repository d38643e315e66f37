"""`goaround.stress_test` and `goaround.stress_day`."""

import signal
import time
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from goaround.domain.scenario import Scenario
from goaround.formats.folders import StrPath
from goaround.planning.options import BadOption, Example, Say, Source, silent
from goaround.planning.study import Study
from goaround.runtime.interrupts import Interrupt
from goaround.runtime.settings import Settings
from goaround.stress.engines import engines, settings_for
from goaround.stress.example import example_plans, example_tables
from goaround.stress.findings import study_of
from goaround.stress.options import StressOptions
from goaround.stress.rates import ASSUMED, Rates, read_rates
from goaround.stress.subjects import Subject, of_plans, read_subjects
from goaround.stress.trials import disturbed, run_trials
from goaround.stress.troubles import Trouble, draw

_DAYS, _EXAMPLE_DAYS = 100, 20
_EXAMPLE_WORK = 0.5


@dataclass(frozen=True, slots=True)
class Trials:
    """The plans and the days that they are to meet."""

    subjects: list[Subject]
    rates: Rates
    options: StressOptions

    @property
    def settings(self) -> Settings:
        return settings_for(self.options, len(self.subjects[0].on(1).flights))

    def day(self, day: int, plan: int) -> tuple[Scenario, list[Trouble]]:
        """Day 0 is undisturbed."""
        target, reference = self.subjects[plan].on(day), self.subjects[0].on(day)
        drawn = draw(target, reference, self.rates, self.options.seed, day) if day else []
        return target.scenario, drawn


def stress_test(
    source: Source,
    options: StressOptions | None = None,
    say: Say = silent,
    *,
    against: StrPath | None = None,
    rates: StrPath | None = None,
) -> Study:
    """Recover from many sampled bad days, and report what they cost and why.

    `source` and `against` are result folders of `plan_fleet`, or scenarios. An `Example` is a plan
    with purity against one without. Ctrl-C returns a study of the days that were done.
    """
    began = time.monotonic()
    trials = prepare(source, options, say, against, rates)
    options, settings, interrupt = trials.options, trials.settings, Interrupt()
    wanted, plans = options.days or _DAYS, len(trials.subjects)
    with _listening(interrupt):
        openers = engines(options, settings, interrupt, say)
        say(f"recovering from {wanted:,} bad days; Ctrl-C keeps those that are done")
        days, stopped = run_trials(trials.day, wanted, plans, openers, interrupt, say)
    if not days:
        raise KeyboardInterrupt
    run = {
        "seed": options.seed,
        "work_limit": settings.work_limit,
        "time_limit": None if settings.work_limit else settings.time_limit,
        "days_wanted": wanted,
        "stopped": stopped,
        "seconds": round(time.monotonic() - began, 1),
    }
    study = study_of(trials.subjects, days, trials.rates, run)
    if isinstance(source, Example):
        return replace(study, example=partial(example_tables, source.size, options.seed))
    return study


def stress_day(
    source: Source,
    day: int,
    options: StressOptions | None = None,
    *,
    against: StrPath | None = None,
    rates: StrPath | None = None,
) -> list[Scenario]:
    """A day of the same `stress_test`, for each plan, to recover or to save. 0 is undisturbed."""
    if isinstance(day, bool) or not isinstance(day, int) or day < 0:
        raise BadOption("day", f"must be a whole number from 0, not {day!r}")
    trials = prepare(source, options, silent, against, rates)
    return [disturbed(*trials.day(day, plan)) for plan in range(len(trials.subjects))]


def prepare(
    source: Source,
    options: StressOptions | None,
    say: Say,
    against: StrPath | None,
    rates: StrPath | None,
) -> Trials:
    options = options or StressOptions()
    if not isinstance(source, Example):
        paths = [Path(path) for path in (source, against) if path is not None]
        subjects = read_subjects(paths, options.seed, say)
    elif against is not None:
        raise BadOption("against", "cannot be used with the example, which has two plans already")
    else:
        subjects = of_plans(example_plans(source.size, options.seed, say), options.seed, say)
        if source.size == "small":
            work = None if options.kafka else options.work_limit or _EXAMPLE_WORK
            options = replace(options, days=options.days or _EXAMPLE_DAYS, work_limit=work)
    stations = {a.code for subject in subjects for a in subject.on(1).scenario.airports}
    return Trials(
        subjects, ASSUMED if rates is None else read_rates(Path(rates), stations), options
    )


def _listening(interrupt: Interrupt) -> AbstractContextManager[None]:
    """A program with a handler of its own keeps it."""
    unclaimed = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
    return interrupt.listening(
        *(s for s, usual in unclaimed.items() if signal.getsignal(s) is usual)
    )
