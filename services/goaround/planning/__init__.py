"""The planning models that come before the day.

    from goaround import planning

    study = planning.plan_seats("my-network", planning.SeatsOptions(model="static"))
    study.save("my-result")

Only the names exported here are public. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from goaround.planning.cargo.options import CargoOptions
    from goaround.planning.cargo.plan import plan_cargo
    from goaround.planning.limits.options import LimitsOptions
    from goaround.planning.limits.plan import plan_limits
    from goaround.planning.options import Example
    from goaround.planning.seats.options import SeatsOptions
    from goaround.planning.seats.plan import plan_seats
    from goaround.planning.study import NoPlan, Study

__all__ = [
    "CargoOptions",
    "Example",
    "LimitsOptions",
    "NoPlan",
    "SeatsOptions",
    "Study",
    "plan_cargo",
    "plan_limits",
    "plan_seats",
]

_HOMES = {
    "CargoOptions": "cargo.options",
    "Example": "options",
    "LimitsOptions": "limits.options",
    "NoPlan": "study",
    "SeatsOptions": "seats.options",
    "Study": "study",
    "plan_cargo": "cargo.plan",
    "plan_limits": "limits.plan",
    "plan_seats": "seats.plan",
}

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
