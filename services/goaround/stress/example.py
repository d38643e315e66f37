"""The example: a synthetic airline, planned with one type at each spoke and with no such limit."""

from pathlib import Path
from tempfile import TemporaryDirectory

from goaround.formats.publish import publish
from goaround.planning.fleet.generator import generate
from goaround.planning.fleet.input_tables import input_tables
from goaround.planning.fleet.options import FleetOptions
from goaround.planning.fleet.plan import plan_fleet
from goaround.planning.options import Say
from goaround.planning.study import Columns, texts
from goaround.stress.fleet_plans import plan_in
from goaround.stress.scenarios import FleetPlan

SIZES = {"small": (80, 4, 2), "full": (200, 6, 3)}  # legs, types and families
PURITIES = {"pure": "maximum", "free": "none"}


def example_tables(size: str, seed: int) -> dict[str, Columns]:
    return input_tables(*generate(*SIZES[size], seed=seed))


def example_plans(size: str, seed: int, say: Say) -> dict[str, FleetPlan]:
    """They go through the same tables as a user's plans."""
    plans = {}
    with TemporaryDirectory() as scratch:
        airline = Path(scratch, "airline")
        publish(airline, texts(example_tables(size, seed), decimals=10))
        for name, purity in PURITIES.items():
            say(f"planning the example's fleet, with --purity {purity}")
            study = plan_fleet(airline, FleetOptions(purity=purity, seed=seed))
            publish(Path(scratch, name), texts(study.tables))
            plans[name] = plan_in(Path(scratch, name), study.result["profit"], with_demand=True)
    return plans
