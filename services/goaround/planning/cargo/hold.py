"""The aircraft's holds as compiled code loads them, one piece at a time.

Columns are choices (a request on an itinerary) and then stows (a ULD type in a position type on a
flight). Rows are whatever can run out. A ULD row ties the ULDs that board a flight to their stows.
"""

from typing import NamedTuple

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.solving.jit import entry, kernel

SLACK = 1e-7


class Hold(NamedTuple):
    start: Ints  # of each column's entries. A stow has two: its ULD row, then its positions
    row: Ints
    use: Floats
    stows: Ints  # a ULD row's columns run from stows[row] to stows[row + 1]
    free: Floats  # by row. Negative where a tonnage floor is not met
    pieces: Ints  # by column


@kernel
def vacant(hold: Hold, row: int, first: int) -> int:
    """A stow with room for one more ULD, looking from the row's `first` round to the others."""
    begin, size = hold.stows[row], hold.stows[row + 1] - hold.stows[row]
    for turn in range(size):
        stow = begin + (first + turn) % size
        at = hold.start[stow] + 1
        if hold.use[at] <= hold.free[hold.row[at]] + SLACK:
            return int(stow)
    return NONE


@kernel
def restow(hold: Hold, row: int, sign: int, first: int) -> None:
    """Puts one ULD in a position, which must be there, or takes one out."""
    if sign > 0:
        stow = vacant(hold, row, first)
    else:
        stow = hold.stows[row + 1] - 1
        while hold.pieces[stow] == 0:
            stow -= 1
    hold.pieces[stow] += sign
    at = hold.start[stow] + 1
    hold.free[hold.row[at]] -= sign * hold.use[at]


# The 0 that `allows` and `move` pass on is computed, as a literal would be compiled for anew.
@kernel
def allows(hold: Hold, choice: int, sign: int) -> bool:
    if hold.pieces[choice] + sign < 0:
        return False
    for at in range(hold.start[choice], hold.start[choice + 1]):
        row = hold.row[at]
        if hold.stows[row] < hold.stows[row + 1]:
            if sign > 0 and vacant(hold, row, sign - 1) == NONE:
                return False
        elif sign * hold.use[at] > max(hold.free[row], 0.0) + SLACK:
            return False
    return True


@kernel
def move(hold: Hold, choice: int, sign: int) -> None:
    hold.pieces[choice] += sign
    for at in range(hold.start[choice], hold.start[choice + 1]):
        row = hold.row[at]
        if hold.stows[row] < hold.stows[row + 1]:
            restow(hold, row, sign, sign * 0)
        else:
            hold.free[row] -= sign * hold.use[at]


@entry
def load(hold: Hold, choices: Ints, wanted: Ints) -> None:
    """Takes each choice in turn as near to its wanted pieces as there is room for."""
    for place in range(len(choices)):
        choice = choices[place]
        while hold.pieces[choice] != wanted[place]:
            sign = 1 if hold.pieces[choice] < wanted[place] else -1
            if sign > 0 and not allows(hold, choice, sign):
                break
            move(hold, choice, sign)
