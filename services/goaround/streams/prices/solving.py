"""A market's bid prices: the duals of the seat model in which demand equals its mean."""

import numpy as np

from goaround.messages.events import FLIGHTS_PER_FORECAST
from goaround.planning.arrays import NONE
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network
from goaround.planning.study import NoPlan
from goaround.streams.prices.market import Market, Route

_SECONDS = 30.0  # well short of a loop's being taken for stuck


def bid_prices(market: Market) -> dict[str, float]:
    """By flight, to the cent. Raises NoPlan rather than give prices that are not optimal."""
    full = {name for name, seats in market.seats.items() if not seats}
    prices = dict.fromkeys(market.seats, 0.0)
    if routes := [route for route in market.routes if full.isdisjoint(route)]:
        network = _network(market, routes)
        pieces = pieces_of(network, "dlp")
        allocation = allocate(network.seats, network.route_legs, pieces, seconds=_SECONDS)
        if not allocation.optimal:
            raise NoPlan(f"the solve did not end in {_SECONDS:.0f} s")
        prices.update(zip(network.leg_ids, allocation.prices.tolist(), strict=True))
    prices |= _of_full_flights(market, full, prices)
    return {name: abs(round(price, 2)) for name, price in prices.items()}  # never -0.0


def _of_full_flights(market: Market, full: set[str], prices: dict[str, float]) -> dict[str, float]:
    """What a freed seat would earn. To the program, any price that is high enough would do."""
    earned = dict.fromkeys(full, 0.0)
    for route, products in market.routes.items():
        if shut := full.intersection(route):
            gain = products[0][0] - sum(prices[name] for name in route if name not in full)
            for name in shut:
                earned[name] = max(earned[name], gain / len(shut))
    return earned


def _network(market: Market, routes: list[Route]) -> Network:
    place = {name: number for number, name in enumerate(market.seats)}
    padding = [NONE] * FLIGHTS_PER_FORECAST
    legs = [[place[name] for name in route] + padding[len(route) :] for route in routes]
    products = [product for route in routes for product in market.routes[route]]
    return Network(
        leg_ids=list(market.seats),
        seats=np.array(list(market.seats.values()), np.int64),
        route_legs=np.array(legs, np.int64),
        window=np.zeros(len(routes), np.int64),
        first_product=np.cumsum([0, *(len(market.routes[route]) for route in routes)]),
        fare=np.array([fare for fare, _ in products], float),
        demand=np.array([demand for _, demand in products], float),
        curve=np.zeros(len(products), np.int64),
        curves=np.ones((1, 1)),
    )


def warm_up() -> None:
    """Compile or load the solver's kernels, so that the first booking does not wait for it."""
    bid_prices(Market({"flight": 1}, {("flight",): [(1.0, 2.0)]}))
