"""How the services have searches run: here and now, or by whatever else implements `Kernels`."""

import hashlib
import io
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np

from goaround.kernels.cache import Cache
from goaround.kernels.itineraries import search_itineraries
from goaround.kernels.rosters import search_rosters
from goaround.kernels.tables import Arrays, KernelTask
from goaround.solving import store

_KERNELS: dict[str, Callable[..., Arrays]] = {
    "itineraries": search_itineraries,
    "rosters": search_rosters,
}


class Kernels(Protocol):
    def run(self, tasks: Sequence[KernelTask]) -> list[Arrays]:
        """Each task's result, in order. Tasks are independent, and the longest come first."""


class LocalKernels:
    """Runs, in this process, the tasks whose results are not in the cache."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache

    def run(self, tasks: Sequence[KernelTask]) -> list[Arrays]:
        keys = [task_key(task) for task in tasks]
        results, fresh = [], {}
        for task, key, kept in zip(tasks, keys, self._cache.get_many(keys), strict=True):
            if kept is None:
                results.append(compute(task))
                fresh[key] = to_bytes(results[-1])
            else:
                results.append(from_bytes(kept))
        self._cache.put_many(fresh)
        return results


def compute(task: KernelTask) -> Arrays:
    return _KERNELS[task.kernel](*task.arrays)


def task_key(task: KernelTask) -> str:
    """A hash of all that the result depends on: the kernels' code and every input, rules too."""
    digest = hashlib.sha256(code_version())
    for array in task.arrays:
        digest.update(f"{array.dtype.str}{array.shape}".encode())
        digest.update(array.tobytes())
    return f"{task.kernel}:{digest.hexdigest()}"


def warm_up() -> None:
    """Compile the kernels, or load their machine code, by running each on no queries."""
    grid, prices, limits = np.zeros((0, 16), np.int64), np.zeros((0, 3)), np.zeros(0)
    ones, busy = np.ones(16, np.int64), np.zeros((0, 0, 2), np.int64)
    search_itineraries(grid, prices, grid, grid, limits, grid, ones, grid)
    search_rosters(grid, prices, grid, grid, grid, busy, ones, ones, limits, limits, ones)


@cache
def code_version() -> bytes:
    sources = store.sources(Path(__file__).resolve().parent)
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()


def to_bytes(arrays: Arrays) -> bytes:
    stream = io.BytesIO()
    for array in arrays:
        np.save(stream, array, allow_pickle=False)
    return stream.getvalue()


def from_bytes(data: bytes) -> Arrays:
    stream, arrays = io.BytesIO(data), []
    while stream.tell() < len(data):
        arrays.append(np.load(stream, allow_pickle=False))
    return tuple(arrays)
