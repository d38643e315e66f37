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
    from goaround.planning.families.options import FamiliesOptions
    from goaround.planning.families.plan import plan_families
    from goaround.planning.fares.options import FaresOptions
    from goaround.planning.fares.plan import plan_fares
    from goaround.planning.fleet.options import FleetOptions
    from goaround.planning.fleet.plan import plan_fleet
    from goaround.planning.limits.options import LimitsOptions
    from goaround.planning.limits.plan import plan_limits
    from goaround.planning.options import Example
    from goaround.planning.seats.options import SeatsOptions
    from goaround.planning.seats.plan import plan_seats
    from goaround.planning.study import NoPlan, Study

__all__ = [
    "CargoOptions",
    "Example",
    "FamiliesOptions",
    "FaresOptions",
    "FleetOptions",
    "LimitsOptions",
    "NoPlan",
    "SeatsOptions",
    "Study",
    "plan_cargo",
    "plan_families",
    "plan_fares",
    "plan_fleet",
    "plan_limits",
    "plan_seats",
]

_HOMES = {
    "CargoOptions": "cargo.options",
    "Example": "options",
    "FamiliesOptions": "families.options",
    "FaresOptions": "fares.options",
    "FleetOptions": "fleet.options",
    "LimitsOptions": "limits.options",
    "NoPlan": "study",
    "SeatsOptions": "seats.options",
    "Study": "study",
    "plan_cargo": "cargo.plan",
    "plan_families": "families.plan",
    "plan_fares": "fares.plan",
    "plan_fleet": "fleet.plan",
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
