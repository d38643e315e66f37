"""How many scenarios a wanted precision takes, from a pilot of a few at a few plans."""

import numpy as np

from goaround.planning.families.master import Master
from goaround.planning.families.options import MOST_SCENARIOS
from goaround.planning.families.problem import Problem
from goaround.planning.families.recourse import Recourse, Tangents
from goaround.planning.families.running import Clock, OutOfTime
from goaround.planning.families.scenarios import Scenarios, sample_size
from goaround.planning.options import BadOption
from goaround.planning.study import NoPlan

PILOT, _PLANS = 20, 5


def scenarios_needed(pilot: Problem, error: float, clock: Clock) -> int:
    """Each plan is the LP's for one of the pilot's scenarios. The count is even, for mirroring."""
    recourse, needed = Recourse(pilot, clock), 1
    for wanted in pilot.scenarios.demand[:_PLANS]:
        known = Problem(pilot.schedule, pilot.demand, Scenarios(["1"], wanted[None], np.ones(1)))
        master = Master(known, with_mean=True)
        try:
            found = recourse.at(master.shares(master.relax(clock.left)))
        except OutOfTime:
            raise NoPlan(
                "the pilot found no plan; allow more seconds, or check the fleet"
            ) from None
        if isinstance(found, Tangents):
            tolerated = error * max(abs(found.profit.mean()), 1)
            needed = max(needed, sample_size(found.profit.std(ddof=1), tolerated))
    if needed > MOST_SCENARIOS:
        raise BadOption("error", f"takes {needed:,} scenarios, over {MOST_SCENARIOS:,}; raise it")
    return needed + needed % 2
