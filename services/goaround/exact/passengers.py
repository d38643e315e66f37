"""Passengers: each booking splits over its legal itineraries, and the rest are stranded.

bookings:  sum of parties <= size
a party travels only if its flights fly, the first is late enough and each connection holds
seats:     parties + deadheads <= the seats of the flight's equipment
delay:     passengers * minutes late, one product for each last flight and booked arrival
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from goaround.exact.aircraft import Aircraft
from goaround.exact.crew import Crews
from goaround.exact.times import Leg, Times
from goaround.problem.arrays import ECONOMY, NONE, Problem
from goaround.problem.cost import displaced_costs
from goaround.solving.constraint import Expression, Variable

_MOST_ITINERARIES = 200  # for one booking

Itinerary = tuple[Leg, ...]


class Passengers:
    def __init__(self, problem: Problem, times: Times, aircraft: Aircraft, crews: Crews) -> None:
        self._problem, self._times, self._model = problem, times, times.model
        self._legs = {leg.flight: leg for leg in (*times.open, *times.fixed)}
        self.parties: dict[tuple[int, Itinerary], Variable] = {}
        self.complete = True  # no itinerary that could lower the cost was left out
        travelling = np.flatnonzero(problem.bookings.size).tolist()
        self.cost: Expression = sum(self._booking(booking) for booking in travelling)
        self.cost += self._delays()
        self._seats(aircraft, crews)

    def _booked(self, booking: int) -> list[int]:
        return [f for f in self._problem.bookings.booked[booking].tolist() if f != NONE]

    def _itineraries(self, booking: int) -> list[Itinerary]:
        """Waiting beats a detour back to the same station, unless that was booked."""
        bookings = self._problem.bookings
        station, ready = bookings.station.item(booking), bookings.ready.item(booking)
        found = list(islice(self._extend(booking, (), station, ready), _MOST_ITINERARIES + 1))
        # A trip that has come round to its destination could also end there, with no flight.
        arrived = bookings.kept[booking] and station == bookings.destination[booking]
        self.complete &= len(found) <= _MOST_ITINERARIES and not arrived
        booked = self._booked(booking)
        if all(flight in self._legs for flight in booked):
            found.append(tuple(self._legs[flight] for flight in booked))
        return list(dict.fromkeys(found))

    def _extend(self, booking: int, legs: Itinerary, at: int, ready: int) -> Iterator[Itinerary]:
        bookings, connection = self._problem.bookings, self._problem.stations.connection
        for leg in self._legs.values():
            if leg.origin != at or leg.latest < ready:
                continue
            to, longer = leg.destination, (*legs, leg)
            if to == bookings.destination[booking]:
                yield longer
            elif len(longer) < bookings.max_flights[booking] and all(
                to != x.origin for x in longer
            ):
                onward = max(ready, leg.earliest) + leg.block + connection.item(to)
                yield from self._extend(booking, longer, to, onward)

    def _booking(self, booking: int) -> Expression:
        bookings, model = self._problem.bookings, self._model
        size, stranded = bookings.size.item(booking), bookings.stranded_cost.item(booking)
        cost, carried = size * stranded, 0
        relying: dict[int, list[Variable]] = defaultdict(list)
        conditions = {}
        for legs in self._itineraries(booking):
            needs = [need for need in self._conditions(booking, legs) if need is not True]
            if any(need is False for need in needs):
                continue
            party = self.parties[booking, legs] = model.new_int_var(0, size, "")
            cost += (self._moving_cost(booking, legs) - stranded) * party
            carried += party
            for need in needs:
                conditions[need.index] = need
                relying[need.index].append(party)
        model.add(carried <= size)
        for index, parties in relying.items():
            model.add(sum(parties) <= size * conditions[index])
        return cost

    def _moving_cost(self, booking: int, legs: Itinerary) -> int:
        bookings, booked = self._problem.bookings, self._booked(booking)
        flights = [leg.flight for leg in legs]
        moved = np.array([flight for flight in flights if flight not in booked], np.int64)
        displaced = int(displaced_costs(bookings, moved).sum())
        return (flights != booked) * bookings.rebooked_cost + displaced

    def _conditions(self, booking: int, legs: Itinerary) -> Iterator[Variable]:
        connection = self._problem.stations.connection
        yield from (leg.flown for leg in legs if not isinstance(leg.flown, int))
        yield self._times.leaves_from(legs[0], self._problem.bookings.ready.item(booking))
        for before, leg in pairwise(legs):
            yield self._times.apart(before, leg, connection.item(leg.origin))

    def _delays(self) -> Expression:
        """Those booked to arrive on a flight are kept apart: their product is then a tight one."""
        bookings = self._problem.bookings
        groups: dict[tuple[Leg, int, int, bool], dict[int, Expression]] = defaultdict(dict)
        cost = 0
        for (booking, legs), party in self.parties.items():
            leg, a_minute = legs[-1], bookings.delay_cost.item(booking)
            slack = bookings.due.item(booking) - leg.earliest - leg.block
            cost += a_minute * max(0, -slack) * party
            if a_minute and max(0, slack) < leg.latest - leg.earliest:
                group = groups[
                    leg, max(0, slack), a_minute, leg.flight == self._booked(booking)[-1]
                ]
                group[booking] = group.get(booking, 0) + party
        for (leg, slack, a_minute, _), group in groups.items():
            cost += a_minute * self._passenger_minutes(leg, slack, group)
        return cost

    def _passenger_minutes(self, leg: Leg, slack: int, group: dict[int, Expression]) -> Variable:
        model, fleet = self._model, self._problem.fleet
        most = int(min(self._problem.bookings.size[list(group)].sum(), fleet.seats.max()))
        longest = leg.latest - leg.earliest - slack
        heads, late = model.new_int_var(0, most, ""), leg.slip
        model.add(heads == sum(group.values()))
        if slack:
            late = model.new_int_var(0, longest, "")
            model.add_max_equality(late, [leg.slip - slack, 0])
        minutes = model.new_int_var(0, most * longest, "")
        model.add_multiplication_equality(minutes, [heads, late])
        # Implied rows, without which the relaxation would not see the product: it is exact
        # when the whole group is aboard, and when the flight leaves on one of its steps.
        model.add(minutes >= most * late - longest * (most - heads))
        model.add(minutes >= sum(self._minutes_by_step(leg, leg.earliest + slack, heads, most)))
        return minutes

    def _minutes_by_step(
        self, leg: Leg, on_time: int, heads: Variable, most: int
    ) -> Iterator[Expression]:
        steps = [on_time, *(time for time in self._times.steps(leg) if time > on_time)]
        for before, time in pairwise(steps):
            waiting = self._model.new_int_var(0, most, "")
            self._model.add(waiting >= heads - most * (1 - self._times.leaves_from(leg, time)))
            yield (time - before) * waiting

    def _seats(self, aircraft: Aircraft, crews: Crews) -> None:
        aboard = defaultdict(list)
        for (_, legs), party in self.parties.items():
            for leg in legs:
                aboard[leg].append(party)
        seats = self._problem.fleet.seats[:, ECONOMY].tolist()
        for leg in self._times.open:
            self._model.add(
                sum(aboard[leg]) + crews.deadheads(leg) <= aircraft.flown_on(leg, seats)
            )
        for leg in self._times.fixed:
            on_offer = self._problem.flights.seats.item(leg.flight, ECONOMY)
            self._model.add(sum(aboard[leg]) <= on_offer)
