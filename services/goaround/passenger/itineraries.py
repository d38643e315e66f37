"""Itinerary generation: by search under seat prices, or from the parties of an earlier plan."""

from dataclasses import dataclass, replace

import numpy as np

from goaround.kernels.itineraries import SURE_CABIN
from goaround.kernels.runner import Kernels
from goaround.kernels.tables import Ints, KernelTask, Reals, Timetable, table, widened
from goaround.passenger.network import Network
from goaround.problem import solutions
from goaround.problem.arrays import ECONOMY, INTERCONTINENTAL, NONE, Problem, Solution
from goaround.problem.cost import displaced_costs, party_costs
from goaround.solving import meter

_BATCH = 4096  # bookings in one kernel task
# Work for each booking asked about, each leg of a backward pass, and each itinerary found.
_BOOKING_WORK, _LEG_WORK, _ITINERARY_WORK = 1.5e-6, 6e-9, 5e-6


@dataclass(frozen=True, slots=True)
class Itineraries:
    booking: Ints
    cost: Reals  # a head, without seat prices
    seats: Ints  # [itinerary, k]: 3 * leg + cabin

    def __len__(self) -> int:
        return len(self.booking)

    def take(self, which: Ints) -> "Itineraries":
        return Itineraries(self.booking[which], self.cost[which], self.seats[which])

    def plus(self, other: "Itineraries") -> "Itineraries":
        return Itineraries(
            np.append(self.booking, other.booking),
            np.append(self.cost, other.cost),
            np.vstack((self.seats, other.seats)),
        )

    def priced(self, prices: Reals) -> Reals:
        """Each one's cost plus the prices, by [leg, cabin], of its seats."""
        return np.asarray(self.cost + np.append(prices, 0.0)[self.seats].sum(axis=1))


class ItinerarySearch:
    """Finds itineraries on one network."""

    def __init__(self, problem: Problem, network: Network, kernels: Kernels) -> None:
        self.problem, self.network, self._kernels = problem, network, kernels
        bookings, stations = problem.bookings, problem.stations
        self.depth = int(bookings.max_flights.max(initial=1))
        self._haul = stations.haul[network.origin, network.destination]
        self._ready = network.arrival + stations.connection[network.destination]
        timetable = Timetable(network.origin, network.departure)
        self._legs = table(
            len(network.flight),
            *(network.flight, network.destination, network.arrival, self._haul),
            *(timetable.first_from(network.destination, self._ready), timetable.later),
            displaced_costs(bookings, network.flight),
        )
        ahead = bookings.booked != NONE
        self._booked = np.where(ahead, 3 * bookings.booked + bookings.booked_cabin, NONE)
        mixed = (ahead & (bookings.booked_cabin > bookings.cabin[:, None])).any(axis=1)
        sure_cabin = np.where(mixed, ECONOMY, bookings.cabin)
        self._queries = table(
            len(bookings.size),
            *(bookings.destination, bookings.delay_cost, sure_cabin, bookings.station),
            *(timetable.first_from(bookings.station, bookings.ready), bookings.due),
            *(bookings.deadline, bookings.long_deadline, np.maximum(bookings.max_flights, 0)),
            *(bookings.meal_after, bookings.cabin, bookings.downgrade_refund),
            *(bookings.tariff, bookings.own_arrival),
        )
        self._order = np.lexsort((sure_cabin, bookings.delay_cost, bookings.destination))

    def none(self) -> Itineraries:
        return Itineraries(np.zeros(0, np.int64), np.zeros(0), np.zeros((0, self.depth), np.int64))

    def cheapest(self, prices: Reals, limits: Reals, wanted: int) -> Itineraries:
        """For each booking in turn, cheapest first, those whose priced cost is below its limit."""
        bookings = self.problem.bookings
        asked = self._order[(limits[self._order] > 0) & (bookings.size[self._order] > 0)]
        care = bookings.meal_cost, bookings.hotel_after, bookings.hotel_cost
        terms = np.array([*care, bookings.rebooked_cost, wanted])
        batches = [asked[start : start + _BATCH] for start in range(0, len(asked), _BATCH)]
        tasks = []
        for batch in batches:
            queries = self._queries[batch], self._booked[batch], limits[batch]
            arrays = self._legs, prices, *queries, bookings.downgrade_cost, terms, bookings.steps
            tasks.append(KernelTask("itineraries", arrays))
        found = self.none()
        for batch, (query, priced, seats) in zip(batches, self._kernels.run(tasks), strict=True):
            cost = np.round(priced - np.append(prices, 0.0)[seats].sum(axis=1))
            found = found.plus(Itineraries(batch[query], cost, widened(seats, self.depth)))
        self._charge(asked, len(found))
        return found

    def _charge(self, asked: Ints, found: int) -> None:
        """By the question and the answer alone, so that a cache changes nothing."""
        shared = self._queries[asked, : SURE_CABIN + 1]
        passes = 1 + int(np.diff(shared, axis=0).any(axis=1).sum())
        backward = _LEG_WORK * passes * len(self._legs)
        meter.charge(_BOOKING_WORK * len(asked) + backward + _ITINERARY_WORK * found)

    def still_flyable(self, plan: Solution) -> Itineraries:
        """The itineraries of a plan's parties that hold on each flight's roomiest leg."""
        network = self.network
        if not len(network.flight) or not len(plan.party_booking):
            return self.none()
        by_room = np.argsort(network.seats.sum(axis=1), kind="stable")
        leg_of = np.full(max(len(plan.tail), int(network.flight.max()) + 1) + 1, NONE)
        leg_of[network.flight[by_room]] = by_room
        legs = leg_of[plan.party_flights]
        flying = np.flatnonzero(((legs == NONE) == (plan.party_flights == NONE)).all(axis=1))
        booking, legs, cabins = plan.party_booking[flying], legs[flying], plan.party_cabins[flying]
        seats = np.where(legs == NONE, NONE, 3 * legs + cabins)
        legal = np.flatnonzero(self._connects(booking, legs))
        retimed = replace(plan, departure=network.departure[leg_of[: len(plan.tail)]])
        cost = party_costs(self.problem, retimed, solutions.network(self.problem, plan))[flying]
        return Itineraries(booking, cost.astype(float), widened(seats, self.depth)).take(legal)

    def _connects(self, booking: Ints, legs: Ints) -> Ints:
        bookings, network = self.problem.bookings, self.network
        station, ready = bookings.station[booking], bookings.ready[booking]
        count = (legs != NONE).sum(axis=1)
        legal = (count > 0) & (count <= bookings.max_flights[booking])
        for leg in legs.T:
            boards = (network.origin[leg] == station) & (network.departure[leg] >= ready)
            legal &= boards | (leg == NONE)
            station = np.where(leg == NONE, station, network.destination[leg])
            ready = self._ready[leg]
        long = ((legs != NONE) & (self._haul[legs] == INTERCONTINENTAL)).any(axis=1)
        deadline = np.where(long, bookings.long_deadline[booking], bookings.deadline[booking])
        in_time = network.arrival[last_of(legs)] <= deadline
        return np.asarray(legal & in_time & (station == bookings.destination[booking]))


def last_of(lists: Ints) -> Ints:
    """The last entry of each padded list."""
    return np.asarray(lists[np.arange(len(lists)), (lists != NONE).sum(axis=1) - 1])
