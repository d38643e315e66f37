"""A plan is a balanced fleeting of one group's legs. Prices say what the hubs charge for it."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    group: int
    legs: Ints
    types: Ints
    parked: Ints  # by type: aircraft on the ground at the group's stations at the count
    links: Ints  # those of the master's pairs of hub and kind that the plan uses
    support: float  # the price of the kinds at its own stations


@dataclass(frozen=True, slots=True, kw_only=True)
class Prices:
    """The master's duals, as costs. Constant plus each group's cheapest plan is a lower bound."""

    leg: Floats  # [leg, type], and a last column of zeros for a cancelled leg
    aircraft: Floats
    link: Floats
    constant: float

    def of(self, plan: Plan) -> float:
        flying = self.leg[plan.legs, plan.types].sum()
        return float(
            flying + self.aircraft @ plan.parked + self.link[plan.links].sum() + plan.support
        )


def mixed(prices: list[Prices], weights: Floats) -> Prices:
    return Prices(
        leg=np.average([each.leg for each in prices], 0, weights),
        aircraft=np.average([each.aircraft for each in prices], 0, weights),
        link=np.array([each.link for each in prices]).T @ weights,
        constant=float(weights @ [each.constant for each in prices]),
    )


def cheapest(values: Floats, group: Ints, groups: int) -> Floats:
    """By group, the least value among its plans."""
    least = np.full(groups, np.inf)
    np.minimum.at(least, group, values)
    return least
