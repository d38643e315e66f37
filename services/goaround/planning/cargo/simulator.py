"""A season of tenders against a plan.

A shipment fills its own allocation, cheapest itinerary first. What is left takes the buffer, first
come first served, in whole ULDs where it travels in them. The rest is lost.
"""

import math
from typing import NamedTuple

import numpy as np

from goaround.domain.time import DAY
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.cargo.hold import SLACK, Hold, restow, vacant
from goaround.planning.cargo.matrix import Matrix
from goaround.planning.cargo.model import Choices, Model
from goaround.planning.cargo.network import Network, offsets, spans, starts, totals
from goaround.solving.jit import entry, kernel

MEASURES = (
    "revenue",
    "overtendered_kg",
    "overtendered_m3",
    "unused_kg",
    "unused_m3",
    "lost_kg",
    "buffer_users",
    "revenue_gap",
)


class _Loads(NamedTuple):
    """A load is one request in one shipment. Its ways are its choices, from the cheapest."""

    start: Ints  # of each load's ways
    piece: Floats  # kg, by load
    margin: Floats  # a kg, by way
    fixed: Floats  # by entry of the hold


class Simulator:
    def __init__(self, network: Network, choices: Choices) -> None:
        demand, requests, routes = network.demand, network.requests, network.itineraries
        ways, self._parent, load = _by_shipment(network, choices)
        matrix, count = Matrix(network, ways), int(demand.shipments[requests.unit].sum())
        self._model, self._size = matrix.empty(), len(choices.unit)
        # A shipment may exceed its request, and floors bind the plan alone.
        self._model.hold.free[np.concatenate([matrix.request_rows, matrix.floor_rows])] = np.inf
        request = np.repeat(np.arange(len(requests.unit)), demand.shipments[requests.unit])
        self._unit, piece = requests.unit[request], requests.weight[request]
        self._asked = np.where(
            demand.is_bid[self._unit], requests.count[request] * piece, demand.weight[self._unit]
        )
        self._m3_a_kg, self._load = requests.volume[request] / piece, load
        margin = demand.rate[ways.unit] - routes.cost[ways.itinerary]
        self._loads = _Loads(starts(load, count), piece, margin, matrix.fixed)
        self._shipment = offsets(demand.shipments)[self._unit]
        self._shipment += np.arange(count) - offsets(demand.shipments[requests.unit])[request]
        self._day = np.full(count, np.iinfo(np.int32).max)
        np.minimum.at(self._day, load, network.flights.departure[ways.legs[ways.start[:-1]]] // DAY)

    def arrivals(self, draws: int, seed: int) -> list[Ints]:
        """For each draw, the loads by day and at random within it. All plans share these."""
        rng, shipments = np.random.default_rng([seed, 3]), int(self._shipment.max()) + 1
        chances = (rng.random(shipments)[self._shipment] for _ in range(draws))
        return [np.argsort(self._day + chance) for chance in chances]

    def run(
        self, plan: Model, shares: Floats, arrivals: list[Ints], release: bool
    ) -> dict[str, Floats]:
        """Each of `MEASURES`, by draw."""
        pieces = np.concatenate([plan.granted[self._parent], plan.hold.pieces[self._size :]])
        loaded, rows = self._model.with_pieces(pieces), []
        allocated = totals(self._load, loaded.granted, len(self._unit)) * self._loads.piece
        planned = totals(plan.unit, plan.revenue * plan.granted, shares.shape[1])
        for share, order in zip(shares, arrivals, strict=False):
            tendered = self._asked * share[self._unit]
            left = tendered.copy()
            revenue = _fly(loaded.copy().hold, self._loads, order, left, release)
            over = (tendered - left - self._asked).clip(0)
            unused = (allocated - tendered).clip(0)
            on_buffer = self._unit[tendered - left > allocated + 1e-6]
            users = np.count_nonzero(np.bincount(on_buffer)) / len(share)
            kept = over.sum(), over @ self._m3_a_kg, unused.sum(), unused @ self._m3_a_kg
            rows.append((revenue, *kept, left.sum(), users, planned @ (share - 1)))
        return dict(zip(MEASURES, np.array(rows).T, strict=True))


def _by_shipment(network: Network, choices: Choices) -> tuple[Choices, Ints, Ints]:
    """Recurring choices cut into their shipments, with the choice and the load of each."""
    demand, flights = network.demand, network.flights
    ends = np.array(flights.destination)[choices.legs]
    arrives = ends == np.array(demand.destination)[choices.unit][choices.owner]
    start = np.append(0, np.flatnonzero(arrives) + 1)
    parent, way = spans(offsets(choices.shipments), np.arange(len(choices.unit)))
    first_load = offsets(demand.shipments[network.requests.unit])[choices.request[parent]]
    load = first_load + way - offsets(choices.shipments)[parent]
    order = np.lexsort((network.itineraries.cost[choices.itinerary[parent]], load))
    (owner, at), parent = spans(start, order), parent[order]
    own = choices.unit[parent], choices.request[parent], choices.itinerary[parent]
    ways = Choices(*own, np.ones_like(parent), starts(owner, len(order)), choices.legs[at])
    return ways, parent, load[order]


@entry
def _fly(hold: Hold, loads: _Loads, order: Ints, left: Floats, release: bool) -> float:
    """Takes what is shipped off `left`, and gives the revenue."""
    revenue, start, margin = 0.0, loads.start, loads.margin
    for load in range(len(left)):
        piece = loads.piece[load]
        for way in range(start[load], start[load + 1]):
            allocated = hold.pieces[way] * piece
            kg = min(left[load], allocated)
            left[load] -= kg
            revenue += kg * margin[way]
            if release and kg < allocated:
                empty = hold.pieces[way] - math.ceil(kg / piece - SLACK)
                _occupy(hold, loads, way, (kg - allocated) / piece, -empty, load)
    for turn in range(len(order)):
        load = order[turn]
        piece = loads.piece[load]
        for way in range(start[load], start[load + 1]):
            while left[load] > SLACK and margin[way] > 0:
                kg = piece * _room(hold, loads, way, left[load] / piece)
                if kg <= SLACK:
                    break
                _occupy(hold, loads, way, kg / piece, int(kg > 0), turn)
                left[load] -= kg
                revenue += kg * margin[way]
    return revenue


@kernel
def _room(hold: Hold, loads: _Loads, way: int, wanted: float) -> float:
    """How many pieces' payload fits now: at most one, if that takes a ULD."""
    for at in range(hold.start[way], hold.start[way + 1]):
        row, fixed = hold.row[at], loads.fixed[at]
        if hold.stows[row] < hold.stows[row + 1]:
            wanted = 0.0 if vacant(hold, row, way) == NONE else min(wanted, 1.0)
        elif hold.use[at] > fixed:
            wanted = min(wanted, (hold.free[row] - fixed) / (hold.use[at] - fixed))
        elif hold.free[row] < fixed - SLACK:
            wanted = 0.0
    return wanted


@kernel
def _occupy(hold: Hold, loads: _Loads, way: int, payload: float, ulds: int, turn: int) -> None:
    """The turn of arrival is random, and so picks the position."""
    for at in range(hold.start[way], hold.start[way + 1]):
        row, fixed = hold.row[at], loads.fixed[at]
        if hold.stows[row] < hold.stows[row + 1]:
            for _ in range(abs(ulds)):
                restow(hold, row, ulds // abs(ulds), turn)
        else:
            hold.free[row] -= payload * (hold.use[at] - fixed) + ulds * fixed
