"""What a fleeting shows each station, counted leg by leg. It shares nothing with the models."""

from collections import Counter

from goaround.planning.arrays import Ints
from goaround.planning.fleet.purity.rules import Purity
from goaround.planning.fleet.schedule import CANCELLED, Schedule


def visits(schedule: Schedule, fleeting: Ints, by_family: bool = False) -> Counter[tuple[int, int]]:
    """Departures in a period, by station and type or family. A balanced type lands as often."""
    return Counter(
        (station, int(schedule.types.family[flown_by]) if by_family else flown_by)
        for station, flown_by in zip(schedule.legs.origin.tolist(), fleeting.tolist(), strict=True)
        if flown_by != CANCELLED
    )


def purity_faults(schedule: Schedule, purity: Purity | None, fleeting: Ints) -> list[str]:
    if purity is None:
        return []
    seen = Counter(station for station, _ in visits(schedule, fleeting, purity.by_family))
    kinds = "families" if purity.by_family else "types"
    return [
        f"{schedule.stations[station]} sees {count} {kinds}, and may see {purity.limit[station]}"
        for station, count in sorted(seen.items())
        if count > purity.limit[station]
    ]


def purity_cost(schedule: Schedule, purity: Purity | None, fleeting: Ints) -> float:
    if purity is None:
        return 0.0
    pairs = visits(schedule, fleeting, purity.by_family)
    return float(sum(purity.price[station] for station, _ in pairs))
