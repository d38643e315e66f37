"""Bid prices that are nearly right, without a solver.

Each piece is blurred: it fills gradually as its route's price falls through a band round its slope.
A leg's load is then continuous in its price, and the legs take turns to move their prices until
load meets seats. That is coordinate descent on a smoothed dual. The band narrows in stages, and
each stage looks only at the pieces that are near their route's price.
"""

import time

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.options import Say
from goaround.planning.seats.program import Program
from goaround.planning.seats.routes import route_prices, starts
from goaround.solving.jit import entry

# Half the band, as a share of a route's steepest slope, and the turns that each leg gets.
_STAGES = ((0.2, 8), (0.1, 8), (0.05, 12), (0.025, 16), (0.012, 24), (0.006, 40), (0.003, 60))
_REACH = 6  # half bands on each side of the price, within which a stage looks at pieces
_OVERSHOOT = 1.5  # of Newton's step, which hastens the slow trade between connecting legs
_STILL, _REST = 0.002, 4  # a leg that moves by less than this share of a band sits out some turns
_LEAST = 20  # keeps a band open at a price of 0
_TAIL = 0.01  # of the reach. Random demand has many flatter pieces, which hardly matter


def estimate_prices(program: Program, deadline: float, say: Say) -> Floats:
    legs, pieces = len(program.seats), program.pieces
    prices = np.zeros(legs)
    for stage, (blur, turns) in enumerate(_STAGES, 1):
        if time.monotonic() >= deadline:
            break
        say(f"estimating the bid prices, stage {stage} of {len(_STAGES)}")
        price = route_prices(program.route_legs, prices)
        band = bands(program, price, blur)
        low, high = near(program, price, _REACH * band)
        room = program.seats - program.loads(program.before(low))
        routes = np.flatnonzero(low < high)
        by_leg = _routes_by_leg(program.route_legs[routes], legs)
        step = leg_means(program, band)
        limits = np.maximum(prices - _REACH * step, 0), prices + _REACH * step, step
        by_route = low[routes], high[routes], band[routes], price[routes]
        stage_data = *by_leg, room, *limits, pieces.slope, pieces.width, *by_route
        _descend(turns, *stage_data, prices)
    return prices


def bands(program: Program, price: Floats, share: float) -> Floats:
    """By route: a share of its steepest slope, or less where its price is far below that."""
    top = program.top_slopes()
    return share * np.minimum(top, 2 * price + _LEAST * share * top)


def near(program: Program, price: Floats, reach: Floats) -> tuple[Ints, Ints]:
    """By route: the range of its pieces within `reach` of its price."""
    low = program.cut(price + reach)
    return low, np.maximum(low, program.cut(np.maximum(price - reach, _TAIL * reach)))


def leg_means(program: Program, sizes: Floats) -> Floats:
    """By leg: the mean over those of its routes that have a size."""
    routes = program.loads((sizes > 0).astype(float))
    return np.where(routes > 0, program.loads(sizes) / np.maximum(routes, 1), 1.0)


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
    slope: Floats,
    width: Floats,
    low: Ints,
    high: Ints,
    blur: Floats,
    price: Floats,
    prices: Floats,
) -> None:
    moving = np.ones(len(room), np.bool_)
    for turn in range(turns):
        for leg in range(len(room)):
            if not moving[leg] and turn % _REST:
                continue
            excess, response = -room[leg], 1e-12
            for at in range(first_route[leg], first_route[leg + 1]):
                route = routes[at]
                rate = 0.5 / blur[route]
                for piece in range(low[route], high[route]):
                    filled = 0.5 + (slope[piece] - price[route]) * rate
                    excess += width[piece] * min(max(filled, 0.0), 1.0)
                    response += width[piece] * rate * (abs(filled - 0.5) < 0.6)
            step = min(max(_OVERSHOOT * excess / response, -longest_step[leg]), longest_step[leg])
            step = min(max(prices[leg] + step, lowest[leg]), highest[leg]) - prices[leg]
            moving[leg] = abs(step) > _STILL * longest_step[leg]
            if moving[leg]:
                prices[leg] += step
                for at in range(first_route[leg], first_route[leg + 1]):
                    price[routes[at]] += step
