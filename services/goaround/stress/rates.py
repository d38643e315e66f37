"""How often things go wrong, and for how long. The defaults are assumptions, not measurements."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from goaround.domain.time import DAY
from goaround.formats import cells, terms
from goaround.formats.problems import Problems, choices, quoted, refusal
from goaround.formats.sources import Sources
from goaround.formats.tables import Table, read_source
from goaround.planning.study import Columns


@dataclass(frozen=True, slots=True)
class Rate:
    chance: float  # on one day, for each station or for each flight
    shortest: int
    longest: int


Rates = Mapping[tuple[str, str | None], Rate]  # by kind and station; None is every other station

AT_STATIONS = ("closure", "capacity")
ASSUMED: Rates = {
    ("closure", None): Rate(0.02, 60, 240),
    ("capacity", None): Rate(0.04, 120, 360),
    ("aircraft", None): Rate(0.005, 120, 720),
    ("late", None): Rate(0.04, 15, 180),
    ("crew", None): Rate(0.005, 480, 1440),
}
KINDS = tuple(kind for kind, _ in ASSUMED)

_MINUTES = cells.whole(1, DAY)
TABLE = Table(
    "rates.csv",
    {
        "kind": cells.one_of(*KINDS),
        "chance": terms.share,
        "shortest": _MINUTES,
        "longest": _MINUTES,
    },
    {"station": cells.name},
    most_rows=20_000,
)


def read_rates(path: Path, stations: Collection[str]) -> Rates:
    """The file's rows, over the assumed ones."""
    if not path.is_file():
        raise refusal(path, "is not a file; give a table like the rates.csv of any result")
    problems = Problems()
    sheet = read_source(Sources(path.parent, problems).of_file(path, TABLE.file), TABLE, problems)
    lines: dict[tuple[str, str | None], int] = {}
    for row in sheet.having("kind", "shortest", "longest"):
        station = row.get("station")
        if station is not None and station not in stations:
            advice = choices(station, sorted(stations))
            sheet.fault(row, "station", f"{quoted(station)} is not in the schedule; {advice}")
        if row["longest"] < row["shortest"]:
            sheet.fault(row, "longest", "is below shortest; swap the two")
        if (first := lines.setdefault((row["kind"], station), row.line)) != row.line:
            sheet.fault(row, "kind", f"is already on line {first}; keep one of the two")
    problems.raise_any()
    given = {
        (row["kind"], row["station"]): Rate(row["chance"], row["shortest"], row["longest"])
        for row in sheet.rows
    }
    return {**ASSUMED, **given}


def rates_table(rates: Rates) -> Columns:
    return {
        "kind": [kind for kind, _ in rates],
        "station": [station for _, station in rates],
        # As text, since a result's numbers are rounded to fewer places than a chance may need.
        "chance": [f"{rate.chance:.10f}".rstrip("0").rstrip(".") for rate in rates.values()],
        "shortest": [rate.shortest for rate in rates.values()],
        "longest": [rate.longest for rate in rates.values()],
    }
