"""The two stages, as parts of a linear model (Pilla, 2006).

    X[l,g]  family g flies leg l, now       x[l,t]  type t flies it, once demand is known

    stage 1   the base model of fleet assignment, with each family as one type and no costs
    stage 2   the base model, with passengers, and (link)  sum of x[l,t] over t in g = X[l,g]

X is called a plan's `shares`, and may be fractional.
"""

from dataclasses import replace

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.schedule import CANCELLED, Schedule, Types
from goaround.solving.linear import LinearModel


def members(schedule: Schedule) -> Mask:
    """[type, family]"""
    return np.eye(len(schedule.types.family_ids), dtype=bool)[schedule.types.family]


def families_of(schedule: Schedule, fleeting: Ints) -> Ints:
    return np.where(fleeting == CANCELLED, CANCELLED, schedule.types.family[fleeting])


def shares_of(schedule: Schedule, fleeting: Ints) -> Floats:
    every = np.arange(len(schedule.types.family_ids))
    return np.asarray(families_of(schedule, fleeting)[:, None] == every, float)


def pooled(schedule: Schedule, member: Mask) -> Schedule:
    """Each column of `member` as one type, which can do all that any of its own types can."""
    types, count = schedule.types, member.shape[1]
    names = [str(at) for at in range(count)]
    pools = Types(
        ids=names,
        seats=np.zeros(count, np.int64),
        aircraft=types.aircraft @ member,
        turn=np.where(member, types.turn[:, None], types.turn.max()).min(axis=0),
        family=np.arange(count),
        family_ids=names,
    )
    return replace(schedule, types=pools, cost=np.where(schedule.legal @ member, 0.0, np.inf))


def add_families(model: LinearModel, schedule: Schedule) -> Assignment:
    families = pooled(schedule, members(schedule))
    return Assignment(model, families, families.cost)


def add_links(types: Assignment) -> Ints:
    """Rows by [leg, family] that hold the family's types at 0. The caller supplies X."""
    family, legs = types.schedule.types.family, len(types.x)
    count = legs * len(types.schedule.types.family_ids)
    rows = types.model.add_rows(count, 0, 0).reshape(legs, -1)
    leg, kind = np.nonzero(types.allowed)
    types.model.add_entries(rows[leg, family[kind]], types.x[leg, kind])
    return rows


def add_types(families: Assignment, schedule: Schedule, cost: Floats, whole: bool) -> Assignment:
    """Flows of types that keep to the families' columns."""
    types = Assignment(families.model, schedule, cost, integer=whole)
    allowed = families.allowed
    families.model.add_entries(add_links(types)[allowed], families.x[allowed], -1)
    return types


def add_witness(families: Assignment, schedule: Schedule) -> Assignment:
    """Whole types at no cost. Demand never affects what can be flown, so one copy is enough."""
    return add_types(families, schedule, np.where(schedule.legal, 0.0, np.inf), whole=True)
