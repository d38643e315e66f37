"""The seats that passengers may fill, under a given fleeting or one that the model chooses.

    (leg)    passengers on a leg <= the seats of its type
    (cabin)  passengers in a cabin <= the most seats that the type can give it

A movable curtain needs no variable: any loads that fit the leg can be seated.
"""

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.fares.market import Market
from goaround.planning.fleet.assignment import Assignment
from goaround.planning.fleet.schedule import CANCELLED, Schedule
from goaround.solving.linear import LinearModel


def layouts(market: Market) -> Floats:
    """[type, limit]: all the seats, then each cabin's if any type has fixed cabins."""
    whole, cabins = market.schedule.types.seats[:, None], market.cabins.seats
    return (np.hstack([whole, cabins]) if (cabins < whole).any() else whole).astype(float)


def seats_of(market: Market, fleeting: Ints) -> Floats:
    """[leg, limit]."""
    return np.asarray(layouts(market)[fleeting] * (fleeting != CANCELLED)[:, None])


class Capacity:
    def __init__(self, model: LinearModel, market: Market, carried: Ints) -> None:
        self._model, self._market = model, market
        legs, limits = len(market.schedule.legs.ids), layouts(market).shape[1]
        self.rows = model.add_rows(legs * limits, upper=0).reshape(legs, limits)
        itinerary, leg = market.uses
        model.add_entries(self.rows[leg, 0], carried[itinerary])
        if limits > 1:
            model.add_entries(self.rows[leg, 1 + market.cabin[itinerary]], carried[itinerary])

    def fix(self, fleeting: Ints) -> None:
        self._model.set_row_bounds(self.rows, -np.inf, seats_of(self._market, fleeting).ravel())

    def choose(self, schedule: Schedule) -> Assignment:
        assignment = Assignment(self._model, schedule, schedule.cost)
        for rows, seats in zip(self.rows.T, layouts(self._market).T, strict=True):
            assignment.add_seats(rows, seats)
        return assignment

    def seat_values(self, duals: Floats) -> Floats:
        """By itinerary: what one more seat on all its legs would earn."""
        itinerary, leg = self._market.uses
        value = -duals[self.rows[leg, 0]]
        if self.rows.shape[1] > 1:
            value -= duals[self.rows[leg, 1 + self._market.cabin[itinerary]]]
        return np.bincount(itinerary, value).astype(float)


class Closures:
    """Rows that close an itinerary as far as an optional leg of it is cancelled.

    Whole fleetings obey them anyway. Without them the LP flies half of a big aircraft, at half
    the cost, and still sells to everyone.
    """

    def __init__(self, market: Market, assignment: Assignment) -> None:
        itinerary, leg = market.uses
        optional = assignment.schedule.legs.optional[leg]
        self._which, self._leg, self._assignment = itinerary[optional], leg[optional], assignment

    def add(self, flown: Floats, most: Floats, *terms: tuple[Ints, Floats | float]) -> None:
        """sum of the terms + `flown` * (the leg flies) <= `most`. All are by itinerary."""
        model, which = self._assignment.model, self._which
        rows = model.add_rows(len(which), upper=most[which])
        for columns, factor in terms:
            model.add_entries(rows, columns[which], np.broadcast_to(factor, len(most))[which])
        use, kind = np.nonzero(self._assignment.allowed[self._leg])
        model.add_entries(rows[use], self._assignment.x[self._leg[use], kind], flown[which[use]])
