"""How large a network can be simulated, and how many paths take a few seconds."""

from goaround.planning.options import BadOption
from goaround.planning.seats.models import pieces_of
from goaround.planning.seats.network import Network
from goaround.planning.seats.selling.legs import steps_by_period
from goaround.planning.seats.selling.resolving import SOLVES

MOST_PRODUCTS = 100_000
MOST_CHANCES = 20_000_000  # products times periods
MOST_CELLS = 400_000_000  # seats times steps
MOST_LEG_CELLS = 40_000_000  # those of one leg, which are all in memory at once
_UNASKED = 30  # a simulation that nobody asked for must fit the limits this many times over

# Estimates, never the clock, so that a seed fixes the result.
_SECONDS, _SECONDS_A_SOLVE, _SECONDS_A_COLUMN, _SECONDS_A_REQUEST = 3.0, 3e-4, 1e-6, 1e-6
_FEWEST_PATHS, _MOST_PATHS = 20, 2000


def check_size(network: Network) -> None:
    if obstacle := _obstacle(network, 1):
        raise BadOption("paths", f"must be 0 for this network, which {obstacle}")


def paths_for(network: Network, model: str) -> int:
    """0 if not even a few can be afforded."""
    if _obstacle(network, _UNASKED):
        return 0
    columns = (SOLVES - 1) * len(pieces_of(network, model).slope) + len(network.fare)
    seconds = SOLVES * _SECONDS_A_SOLVE + columns * _SECONDS_A_COLUMN
    paths = int(_SECONDS / (seconds + network.demand.sum() * _SECONDS_A_REQUEST))
    return 0 if paths < _FEWEST_PATHS else min(_MOST_PATHS, int(float(f"{paths:.1g}")))


def _obstacle(network: Network, times: int) -> str | None:
    products, periods = len(network.fare), network.curves.shape[1]
    if not network.demand.any() or not network.seats.any():
        return "has no seats or no demand to simulate"
    if products * times > MOST_PRODUCTS:
        return f"has {products:,} products; at most {MOST_PRODUCTS:,} can be simulated"
    if products * periods * times > MOST_CHANCES:
        return (
            f"has {products:,} products in {periods:,} periods; to simulate,"
            f" one times the other must be at most {MOST_CHANCES:,}"
        )
    steps, states = int(steps_by_period(network).sum()), network.seats + 1
    cells = steps * int(states.sum())
    if cells * times > MOST_CELLS or steps * int(states.max()) > MOST_LEG_CELLS:
        return (
            f"needs {cells:,} bid prices, one for each seat in each of {steps:,} steps of time;"
            f" at most {MOST_CELLS:,} can be simulated, and {MOST_LEG_CELLS:,} on one leg"
        )
    return None
