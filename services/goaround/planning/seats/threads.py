"""Work on the routes in batches, on every core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

_BATCH = 20_000


def in_batches(count: int, work: Callable[[int, int], None]) -> None:
    """Call `work(begin, end)` for ranges that cover `count` routes."""
    if count <= _BATCH:
        work(0, count)
        return
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        list(pool.map(lambda at: work(at, min(at + _BATCH, count)), range(0, count, _BATCH)))
