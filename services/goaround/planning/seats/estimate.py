"""Bid prices that are nearly right, without a solver.

Each piece is blurred: it fills gradually as its route's price falls through a band round its slope.
A leg's load is then continuous in its price, and the legs take turns to move their prices until
load meets seats. That is coordinate descent on a smoothed dual. The band narrows in stages, and
each stage looks only at the pieces that are near their route's price.
"""

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.seats.program import Program
from goaround.planning.seats.routes import leg_loads, route_prices, spans, starts
from goaround.solving.jit import entry

# Half the band, as a share of a route's steepest slope, and the turns that each leg gets.
_STAGES = ((0.1, 8), (0.1, 8), (0.1, 8), (0.03, 20), (0.03, 20), (0.01, 40), (0.003, 80))
_REACH = 3  # half bands on each side of the price, within which a stage looks at pieces
_MOST_NEAR = 4  # pieces on each side. A random demand has a long tail of nearly flat ones
_OVERSHOOT = 1.5  # of Newton's step, which hastens the slow trade between connecting legs


def estimate_prices(program: Program) -> Floats:
    top, legs = program.top_slopes(), len(program.seats)
    prices, longest = np.zeros(legs), leg_scales(program)
    for blur, turns in _STAGES:
        price = route_prices(program.route_legs, prices)
        low, high = near(program, price, _REACH * blur * top, _MOST_NEAR)
        room = program.seats - program.loads(program.before(low))
        routes = np.flatnonzero(low < high)
        _, piece = spans(low[routes], high[routes])
        pieces = starts((high - low)[routes]), program.pieces.slope[piece]
        first, on_leg = _routes_by_leg(program.route_legs[routes], legs)
        reach = _REACH * blur * longest
        limits = np.maximum(prices - reach, 0), prices + reach, blur * longest
        blurred = program.pieces.width[piece], blur * top[routes], price[routes]
        _descend(turns, first, on_leg, room, *limits, *pieces, *blurred, prices)
    return prices


def near(program: Program, price: Floats, reach: Floats, most: int) -> tuple[Ints, Ints]:
    """By route: the range of its pieces within `reach` of its price, `most` on each side."""
    cut = program.cut(price)
    low, high = program.cut(price + reach), program.cut(price - reach)
    return np.maximum(low, cut - most), np.minimum(high, cut + most)


def leg_scales(program: Program) -> Floats:
    """By leg: the mean of its routes' steepest slopes, each shared among the route's legs."""
    top, legs = program.top_slopes(), len(program.seats)
    shared = top / (program.route_legs != NONE).sum(axis=1)
    routes = leg_loads(program.route_legs, (top > 0).astype(float), legs)
    return np.where(routes > 0, program.loads(shared) / np.maximum(routes, 1), 1.0)


def _routes_by_leg(route_legs: Ints, legs: int) -> tuple[Ints, Ints]:
    route, _ = flown = np.nonzero(route_legs != NONE)
    leg = route_legs[flown]
    return starts(np.bincount(leg, minlength=legs)), route[np.argsort(leg, kind="stable")]


@entry
def _descend(
    turns: int,
    first_route: Ints,
    routes: Ints,
    room: Floats,
    lowest: Floats,
    highest: Floats,
    longest_step: Floats,
    first: Ints,
    slope: Floats,
    width: Floats,
    blur: Floats,
    price: Floats,
    prices: Floats,
) -> None:
    for _ in range(turns):
        for leg in range(len(room)):
            excess, response = -room[leg], 1e-12
            for at in range(first_route[leg], first_route[leg + 1]):
                route = routes[at]
                rate = 0.5 / blur[route]
                for piece in range(first[route], first[route + 1]):
                    filled = 0.5 + (slope[piece] - price[route]) * rate
                    excess += width[piece] * min(max(filled, 0.0), 1.0)
                    response += width[piece] * rate * (abs(filled - 0.5) < 0.6)
            step = min(max(_OVERSHOOT * excess / response, -longest_step[leg]), longest_step[leg])
            step = min(max(prices[leg] + step, lowest[leg]), highest[leg]) - prices[leg]
            if step:
                prices[leg] += step
                for at in range(first_route[leg], first_route[leg + 1]):
                    price[routes[at]] += step
