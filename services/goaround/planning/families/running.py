"""The clock, the cores, and the record of a search."""

import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.options import Say, silent

Item = TypeVar("Item")
Answer = TypeVar("Answer")

CORES = min(os.cpu_count() or 1, 8)
_TELL_EVERY = 10.0


class OutOfTime(Exception):
    """A solve ended with no answer. Nothing is concluded from it."""


class Clock:
    def __init__(self, seconds: float) -> None:
        self.began = time.monotonic()
        self.seconds = seconds

    @property
    def spent(self) -> float:
        return time.monotonic() - self.began

    @property
    def left(self) -> float:
        return max(self.seconds - self.spent, 0.0)


def on_all_cores(
    work: Callable[[Item], Answer], items: Iterable[Item], say: Say = silent
) -> list[Answer]:
    """HiGHS lets go of the interpreter's lock, so threads are enough."""
    todo, answers, quiet = list(items), [], Clock(_TELL_EVERY)
    with ThreadPoolExecutor(CORES) as pool:
        for answer in pool.map(work, todo):
            answers.append(answer)
            if not quiet.left:
                say(f"{len(answers):,} of {len(todo):,} done")
                quiet = Clock(_TELL_EVERY)
    return answers


def gap_of(profit: float, bound: float) -> float:
    if not np.isfinite(bound - profit):
        return np.inf
    return max(bound - profit, 0.0) / max(abs(bound), 1.0)


@dataclass(slots=True)
class Search:
    """The best plan so far. A fleeting stands for its families, and shows that they can fly."""

    clock: Clock
    target: float
    fleeting: Ints
    say: Say = silent
    profit: float = -np.inf  # expected, and never a surrogate's
    bound: float = np.inf
    history: list[tuple[float, float, float]] = field(default_factory=list)
    _told: float = -np.inf

    @property
    def gap(self) -> float:
        return gap_of(self.profit, self.bound)

    @property
    def closed(self) -> bool:
        return self.gap <= self.target + 1e-7

    def offer(self, fleeting: Ints, profit: float) -> None:
        if profit > self.profit:
            self.fleeting, self.profit = fleeting, profit
            self._record()

    def prove(self, bound: float) -> None:
        self.bound = min(self.bound, bound)
        self._record()

    def _record(self) -> None:
        if np.isfinite(self.gap):
            self.history.append((self.clock.spent, self.profit, self.bound))
            if self.clock.spent > self._told + _TELL_EVERY:
                self._told = self.clock.spent
                self.say(f"{self.profit:,.0f} in relaxed types, {self.gap:.3%} under the bound")
