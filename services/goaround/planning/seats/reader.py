"""A network from a folder of tables, a workbook, or one of Topaloglu's files."""

from pathlib import Path

import numpy as np

from goaround.formats.problems import refusal
from goaround.formats.rows import Row, Sheet
from goaround.formats.sources import is_workbook
from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.seats.connections import LONGEST, Rules, build_routes, days_of
from goaround.planning.seats.markets import Offers, market_offers
from goaround.planning.seats.network import Network, Tails, Timetable
from goaround.planning.seats.routes import spans, starts
from goaround.planning.seats.tables import Sheets, mean_of, read_sheets
from goaround.planning.seats.topaloglu import read_topaloglu

_PERIODS = 20  # where no curve is given


def read_network(path: Path, rules: Rules | None = None) -> Network:
    return read_with_notes(path, rules or Rules())[0]


def read_with_notes(path: Path, rules: Rules) -> tuple[Network, list[str]]:
    """The notes tell of input that had no effect."""
    if path.is_file() and not is_workbook(path):
        return read_topaloglu(path), []
    sheets = read_sheets(path)
    legs, rows = sheets.legs.rows, sheets.products.rows + sheets.markets.rows
    timetable = Timetable(
        origin=[leg["origin"] for leg in legs],
        destination=[leg["destination"] for leg in legs],
        departure=np.array([leg["departure"] for leg in legs]),
        arrival=np.array([leg["arrival"] for leg in legs]),
    )
    offers = _offers(sheets, timetable, rules)
    if not len(offers.row):
        advice = "check its airports and dates, and the connection rules"
        raise refusal(sheets.markets.path, f"has no market that a route serves; {advice}")
    curve_of, curves = _curves(sheets.curves)
    class_names, class_of = np.unique([row["class"] for row in rows], return_inverse=True)
    demand = [mean_of(row["chances"]) if row.get("chances") else row["demand"] for row in rows]
    network = Network(
        leg_ids=[leg["leg"] for leg in legs],
        seats=np.array([leg["seats"] for leg in legs]),
        route_legs=offers.route_legs,
        window=days_of(timetable)[offers.route_legs[:, 0]],
        first_product=starts(offers.classes),
        fare=np.array([row["fare"] for row in rows])[offers.row],
        demand=np.array(demand)[offers.row] * offers.share,
        curve=np.array([curve_of[row["curve"]] for row in rows])[offers.row],
        curves=curves,
        tails=_tails(rows, offers.row),
        timetable=timetable,
        class_names=class_names.tolist(),
        class_of=class_of[offers.row],
    )
    idle = np.flatnonzero(np.bincount(offers.row, minlength=len(rows)) == 0)
    if not len(idle):
        return network, []
    where = f"{sheets.markets.path.name} (the first is line {rows[idle[0]].line})"
    return network, [f"No built route serves {len(idle):,} of the rows of {where}."]


def _offers(sheets: Sheets, timetable: Timetable, rules: Rules) -> Offers:
    """Rows are numbered through the products and then the markets."""
    listed = _listed(sheets.products, {leg["leg"]: at for at, leg in enumerate(sheets.legs.rows)})
    if not sheets.markets.rows:
        return listed
    routes = build_routes(timetable, rules)
    digits = (len(sheets.legs.rows) + 1) ** np.arange(LONGEST)
    routes = routes[~np.isin((routes + 1) @ digits, (listed.route_legs + 1) @ digits)]
    built = market_offers(sheets.markets, timetable, routes)
    return Offers(
        np.vstack([listed.route_legs, built.route_legs]),
        np.concatenate([listed.classes, built.classes]),
        np.concatenate([listed.row, built.row + len(sheets.products.rows)]),
        np.concatenate([listed.share, built.share]),
    )


def _listed(products: Sheet, place: dict[str, int]) -> Offers:
    number: dict[tuple[str, ...], int] = {}
    route = np.array([number.setdefault(row["legs"], len(number)) for row in products.rows], int)
    route_legs = np.full((len(number), LONGEST), NONE)
    for at, legs in enumerate(number):
        route_legs[at, : len(legs)] = [place[leg] for leg in legs]
    order = np.lexsort(([-row["fare"] for row in products.rows], route))
    return Offers(route_legs, np.bincount(route), order, np.ones(len(order)))


def _curves(sheet: Sheet) -> tuple[dict[str | None, int], Floats]:
    """The first is even over time, for products that name none."""
    number: dict[str | None, int] = {None: 0}
    for row in sheet.rows:
        number.setdefault(row["curve"], len(number))
    curves = np.zeros((len(number), max((row["period"] for row in sheet.rows), default=_PERIODS)))
    curves[0] = 1
    for row in sheet.rows:
        curves[number[row["curve"]], row["period"] - 1] = row["share"]
    return number, curves / curves.sum(axis=1, keepdims=True)


def _tails(rows: list[Row], row_of: Ints) -> Tails | None:
    if not any(row.get("chances") for row in rows):
        return None
    # Each ends with a 0, so that a product that is certain of no request still has an entry.
    tails = [
        [*np.cumsum(row["chances"][:0:-1])[::-1], 0.0] if row.get("chances") else [] for row in rows
    ]
    first = starts(np.array([len(tail) for tail in tails]))
    _, entries = spans(first[row_of], first[row_of + 1])
    return Tails(starts(np.diff(first)[row_of]), np.concatenate(tails)[entries])
