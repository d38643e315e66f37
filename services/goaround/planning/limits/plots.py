"""The report's plots."""

from collections.abc import Mapping

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.charts import Bars, Chart, Lines, Series
from goaround.planning.estimates import gain
from goaround.planning.limits.findings import Findings
from goaround.planning.limits.nesting import booking_limits
from goaround.planning.limits.scoring import FACTORS, NO_UPSELL, PLAN

_SHOWN = 4  # itineraries


def charts(found: Findings) -> list[Chart]:
    largest = np.argsort(-found.score.revenue[PLAN].mean(axis=1))[:_SHOWN].tolist()
    return [
        _gains("This plan's gain over each baseline", found.totals),
        _sensitivity(found),
        *([_gains("Its gain in simulated booking", found.simulated)] if found.simulated else []),
        _customers(found),
        _flights(found),
        _limits(found, largest),
        *([_seat_values(found, largest)] if found.plan.slopes else []),
    ]


def _gains(title: str, revenues: Mapping[str, Floats]) -> Chart:
    gains = {name: gain(revenues[PLAN], other) for name, other in revenues.items() if name != PLAN}
    means, margins = 100 * np.array([(g.mean, g.margin) for g in gains.values()]).T
    return Bars(title, "% of its revenue", list(gains), {"gain": means}, {"gain": margins})


def _sensitivity(found: Findings) -> Chart:
    means, margins = 100 * np.array([(g.mean, g.margin) for g in found.gains_by_factor]).T
    x, y = "true upsell, as a multiple of that planned for", f"gain over {NO_UPSELL}, %"
    return Lines("If the upsell is wrong", x, y, [Series("gain", FACTORS, means, margins)])


def _customers(found: Findings) -> Chart:
    network, score = found.network, found.score
    rank = np.arange(len(network.fares)) - network.first_product[network.itinerary_of]
    parts = {"first choice": score.sold, "bought up": score.upsold, "lost": score.lost}
    names = ["dearest", *(str(number + 2) for number in range(rank.max()))]
    series = {label: np.bincount(rank, values) for label, values in parts.items()}
    return Bars("Customers by the rank of the class", "customers", names, series, stacked=True)


def _flights(found: Findings) -> Chart:
    network, flown = found.network, found.network.seats > 0
    demand = network.load(np.bincount(network.itinerary_of, network.means))
    asked, sold = (100 * each[flown] / network.seats[flown] for each in (demand, found.passengers))
    x, y = "demand, % of seats", "passengers, % of seats"
    return Lines("Each flight's load", x, y, [Series("flights", asked, sold)], joined=False)


def _limits(found: Findings, shown: list[int]) -> Chart:
    network, allocations = found.network, found.plan.allocations
    series = [
        Series(
            network.itinerary_ids[i], network.itineraries[i].fares, booking_limits(allocations[i])
        )
        for i in shown
    ]
    return Lines("Booking limits of the itineraries that earn most", "fare", "seats", series)


def _seat_values(found: Findings, shown: list[int]) -> Chart:
    slopes, names = found.plan.slopes, found.network.itinerary_ids
    series = [Series(names[i], np.arange(len(slopes[i])) + 1, slopes[i]) for i in shown]
    return Lines("What each further seat earns them", "seat", "expected revenue", series)
