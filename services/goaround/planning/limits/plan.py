"""`goaround plan limits`."""

import time
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.limits import simulation
from goaround.planning.limits.curves import Stream, settled
from goaround.planning.limits.examples import UPSELL_RATE, hub
from goaround.planning.limits.findings import BID_PRICES, FRONTIER, Findings
from goaround.planning.limits.network import Network
from goaround.planning.limits.optimise import optimise
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.limits.plots import charts
from goaround.planning.limits.reader import read_network
from goaround.planning.limits.scoring import NO_UPSELL, PLAN, rivals, score
from goaround.planning.limits.tables import example_tables
from goaround.planning.options import BadOption, Example, Say, Source, silent
from goaround.planning.study import Study

_MOST_SIMULATED = 5e7  # requests


def plan_limits(source: Source, options: LimitsOptions | None = None, say: Say = silent) -> Study:
    """Nested booking limits for each itinerary and class, and what they should earn."""
    began, options, example = time.monotonic(), options or LimitsOptions(), None
    rate = options.upsell_rate
    if isinstance(source, Example):
        say("making the example")
        network = hub(source.size, options.seed)
        example = partial(example_tables, network, UPSELL_RATE if rate is None else rate)
    else:
        say("reading the tables")
        network = read_network(Path(source))
    network = network if rate is None else network.with_rate(rate)
    options = settled(network, options)
    if options.paths > (most := int(_MOST_SIMULATED / (network.means + 1).sum())):
        raise BadOption("paths", f"is too many for demand this large; use at most {most:,}")
    plan = optimise(network, options, say)
    say("planning the baselines")
    scores = score(network, {PLAN: plan.allocations, **rivals(network, options)}, options.seed, say)
    found = Findings(network, plan, scores, _simulated(network, options, say))
    result = {"kind": "limits", "options": asdict(options), **found.figures()}
    return Study(
        title="Booking limits with upsell",
        result={**result, "seconds": round(time.monotonic() - began, 2)},
        tables=found.tables(),
        headline=found.headline(),
        notes=found.notes(),
        charts=charts(found),
        example=example,
    )


def _simulated(network: Network, options: LimitsOptions, say: Say) -> dict[str, Floats]:
    if not options.paths:
        return {}
    policies = {
        PLAN: simulation.nested(options),
        FRONTIER: simulation.nested(replace(options, method="frontier")),
        NO_UPSELL: simulation.nested(replace(options, method="emsr-no-upsell")),
        BID_PRICES: simulation.bid_prices(options.seed),
    }
    if options.method == "frontier":
        del policies[FRONTIER]
    random = np.random.default_rng([options.seed, 0, Stream.BOOKING])
    counts = simulation.request_counts(network, options.paths, random)
    return simulation.simulate(network, policies, counts, options.reading_days, random, say)
