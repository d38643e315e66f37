"""Whether to solve by stations or as one model."""

from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import Schedule


def prefers_stations(schedule: Schedule, purity: Purity | None) -> bool:
    return purity is not None and len(schedule.legs.ids) > 2000
