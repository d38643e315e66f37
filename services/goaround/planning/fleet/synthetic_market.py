"""Made-up types, costs and demand for a timetable, in dollars of the early 2000s."""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.fleet.schedule import Demand, Schedule, Types

_CONNECTIONS = 4  # sold from each leg into a hub
_CONNECTION_MINUTES = 35, 180
_CONNECTING_SHARE = 0.6  # of a leg's demand, at most
_CLASSES = ("Y", 1.6, 0.3), ("Q", 0.75, 0.7)  # of a local market: name, fare and share


def types_of(types: int, families: int) -> Types:
    """Without aircraft. Types of one family are neighbours in size and turn equally fast."""
    least, most = (32, 225) if families > 4 else (70, 225) if families > 2 else (100, 180)
    seats = np.round(np.linspace(least**0.5, most**0.5, types) ** 2).astype(np.int64)
    family = np.arange(types) * families // types
    names = [f"F{number + 1}" for number in range(families)]
    return Types(
        ids=[f"{names[f]}-{size}" for f, size in zip(family, seats, strict=True)],
        seats=seats,
        aircraft=np.zeros(types, np.int64),
        turn=20 + 5 * (seats[np.searchsorted(family, family)] // 40),
        family=family,
        family_ids=names,
    )


def costs_of(types: Types, block: Ints, flown_by: Ints) -> Floats:
    """By [leg, type]. Small families have a short range, stretched to what they fly already."""
    hours = block[:, None] / 60
    cost = np.round(hours * (700 + 26 * types.seats) + 150 + 4 * types.seats)
    reach = 70 + 2 * types.seats[np.searchsorted(types.family, types.family)]
    legal = (block[:, None] <= reach) | (types.family == types.family[flown_by, None])
    return np.where(legal, cost, np.inf)


def demand_of(
    schedule: Schedule, seats: Ints, hubs: Mask, deviation: float, rng: np.random.Generator
) -> Demand:
    """A leg's demand scatters around its `seats`, and peaks in the morning and the evening."""
    legs = schedule.legs
    count = len(legs.ids)
    peak = 1 + 0.15 * np.cos((legs.departure % 1440 - 480) * 2 * np.pi / 600)
    level = 0.85 * seats * peak * rng.lognormal(-0.04, 0.3, count)
    fare = (45 + 0.85 * legs.block) * rng.lognormal(0, 0.15, count)
    pairs = _connections(schedule, hubs, rng)
    each = _CONNECTING_SHARE * level / np.maximum(np.bincount(pairs.ravel(), minlength=count), 2)
    connecting = each[pairs].min(axis=1) * rng.uniform(0.7, 1.3, len(pairs))
    local = level - np.bincount(pairs.ravel(), connecting.repeat(2), count)
    alone = np.c_[np.arange(count), np.full(count, NONE)]
    mean = np.concatenate([*(local * share for _, _, share in _CLASSES), connecting]).round(2)
    fares = [*(fare * times for _, times, _ in _CLASSES), 0.8 * fare[pairs].sum(axis=1)]
    return Demand(
        ids=[f"{leg}-{name}" for name, _, _ in _CLASSES for leg in legs.ids]
        + [f"{legs.ids[first]}-{legs.ids[second]}" for first, second in pairs],
        legs=np.vstack([*(alone for _ in _CLASSES), pairs]),
        fare=np.concatenate(fares).round(),
        mean=mean,
        deviation=(deviation * mean).round(4),
    )


def _connections(schedule: Schedule, hubs: Mask, rng: np.random.Generator) -> Ints:
    legs, (shortest, longest) = schedule.legs, _CONNECTION_MINUTES
    pairs: list[tuple[int, int]] = []
    for hub in np.flatnonzero(hubs):
        out = np.flatnonzero(legs.origin == hub)
        for leg in np.flatnonzero(legs.destination == hub).tolist():
            wait = (legs.departure[out] - legs.departure[leg] - legs.block[leg]) % schedule.period
            onward = (wait >= shortest) & (wait <= longest)
            onward &= legs.destination[out] != legs.origin[leg]
            pairs += [(leg, second) for second in rng.permutation(out[onward])[:_CONNECTIONS]]
    return np.array(pairs, np.int64).reshape(-1, 2)
