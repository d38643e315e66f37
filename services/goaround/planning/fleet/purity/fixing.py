"""Fix and price: settle the spokes' plans a few at a time, then the legs between hubs by a MIP."""

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.planning.fleet.purity.generation import Generation
from goaround.planning.fleet.purity.master import Master
from goaround.planning.options import Say
from goaround.solving.outcome import Outcome

_SURE = 0.99
_BACKTRACKS = 20
_SAY_EVERY = 10  # steps


def fix_and_price(generation: Generation, root: Outcome, gap: float, say: Say) -> Outcome:
    """The master's best whole solution, which may be none. The master is left as it was found."""
    master, model = generation.master, generation.master.model
    spokes = np.array([len(group.stations) > 0 for group in master.groups])
    allowance = max(gap, 0.01) * abs(root.objective)
    fixed, barred = np.zeros(0, np.int64), list[int]()
    outcome, steps = root, 0
    while outcome.optimal:
        failed = borrows(master, outcome) or outcome.objective > root.objective + allowance
        if failed and len(fixed) and len(barred) < _BACKTRACKS:
            fixed = _backtrack(master, outcome, fixed, barred)
            allowance *= 1.2
        elif len(more := _next_fixed(master, outcome, fixed, spokes)):
            model.set_bounds(master.z[more], 1, np.inf)
            fixed = np.r_[fixed, more]
        else:
            break
        outcome = generation.solve()
        if outcome.optimal and generation.reprice(outcome, set(master.group[fixed].tolist())):
            outcome = generation.solve()
        if (steps := steps + 1) % _SAY_EVERY == 0:
            say(f"plans fixed for {len(fixed)} of {spokes.sum()} groups of stations")
    say("choosing types between the hubs")
    best = _whole(generation, gap, generation.left / 2, outcome.objective)
    model.set_bounds(master.z[fixed], 0, np.inf)
    model.set_row_bounds(barred, -np.inf, np.inf)
    short = not best.found or best.objective - generation.bound > gap * abs(generation.bound)
    if short and generation.left > 0:
        say("choosing among all the plans found")
        start = best.values if best.found else None
        wider = _whole(generation, gap, generation.left, root.objective, start)
        best = min(best, wider, key=lambda each: each.objective)
    return best


def borrows(master: Master, outcome: Outcome) -> bool:
    return bool(outcome.values[master.artificial].max() > 1e-6)


def _next_fixed(master: Master, outcome: Outcome, fixed: Ints, spokes: Mask) -> Ints:
    """All plans that are all but chosen, and the likeliest of the others."""
    z = outcome.values[master.z[master.z < len(outcome.values)]]
    group = master.group[: len(z)]
    z = np.where(spokes[group] & ~np.isin(group, master.group[fixed]), z, 0)
    sure, doubtful = np.flatnonzero(z > _SURE), np.where(z > _SURE, 0, z)
    doubtful[np.isin(group, group[sure])] = 0
    return np.append(sure, doubtful.argmax()) if doubtful.any() else sure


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
    return fixed[~released]


def _whole(
    generation: Generation, gap: float, seconds: float, relaxed: float, start: Floats | None = None
) -> Outcome:
    """The MIP gets the part of `gap` that its LP, at `relaxed`, has not used up."""
    used = (relaxed - generation.bound) / max(abs(generation.bound), 1)
    own = max(0.95 * gap - used, gap / 4) if np.isfinite(used) else gap
    return generation.master.model.solve_integer(seconds, gap=own, start=start)
