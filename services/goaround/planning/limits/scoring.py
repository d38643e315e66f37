"""What plans earn from fresh samples, as the model sells: cheap classes first, limits fixed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.limits import baselines
from goaround.planning.limits.choice import scaled
from goaround.planning.limits.curves import Stream, each_itinerary
from goaround.planning.limits.network import Network
from goaround.planning.limits.optimise import optimise
from goaround.planning.limits.options import LimitsOptions
from goaround.planning.limits.sampling import draw, sell
from goaround.planning.options import Say

PLAN, NO_UPSELL, EMSR = "this plan", "EMSR without upsell", "EMSR with upsell"
STOCHASTIC, DETERMINISTIC = "stochastic program, not nested", "deterministic LP, not nested"
FACTORS = (0.0, 0.5, 1.0, 1.5, 2.0)  # of the upsell that was planned for

_FEWEST_SAMPLES, _MOST_SAMPLES, _REQUESTS = 500, 20_000, 2e6


@dataclass(frozen=True, slots=True)
class Score:
    revenue: Mapping[str, Floats]  # by plan, itinerary and sample
    by_factor: Floats  # by factor, PLAN or NO_UPSELL, and sample
    # PLAN's means, by product.
    sold: Floats
    upsold: Floats
    refused: Floats
    lost: Floats  # asked for it last, as a first choice or a second, and bought nothing

    def total(self, plan: str) -> Floats:
        total: Floats = self.revenue[plan].sum(axis=0)
        return total


def rivals(network: Network, options: LimitsOptions) -> dict[str, Sequence[Ints]]:
    def nested(method: str) -> Sequence[Ints]:
        return optimise(network, replace(options, method=method)).allocations

    return {
        EMSR: nested("emsr"),
        NO_UPSELL: nested("emsr-no-upsell"),
        STOCHASTIC: np.split(baselines.stochastic(network), network.first_product[1:-1]),
        DETERMINISTIC: np.split(baselines.deterministic(network)[0], network.first_product[1:-1]),
    }


def score(network: Network, plans: Mapping[str, Sequence[Ints]], seed: int, say: Say) -> Score:
    requests = network.means.sum() + len(network.means)
    samples = min(_MOST_SAMPLES, max(_FEWEST_SAMPLES, int(_REQUESTS / requests)))

    def one(index: int) -> tuple[Floats, Floats, Floats]:
        itinerary, random = network.itineraries[index], [seed, index, Stream.SCORING]
        customers = draw(itinerary, samples, np.random.default_rng(random), stratified=False)

        def earned(name: str, factor: float = 1.0) -> Floats:
            upsell = scaled(itinerary.upsell, factor)
            nested = name not in (STOCHASTIC, DETERMINISTIC)
            sales = sell(customers, upsell, plans[name][index], nested=nested)
            return sales.revenue(itinerary.fares)

        sales = sell(customers, itinerary.upsell, plans[PLAN][index])
        lost = sales.left + sales.waiting - sales.upsold
        return (
            np.array([earned(name) for name in plans]),
            np.array([[earned(name, factor) for name in (PLAN, NO_UPSELL)] for factor in FACTORS]),
            np.mean([sales.sold, sales.upsold, sales.refused, lost], axis=1),
        )

    scored = each_itinerary(network, one, say, f"scoring the plans on {samples:,} fresh samples")
    revenue, by_factor, counts = zip(*scored, strict=True)
    by_plan = dict(zip(plans, np.stack(revenue, axis=1), strict=True))
    return Score(by_plan, np.sum(by_factor, axis=0), *np.hstack(counts))
