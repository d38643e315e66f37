"""Where a fleeting leaves its aircraft for the night."""

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.fleet.schedule import CANCELLED, Schedule
from goaround.planning.study import Columns


def overnight(schedule: Schedule, fleeting: Ints) -> Columns:
    """Night is when the fewest legs are under way. One that is counts at its destination."""
    flown = np.flatnonzero(fleeting != CANCELLED)
    legs, period, kind = schedule.legs, schedule.period, fleeting[flown]
    leaves, busy = legs.departure[flown], legs.block[flown] + schedule.types.turn[kind]
    moments = np.arange(0, period, 10)
    since = (moments[:, None] - leaves) % period
    night = moments[np.lexsort((-since.min(axis=1, initial=period), (since < busy).sum(axis=1)))[0]]
    start = (leaves - night) % period
    aloft, ready = np.divmod(start + busy, period)
    stock, lowest = np.zeros((2, len(schedule.stations), len(schedule.types.ids)), np.int64)
    arrivals = zip(ready, [-1] * len(flown), legs.destination[flown], kind, strict=True)
    departures = zip(start, [1] * len(flown), legs.origin[flown], kind, strict=True)
    for _, taken, station, each in sorted([*arrivals, *departures]):
        stock[station, each] -= taken
        lowest[station, each] = min(lowest[station, each], stock[station, each])
    np.subtract.at(lowest, (legs.destination[flown], kind), aloft)
    stations, kinds = np.nonzero(lowest)
    return {
        "station": np.array(schedule.stations)[stations],
        "type": np.array(schedule.types.ids)[kinds],
        "aircraft": -lowest[stations, kinds],
    }
