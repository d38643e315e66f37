"""From a network to audited plans, and what they earn in simulation."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from goaround.planning.arrays import Floats
from goaround.planning.cargo import draws
from goaround.planning.cargo.audit import Allocation, Audit
from goaround.planning.cargo.least_risk import LeastRisk, Searched
from goaround.planning.cargo.matrix import Matrix, choices_of
from goaround.planning.cargo.model import Choices, Model
from goaround.planning.cargo.network import History, Network
from goaround.planning.cargo.neutral import Neutral, first_days, risk_neutral, solve
from goaround.planning.cargo.options import CargoOptions
from goaround.planning.cargo.outer import Safer
from goaround.planning.cargo.partition import Clusters, cluster
from goaround.planning.cargo.simulator import Simulator
from goaround.planning.options import Say
from goaround.planning.study import NoPlan

NEUTRAL, FLAT, DIAGONAL, NO_PLAN = "risk-neutral", "flat cut", "no correlation", "first come"
REPLAY, NORMAL = "replay", "normal"

Samples = dict[str, dict[str, Floats]]  # by plan and measure
_T = TypeVar("_T")
_R = TypeVar("_R")
_QUIET = 10.0  # seconds between reports of one step


@dataclass(frozen=True, slots=True)
class Run:
    network: Network
    options: CargoOptions
    choices: Choices
    neutral: Neutral
    clusters: Clusters
    searched: list[Searched]
    frontier: dict[float, Safer]  # by alpha
    plans: dict[str, Model]  # all that were simulated
    audit: Audit  # of the chosen plan
    flat_audit: Audit | None
    simulated: dict[str, Samples]  # by kind of draw, the more trustworthy first
    seconds: dict[str, float]

    @property
    def chosen(self) -> Safer:
        return self.frontier[self.options.alpha]

    @property
    def neutral_risk(self) -> float:
        return sum(each.neutral_risk for each in self.searched)


def named(alpha: float) -> str:
    return f"alpha {alpha:.10g}"


def run(network: Network, options: CargoOptions, pool: Executor, say: Say) -> Run:
    seconds, clock = {}, time.monotonic()

    def done(stage: str) -> None:
        nonlocal clock
        seconds[stage], clock = time.monotonic() - clock, time.monotonic()

    choices = choices_of(network)
    if not len(choices.unit):
        raise NoPlan("no demand has an itinerary with positions for its ULDs; check the tables")
    say(f"the risk-neutral plan, among {len(choices.unit):,} choices")
    matrix = Matrix(network, choices)
    empty, days = matrix.empty(), first_days(network, choices.unit)
    neutral = risk_neutral(empty, days, options.window, options.solve_seconds, pool, say)
    flat = pool.submit(_flat_cut, empty, network, options) if options.baselines else None
    done("risk_neutral")

    say("forming clusters")
    clusters = cluster(network, choices, neutral.plan, options.cluster_size)
    done("partition")

    known, held_out = draws.split(network.history, options.holdout)
    planner = LeastRisk(network, known, neutral.plan, options)
    parts = planner.parts(clusters, choices)
    searched = _each(pool, planner.search, parts, "least risk: cluster", say)
    budget = options.refine_seconds
    if budget := float(np.clip(empty.size / 5000, 2, 30)) if budget is None else budget:
        say(f"least risk: outer approximation, for up to {budget:,.0f} s")
        searched = planner.refined(searched, budget, pool)
    frontier = {a: planner.merged(searched, [s.plans[a] for s in searched]) for a in options.alphas}
    plans = {NEUTRAL: neutral.plan} | {named(a): safer.plan for a, safer in frontier.items()}
    done("least_risk")

    if flat:
        with suppress(NoPlan):  # the cut may leave no room for a floor, and a note says so
            plans[FLAT] = flat.result()
        plain = [each.uncorrelated for each in searched if each.uncorrelated]
        plans[DIAGONAL] = planner.merged(searched, plain).plan
    say("auditing the plans")
    audit = audited(matrix, frontier[options.alpha].plan)
    flat_audit = audited(matrix, plans[FLAT]) if FLAT in plans else None
    for name in plans.keys() - {named(options.alpha), FLAT}:
        audited(matrix, plans[name])
    done("audit")

    plans |= {NO_PLAN: empty} if options.baselines else {}
    simulated = _simulate(matrix, plans, held_out, clusters, options, pool, say)
    done("simulation")
    made = neutral, clusters, searched, frontier, plans, audit, flat_audit, simulated, seconds
    return Run(network, options, choices, *made)


def audited(matrix: Matrix, plan: Model) -> Audit:
    choices, stowed = matrix.choices, plan.hold.pieces[plan.size :]
    grants = np.array([choices.request, choices.itinerary, plan.granted])[:, plan.granted != 0]
    stows = np.array([*matrix.stowed, stowed])[:, stowed != 0]
    lists = (list(zip(*columns.tolist(), strict=True)) for columns in (grants, stows))
    audit = Audit(matrix.network, Allocation(*lists))
    if audit.faults or not np.isclose(audit.revenue, plan.earned, rtol=1e-9, atol=1e-6):
        fault = audit.faults[0] if audit.faults else "its revenue is misstated"
        raise NoPlan(f"a plan failed its audit ({fault}), which is a fault in Goaround")
    return audit


def _flat_cut(empty: Model, network: Network, options: CargoOptions) -> Model:
    """The risk-neutral plan on alpha of each flight's weight and volume. The rest is buffer."""
    cut = empty.copy()
    cut.hold.free[: 2 * len(network.flights.ids)] *= options.alpha
    return empty.with_pieces(solve(cut, options.solve_seconds)[0].hold.pieces)


def _simulate(
    matrix: Matrix,
    plans: dict[str, Model],
    held_out: History,
    clusters: Clusters,
    options: CargoOptions,
    pool: Executor,
    say: Say,
) -> dict[str, Samples]:
    say("drawing tenders")
    shares = {REPLAY: draws.replayed(held_out)} if len(held_out.dates) > 1 else {}
    shares[NORMAL] = draws.normal(matrix.network.history, clusters.of_unit, options, pool)
    simulator = Simulator(matrix.network, matrix.choices)
    arrivals = simulator.arrivals(max(map(len, shares.values())), options.seed)

    def fly(plan: Model) -> Samples:
        return {k: simulator.run(plan, s, arrivals, options.release) for k, s in shares.items()}

    flown = _each(pool, fly, list(plans.values()), "simulating plan", say)
    return {kind: {n: each[kind] for n, each in zip(plans, flown, strict=True)} for kind in shares}


def _each(
    pool: Executor, work: Callable[[_T], _R], items: list[_T], step: str, say: Say
) -> list[_R]:
    futures: list[Future[_R]] = [pool.submit(work, item) for item in items]
    results, told = [], -math.inf
    for number, future in enumerate(futures, 1):
        if time.monotonic() - told > _QUIET:
            say(f"{step} {number:,} of {len(items):,}")
            told = time.monotonic()
        results.append(future.result())
    return results
