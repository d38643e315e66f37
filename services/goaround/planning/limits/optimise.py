"""A network to its plan: an allocation for each itinerary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits import master
from goaround.planning.limits.curves import Stream, each_itinerary, effort, judge_of, tabulate
from goaround.planning.limits.emsr import emsr
from goaround.planning.limits.heuristic import hand_down
from goaround.planning.limits.loop import learn, margins_of
from goaround.planning.limits.nesting import allocation_of
from goaround.planning.limits.network import Network
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.limits.search import two_way, usual_starts
from goaround.planning.options import Say, silent

# Samples times seats times classes cubed. Above it, only the best start is searched from.
_THOROUGH = 3e8


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    allocations: Sequence[Ints]
    last_seat: Floats  # by itinerary: what its last seat earns
    prices: Floats  # by flight
    slopes: Sequence[Floats] = ()  # by itinerary and seat, where every seat was valued
    bound: float | None = None  # on any share-out of seats, by those slopes
    gap: float | None = None
    loop: Mapping[str, Any] = field(default_factory=dict)

    @property
    def seats(self) -> Ints:
        return np.array([allocation.sum() for allocation in self.allocations])


def optimise(network: Network, options: LimitsOptions, say: Say = silent) -> Plan:
    """The `options` have been settled."""
    return (_by_loop if options.learns else _by_curves)(network, options, say)


def _by_curves(network: Network, options: LimitsOptions, say: Say) -> Plan:
    curves = tabulate(network, options, say)
    say("sharing the flights' seats")
    slopes = [curve.slopes(room) for curve, room in zip(curves, network.room, strict=True)]
    share = master.share_out(network, network.seats, master.pieces_of(slopes))
    share = master.improved(network, slopes, share, options.time_limit)
    seats = master.topped_up(network, network.seats, share.seats).tolist()
    allocations = [curve.allocation(count) for curve, count in zip(curves, seats, strict=True)]
    if options.method == "search":
        allocations = _searched(network, options, allocations, say)
    smooth = [master.concave(each) for each in slopes]  # a single sampled slope is noisy
    last = [each[count - 1] if count else 0.0 for each, count in zip(smooth, seats, strict=True)]
    short = max(0.0, share.bound - master.value_of(slopes, np.array(seats)))
    return Plan(
        allocations=allocations,
        last_seat=np.array(last),
        prices=share.prices,
        slopes=smooth,
        bound=share.bound,
        gap=short / share.bound if share.bound > 0 else 0.0,
    )


def _searched(network: Network, options: LimitsOptions, walked: list[Ints], say: Say) -> list[Ints]:
    thorough = effort(network, 3) * (options.samples or 0) <= _THOROUGH

    def one(index: int) -> Ints:
        judge = judge_of(network, index, options, Stream.CHOOSING)
        usual = usual_starts(network.itineraries[index], int(walked[index].sum()))
        starts = np.array([walked[index], *usual])
        return two_way(judge, starts if thorough else [starts[judge(starts).argmax()]])

    return each_itinerary(network, one, say, "searching each itinerary's limits")


def _by_loop(network: Network, options: LimitsOptions, say: Say) -> Plan:
    say("learning the value of each itinerary's seats")
    learnt = learn(network, options, say)
    seats = master.topped_up(network, network.seats, learnt.share.seats).tolist()

    def one(index: int) -> tuple[Ints, float, float]:
        levels, _ = emsr(network.itineraries[index], seats[index], upsell=True)
        margins = margins_of(network, index, options, Stream.CHOOSING)
        return hand_down(margins, allocation_of(levels, seats[index]))

    ends = each_itinerary(network, one, say, "setting each itinerary's limits")
    return Plan(
        allocations=[allocation for allocation, _, _ in ends],
        last_seat=np.array([last for _, _, last in ends]),
        prices=learnt.share.prices,
        loop={"rounds": learnt.rounds, "stopped": learnt.stopped},
    )
