"""Shares the flights' seats among the itineraries.

    maximise    the sum over itineraries of revenue(seats)
    subject to  the seats of the itineraries on a flight fit in it, and are whole

With upsell a later seat can earn more than an earlier one. The linear program takes the least
concave curve above each revenue, so its value is a bound. A small network is then solved as it is.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.limits.network import Network
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.pieces import Pieces
from goaround.planning.seats.rounding import whole_seats
from goaround.solving.linear import LinearModel

_NOTHING = 1e-6  # a seat's value
_MOST_CHOICES = 2000  # seats worth having, over all itineraries, for the integer program


@dataclass(frozen=True, slots=True)
class Share:
    seats: Ints  # by itinerary
    prices: Floats  # by flight: the value of one more seat
    bound: float  # on the sum of the curves


def concave(slopes: Floats) -> Floats:
    """The nearest slopes that never rise, in least squares: rising neighbours are pooled."""
    blocks: list[tuple[float, int]] = []
    for total in slopes.tolist():
        count = 1
        while blocks and blocks[-1][0] * count < total * blocks[-1][1]:
            earlier, more = blocks.pop()
            total, count = total + earlier, count + more
        blocks.append((total, count))
    return np.repeat([total / count for total, count in blocks], [count for _, count in blocks])


def pieces_of(slopes: Sequence[Floats]) -> Pieces:
    runs = [np.unique(-each[each > _NOTHING], return_counts=True) for each in map(concave, slopes)]
    first = np.cumsum([0, *(len(slope) for slope, _ in runs)])
    slope, width = (np.concatenate(part).astype(float) for part in zip(*runs, strict=True))
    return Pieces(first, -slope, width)


def share_out(network: Network, seats: Ints, pieces: Pieces) -> Share:
    if not len(pieces.slope):
        return Share(np.zeros(len(network.flights), np.int64), np.zeros(len(seats)), 0.0)
    relaxed = allocate(seats, network.flights, pieces)
    whole = whole_seats(seats, network.flights, pieces, relaxed.sold)
    return Share(whole, relaxed.prices, relaxed.bound)


def value_of(slopes: Sequence[Floats], seats: Ints) -> float:
    return float(sum(each[:count].sum() for each, count in zip(slopes, seats, strict=True)))


def improved(network: Network, slopes: Sequence[Floats], share: Share, seconds: float) -> Share:
    """By choosing one number of seats for each itinerary, if the network is small."""
    worth = [np.flatnonzero(each > _NOTHING) + 1 for each in slopes]
    reached = value_of(slopes, share.seats)
    if sum(map(len, worth)) > _MOST_CHOICES or reached >= share.bound - _NOTHING:
        return share
    owner, counts = np.repeat(np.arange(len(worth)), list(map(len, worth))), np.concatenate(worth)
    revenue = [np.cumsum(each)[taken - 1] for each, taken in zip(slopes, worth, strict=True)]
    model = LinearModel()
    chosen = model.add_columns(-np.concatenate(revenue), upper=1, integer=True)
    model.add_entries(model.add_rows(len(worth), upper=1)[owner], chosen)
    fits = model.add_rows(len(network.seats), upper=network.seats)
    choice, place = np.nonzero(network.flights[owner] != NONE)
    model.add_entries(fits[network.flights[owner[choice], place]], chosen[choice], counts[choice])
    outcome = model.solve_integer(seconds, gap=1e-5)
    if not outcome.found:
        return share
    seats = np.bincount(owner, outcome.values * counts, len(worth)).astype(np.int64)
    best = seats if -outcome.objective > reached else share.seats
    return Share(best, share.prices, min(share.bound, -outcome.bound))


def topped_up(network: Network, seats: Ints, shared: Ints) -> Ints:
    """Seats that no curve wanted are still for sale, so they are spread evenly."""
    shared = shared.copy()
    while True:
        spare = seats - network.load(shared).astype(np.int64)
        has_room = (network.least(spare) > 0).astype(np.int64)
        rivals = np.maximum(1, network.load(has_room).astype(np.int64))
        if not (more := has_room * network.least(spare // rivals)).any():
            break
        shared += more
    for index in np.flatnonzero(has_room):
        legs = network.flights[index][network.flights[index] != NONE]
        shared[index] += (last := spare[legs].min())
        spare[legs] -= last
    return shared
