"""Revenue leg by leg, as classical fleet assignment takes it."""

import numpy as np

from goaround.planning.arrays import NONE, Floats
from goaround.planning.fleet.gamma import expected_traffic
from goaround.planning.fleet.schedule import Demand, Schedule


def leg_revenue(schedule: Schedule, demand: Demand) -> Floats:
    """By [leg, type]. A leg's passengers are pooled into one demand at their mean prorated fare."""
    row, place = np.nonzero(demand.legs != NONE)
    leg, count = demand.legs[row, place], len(schedule.legs.ids)
    mean = np.bincount(leg, demand.mean[row], count)
    deviation = np.sqrt(np.bincount(leg, demand.deviation[row] ** 2, count))
    sales = np.bincount(leg, demand.mean[row] * prorated_fares(schedule, demand)[row, place], count)
    traffic = expected_traffic(mean[:, None], deviation[:, None], schedule.types.seats)
    return np.asarray((sales / np.maximum(mean, 1e-300))[:, None] * traffic)


def prorated_fares(schedule: Schedule, demand: Demand) -> Floats:
    """Shaped as `demand.legs`. The straight rate: in proportion to each leg's mean local fare.

    A leg that sells no local fare is given the network's fare for a block minute.
    """
    used, block = demand.legs != NONE, schedule.legs.block
    local = used.sum(axis=1) == 1
    leg = demand.legs[local].max(axis=1)
    sales = np.bincount(leg, (demand.mean * demand.fare)[local], len(block))
    people = np.bincount(leg, demand.mean[local], len(block))
    by_minute = sales.sum() / (people @ block) if sales.any() else 1.0
    rate = np.where(sales > 0, sales / np.maximum(people, 1e-300), by_minute * block)
    weight = np.where(used, rate[demand.legs], 0.0)
    return np.asarray(demand.fare[:, None] * weight / weight.sum(axis=1, keepdims=True))
