"""Booking horizons, request by request, with every policy optimised again on each reading day.

Unlike in the model, classes do not come in order. All policies meet the same customers.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints
from goaround.planning.limits import kernels, master
from goaround.planning.limits.baselines import bid_price_limits
from goaround.planning.limits.curves import Stream, tabulate
from goaround.planning.limits.demand import quantiles
from goaround.planning.limits.nesting import booking_limits
from goaround.planning.limits.network import Network
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.options import Say

# From the demand to come, and rows of seats left by flight, to rows of limits by product.
Policy = Callable[[Network, Ints], Ints]


def nested(options: LimitsOptions) -> Policy:
    """The curves depend on the day alone, so only the share-out of seats is solved for each row."""

    def limits(network: Network, seats: Ints) -> Ints:
        curves = tabulate(network, options)
        pieces = master.pieces_of([np.diff(curve.revenue) for curve in curves])
        rows = []
        for left in seats:
            shared = master.topped_up(network, left, master.share_out(network, left, pieces).seats)
            plans = (curve.allocation(n) for curve, n in zip(curves, shared.tolist(), strict=True))
            rows.append(np.concatenate([booking_limits(plan) for plan in plans]))
        return np.array(rows)

    return limits


def bid_prices(seed: int) -> Policy:
    random = np.random.default_rng([seed, 0, Stream.BID_PRICES])
    return lambda network, seats: bid_price_limits(network, seats, random)


def request_counts(network: Network, paths: int, random: np.random.Generator) -> Ints:
    """By path and product."""
    demand = (chances for one in network.itineraries for chances in one.demand)
    return np.column_stack([quantiles(chances, random.random(paths)) for chances in demand])


def simulate(
    network: Network,
    policies: Mapping[str, Policy],
    counts: Ints,
    days: int,
    random: np.random.Generator,
    say: Say,
) -> dict[str, Floats]:
    """Revenue by policy and path."""
    paths = [_requests(network, each, days, random) for each in counts]
    seats = {name: np.tile(network.seats, (len(paths), 1)) for name in policies}
    revenue = {name: np.zeros(len(paths)) for name in policies}
    for day in range(days):
        ahead = network.after(day / days)
        for name, policy in policies.items():
            say(f"simulating reading day {day + 1} of {days}: {name}")
            states, state_of = np.unique(seats[name], axis=0, return_inverse=True)
            limits = policy(ahead, states)[state_of.ravel()]
            for path, requests in enumerate(paths):
                sold = take(network, requests[day], limits[path], seats[name][path])
                revenue[name][path] += network.fares[sold].sum()
    return revenue


def take(network: Network, requests: Ints, limits: Ints, seats: Ints) -> Ints:
    """The products sold, of rows of a first choice and a second. Uses up `limits` and `seats`."""
    answers, owner = requests.copy(), network.itinerary_of
    kernels.book(answers, network.first_product[owner], network.flights[owner], limits, seats)
    sold: Ints = answers[answers != NONE]
    return sold


def _requests(
    network: Network, counts: Ints, days: int, random: np.random.Generator
) -> Sequence[Ints]:
    """By reading day, shuffled."""
    product = random.permutation(np.repeat(np.arange(len(counts)), counts))
    gone = random.random(len(product)) ** (1 / network.lateness[product])
    day = np.minimum((gone * days).astype(np.int64), days - 1)
    reach = np.ones((len(counts), max(one.classes for one in network.itineraries)))
    for first, one in zip(network.first_product, network.itineraries, strict=False):
        reach[first : first + one.classes, : one.classes] = np.cumsum(one.upsell, axis=1)
    rank = (random.random(len(product))[:, None] >= reach[product]).sum(axis=1)
    second = network.first_product[network.itinerary_of[product]] + rank
    requests = np.column_stack([product, np.where(second < product, second, NONE)])
    return [requests[day == each] for each in range(days)]
