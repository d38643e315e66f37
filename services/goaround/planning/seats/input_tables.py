"""A generated network as the tables that a user would give."""

import numpy as np

from goaround.domain.time import iso
from goaround.planning.seats.connections import airports_of, last_legs
from goaround.planning.seats.network import Network, Timetable
from goaround.planning.seats.outputs import class_labels, route_labels
from goaround.planning.seats.routes import spans
from goaround.planning.seats.tables import CURVES, LEGS, MARKETS, PRODUCTS
from goaround.planning.study import Columns


def input_tables(network: Network, most_products: int = PRODUCTS.most_rows) -> dict[str, Columns]:
    """With more products than a table holds, they are pooled by market, which is another case."""
    timetable = network.timetable
    assert timetable is not None
    legs = {
        "leg": network.leg_ids,
        "origin": timetable.origin,
        "destination": timetable.destination,
        "departure": [iso(minute) for minute in timetable.departure.tolist()],
        "arrival": [iso(minute) for minute in timetable.arrival.tolist()],
        "seats": network.seats,
    }
    curve, period = np.indices(network.curves.shape).reshape(2, -1)
    curves = {"curve": curve + 1, "period": period + 1, "share": network.curves.ravel()}
    if len(network.fare) > most_products:
        return {LEGS.file: legs, MARKETS.file: _markets(network, timetable), CURVES.file: curves}
    products = {
        "legs": route_labels(network)[network.route_of],
        "class": class_labels(network),
        "fare": network.fare,
        "demand": network.demand,
        "curve": network.curve + 1,
    }
    return {LEGS.file: legs, PRODUCTS.file: products, CURVES.file: curves}


def _markets(network: Network, timetable: Timetable) -> Columns:
    """Each market takes the classes of its first route, scaled to its own mean fare and demand."""
    names, origin, destination = airports_of(timetable)
    route_legs, first = network.route_legs, network.first_product[:-1]
    pair = origin[route_legs[:, 0]] * len(names) + destination[last_legs(route_legs)]
    pairs, sample, market = np.unique(pair, return_index=True, return_inverse=True)
    requests = np.add.reduceat(network.demand, first)
    fare = np.bincount(market, network.fare[first]) / np.bincount(market)
    daily = np.bincount(market, requests) / (network.window.max() + 1)
    of, product = spans(first[sample], network.first_product[sample + 1])
    return {
        "origin": np.array(names)[pairs // len(names)][of],
        "destination": np.array(names)[pairs % len(names)][of],
        "class": class_labels(network)[product],
        "fare": (network.fare[product] * (fare / network.fare[first[sample]])[of]).round(2),
        "demand": network.demand[product] * (daily / requests[sample])[of],
        "curve": network.curve[product] + 1,
    }
