"""A plan and its scores as tables, figures and words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.estimates import Estimate, estimate, gain
from goaround.planning.limits.nesting import booking_limits, protection_levels
from goaround.planning.limits.network import Network
from goaround.planning.limits.optimise import Plan
from goaround.planning.limits.scoring import FACTORS, NO_UPSELL, PLAN, Score
from goaround.planning.limits.tables import flight_lists, product_names
from goaround.planning.study import Columns

BID_PRICES, FRONTIER = "bid prices by randomised LP", "efficient frontier"


@dataclass(frozen=True, slots=True)
class Findings:
    network: Network
    plan: Plan
    score: Score
    simulated: Mapping[str, Floats]  # revenue by policy and path

    @property
    def totals(self) -> dict[str, Floats]:
        return {name: self.score.total(name) for name in self.score.revenue}

    @property
    def gain(self) -> Estimate:
        return gain(self.score.total(PLAN), self.score.total(NO_UPSELL))

    @property
    def gains_by_factor(self) -> list[Estimate]:
        return [gain(ours, other) for ours, other in self.score.by_factor]

    @property
    def passengers(self) -> Floats:
        """By flight."""
        sold = np.bincount(self.network.itinerary_of, self.score.sold + self.score.upsold)
        return self.network.load(sold)

    def figures(self) -> dict[str, Any]:
        network, totals = self.network, self.totals
        return {
            "flights": len(network.seats),
            "itineraries": len(network.itineraries),
            "classes": len(network.fares),
            "revenue": estimate(totals[PLAN]).as_json(),
            "gain": self.gain.as_json(),
            "scoring_samples": len(totals[PLAN]),
            "bound": self.plan.bound,
            "gap": self.plan.gap,
            "loop": self.plan.loop or None,
            "baselines": {k: estimate(v).as_json() for k, v in totals.items() if k != PLAN},
            "simulated": {k: estimate(v).as_json() for k, v in self.simulated.items()},
        }

    def headline(self) -> list[tuple[str, str]]:
        network, score = self.network, self.score
        sizes = f"{len(network.seats):,}, {len(network.itineraries):,}, {len(network.fares):,}"
        closed = sum(int((booking_limits(each) == 0).sum()) for each in self.plan.allocations)
        lines = [
            ("Flights, itineraries, classes", sizes),
            ("Expected revenue", estimate(score.total(PLAN)).words()),
            (f"Gain over {NO_UPSELL}", _percent(self.gain)),
            ("That gain if no one buys up", _percent(self.gains_by_factor[0])),
            ("Seats sold", f"{self.passengers.sum():,.0f} of {network.seats.sum():,}"),
            ("Customers who buy up", f"{score.upsold.sum():,.1f}"),
            ("Customers lost", f"{score.lost.sum():,.1f}"),
            ("Classes closed", f"{closed:,}"),
        ]
        if self.simulated:
            over = gain(self.simulated[PLAN], self.simulated[BID_PRICES])
            lines.append(("Simulated gain over bid prices", _percent(over)))
        return lines

    def notes(self) -> list[str]:
        notes = [
            "Revenue is from samples that the plan was not chosen on, with cheap classes booking "
            "first and the limits never revised. ± is half a 95% confidence interval.",
            "The gain rests on the upsell that you gave: sensitivity.csv shows it if that is "
            "wrong. Demand must leave out those who buy up, or they count twice.",
        ]
        if not any(one.upsell.any() for one in self.network.itineraries):
            notes[1] = "No one buys up in this input. Give upsell_rate, upsell.csv or logit.csv."
        if self.plan.gap is not None:
            notes.append(
                f"By the values found for each itinerary's seats, no other share-out of them earns "
                f"over {self.plan.gap:.2%} more. This does not bound other limits or controls."
            )
        if loop := self.plan.loop:
            notes.append(f"The loop stopped in round {loop['rounds']}, by {loop['stopped']}.")
        if self.gain.mean < -self.gain.margin - 1e-9:
            notes.append(f"{NO_UPSELL} earns more here: use it, or more samples.")
        if FRONTIER in self.simulated:
            behind = gain(self.simulated[FRONTIER], self.simulated[PLAN])
            if behind.mean > behind.margin + 1e-9:
                notes.append(f"In the simulation, --method frontier gains {_percent(behind)}.")
        return notes

    def tables(self) -> dict[str, Columns]:
        tables = {
            "limits.csv": self._limits(),
            "itineraries.csv": self._itineraries(),
            "flights.csv": self._flights(),
            "baselines.csv": _compared(self.totals),
            "sensitivity.csv": {
                "upsell_factor": FACTORS,
                "revenue": self.score.by_factor[:, 0].mean(axis=1),
                "no_upsell_plan_revenue": self.score.by_factor[:, 1].mean(axis=1),
                **_columns("gain", self.gains_by_factor),
            },
        }
        return tables | ({"simulation.csv": _compared(self.simulated)} if self.simulated else {})

    def _limits(self) -> Columns:
        allocations, score = self.plan.allocations, self.score
        return {
            **product_names(self.network),
            "fare": self.network.fares,
            "seats": np.concatenate(allocations),
            "protection_level": np.concatenate([protection_levels(x) for x in allocations]),
            "booking_limit": np.concatenate([booking_limits(x) for x in allocations]),
            "demand": self.network.means,
            "first_choice_sales": score.sold,
            "upsell_sales": score.upsold,
            "refused": score.refused,
            "lost": score.lost,
        }

    def _itineraries(self) -> Columns:
        ours, other = self.score.revenue[PLAN], self.score.revenue[NO_UPSELL]
        return {
            "itinerary": self.network.itinerary_ids,
            "flights": flight_lists(self.network),
            "seats": self.plan.seats,
            **_columns("revenue", list(map(estimate, ours))),
            "last_seat_value": self.plan.last_seat,
            **_columns("extra_revenue", list(map(estimate, ours - other))),
        }

    def _flights(self) -> Columns:
        network = self.network
        return {
            "flight": network.flight_ids,
            "seats": network.seats,
            "allocated": network.load(self.plan.seats).astype(np.int64),
            "demand": network.load(np.bincount(network.itinerary_of, network.means)),
            "passengers": self.passengers,
            "seat_value": self.plan.prices,
        }


def _compared(revenues: Mapping[str, Floats]) -> Columns:
    return {
        "plan": list(revenues),
        **_columns("revenue", list(map(estimate, revenues.values()))),
        **_columns("gain_of_this_plan", [gain(revenues[PLAN], v) for v in revenues.values()]),
    }


def _columns(name: str, estimates: list[Estimate]) -> Columns:
    return {name: [e.mean for e in estimates], f"{name}_margin": [e.margin for e in estimates]}


def _percent(change: Estimate) -> str:
    return "no revenue to compare" if np.isnan(change.mean) else change.words("+.2%")
