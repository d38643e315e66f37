"""A market's demand for a day, shared among the routes that the timetable offers on it."""

from dataclasses import dataclass

import numpy as np

from goaround.domain.time import DAY
from goaround.formats.problems import refusal
from goaround.formats.rows import Sheet
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.seats.connections import airports_of, last_legs
from goaround.planning.seats.network import Timetable
from goaround.planning.seats.routes import spans

MOST_PRODUCTS = 20_000_000
_EACH_STOP = 0.25  # a route draws this much of what one with a stop fewer does
_DAYS, _ANY_DAY = 2**23, 2**22  # every date lies within half of this from 1970


@dataclass(frozen=True, slots=True)
class Offers:
    """Products in order of route and, within one, of falling fare."""

    route_legs: Ints
    classes: Ints  # by route: how many products
    row: Ints  # by product: the table's row that gives its fare
    share: Floats  # by product: of that row's demand


def market_offers(markets: Sheet, timetable: Timetable, route_legs: Ints) -> Offers:
    """Rows with a date replace the market's others on that day. A route with no row is dropped."""
    names, origin, destination = airports_of(timetable)
    number, rows = {name: at for at, name in enumerate(names)}, markets.rows
    pairs = np.array([number[r["origin"]] * len(names) + number[r["destination"]] for r in rows])
    keys = pairs * _DAYS + [_ANY_DAY if row["date"] is None else row["date"] for row in rows]
    order = np.lexsort(([-row["fare"] for row in rows], keys))
    keys, first = keys[order], route_legs[:, 0]
    market = (origin[first] * len(names) + destination[last_legs(route_legs)]) * _DAYS
    dated = market + timetable.departure[first] // DAY
    key = np.where(np.isin(dated, keys), dated, market + _ANY_DAY)
    begin, end = np.searchsorted(keys, key), np.searchsorted(keys, key, "right")
    if (end - begin).sum() > MOST_PRODUCTS:
        advice = "give fewer days or classes, or allow fewer connections"
        raise refusal(markets.path, f"gives over {MOST_PRODUCTS:,} products, the limit; {advice}")
    _, group = np.unique(dated, return_inverse=True)
    weight = _EACH_STOP ** (route_legs != NONE).sum(axis=1)
    route, place = spans(begin, end)
    share, sells = weight / np.bincount(group, weight)[group], begin < end
    return Offers(route_legs[sells], (end - begin)[sells], order[place], share[route])
