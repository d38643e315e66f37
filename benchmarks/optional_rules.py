"""Recover one hub closure under each set of optional rules, and write benchmarks/optional-rules.md.

python -m benchmarks.optional_rules [--audits FOLDER]
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import airportsdata

import goaround
from benchmarks.cases import CHECKOUT, Case
from benchmarks.crew_month.judge import core_cost
from benchmarks.figures import table
from benchmarks.measure import GOAROUND, audit_plan, environment, machine, warm_up
from benchmarks.provenance import engine
from benchmarks.records import replace_text
from goaround.domain.scenario import ExtraRoute, Scenario
from goaround.formats.own_rules import read_own_rules
from goaround.formats.problems import Problems
from goaround.formats.save import save_scenario

PAGE = CHECKOUT / "benchmarks" / "optional-rules.md"
_DAY = CHECKOUT / "benchmarks" / "scenarios" / "hub650" / "closed-12-14"
_LATER = "after the window"
_HEADER = (
    *("Rules", "Cost", "Of it, optional terms", "Do little", "Cancelled", "Added"),
    *(
        "Faults as planned",
        "Later rosters broken",
        "First plan s",
        "Wall s",
        "Goaround's audit",
        "Core rules and costs",
    ),
)
_TEXT = """# One closure under each set of optional rules

The day is the synthetic `hub650/closed-12-14`, whose rosters were built for the simple limits
only. So a plan under a law must also mend them: **faults as planned** counts what `goaround
check` finds. Nobody has a history, and each person's base is their first station. For EU261 the
airports keep their real positions and are taken to be in the EU. The routes for added flights are
those of the schedule.

{table}

**Later rosters broken** counts the people whose duties after the window the run warns of.

The last column is a second audit of the same plan, which must find it legal and agree on the 14
core terms. It knows no optional rule, and cannot read an added flight. Crew law, rights and own
rules are judged by Goaround's audit alone.

`python -m benchmarks.optional_rules`, at commit `{engine}`: one run each of {seconds:g} s, on
{machine}. Second audit: {auditor}.
"""


def _ruled(**rules: Any) -> Callable[[Scenario], Scenario]:
    return lambda day: replace(day, rules=replace(day.rules, **rules))


def _in_the_eu(day: Scenario) -> Scenario:
    known = airportsdata.load("IATA")
    airports = (
        replace(a, country="DE", latitude=known[a.code]["lat"], longitude=known[a.code]["lon"])
        for a in day.airports
    )
    return _ruled(eu261=True)(replace(day, airports=tuple(airports)))


def _with_the_manuals_rules(day: Scenario) -> Scenario:
    example = re.findall(r"```toml\n(.*?)```", (CHECKOUT / "docs/own-rules.md").read_text(), re.S)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "own_rules.toml")).write_text(example[0])
        return replace(day, own_rules=read_own_rules(path, Problems(), {}))


def _with_routes(day: Scenario) -> Scenario:
    blocks = {(flight.origin, flight.destination): flight.block for flight in day.flights}
    routes = (ExtraRoute(origin=a, destination=b, minutes=m) for (a, b), m in blocks.items())
    return replace(day, routes=tuple(routes))


_VARIANTS: dict[str, Callable[[Scenario], Scenario]] = {
    "none": _ruled(),
    "far117": _ruled(crew_law="far117"),
    "far117, no extensions": _ruled(crew_law="far117", max_extension=0),
    "easa": _ruled(crew_law="easa"),
    "own rules of the manual": _with_the_manuals_rules,
    "eu261": _in_the_eu,
    "added flights": _with_routes,
}


def _row(scenario: Scenario, folder: Path, seconds: float, audits: Path | None) -> list[str]:
    day, plan = folder / "day", folder / "plan"
    save_scenario(scenario, day)
    began = time.monotonic()
    command = [*GOAROUND, "recover", str(day), "--out", str(plan), "--time-limit", str(seconds)]
    subprocess.run(command, stdout=sys.stderr, check=True, env=environment())
    wall, stated = time.monotonic() - began, json.loads((plan / "plan.json").read_text())
    ours = goaround.audit(goaround.load(day), plan)
    core, counts = core_cost(stated["costs"]), stated["counts"]
    failures = [warning for warning in stated["warnings"] if _LATER not in warning]
    second = ""
    if audits and not counts["extra_flights"]:
        tables = shutil.copytree(plan, folder / "tables", ignore=lambda *_: ["plan.json"])
        _, legal, cost = audit_plan(Case("day", day, seconds), tables, audits)
        second = _verdict(legal and abs((cost or 0) - core) <= 0.01)
    return [
        *(
            f"{x:,.0f}"
            for x in (stated["cost"], stated["cost"] - core, stated["do_little"]["cost"])
        ),
        *map(str, (counts["cancelled_flights"], counts["extra_flights"], _faults(stated))),
        next((w.split()[0] for w in stated["warnings"] if _LATER in w), "0"),
        *(f"{stated['seconds_to_first_plan']:.1f}", f"{wall:.1f}"),
        _verdict(ours.legal and abs(ours.cost - stated["cost"]) <= 0.01 and not failures),
        second,
    ]


def _faults(stated: dict[str, Any]) -> int:
    return len(stated["export_faults"] or ())


def _verdict(good: bool) -> str:
    return "legal" if good else "FAILED"


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.optional_rules", description=__doc__
    )
    parser.add_argument("--audits", type=Path, metavar="FOLDER", help="holds audit.py")
    parser.add_argument("--time-limit", type=float, default=60, metavar="S")
    parser.add_argument("--only", nargs="+", choices=_VARIANTS, default=list(_VARIANTS))
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for scenarios and plans")
    parser.add_argument("--page", type=Path, default=PAGE, metavar="FILE")
    options = parser.parse_args()
    warm_up()
    day = goaround.load(_DAY)
    with tempfile.TemporaryDirectory(prefix="goaround-bench-") as scratch:
        root, seconds = options.keep or Path(scratch), options.time_limit
        rows = [
            [name, *_row(_VARIANTS[name](day), root / str(k), seconds, options.audits)]
            for k, name in enumerate(options.only)
        ]
    auditor = "an external `audit.py`" if options.audits else "not run"
    where = {"engine": engine(), "machine": machine(), "auditor": auditor}
    replace_text(options.page, _TEXT.format(table=table(_HEADER, rows), seconds=seconds, **where))
    return int(any("FAILED" in row for row in rows))


if __name__ == "__main__":
    sys.exit(main())
