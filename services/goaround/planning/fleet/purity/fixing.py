"""Fix and price: give the spokes their plans a few at a time, and go back from a bad choice."""

import numpy as np

from goaround.planning.arrays import Ints, Mask
from goaround.planning.fleet.purity.generation import Generation
from goaround.planning.fleet.purity.master import Master
from goaround.planning.fleet.purity.settling import settle
from goaround.planning.options import Say
from goaround.solving.outcome import Outcome

_SURE = 0.99
_STEPS = 4  # a step fixes one in so many of the groups that are split between plans
_BACKTRACKS = 20
_FIXING_TIME = 0.5  # of what is left. Groups still open then are settled with the hubs


def fix_and_price(
    generation: Generation, root: Outcome, gap: float, say: Say, hurry: float
) -> Ints | None:
    """A fleeting, if one is found. The master keeps the new plans, and is otherwise as it was."""
    master, model = generation.master, generation.master.model
    spokes = np.array([len(group.stations) > 0 for group in master.groups])
    allowance, reserve = max(gap, 0.01) * abs(root.objective), generation.left * (1 - _FIXING_TIME)
    fixed, barred = np.zeros(0, np.int64), list[int]()
    outcome, sound = root, (root, fixed)
    while outcome.optimal:
        failed = _borrows(master, outcome) or outcome.objective > root.objective + allowance
        sound = sound if failed else (outcome, fixed)
        if generation.left < reserve or (failed and (not len(fixed) or len(barred) >= _BACKTRACKS)):
            break
        if failed:
            fixed = _backtrack(master, outcome, fixed, barred)
            allowance *= 1.2
        elif len(more := _next_fixed(master, outcome, fixed, spokes, alone=bool(barred))):
            model.set_bounds(master.z[more], 1, np.inf)
            fixed = np.r_[fixed, more]
        else:
            break
        say(f"fixing plans: {len(fixed)} of {spokes.sum()} groups of stations")
        outcome = generation.solve()
        if outcome.optimal and generation.reprice(outcome, set(master.group[fixed].tolist())):
            outcome = generation.solve()
    model.set_bounds(master.z[fixed], 0, np.inf)
    model.set_row_bounds(barred, -np.inf, np.inf)
    outcome, fixed = sound
    used = (outcome.objective - generation.bound) / max(abs(outcome.objective), 1)
    say(f"choosing types between the hubs, {used:.2%} from the bound")
    cost = master.leg_cost(outcome.duals)
    return settle(master, fixed, cost, generation.left, max(0.97 * gap - used, gap / 4), say, hurry)


def _borrows(master: Master, outcome: Outcome) -> bool:
    return bool(outcome.values[master.artificial].max() > 1e-6)


def _next_fixed(master: Master, outcome: Outcome, fixed: Ints, spokes: Mask, alone: bool) -> Ints:
    """All plans that are all but chosen, and the likeliest others: one only, if `alone`."""
    z = np.pad(outcome.values, (0, master.model.columns - len(outcome.values)))[master.z]
    z = np.where(spokes[master.group] & ~np.isin(master.group, master.group[fixed]), z, 0)
    order = np.argsort(-z, kind="stable")[: np.count_nonzero(z > 1e-6)]
    sure, split = np.count_nonzero(z > _SURE), len(set(master.group[order].tolist()))
    likely = min(sure + (split - sure) // _STEPS, np.count_nonzero(z > 0.5 + 1e-6))
    return order[: min(sure + 1 if alone else max(likely, sure + 1), split)]


def _backtrack(master: Master, outcome: Outcome, fixed: Ints, barred: list[int]) -> Ints:
    """Bar this set of plans, and release the last one and those that cost the others most."""
    model = master.model
    row = model.add_rows(1, upper=len(fixed) - 1)
    model.add_entries(row, master.z[fixed])
    barred.append(int(row[0]))
    harm = outcome.reduced_costs[master.z[fixed]]
    released = harm >= harm.max() / 10
    released[-1] = True
    model.set_bounds(master.z[fixed[released]], 0, np.inf)
    return np.asarray(fixed[~released])
