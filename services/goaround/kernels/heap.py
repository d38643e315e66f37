"""A binary heap on two preallocated arrays."""

from goaround.kernels.tables import Ints, Reals
from goaround.solving.jit import kernel


@kernel
def push(keys: Reals, items: Ints, size: int, key: float, item: int) -> None:
    """Add an item to a heap of `size` items."""
    at = size
    while at > 0 and keys[(at - 1) >> 1] >= key:
        keys[at] = keys[(at - 1) >> 1]
        items[at] = items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at] = key
    items[at] = item


@kernel
def drop_first(keys: Reals, items: Ints, size: int) -> None:
    """Remove the cheapest item, which leaves `size` items."""
    key = keys[size]
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] > key:
            break
        keys[at] = keys[child]
        items[at] = items[child]
        at = child
    keys[at] = key
    items[at] = items[size]
