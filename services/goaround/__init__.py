"""Airline disruption recovery.

    scenario = goaround.load("my-day")
    result = goaround.recover(scenario, goaround.Settings(time_limit=30))
    result.save("my-plan")

Only the names exported here are public. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from goaround.domain.plan import Plan
    from goaround.domain.scenario import Scenario
    from goaround.formats.load import load
    from goaround.formats.problems import InputError
    from goaround.problem.infeasible import NoLegalPlan
    from goaround.rules.audit import Audit, Violation
    from goaround.rules.tally import Tally
    from goaround.runtime.api import audit, recover
    from goaround.runtime.progress import Progress
    from goaround.runtime.result import Outcome, Result
    from goaround.runtime.settings import Settings

    # Not in `__all__`, so that `import *` loads no planning model and no solver.
    from goaround.stress.api import stress_day as stress_day
    from goaround.stress.api import stress_test as stress_test
    from goaround.stress.options import StressOptions as StressOptions

__version__ = "0.1.0"

__all__ = [
    "Audit",
    "InputError",
    "NoLegalPlan",
    "Outcome",
    "Plan",
    "Progress",
    "Result",
    "Scenario",
    "Settings",
    "Tally",
    "Violation",
    "audit",
    "load",
    "recover",
]

_HOMES = {
    "domain.plan": ("Plan",),
    "domain.scenario": ("Scenario",),
    "formats.load": ("load",),
    "formats.problems": ("InputError",),
    "problem.infeasible": ("NoLegalPlan",),
    "rules.audit": ("Audit", "Violation"),
    "rules.tally": ("Tally",),
    "runtime.api": ("audit", "recover"),
    "runtime.progress": ("Progress",),
    "runtime.result": ("Outcome", "Result"),
    "runtime.settings": ("Settings",),
    "stress.api": ("stress_day", "stress_test"),
    "stress.options": ("StressOptions",),
}

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"goaround.{module}"), name)
        raise AttributeError(f"module 'goaround' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*(name for names in _HOMES.values() for name in names), "__version__"]
