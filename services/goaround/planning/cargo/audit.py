"""Checks a plan against the input. It shares nothing with the solvers' matrix."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from goaround.planning.arrays import NONE
from goaround.planning.cargo.network import Network

_TOLERANCE = 1e-4


@dataclass(frozen=True, slots=True)
class Allocation:
    grants: list[tuple[int, int, int]]  # request, itinerary, pieces
    stows: list[tuple[int, int, int, int]]  # flight, position type, ULD type, ULDs


class Audit:
    """`faults` is empty for a plan that fits. `weight` and `volume` are by flight, with tare."""

    def __init__(self, network: Network, allocation: Allocation) -> None:
        self.network, self.allocation, self.revenue = network, allocation, 0.0
        self.weight = [0.0] * len(network.flights.ids)
        self.volume = self.weight.copy()
        self._boarding: Counter[tuple[int, int]] = Counter()
        self._granted: Counter[int] = Counter()
        self._carried: defaultdict[tuple[object, bool], float] = defaultdict(float)
        checks = self._grants, self._stows, self._flights, self._requests, self._tonnage
        self.faults = [fault for check in checks for fault in check()]

    def _grants(self) -> Iterator[str]:
        demand, requests = self.network.demand, self.network.requests
        routes = self.network.itineraries
        for request, itinerary, pieces in self.allocation.grants:
            unit, uld = int(requests.unit[request]), int(requests.uld[request])
            if routes.unit[itinerary] != unit or pieces < 0:
                yield f"{demand.ids[unit]} has a grant that it cannot take"
            kg, m3 = pieces * requests.weight.item(request), pieces * requests.volume.item(request)
            in_all, is_bid = kg * demand.shipments.item(unit), demand.is_bid.item(unit)
            self.revenue += in_all * (demand.rate.item(unit) - routes.cost.item(itinerary))
            self._granted[request] += pieces
            self._carried[(demand.origin[unit], demand.destination[unit]), is_bid] += in_all
            for flight in routes.flights(itinerary).tolist():
                self.weight[flight] += kg
                self.volume[flight] += m3
                self._carried[flight, is_bid] += kg
                if uld != NONE:
                    self._boarding[flight, uld] += pieces

    def _stows(self) -> Iterator[str]:
        flights, ulds, unplaced = self.network.flights, self.network.ulds, self._boarding
        taken: defaultdict[tuple[int, int], float] = defaultdict(float)
        for flight, position, uld, count in self.allocation.stows:
            if count < 0 or not ulds.fits[uld, position] or not flights.positions[flight, position]:
                yield f"{flights.ids[flight]} has a {ulds.ids[uld]} where it does not fit"
            unplaced[flight, uld] -= count
            taken[flight, position] += count * ulds.takes[uld]
            self.weight[flight] += count * ulds.tare_weight[uld]
            self.volume[flight] += count * ulds.tare_volume[uld]
        for (flight, uld), count in unplaced.items():
            if count:
                yield f"{flights.ids[flight]} has {ulds.ids[uld]} unstowed, or stowed empty"
        for (flight, position), used in taken.items():
            if used > flights.positions[flight, position] + _TOLERANCE:
                yield f"{flights.ids[flight]} lacks {ulds.position_types[position]} positions"

    def _flights(self) -> Iterator[str]:
        flights = self.network.flights
        for flight, name in enumerate(flights.ids):
            if self.weight[flight] > flights.weight[flight] + _TOLERANCE:
                yield f"{name} is over its weight"
            if self.volume[flight] > flights.volume[flight] + _TOLERANCE:
                yield f"{name} is over its volume"

    def _requests(self) -> Iterator[str]:
        demand, requests = self.network.demand, self.network.requests
        units = requests.unit.tolist()
        served = {units[request] for request, pieces in self._granted.items() if pieces}
        for request, (unit, count) in enumerate(zip(units, requests.count.tolist(), strict=True)):
            if self._granted[request] > count:
                yield f"{demand.ids[unit]} gets more than it asked for"
            if self._granted[request] < count and demand.all_or_nothing[unit] and unit in served:
                yield f"{demand.ids[unit]} is all or nothing, and gets a part"

    def _tonnage(self) -> Iterator[str]:
        for number, limit in enumerate(self.network.tonnage, 1):
            kinds = {"all": (True, False), "bids": (True,), "spot": (False,)}[limit.applies_to]
            kg = sum(self._carried[limit.market or limit.flight, is_bid] for is_bid in kinds)
            if kg < (limit.least or 0) - _TOLERANCE:
                yield f"tonnage row {number} is under its floor"
            if limit.most is not None and kg > limit.most + _TOLERANCE:
                yield f"tonnage row {number} is over its cap"
