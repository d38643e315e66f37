"""Bid prices that depend on the seats left, and a bound on what any policy can expect.

Share each fare among its legs, and let every leg accept or refuse its part alone. Whatever the
shares, the legs' values sum to a bound: Topaloglu's Lagrangian relaxation. We search for
the shares that make it least.

Those shares ignore how full the other legs turn out to be. So each leg is then offered the whole
fare less the other legs' prices, over the range of prices that they are likely to have by then.
"""

import numpy as np

from goaround.planning.options import Say
from goaround.planning.seats.network import Network
from goaround.planning.seats.selling.legs import Legs, SeatPrices, shares_by
from goaround.planning.seats.selling.resolving import by_product

_ROUNDS, _FIRST_MOVE, _SLOWING = 40, 0.6, 0.9
_REFINEMENTS, _CASES = 5, 16
_SLOW = 10_000_000  # cells, from which every round is reported


def price_seats(network: Network, say: Say) -> tuple[SeatPrices, float]:
    """The prices, and the bound."""
    legs = Legs(network)
    bound = _lagrangian_bound(network, legs, say)
    _refine(network, legs, say)
    return legs.prices(), bound


def _lagrangian_bound(network: Network, legs: Legs, say: Say) -> float:
    """Leaves `legs` solved."""
    # Shares that follow the DLP's prices already give a bound no worse than the DLP's.
    dlp_prices = by_product(network).prices(network.seats)
    fare, count = network.fare[:, None], legs.used.sum(axis=1, keepdims=True)
    shares = np.tile(shares_by(network, dlp_prices), (legs.stages, 1, 1))
    bound = np.inf
    for done in range(_ROUNDS):
        if done == 0 or legs.cells > _SLOW:
            say(f"sharing fares among legs, round {done + 1} of {_ROUNDS}")
        parts = shares * fare
        bound = min(bound, legs.solve(parts[..., None]))
        # A subgradient step: fare moves to the leg that is likeliest to refuse its part.
        refused = legs.refusals(parts)
        excess = (refused - refused.sum(axis=2, keepdims=True) / count) * legs.used
        shares = np.maximum(0, shares + _FIRST_MOVE * _SLOWING**done * excess)
        shares /= shares.sum(axis=2, keepdims=True)
    return bound


def _refine(network: Network, legs: Legs, say: Say) -> None:
    """Solve `legs` again, starting from their last solution."""
    closed = 2 * network.fare.max()  # stands for the infinite price of a full leg
    likely = np.minimum(legs.likely_prices(_CASES), closed)
    for done in range(_REFINEMENTS):
        if done == 0 or legs.cells > _SLOW:
            say(f"pricing each leg against the others, round {done + 1} of {_REFINEMENTS}")
        own = likely[:, legs.uses] * legs.used[:, :, None]
        legs.solve(network.fare[:, None, None] - (own.sum(axis=2, keepdims=True) - own))
        # Half a step, or legs that share passengers could chase each other's prices.
        likely = (likely + np.minimum(legs.likely_prices(_CASES), closed)) / 2
