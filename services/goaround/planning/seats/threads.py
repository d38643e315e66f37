"""Work on the routes in batches, on every core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from goaround.planning.options import Say, silent

_BATCH, _BATCHES_A_REPORT = 20_000, 15


def in_batches(count: int, work: Callable[[int, int], None], say: Say = silent) -> None:
    """Call `work(begin, end)` for ranges that cover `count` routes."""
    if count <= _BATCH:
        work(0, count)
        return
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        done = pool.map(lambda at: work(at, min(at + _BATCH, count)), range(0, count, _BATCH))
        for number, _ in enumerate(done, 1):
            if not number % _BATCHES_A_REPORT:
                say(f"{min(number * _BATCH, count):,} of {count:,} routes done")
