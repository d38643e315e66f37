"""A synthetic airline's plan with purity against its plan without, for docs/stress.md."""

import argparse
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from benchmarks.figures import table, with_blocks
from benchmarks.measure import machine
from goaround import StressOptions, stress_test
from goaround.formats.publish import publish
from goaround.planning import FleetOptions, Study, plan_fleet
from goaround.planning.estimates import Estimate, gain
from goaround.planning.study import texts
from goaround.stress.example import PURITIES, example_tables

PAGE = Path(__file__).parents[2] / "docs" / "stress.md"

_Figures = Mapping[str, Any]

_LONGER_DAYS, _LONGER_WORK = 12, 5
_GROUPS = {
    "flights and aircraft": ("flight_", "equipment_", "route_", "aircraft_", "spare_"),
    "crews": ("crew_", "deadhead", "reserve_"),
    "passengers": ("passenger_",),
}


def planned(folder: Path) -> list[_Figures]:
    publish(folder / "airline", texts(example_tables("full", 0), decimals=10))
    results = []
    for name, purity in PURITIES.items():
        study = plan_fleet(folder / "airline", FleetOptions(purity=purity))
        study.save(folder / name)
        results.append(study.result)
    return results


def stressed(folder: Path, options: StressOptions) -> Study:
    pure, free = (folder / name for name in PURITIES)
    return stress_test(pure, options, print, against=free)


def comparison(fleets: list[_Figures], result: _Figures) -> str:
    plans, change = result["plans"], result["comparison"]

    def plain(label: str, pure: float, free: float) -> list[str]:
        return [label, f"{pure:,.0f}", f"{free:,.0f}", f"{pure - free:+,.0f}"]

    def mean(label: str, *path: str, form: str = ",.0f") -> list[str]:
        pure, free, difference = (Estimate(**_at(each, path)) for each in (*plans, change))
        return [label, pure.words(form), free.words(form), difference.words(f"+{form}")]

    def terms(plan: _Figures, starts: tuple[str, ...]) -> float:
        return float(sum(x["mean"] for term, x in plan["terms"].items() if term.startswith(starts)))

    tail = "{mean:+,.0f} ({low:+,.0f} to {high:+,.0f})".format(**change["tail_mean"])
    rows = [
        plain("Pairs of a type and a station", *(f["type_station_pairs"] for f in fleets)),
        plain("Pairs of a family and a station", *(f["family_station_pairs"] for f in fleets)),
        plain("Synthetic crew, reserves included", *(plan["crew"] for plan in plans)),
        plain("**Planned profit a day**", *(plan["planned_profit"] for plan in plans)),
        ["Its gap to the bound", *(f"{fleet['gap']:.2%}" for fleet in fleets), ""],
        mean("**Recovery cost of a bad day**", "cost"),
        *(plain(f"Of that, {name}", *(terms(p, k) for p in plans)) for name, k in _GROUPS.items()),
        plain("Median day", *(plan["percentiles"]["50"] for plan in plans)),
        [*plain("Worst tenth of days", *(p["tail_mean"]["mean"] for p in plans))[:3], tail],
        mean("Doing little", "do_little"),
        mean("Cancelled flights", "counts", "cancelled_flights", form=".2f"),
        ["Cost traced to a trouble", *(f"{plan['traced']:.0%}" for plan in plans), ""],
    ]
    words = (
        f"{result['days']} days at a work limit of {result['work_limit']:g}, and "
        f"{len(result['failed_days'])} that failed. The pure plan is the cheaper on "
        f"{change['days_cheaper']} and the dearer on {change['days_dearer']}. On {machine()}."
    )
    return f"{table(['', 'Pure', 'Free', 'Pure less free'], rows)}\n\n{words}"


def longer(short: Study, long: Study) -> str:
    """What more work on the first days does to each plan's cost, and to their difference."""
    before, after = (
        [study.tables["days.csv"]["cost"][plan : 2 * _LONGER_DAYS : 2] for plan in (0, 1)]
        for study in (short, long)
    )
    pure, free = (gain(after[plan], before[plan]).words("+.1%") for plan in (0, 1))
    return (
        f"At a work limit of {_LONGER_WORK}, the cost of the first {_LONGER_DAYS} days changes by "
        f"{pure} for the pure plan and by {free} for the free one."
    )


def _at(figures: _Figures, path: tuple[str, ...]) -> _Figures:
    return _at(figures[path[0]], path[1:]) if path else figures


def _write(name: str, block: str) -> None:
    print(block)
    PAGE.write_text(with_blocks(PAGE.read_text(), {name: block}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a new folder for the plans and the study")
    kept = parser.parse_args().keep
    with tempfile.TemporaryDirectory() as scratch:
        fleets = planned(folder := kept or Path(scratch))
        study = stressed(folder, StressOptions())
        study.save(folder / "stress")
        _write("purity", comparison(fleets, study.result))
        more = StressOptions(days=_LONGER_DAYS, work_limit=_LONGER_WORK)
        _write("longer", longer(study, stressed(folder, more)))


if __name__ == "__main__":
    main()
