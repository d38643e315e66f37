"""What each booking policy earns on a network, by simulation."""

from collections.abc import Mapping

from goaround.planning.options import Say
from goaround.planning.seats.allocation import allocate
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network
from goaround.planning.seats.rounding import whole_seats
from goaround.planning.seats.selling import controls
from goaround.planning.seats.selling.comparison import Comparison
from goaround.planning.seats.selling.controls import Policy
from goaround.planning.seats.selling.relaxation import price_seats
from goaround.planning.seats.selling.resolving import Resolved
from goaround.planning.seats.selling.simulation import simulate
from goaround.planning.seats.selling.sizes import check_size, paths_for
from goaround.planning.seats.static import static_split


def compare_policies(
    network: Network, model: str, paths: int | None, seed: int, say: Say
) -> Comparison | None:
    """With `paths` None, as many as take a few seconds, or none if the network is too large."""
    if paths is None:
        paths = paths_for(network, model)
    if not paths:
        return None
    check_size(network)
    prices, bound = price_seats(network, say)
    say("preparing the other booking policies")
    policies: Mapping[str, Policy] = {
        "first_come": controls.first_come(network),
        "leg_by_leg": controls.leg_by_leg(network),
        "route_seats": route_seats(network, model),
        "bid_prices": Resolved(network, model),
        "seat_prices": controls.by_seats_left(network, prices),
    }
    return Comparison(network, simulate(network, policies, paths, seed, say), prices, bound)


def route_seats(network: Network, model: str) -> Policy:
    """The model's plan in whole seats, held to the end."""
    pieces = pieces_of(network, model)
    sold = allocate(network.seats, network.route_legs, pieces).sold
    seats = whole_seats(network.seats, network.route_legs, pieces, sold)
    if model == "dynamic":
        return controls.route_thresholds(network, seats)
    # The DLP gives classes fractions of seats, so its routes are split in the static way too.
    return controls.class_seats(network, static_split(network, seats))
