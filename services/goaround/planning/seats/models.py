"""The three models of demand. Each gives a route's revenue as a concave curve of its seats.

dlp      demand equals its mean: a piece for each class, as steep as its fare, as wide as its demand
static   demand is random, and each class has seats of its own (`static`)
dynamic  requests come over time, and the classes of a route share its seats (`dynamic`)
"""

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.options import Say, silent
from goaround.planning.seats.dynamic import dynamic_pieces
from goaround.planning.seats.network import Network
from goaround.planning.seats.pieces import Pieces
from goaround.planning.seats.routes import starts
from goaround.planning.seats.static import static_pieces


def pieces_of(network: Network, model: str, say: Say = silent) -> Pieces:
    if model == "dynamic":
        return dynamic_pieces(network, say)
    return {"dlp": _mean_pieces, "static": static_pieces}[model](network)


def _mean_pieces(network: Network) -> Pieces:
    kept = network.demand > 0
    if kept.all():
        return Pieces(network.first_product, network.fare, network.demand)
    return Pieces(starts(kept)[network.first_product], network.fare[kept], network.demand[kept])


def mean_split(network: Network, sold: Floats | Ints) -> Floats:
    """By product: a route's seats go to its classes, dearest first, up to their mean demand."""
    seats, left = np.zeros(len(network.fare)), sold.astype(float)
    classes = np.diff(network.first_product)
    for rank in range(classes.max(initial=0)):
        routes = np.flatnonzero(classes > rank)
        products = network.first_product[routes] + rank
        seats[products] = np.minimum(left[routes], network.demand[products])
        left[routes] -= seats[products]
    return seats
