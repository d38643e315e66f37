"""`goaround plan seats`: seats for each route, and what one more seat on each leg is worth."""

import time
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from goaround.planning.options import Example, Say, Source, silent
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.connections import Rules
from goaround.planning.seats.controls import Solved
from goaround.planning.seats.generator import SIZES, generate
from goaround.planning.seats.input_tables import input_tables
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network
from goaround.planning.seats.options import SeatsOptions
from goaround.planning.seats.outputs import charts_of, tables_of
from goaround.planning.seats.program import TOLERANCE, Program
from goaround.planning.seats.reader import read_with_notes
from goaround.planning.seats.rounding import rounded_down, whole_seats
from goaround.planning.seats.selling.compare import compare_policies
from goaround.planning.seats.selling.sizes import check_size
from goaround.planning.study import Study

_NO_FORECAST = (
    "This model keeps each route's seats apart, so it understates what a network earns when routes"
    " are thin, and its bid prices are then low. Its revenue is no forecast, and its bound holds"
    " only for such allocations."
)
_MEANING = {
    "dlp": "Demand is taken to equal its mean, so the bound is more than any booking policy can"
    " expect to earn.",
    "static": _NO_FORECAST,
    "dynamic": _NO_FORECAST,
}


def plan_seats(source: Source, options: SeatsOptions | None = None, say: Say = silent) -> Study:
    """Raises InputError, BadOption or NoPlan."""
    options, began = options or SeatsOptions(), time.monotonic()
    network, notes = _network(source, options, say)
    if options.paths:
        check_size(network)  # before a long solve
    solved = _solve(network, options, say)
    say("splitting the seats among the classes")
    is_open = solved.is_open()
    tables = tables_of(solved, is_open)
    result = _result(solved, options) | {"open_products": int(is_open.sum())}
    charts, headline = charts_of(solved, is_open, tables["bid_prices.csv"]), _headline(result)
    notes += _notes(solved, result)
    if comparison := compare_policies(network, options.model, options.paths, options.seed, say):
        result["simulation"] = comparison.result
        tables |= comparison.tables
        charts += comparison.charts
        headline += comparison.headline
        notes += comparison.notes
    return Study(
        title="Seat allocation and bid prices",
        result=result | {"seconds": round(time.monotonic() - began, 2)},
        tables=tables,
        headline=headline,
        notes=notes,
        charts=charts,
        example=partial(input_tables, network) if isinstance(source, Example) else None,
    )


def _network(source: Source, options: SeatsOptions, say: Say) -> tuple[Network, list[str]]:
    connections = options.min_connection, options.max_connection
    rules = Rules(*connections, options.max_legs, options.max_journey)
    if isinstance(source, Example):
        say("making the example")
        return generate(SIZES[source.size], options.seed, rules), []
    say("reading the network")
    return read_with_notes(Path(source), rules)


def _solve(network: Network, options: SeatsOptions, say: Say) -> Solved:
    seats, route_legs = network.seats, network.route_legs
    say(f"valuing the seats of {len(route_legs):,} routes on {len(seats):,} legs")
    pieces = pieces_of(network, options.model, say)
    allocation = allocate(
        seats,
        route_legs,
        pieces,
        method=options.method,
        seconds=options.time_limit,
        window=network.window,
        routes_a_round=options.routes_a_round,
        say=say,
    )
    say("rounding to whole seats")
    whole = whole_seats(seats, route_legs, pieces, allocation.sold)
    return Solved(network, options.model, Program(seats, route_legs, pieces), allocation, whole)


def _result(solved: Solved, options: SeatsOptions) -> dict[str, Any]:
    network, allocation, revenues = solved.network, solved.allocation, solved.program.revenues
    bound, whole = allocation.bound, float(revenues(solved.whole).sum())
    return {
        "kind": "seats",
        "options": asdict(options),
        "model": solved.model,
        "method": allocation.method,
        "optimal": allocation.optimal,
        "value": allocation.value,
        "bound": bound,
        "gap": 1 - allocation.value / bound if bound else 0.0,
        "integer_value": whole,
        "integer_gap": max(1 - whole / bound, 0.0) if bound else 0.0,
        "rounded_down_value": float(revenues(rounded_down(allocation.sold)).sum()),
        "rounds": allocation.rounds,
        "columns": allocation.columns,
        "pieces": len(solved.program.pieces.slope),
        "legs": len(network.seats),
        "routes": len(network.route_legs),
        "products": len(network.fare),
        "priced_legs": int((allocation.prices > TOLERANCE).sum()),
    }


def _headline(result: dict[str, Any]) -> list[tuple[str, str]]:
    gap = "optimal" if result["optimal"] else f"{result['gap']:.3%} under the bound"
    return [
        ("Network", "{legs:,} legs, {routes:,} routes, {products:,} products".format(**result)),
        ("Model and method", "{model}, {method}".format(**result)),
        ("Revenue of the LP", f"{result['value']:,.0f} ({gap})"),
        ("Bound", f"{result['bound']:,.0f}"),
        ("In whole seats", "{integer_value:,.0f} ({integer_gap:.2%} under)".format(**result)),
        ("Legs with a bid price", "{priced_legs:,} of {legs:,}".format(**result)),
        ("Open products", "{open_products:,} of {products:,}".format(**result)),
    ]


def _notes(solved: Solved, result: dict[str, Any]) -> list[str]:
    notes = [_MEANING[solved.model]]
    if not result["optimal"]:
        notes.append(
            "The time ran out. The plan fits and the bound holds, but the bid prices are not final;"
            " allow more seconds."
        )
    if result["integer_gap"] > 0.02 and solved.model == "dlp":
        notes.append(
            "Whole seats lose much where routes expect only a request or two. Control such a"
            " network by its bid prices."
        )
    if solved.network.tails is not None:
        notes.append("Only the static model reads a product's chances. All else takes their mean.")
    return notes
