"""Whether to solve by stations or as one model."""

from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import Schedule

_LARGE = 2000  # legs
_TIGHT = 0.9  # of the limited stations are held to one type, so that their plans need no pricing


def prefers_stations(schedule: Schedule, purity: Purity | None) -> bool:
    if purity is None or len(schedule.legs.ids) <= _LARGE or not purity.limited.any():
        return False
    return bool(purity.one_type[purity.limited].mean() >= _TIGHT)
