"""The rows that every plan obeys, as one sparse matrix.

    x[choice]  pieces of a request granted on an itinerary     y[stow]  ULDs in a position type

    weight, volume   payload and tare of x on a flight <= what is free
    request          x over a request's itineraries <= its count
    tonnage          floor <= kg of x on a flight or in a market <= cap
    ULD              x of a ULD type on a flight = y of that type
    position         positions taken by y <= the flight's positions of that type

As no empty ULD is ever carried, tare is counted with x.
"""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.cargo.hold import Hold
from goaround.planning.cargo.model import Choices, Model
from goaround.planning.cargo.network import Network, incomplete, spans, starts, totals


def choices_of(network: Network) -> Choices:
    """Each request on each of its unit's itineraries, if its ULD can board every flight."""
    requests, routes = network.requests, network.itineraries
    request, itinerary = spans(starts(routes.unit, len(network.demand.ids)), requests.unit)
    owner, at = spans(routes.start, itinerary)
    uld = requests.uld[request][owner]
    barred = np.zeros(len(owner), bool)
    barred[uld != NONE] = ~_places(network, routes.legs[at][uld != NONE], uld[uld != NONE]).any(1)
    kept = totals(owner, barred, len(request)) == 0
    kept &= ~incomplete(network, request[kept])[requests.unit[request]]
    request, itinerary = request[kept], itinerary[kept]
    owner, at = spans(routes.start, itinerary)
    unit, start = requests.unit[request], starts(owner, len(request))
    shipments = network.demand.shipments[unit]
    return Choices(unit, request, itinerary, shipments, start, routes.legs[at])


class Matrix:
    """Rows are numbered alike however the choices are cut into shipments. Weight's come first."""

    def __init__(self, network: Network, choices: Choices) -> None:
        self.network, self.choices, self._owner = network, choices, choices.owner
        self._room: list[Floats] = []
        self._entries: list[list[Floats]] = []
        self._weight = network.requests.weight[choices.request]
        self._uld = network.requests.uld[choices.request]
        self._weight_and_volume_rows()
        self.request_rows = self._request_rows()
        self.floor_rows = self._tonnage_rows()
        tied, self.stowed = self._uld_and_position_rows()
        column, row, payload, fixed = map(np.concatenate, zip(*self._entries, strict=True))
        order, size = np.argsort(column, kind="stable"), len(choices.unit)
        free, columns = np.concatenate(self._room), size + len(tied)
        self.fixed = fixed[order]  # the part of each use that a half-empty piece takes too
        self.hold = Hold(
            starts(column.astype(np.int64), columns),
            row[order].astype(np.int64),
            (payload + fixed)[order],
            size + starts(tied, len(free)),
            free,
            np.zeros(columns, np.int64),
        )
        self._entries.clear()

    def empty(self) -> Model:
        demand, choices = self.network.demand, self.choices
        margin = demand.rate[choices.unit] - self.network.itineraries.cost[choices.itinerary]
        return Model(
            self.hold,
            choices.unit,
            margin * self._weight * choices.shipments,
            self.network.requests.count[choices.request],
            demand.is_bid[choices.unit],
            np.where(demand.all_or_nothing[choices.unit], self.request_rows[choices.request], NONE),
        ).copy()

    def _rows(self, room: Floats | Ints) -> Ints:
        first = sum(map(len, self._room))
        self._room.append(room.astype(float))
        return np.arange(first, first + len(room))

    def _add(
        self, column: Ints, row: Ints, payload: Floats | float, fixed: Floats | float = 0.0
    ) -> None:
        self._entries.append(
            [x.astype(float) for x in np.broadcast_arrays(column, row, payload, fixed)]
        )

    def _weight_and_volume_rows(self) -> None:
        flights, ulds, owner = self.network.flights, self.network.ulds, self._owner
        for room, payload, tare in (
            (flights.weight, self._weight, ulds.tare_weight),
            (flights.volume, self.network.requests.volume[self.choices.request], ulds.tare_volume),
        ):
            tares = np.append(tare, 0.0)[self._uld]  # NONE finds the 0
            self._add(owner, self._rows(room)[self.choices.legs], payload[owner], tares[owner])

    def _request_rows(self) -> Ints:
        rows = self._rows(self.network.requests.count)
        self._add(np.arange(len(self._uld)), rows[self.choices.request], 1.0)
        return rows

    def _tonnage_rows(self) -> Ints:
        """A floor is a cap on the negative. Gives the floors' rows."""
        demand, choices, floors = self.network.demand, self.choices, []
        origin, destination = np.array(demand.origin), np.array(demand.destination)
        for limit in self.network.tonnage:
            if limit.market:
                within = (origin == limit.market[0]) & (destination == limit.market[1])
                which = np.flatnonzero(within[choices.unit])
            else:
                which = self._owner[choices.legs == limit.flight]
            if limit.applies_to != "all":
                which = which[demand.is_bid[choices.unit[which]] == (limit.applies_to == "bids")]
            kg = self._weight[which] * (choices.shipments[which] if limit.market else 1)
            if limit.most is not None:
                self._add(which, self._rows(np.array([limit.most])), kg)
            if limit.least:
                row = self._rows(np.array([-limit.least]))
                self._add(which, row, -kg)
                floors.append(row[0])
        return np.array(floors, np.int64)

    def _uld_and_position_rows(self) -> tuple[Ints, tuple[Ints, Ints, Ints]]:
        """Only where a ULD may board. Gives each stow's ULD row, and its flight, position, ULD."""
        ulds, boards = self.network.ulds, self._uld[self._owner] != NONE
        types, kinds = max(len(ulds.ids), 1), max(len(ulds.position_types), 1)
        keys = self.choices.legs[boards] * types + self._uld[self._owner][boards]
        pairs, pair = np.unique(keys, return_inverse=True)
        rows = self._rows(np.zeros(len(pairs)))
        self._add(self._owner[boards], rows[pair], 0.0, 1.0)
        # A ULD tries first the positions that fewest other types could use.
        order = np.argsort(ulds.fits.sum(0), kind="stable")
        tied, rank = np.nonzero(_places(self.network, pairs // types, pairs % types)[:, order])
        flight, position, uld = pairs[tied] // types, order[rank], pairs[tied] % types
        places, place = np.unique(flight * kinds + position, return_inverse=True)
        positions = self._rows(self.network.flights.positions[places // kinds, places % kinds])
        stows = len(self._uld) + np.arange(len(tied))
        self._add(stows, rows[tied], 0.0, -1.0)
        self._add(stows, positions[place], 0.0, ulds.takes[uld])
        return rows[tied], (flight, position, uld)


def _places(network: Network, flight: Ints, uld: Ints) -> Mask:
    """For each flight and ULD type given, the position types that could hold one."""
    positions, ulds = network.flights.positions[flight], network.ulds
    places: Mask = ulds.fits[uld] & (positions > 0) & (positions >= ulds.takes[uld, None])
    return places
