"""The extensive form: the first stage and every scenario's second, in one MIP."""

from goaround.planning.arrays import Ints
from goaround.planning.families.problem import Problem
from goaround.planning.families.running import OutOfTime
from goaround.planning.families.stages import add_families, add_types, add_witness
from goaround.solving.linear import LinearModel


def extensive(problem: Problem, whole: bool, seconds: float, gap: float) -> tuple[Ints, float]:
    """A fleeting in the best families, and a bound. With `whole` types, it holds only for such."""
    schedule, scenarios, model = problem.schedule, problem.scenarios, LinearModel()
    families = add_families(model, schedule)
    for wanted, weight in zip(scenarios.demand, scenarios.weight, strict=True):
        types = add_types(families, schedule, weight * schedule.cost, whole)
        problem.add_sales(types, wanted, weight)
    witness = types if whole else add_witness(families, schedule)
    if not (outcome := model.solve_integer(seconds, gap=gap)).found:
        raise OutOfTime
    return witness.fleeting(outcome.values), -outcome.bound
