"""The minimum-risk plan. In each cluster, with R the revenue of each unit inside it:

    minimise R'MR   subject to the rows of `matrix`,   sum R >= alpha * the risk-neutral plan's

Every cluster gets the local search, and those with most left to gain get outer approximation.
"""

import time
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import Ints
from goaround.planning.cargo.covariance import Covariance, covariance
from goaround.planning.cargo.descent import descend, relaxed_bound
from goaround.planning.cargo.model import Choices, Model, Part, part_of
from goaround.planning.cargo.network import History, Network, totals
from goaround.planning.cargo.options import CargoOptions
from goaround.planning.cargo.outer import Safer, refine
from goaround.planning.cargo.partition import Clusters

_LEAST_TURN = 1.0  # seconds of outer approximation for a cluster


@dataclass(frozen=True, slots=True)
class Cluster:
    number: int
    part: Part  # as the risk-neutral plan has it
    units: Ints
    unit: Ints  # by choice, into `units`
    request: Ints  # by choice, numbered from 0

    def risk(self, plan: Model, estimated: Covariance) -> float:
        earned = totals(self.unit, plan.revenue * plan.granted, len(self.units))
        return max(0.0, float(earned @ estimated.matrix @ earned))

    def floor(self, alpha: float) -> float:
        earned = self.part.model.earned
        return min(earned, alpha * earned) - 1e-12 * abs(earned)


@dataclass(frozen=True, slots=True)
class Searched:
    cluster: Cluster
    neutral_risk: float
    repair: float  # as a share of the estimate's norm
    plans: dict[float, Safer]  # by alpha
    uncorrelated: Safer | None  # planned on variances alone, and judged like the others


class LeastRisk:
    def __init__(
        self, network: Network, history: History, neutral: Model, options: CargoOptions
    ) -> None:
        self.network, self.history, self.neutral, self.options = network, history, neutral, options

    def parts(self, clusters: Clusters, choices: Choices) -> list[Cluster]:
        found = []
        for number, own in enumerate(clusters.choices()):
            if len(own):
                units, unit = np.unique(choices.unit[own], return_inverse=True)
                request = np.unique(choices.request[own], return_inverse=True)[1]
                found.append(Cluster(number, part_of(self.neutral, own), units, unit, request))
        # A market's floor or cap may span clusters, which then share its slack equally.
        sharers = np.zeros(len(self.neutral.hold.free))
        for each in found:
            sharers[each.part.rows] += 1
        for each in found:
            each.part.model.hold.free[:] /= sharers[each.part.rows]
        return found

    def search(self, cluster: Cluster) -> Searched:
        options, start, estimated = self.options, cluster.part.model, self._covariance(cluster)
        best = np.zeros(cluster.request.max() + 1)
        np.maximum.at(best, cluster.request, start.revenue * start.most)
        owner = cluster.unit[np.unique(cluster.request, return_index=True)[1]]
        ceiling, plans = totals(owner, best, len(cluster.units)), {}
        for alpha in options.alphas:  # each starts from the last, so risk can only fall
            floor = cluster.floor(alpha)
            start = descend(start, cluster.unit, estimated.matrix, floor)
            risk = cluster.risk(start, estimated)
            bound = relaxed_bound(start, cluster.unit, estimated.matrix, floor, ceiling)
            plans[alpha] = Safer(start, risk, min(bound, risk))
        start, plain = cluster.part.model, None
        if options.baselines:
            variances = self._covariance(cluster, "diagonal").matrix
            plan = descend(start, cluster.unit, variances, cluster.floor(options.alpha))
            plain = Safer(plan, cluster.risk(plan, estimated), 0.0)
        repair = estimated.repair / (estimated.size or 1)
        return Searched(cluster, cluster.risk(start, estimated), repair, plans, plain)

    def refined(self, searched: list[Searched], seconds: float, pool: Executor) -> list[Searched]:
        """The chosen alpha goes first. The sweep has any time that is left."""
        deadline, chosen = time.monotonic() + seconds, self.options.alpha
        waiting = [(each, alpha) for each in searched for alpha in each.plans]
        waiting = [(each, alpha) for each, alpha in waiting if not each.plans[alpha].is_proved]
        waiting.sort(key=lambda w: (w[1] != chosen, w[0].plans[w[1]].bound - w[0].plans[w[1]].risk))
        turn = max(_LEAST_TURN, seconds / max(1, sum(alpha == chosen for _, alpha in waiting)))

        def improve(task: tuple[Searched, float]) -> None:
            (each, alpha), left = task, deadline - time.monotonic()
            if left > 0:
                cluster, factor = each.cluster, self._covariance(each.cluster).factor
                known, floor = each.plans[alpha], cluster.floor(alpha)
                each.plans[alpha] = refine(known, cluster.unit, factor, floor, min(left, turn))

        list(pool.map(improve, waiting))
        return [replace(each, plans=_monotone(each.plans)) for each in searched]

    def merged(self, searched: Sequence[Searched], plans: Sequence[Safer]) -> Safer:
        pieces = self.neutral.hold.pieces.copy()
        for each, safer in zip(searched, plans, strict=True):
            pieces[each.cluster.part.columns] = safer.plan.hold.pieces
        risk, bound = sum(each.risk for each in plans), sum(each.bound for each in plans)
        return Safer(self.neutral.with_pieces(pieces), risk, bound)

    def _covariance(self, cluster: Cluster, kind: str | None = None) -> Covariance:
        options, weight = self.options, self.network.demand.weight
        kind = kind or options.covariance
        return covariance(self.history, cluster.units, weight, kind, options.deviation)


def _monotone(plans: dict[float, Safer]) -> dict[float, Safer]:
    """A plan for one alpha is a plan for any lower."""
    kept: dict[float, Safer] = {}
    best = next(iter(plans.values()))
    for alpha, safer in plans.items():
        best = best if best.risk < safer.risk else safer
        kept[alpha] = replace(best, bound=min(safer.bound, best.risk))
    return kept
