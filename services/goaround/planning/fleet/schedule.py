"""A schedule that repeats, the fleet that may fly it, and its demand. Times are minutes of UTC."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask

CANCELLED = -1  # in a fleeting, which is otherwise the type of each leg


@dataclass(frozen=True, slots=True, kw_only=True)
class Types:
    ids: Sequence[str]
    seats: Ints
    aircraft: Ints
    turn: Ints
    family: Ints  # types that one crew can fly
    family_ids: Sequence[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Legs:
    ids: Sequence[str]
    origin: Ints
    destination: Ints
    departure: Ints  # from the period's start
    block: Ints
    through: Ints  # legs with one value here take one type, as those of one flight number must
    optional: Mask


@dataclass(frozen=True, slots=True, kw_only=True)
class Schedule:
    period: int  # a day or a week
    count_time: int  # when aircraft are counted, which changes no count
    stations: Sequence[str]
    legs: Legs
    types: Types
    cost: Floats  # [leg, type]; infinite where the type may not fly the leg

    @property
    def legal(self) -> Mask:
        return np.isfinite(self.cost)

    def shares(self, fleeting: Ints) -> Floats:
        """By [leg, type]: 1 for the type that flies the leg, and else 0."""
        return np.asarray(fleeting[:, None] == np.arange(len(self.types.ids)), float)


@dataclass(frozen=True, slots=True, kw_only=True)
class Demand:
    """A row for each itinerary and fare class. Demand by leg is a row with one leg."""

    ids: Sequence[str]
    legs: Ints  # padded with NONE
    fare: Floats
    mean: Floats
    deviation: Floats  # 0 where demand is certain
