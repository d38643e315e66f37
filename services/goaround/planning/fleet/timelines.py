"""The time-space network: for each type and station, a ring of nodes that begins at the count."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Ints, Mask
from goaround.planning.fleet.schedule import Schedule
from goaround.solving.stock import nodes_of


@dataclass(frozen=True, slots=True, kw_only=True)
class Timelines:
    leaves: Ints  # [leg, type]: the node, or NONE where the pair is not allowed
    lands: Ints  # once it has turned
    airborne: Ints  # [leg, type]: how often the leg and its turn span the count
    # By node. Its ground arc runs to the next node, and a ring's last arc spans the count.
    station: Ints
    type: Ints
    next: Ints

    @property
    def counted(self) -> Mask:
        return self.next <= np.arange(len(self.next))


def timelines_of(schedule: Schedule, allowed: Mask) -> Timelines:
    legs, kinds = schedule.legs, len(schedule.types.ids)
    start = (legs.departure - schedule.count_time) % schedule.period
    airborne, ready = np.divmod(
        (start + legs.block)[:, None] + schedule.types.turn, schedule.period
    )
    leg, kind = np.nonzero(allowed)
    place = np.r_[legs.origin[leg], legs.destination[leg]] * kinds + np.r_[kind, kind]
    amount = np.repeat([-1, 1], len(leg))
    order, node, first = nodes_of(place, np.r_[start[leg], ready[leg, kind]], amount)
    by_event, places = np.zeros(len(place), np.int64), np.zeros(len(first), np.int64)
    by_event[order], places[node] = node, place[order]
    leaves, lands = np.full((2, *allowed.shape), NONE)
    leaves[leg, kind], lands[leg, kind] = np.split(by_event, 2)
    following = np.arange(1, len(first) + 1)
    following[np.roll(first, -1)] = np.flatnonzero(first)
    return Timelines(
        leaves=leaves,
        lands=lands,
        airborne=airborne,
        station=places // kinds,
        type=places % kinds,
        next=following,
    )
