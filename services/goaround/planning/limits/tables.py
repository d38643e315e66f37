"""The input tables, and a network written as them."""

import numpy as np

from goaround.formats import cells, terms
from goaround.formats.problems import BadValue, quoted
from goaround.formats.tables import Table
from goaround.planning.arrays import NONE
from goaround.planning.limits.network import Network
from goaround.planning.study import Columns

MOST_SEATS, MOST_CLASSES, MOST_LEGS, MOST_REQUESTS = 1000, 26, 8, 1000
_MOST_FLIGHTS, _MOST_ITINERARIES = 5000, 10_000


def _arrival(cell: str) -> float:
    if not 0.01 <= (value := cells.amount(cell)) <= 0.99:
        raise BadValue(f"{quoted(cell)} is out of range; use 0.01 (early) to 0.99 (late)")
    return value


def _fare_weight(cell: str) -> float:
    if cell.startswith("-"):
        raise BadValue(
            f"{quoted(cell)} is negative; drop the sign, as a fare always counts against"
        )
    return cells.amount(cell)


FLIGHTS = Table(
    "flights.csv", {"id": cells.word, "seats": cells.whole(0, MOST_SEATS)}, most_rows=_MOST_FLIGHTS
)
ITINERARIES = Table(
    "itineraries.csv",
    {"id": cells.name, "flights": cells.words},
    {"upsell_rate": terms.share},
    most_rows=_MOST_ITINERARIES,
)
# Their ranges are checked with the rows, so that the reader treats these columns as amounts.
CLASSES = Table(
    "classes.csv",
    {"itinerary": cells.name, "class": cells.name, "fare": cells.amount},
    {"demand": cells.amount, "quality": cells.amount, "arrival": _arrival},
    most_rows=_MOST_ITINERARIES * MOST_CLASSES,
)
DEMAND = Table(
    "demand.csv",
    {
        "itinerary": cells.name,
        "class": cells.name,
        "requests": cells.whole(0, MOST_REQUESTS),
        "probability": terms.share,
    },
)
UPSELL = Table(
    "upsell.csv",
    {
        "itinerary": cells.name,
        "from_class": cells.name,
        "to_class": cells.name,
        "probability": terms.share,
    },
)
LOGIT = Table(
    "logit.csv",
    {"itinerary": cells.name, "fare_weight": _fare_weight, "no_buy_fare": cells.amount},
    {"quality_weight": cells.amount, "no_buy_quality": cells.amount, "market": cells.amount},
    most_rows=_MOST_ITINERARIES,
)
REQUIRED, OPTIONAL = (FLIGHTS, ITINERARIES, CLASSES), (DEMAND, UPSELL, LOGIT)


def flight_lists(network: Network) -> list[str]:
    return [" ".join(network.flight_ids[f] for f in row if f != NONE) for row in network.flights]


def product_names(network: Network) -> dict[str, list[str]]:
    owners = [network.itinerary_ids[index] for index in network.itinerary_of]
    return {"itinerary": owners, "class": list(network.class_ids)}


def example_tables(network: Network, rate: float) -> dict[str, Columns]:
    """Of a network with Poisson demand and one upsell rate."""
    return {
        FLIGHTS.file: {"id": network.flight_ids, "seats": network.seats},
        ITINERARIES.file: {
            "id": network.itinerary_ids,
            "flights": flight_lists(network),
            "upsell_rate": np.full(len(network.itineraries), rate),
        },
        CLASSES.file: {
            **product_names(network),
            "fare": network.fares,
            "demand": network.means.round(6),
            "arrival": network.arrival,
        },
    }
