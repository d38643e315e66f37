"""How many types each station may see, and what each one costs there."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.fleet.schedule import Schedule
from goaround.planning.study import NoPlan
from goaround.solving.linear import LinearModel

_SMALL = 20  # departures and arrivals in a period
_BUSY_DAILY, _BUSY_WEEKLY = 100, 60
_COVER_SECONDS = 10.0  # for a MIP with a column for each type


@dataclass(frozen=True, slots=True, kw_only=True)
class Purity:
    """A kind is what is counted at a station: a type, or a family."""

    kind: Ints  # by type
    limit: Ints  # by station; the number of kinds where there is none
    price: Floats  # by station, for each kind and period
    by_family: bool = False

    @property
    def kinds(self) -> int:
        return int(self.kind.max()) + 1

    @property
    def limited(self) -> Mask:
        return self.limit < self.kinds

    @property
    def one_type(self) -> Mask:
        """The stations whose limit leaves them a single type."""
        return np.asarray((self.limit == 1) & (self.kinds == len(self.kind)))


def unrestricted(schedule: Schedule, by_family: bool = False) -> Purity:
    types, stations = schedule.types, len(schedule.stations)
    kind = np.unique(types.family if by_family else np.arange(len(types.ids)), return_inverse=True)
    limit = np.full(stations, len(kind[0]))
    return Purity(kind=kind[1], limit=limit, price=np.zeros(stations), by_family=by_family)


def purity_for(
    schedule: Schedule,
    limits_by_station: Mapping[int, int] | None = None,
    prices_by_station: Mapping[int, float] | None = None,
    preset: str | None = None,
    pair_price: float = 0.0,
    by_family: bool = False,
) -> Purity | None:
    """A station's own limit or price overrides the `preset` or `pair_price`. None if none binds."""
    free = unrestricted(schedule, by_family)
    limit, price = free.limit.copy(), free.price + pair_price
    if preset in ("moderate", "maximum"):
        visits = operations(schedule)
        for station in np.flatnonzero(spokes(schedule)).tolist():
            least = 2 if preset == "moderate" and visits[station] >= _SMALL else 1
            limit[station] = max(least, fewest_kinds(schedule, free, station))
    for station, most in (limits_by_station or {}).items():
        if most < (fewest := fewest_kinds(schedule, free, station)):
            raise NoPlan(
                f"{schedule.stations[station]} is limited to {most}, but its legs need {fewest} "
                f"{'families' if by_family else 'types'}; raise its limit or allow more types"
            )
        limit[station] = most
    for station, own in (prices_by_station or {}).items():
        price[station] = own
    purity = replace(free, limit=np.minimum(limit, free.kinds), price=price)
    return purity if purity.limited.any() or price.any() else None


def operations(schedule: Schedule) -> Ints:
    ends = np.r_[schedule.legs.origin, schedule.legs.destination]
    return np.bincount(ends, minlength=len(schedule.stations))


def spokes(schedule: Schedule) -> Mask:
    """What a preset limits. A small airline's hubs are those half as busy as its busiest."""
    visits = operations(schedule)
    busy = _BUSY_DAILY if schedule.period <= 1440 else _BUSY_WEEKLY
    return np.asarray((visits <= busy) & (2 * visits <= visits.max()))


def fewest_kinds(schedule: Schedule, purity: Purity, station: int) -> int:
    """That can fly the station's compulsory legs, with as many of each type out as in."""
    legs = schedule.legs
    here = np.flatnonzero((legs.origin == station) | (legs.destination == station))
    legal, compulsory = schedule.legal[here], ~legs.optional[here]
    if not compulsory.any():
        return 0
    if legal.all(axis=0).any():
        return 1
    leg, flown_by = np.nonzero(legal)
    model = LinearModel()
    flies = model.add_columns(np.zeros(len(leg)), integer=True)
    serves = model.add_columns(np.ones(purity.kinds), upper=1, integer=True)
    model.add_entries(model.add_rows(len(here), compulsory, 1)[leg], flies)
    lands = (legs.destination[here] == station) * 1 - (legs.origin[here] == station)
    model.add_entries(model.add_rows(legal.shape[1], 0, 0)[flown_by], flies, lands[leg])
    link = model.add_rows(len(leg), upper=0)
    model.add_entries(link, flies)
    model.add_entries(link, serves[purity.kind[flown_by]], -1)
    outcome = model.solve_integer(_COVER_SECONDS)
    # If nothing can serve the station, the whole model says so better than a limit would.
    return round(outcome.objective) if outcome.found else 1
