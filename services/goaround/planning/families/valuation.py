"""What plans earn in whole types: on the scenarios that they were planned for, and on fresh ones.

fix   the single-stage fleeting, as it is      two_stage  our families, with types chosen anew
swap  its families, with types chosen anew     foresight  families chosen anew too
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import Floats, Ints
from goaround.planning.families.choice import Choice
from goaround.planning.families.dispatch import Flown, frozen, replanned, swapped
from goaround.planning.families.problem import Problem
from goaround.planning.families.running import CORES, Clock, on_all_cores
from goaround.planning.families.scenarios import Scenarios
from goaround.planning.families.stages import families_of
from goaround.planning.options import Say

# As shares of the gap that was asked for. Swaps are quick to solve, and may be worth little.
_SWAP_GAP, _FORESIGHT_GAP = 0.005, 0.1
_FORESIGHT = 2  # it needs the single-stage plan's time, divided by this


@dataclass(frozen=True, slots=True)
class Valuation:
    fleeting: Ints  # in the chosen families, for the mean demand
    planned: list[Flown]  # by scenario
    method_profit: float  # of the method's own families, which the single-stage ones may beat
    kept_single: bool
    judged_on: Scenarios
    policies: dict[str, list[Flown]]
    seconds: float


def profits(flown: list[Flown]) -> Floats:
    return np.array([each.profit for each in flown])


class _Dispatcher:
    """Shares the time that is left among the solves that are left."""

    def __init__(self, problem: Problem, clock: Clock, gap: float, solves: int, say: Say) -> None:
        self.problem, self.clock, self.gap, self.solves, self.say = problem, clock, gap, solves, say

    def allot(self, solves: int) -> float:
        each = self.clock.left * CORES / max(self.solves, solves, CORES)
        self.solves -= solves
        return each

    def swaps(self, demands: Floats, start: Ints) -> list[Flown]:
        each, gap = self.allot(len(demands)), self.gap * _SWAP_GAP
        return on_all_cores(
            lambda wanted: swapped(self.problem, wanted, start, each, gap), demands, self.say
        )


def value(
    problem: Problem, choice: Choice, fresh: Scenarios | None, seconds: float, gap: float, say: Say
) -> Valuation:
    """Without `fresh` scenarios the problem's own are the whole truth, and plans meet on those."""
    own, single, clock = problem.scenarios, choice.single.fleeting, Clock(seconds)
    plan = single if choice.fleeting is None else choice.fleeting
    ours, theirs = families_of(problem.schedule, plan), families_of(problem.schedule, single)
    differs = not np.array_equal(ours, theirs)
    solves = (len(own) + len(fresh or ())) * (1 + differs) + differs
    work = _Dispatcher(problem, clock, gap, solves, say)
    say(f"choosing whole types in {len(own):,} scenarios")
    plan = work.swaps(own.mean[None], plan)[0].fleeting if differs else single
    planned = work.swaps(own.demand, plan)
    swap = work.swaps(own.demand, single) if differs else planned
    method_profit = float(own.weight @ profits(planned))
    if kept_single := not differs or own.weight @ profits(swap) >= method_profit:
        plan, planned = single, swap
    judged, policies = own if fresh is None else fresh, {}
    if len(judged):
        say(f"comparing the plans on {len(judged):,} scenarios")
        fix = on_all_cores(lambda wanted: frozen(problem, wanted, single), judged.demand, say)
        policies = {"fix": fix, "swap": swap, "two_stage": planned}
        if fresh is not None:
            policies["swap"] = policies["two_stage"] = work.swaps(fresh.demand, single)
            if not kept_single:
                policies["two_stage"] = work.swaps(fresh.demand, plan)
        # With much less time than the single-stage plan took, it would only return its start.
        if (each := work.allot(len(judged))) * _FORESIGHT >= choice.single_seconds:
            policies["foresight"] = _foresight(work, judged, policies, each)
    return Valuation(plan, planned, method_profit, bool(kept_single), judged, policies, clock.spent)


def _foresight(
    work: _Dispatcher, judged: Scenarios, policies: dict[str, list[Flown]], seconds: float
) -> list[Flown]:
    def solve(at: int) -> Flown:
        best = max((flown[at] for flown in policies.values()), key=lambda each: each.profit)
        return replanned(
            work.problem, judged.demand[at], best.fleeting, seconds, work.gap * _FORESIGHT_GAP
        )

    work.say("planning each of them with foresight")
    return on_all_cores(solve, range(len(judged)), work.say)
