"""A solved network: the plan in whole seats, and what it tells the booking system."""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.seats.dynamic import thresholds
from goaround.planning.seats.models import mean_split
from goaround.planning.seats.network import Network
from goaround.planning.seats.program import TOLERANCE, Allocation, Program
from goaround.planning.seats.routes import bottlenecks, route_prices, spans
from goaround.planning.seats.static import static_split
from goaround.planning.study import Columns

_READINGS, _MOST_THRESHOLDS = 10, 1_000_000


@dataclass(frozen=True, slots=True)
class Solved:
    network: Network
    model: str
    program: Program
    allocation: Allocation
    whole: Ints  # seats by route

    def class_seats(self) -> Floats | Ints | None:
        """By product. In the dynamic model the classes share their route's seats."""
        if self.model == "dynamic":
            return None
        return (mean_split if self.model == "dlp" else static_split)(self.network, self.whole)

    def is_open(self) -> Mask:
        """By product. A tie is open, or the class that sets a price could never be sold."""
        network = self.network
        price = route_prices(network.route_legs, self.allocation.prices)
        price[bottlenecks(network.route_legs, network.seats) == 0] = np.inf
        return network.fare >= price[network.route_of] - TOLERANCE

    def threshold_table(self) -> Columns:
        """The dynamic model's lowest fares: now and, unless that is too many, at later times."""
        pieces, periods = self.program.pieces, self.network.curves.shape[1]
        seats = np.minimum(self.whole, np.diff(pieces.first))
        route, piece = spans(pieces.first[:-1], pieces.first[:-1] + seats)
        readings = min(_READINGS, periods) if len(route) * _READINGS <= _MOST_THRESHOLDS else 1
        gone = np.arange(readings) * periods // readings
        later = [thresholds(self.network, seats, period) for period in gone[1:]]
        return {
            "periods_gone": np.repeat(gone, len(route)),
            "route": np.tile(route + 1, readings),
            "seats_left": np.tile(piece - pieces.first[route] + 1, readings),
            "lowest_fare": np.concatenate([pieces.slope[piece], *later]),
        }
