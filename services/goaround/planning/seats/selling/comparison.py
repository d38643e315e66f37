"""The simulation's share of a result: figures, tables, plots and notes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.charts import Bars, Chart, Lines, Series
from goaround.planning.estimates import Estimate, estimate, gain
from goaround.planning.seats.network import Network
from goaround.planning.seats.selling.legs import SeatPrices
from goaround.planning.seats.selling.simulation import HINDSIGHT, Takings
from goaround.planning.study import Columns

LABELS = {
    "first_come": "First come, first served",
    "leg_by_leg": "Leg-by-leg control",
    "route_seats": "The plan's seats by route",
    "bid_prices": "Bid prices, solved five times",
    "seat_prices": "Bid prices by seats left",
    HINDSIGHT: "Hindsight (not a policy)",
}
_BASELINE = "first_come"
_LEGS_DRAWN = 6


@dataclass(frozen=True, slots=True)
class Comparison:
    network: Network
    takings: Mapping[str, Takings]
    prices: SeatPrices
    bound: float  # on the expected revenue of any policy

    @property
    def paths(self) -> int:
        return len(self.takings[_BASELINE].revenue)

    @property
    def best(self) -> str:
        """Of equals, the simplest."""
        policies = (name for name in self.takings if name != HINDSIGHT)
        return max(policies, key=lambda name: self._revenue(name).mean)

    @property
    def result(self) -> dict[str, Any]:
        policies = {
            name: {
                "revenue": self._revenue(name).as_json(),
                "load_factor": float(takings.load_factor.mean()),
                "gain": self._gain(name).as_json(),
                "gain_over_best": self._gain(name, self.best).as_json(),
            }
            for name, takings in self.takings.items()
        }
        about = {"paths": self.paths, "best": self.best, "lagrangian_bound": self.bound}
        return {**about, "policies": policies}

    @property
    def tables(self) -> dict[str, Columns]:
        names, seats = list(self.takings), self.network.seats
        policies = {
            "policy": names,
            "revenue": [self._revenue(name).mean for name in names],
            "revenue_margin": [self._revenue(name).margin for name in names],
            "gain": [self._gain(name).mean for name in names],
            "gain_margin": [self._gain(name).margin for name in names],
            "load_factor": [self.takings[name].load_factor.mean() for name in names],
        }
        seat_prices = {
            "leg": [
                self.network.leg_ids[leg] for leg, count in enumerate(seats) for _ in range(count)
            ],
            "seats_left": np.concatenate([np.arange(count, 0, -1) for count in seats]),
            "bid_price": np.concatenate([self._now(leg)[::-1] for leg in range(len(seats))]),
        }
        return {"policies.csv": policies, "seat_prices.csv": seat_prices}

    @property
    def charts(self) -> list[Chart]:
        others = [name for name in self.takings if name != _BASELINE]
        gains = [self._gain(name) for name in others]
        seats = self.network.seats
        dearest = sorted(np.flatnonzero(seats).tolist(), key=lambda leg: -self._now(leg)[-1])
        curves = [
            Series(self.network.leg_ids[leg], np.arange(1, seats[leg] + 1), self._now(leg))
            for leg in dearest[:_LEGS_DRAWN]
        ]
        return [
            Bars(
                "Simulated revenue against first come, first served",
                "gain in %, with its 95% interval",
                [LABELS[name] for name in others],
                {"gain": [100 * each.mean for each in gains]},
                {"gain": [100 * each.margin for each in gains]},
            ),
            Lines("Bid price now, on the dearest legs", "seats left", "bid price", curves),
        ]

    @property
    def headline(self) -> list[tuple[str, str]]:
        won = self._gain(self.best)
        return [
            ("Best policy simulated", LABELS[self.best]),
            ("Its revenue", self._revenue(self.best).words()),
            ("Over first come", "none sold" if math.isnan(won.mean) else won.words("+.1%")),
            ("No policy can expect over", f"{self.bound:,.0f}"),
        ]

    @property
    def notes(self) -> list[str]:
        notes = [
            f"Every policy met the same {self.paths:,} simulated streams of requests, which follow"
            " the forecast that it was given. Margins are 95% intervals. Errors of forecast,"
            " cancellations and buy-up are not simulated.",
            "seat_prices.csv has the bid prices by seats left as they stand now: accept a fare"
            " that is at least the sum over its legs. They fall as time passes, so plan again"
            " with the demand still to come.",
        ]
        if self.network.tails is not None:
            notes.append(
                "The simulation and its bound take demand as Poisson with the means of your"
                " distributions, not as the distributions themselves."
            )
        return notes

    def _revenue(self, name: str) -> Estimate:
        return estimate(self.takings[name].revenue)

    def _gain(self, name: str, over: str = _BASELINE) -> Estimate:
        return gain(self.takings[name].revenue, self.takings[over].revenue)

    def _now(self, leg: int) -> Floats:
        """From one seat left to all of them."""
        first = self.prices.column[leg] + 1
        return self.prices.table[0, first : first + self.network.seats[leg]]
