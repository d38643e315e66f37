"""Benders' method, LP first: cut the relaxed master, and only then ask for whole families."""

from collections.abc import Callable

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.families.master import Master
from goaround.planning.families.recourse import Recourse, Shortfall, Tangents
from goaround.planning.families.running import Clock, Search, gap_of
from goaround.planning.families.stages import shares_of
from goaround.solving.outcome import Outcome

# The expected profit of shares, and the cut that they give.
Oracle = Callable[[Floats], tuple[float, Tangents | Shortfall]]

_PATIENCE, _PROGRESS = 10, 0.95  # so many rounds must shrink the LP's gap to this share
_CLOSE = 1e-7


def oracle_of(recourse: Recourse) -> Oracle:
    def ask(shares: Floats) -> tuple[float, Tangents | Shortfall]:
        cut = recourse.at(shares)
        return recourse.expected(cut), cut

    return ask


def try_plan(master: Master, oracle: Oracle, search: Search, fleeting: Ints) -> bool:
    """Whether its families are new."""
    shares = shares_of(master.problem.schedule, fleeting)
    if any(np.array_equal(shares, cut.shares) for cut in master.cuts):
        return False
    profit, cut = oracle(shares)
    master.add(cut)
    search.offer(fleeting, profit)
    return True


def cut_relaxed(master: Master, oracle: Oracle, search: Search) -> Outcome:
    """For half the time left. Each cut is made halfway to the best point, which steadies them."""
    half = Clock(search.clock.left / 2)
    centre, best = shares_of(master.problem.schedule, search.fleeting), search.profit
    gaps: list[float] = []
    while True:
        relaxed = master.relax(search.clock.left)
        search.prove(-relaxed.objective)
        gaps.append(gap_of(best, -relaxed.objective))
        stalled = len(gaps) > _PATIENCE and gaps[-1] > _PROGRESS * gaps[-1 - _PATIENCE]
        if search.closed or stalled or gaps[-1] <= search.target / 2 + _CLOSE or not half.left:
            return relaxed
        point = (centre + master.shares(relaxed)) / 2
        profit, cut = oracle(point)
        master.add(cut)
        if profit > best:
            centre, best = point, profit


def cut_whole(master: Master, oracle: Oracle, search: Search) -> None:
    """A MIP that is stopped early still has a bound, so none may take all the time."""
    witness = master.add_witness()
    share = 0.25
    while not search.closed and search.clock.left:
        gap = max(search.target, min(search.gap, 1.0) / 2) / 4
        outcome = master.model.solve_integer(search.clock.left * share, gap=gap)
        search.prove(-outcome.bound)
        if outcome.found and try_plan(master, oracle, search, witness.fleeting(outcome.values)):
            continue
        if not outcome.optimal and share == 1:
            return
        share = share if outcome.optimal else 1
        if outcome.optimal and gap <= search.target / 4 + _CLOSE:
            return


def benders(master: Master, oracle: Oracle, search: Search) -> None:
    """`master` holds a first cut. If it has a mean second stage, that is whole."""
    if search.closed:
        return
    search.say("cutting the linear program")
    relaxed = cut_relaxed(master, oracle, search)
    if master.mean and not search.closed:
        search.say("rounding it to a plan")
        if (fleeting := master.rounded(relaxed, search.clock.left / 2, search.target)) is not None:
            try_plan(master, oracle, search, fleeting)
        cuts, master = master.cuts, Master(master.problem, with_mean=True)
        for cut in cuts:
            master.add(cut)
    if not search.closed:
        search.say("cutting with whole families")
        cut_whole(master, oracle, search)
