"""The input tables, and a network written as them."""

import numpy as np

from goaround.domain.time import iso, to_datetime
from goaround.formats import cells, limits, terms
from goaround.formats.problems import BadValue, quoted
from goaround.formats.tables import Table
from goaround.planning.cargo.network import Network
from goaround.planning.study import Columns

MOST_DATES, MOST_CELLS = 1000, 50_000_000  # of history: dates, and dates times demand


def _day(cell: str) -> str:
    try:
        return str(to_datetime(cells.moment(cell if ":" in cell else f"{cell} 00:00")).date())
    except BadValue:
        raise BadValue(f"{quoted(cell)} is not a clear date; write it like 2027-03-29") from None


_ENDS = {"origin": cells.name, "destination": cells.name}
_SIZE = {"weight": cells.amount, "volume": cells.amount}

FLIGHTS = Table(
    "flights.csv",
    {"id": cells.word, **_ENDS, "departure": cells.moment, "arrival": cells.moment, **_SIZE},
    most_rows=400_000,
)
POSITIONS = Table(
    "positions.csv", {"flight": cells.word, "position": cells.word, "count": cells.amount}
)
ULDS = Table(
    "ulds.csv",
    {"id": cells.name, "fits": cells.words},
    {"takes": cells.amount, "tare_weight": cells.amount, "tare_volume": cells.amount},
    most_rows=200,
)
BIDS = Table(
    "bids.csv",
    {
        "id": cells.name,
        **_ENDS,
        "rate": cells.amount,
        "uld": cells.name,
        "count": cells.whole(1, 10_000),
    }
    | _SIZE,
    {"shipments": cells.whole(1, 1000), "all_or_nothing": terms.yes_or_no},
    most_rows=100_000,
)
SPOT = Table(
    "spot.csv", {"id": cells.name, **_ENDS, "rate": cells.amount, **_SIZE}, {"uld": cells.name}
)
ITINERARIES = Table(
    "itineraries.csv", {"demand": cells.name, "flights": cells.words}, {"cost": cells.amount}
)
HISTORY = Table(
    "history.csv",
    {"demand": cells.name, "date": _day, "tendered": cells.amount},
    {"target": cells.amount},
    most_rows=limits.CELLS // 6,
)
TONNAGE = Table(
    "tonnage.csv",
    {"applies_to": cells.one_of("all", "bids", "spot")},
    {"flight": cells.word, **_ENDS, "min_weight": cells.amount, "max_weight": cells.amount},
    most_rows=5000,
)
TABLES = FLIGHTS, POSITIONS, ULDS, BIDS, SPOT, ITINERARIES, HISTORY, TONNAGE


def example_tables(network: Network) -> dict[str, Columns]:
    flights, ulds, demand = network.flights, network.ulds, network.demand
    requests, routes, history = network.requests, network.itineraries, network.history
    ids, kinds = np.array(demand.ids, object), np.array(ulds.position_types)
    flight_ids = np.array(flights.ids, object)
    flight, position = np.nonzero(flights.positions)
    recorded, date = np.nonzero(~np.isnan(history.tendered))
    is_bid = demand.is_bid[requests.unit]
    bid, spot = requests.unit[is_bid], requests.unit[~is_bid]
    bids, forecasts = (
        {
            "id": ids[units],
            "origin": np.array(demand.origin)[units],
            "destination": np.array(demand.destination)[units],
            "rate": demand.rate[units],
        }
        for units in (bid, spot)
    )
    return {
        FLIGHTS.file: {
            "id": flights.ids,
            "origin": flights.origin,
            "destination": flights.destination,
            "departure": list(map(iso, flights.departure.tolist())),
            "arrival": list(map(iso, flights.arrival.tolist())),
            "weight": flights.weight,
            "volume": flights.volume,
        },
        POSITIONS.file: {
            "flight": flight_ids[flight],
            "position": kinds[position],
            "count": flights.positions[flight, position],
        },
        ULDS.file: {
            "id": ulds.ids,
            "fits": [" ".join(kinds[fits]) for fits in ulds.fits],
            "takes": ulds.takes,
            "tare_weight": ulds.tare_weight,
            "tare_volume": ulds.tare_volume,
        },
        BIDS.file: {
            **bids,
            "uld": np.array(ulds.ids)[requests.uld[is_bid]],
            "count": requests.count[is_bid],
            "weight": requests.weight[is_bid],
            "volume": requests.volume[is_bid],
            "shipments": demand.shipments[bid],
            "all_or_nothing": demand.all_or_nothing[bid],
        },
        SPOT.file: {
            **forecasts,
            "weight": demand.weight[spot],
            "volume": demand.weight[spot] * (requests.volume / requests.weight)[~is_bid],
        },
        ITINERARIES.file: {
            "demand": ids[routes.unit],
            "flights": [" ".join(flight_ids[routes.flights(i)]) for i in range(len(routes.unit))],
            "cost": routes.cost,
        },
        HISTORY.file: {
            "demand": ids[recorded],
            "date": np.array(history.dates, object)[date],
            "tendered": history.tendered[recorded, date],
            "target": history.target[recorded, date],
        },
    }
