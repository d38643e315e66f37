"""The tables and the plots of a solved network."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from goaround.domain.time import iso
from goaround.planning.arrays import NONE, Mask
from goaround.planning.charts import Bars, Chart, Histogram, Lines, Series
from goaround.planning.seats.connections import days_of
from goaround.planning.seats.controls import Solved
from goaround.planning.seats.network import Network
from goaround.planning.seats.routes import route_prices
from goaround.planning.study import Columns

_SHOWN = 15  # legs or classes in a chart


def route_labels(network: Network) -> NDArray[Any]:
    ids = np.array(network.leg_ids, object)
    later = np.append(" " + ids, "")
    labels: NDArray[Any] = ids[network.route_legs[:, 0]]
    for legs in network.route_legs.T[1:]:
        labels = labels + later[legs]
    return labels


def class_labels(network: Network) -> NDArray[Any]:
    return np.array(network.class_names, object)[network.class_of]


def tables_of(solved: Solved, is_open: Mask) -> dict[str, Columns]:
    network, allocation = solved.network, solved.allocation
    first = network.first_product[:-1]
    routes = {
        "route": np.arange(len(first)) + 1,
        "legs": route_labels(network),
        "demand": np.add.reduceat(network.demand, first),
        "bid_price": route_prices(network.route_legs, allocation.prices),
        "lp_seats": allocation.sold,
        "seats": solved.whole,
        "revenue": solved.program.revenues(solved.whole),
    }
    products = {
        "route": network.route_of + 1,
        "class": class_labels(network),
        "fare": network.fare,
        "open": is_open,
    }
    tables = {"bid_prices.csv": _legs(solved), "routes.csv": routes}
    if (seats := solved.class_seats()) is not None:
        return tables | {"availability.csv": products | {"seats": seats}}
    return tables | {"availability.csv": products, "thresholds.csv": solved.threshold_table()}


def _legs(solved: Solved) -> Columns:
    network, program = solved.network, solved.program
    columns: dict[str, Any] = {"leg": network.leg_ids}
    if timetable := network.timetable:
        columns["origin"], columns["destination"] = timetable.origin, timetable.destination
        columns["departure"] = [iso(minute) for minute in timetable.departure.tolist()]
    return columns | {
        "bid_price": solved.allocation.prices,
        "seats": network.seats,
        "demand": program.loads(np.add.reduceat(network.demand, network.first_product[:-1])),
        "lp_seats": program.loads(solved.allocation.sold),
        "allocated": program.loads(solved.whole).astype(int),
    }


def charts_of(solved: Solved, is_open: Mask, legs: Columns) -> list[Chart]:
    network, prices = solved.network, solved.allocation.prices
    dearest, has_seats = np.argsort(-prices, kind="stable")[:_SHOWN], network.seats > 0
    pressure = Series(
        "legs", legs["demand"][has_seats] / network.seats[has_seats], prices[has_seats]
    )
    charts: list[Chart] = [
        Bars(
            "The legs whose seats are worth most",
            "bid price",
            [network.leg_ids[leg] for leg in dearest],
            {"bid price": prices[dearest]},
        ),
        Lines("Bid price against demand", "requests for each seat", "bid price", [pressure], False),
        _by_class(network, is_open),
        _by_length(solved),
    ]
    if len(prices) > 2 * _SHOWN:
        charts.append(Histogram("Bid prices", "bid price", "legs", {"legs": prices}))
    if network.timetable and (day := days_of(network.timetable)).max() > 1:
        days, place = np.unique(day, return_inverse=True)
        mean = Series("mean", days + 1, np.bincount(place, prices) / np.bincount(place))
        charts.append(Lines("Mean bid price by day of departure", "day", "bid price", [mean]))
    if (rounds := len(solved.allocation.history)) > 1:
        values, bounds = np.array(solved.allocation.history).T
        number = np.arange(rounds) + 1
        series = [Series("revenue", number, values), Series("bound", number, bounds)]
        charts.append(Lines("Column generation", "round", "revenue", series))
    return charts


def _by_class(network: Network, is_open: Mask) -> Bars:
    assert network.class_of is not None
    names, of = network.class_names, network.class_of
    asked, taken, fares, count = (
        np.bincount(of, weights, len(names))
        for weights in (network.demand, network.demand * is_open, network.fare, None)
    )
    shown = np.argsort(-asked, kind="stable")[: min(_SHOWN, np.count_nonzero(count))]
    shown = shown[np.argsort(-fares[shown] / np.maximum(count[shown], 1))]
    series = {"open": taken[shown], "closed": (asked - taken)[shown]}
    labels = [names[at] for at in shown]
    return Bars("Demand by class, at these bid prices", "requests", labels, series, stacked=True)


def _by_length(solved: Solved) -> Bars:
    network = solved.network
    stops = (network.route_legs != NONE).sum(axis=1) - 1
    series = {
        "requests": np.bincount(stops[network.route_of], network.demand),
        "seats in the plan": np.bincount(stops, solved.whole),
    }
    names = ["non-stop", "one stop", "two stops"][: stops.max() + 1]
    return Bars("Local and connecting traffic", "passengers", names, series)
