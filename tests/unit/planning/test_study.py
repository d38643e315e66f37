"""What all planning models share: options, the result folder, the report and its intervals."""

import csv
import json
import math
import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest

from goaround import InputError
from goaround.planning.charts import Bars, Histogram, Lines, Series
from goaround.planning.estimates import estimate, gain
from goaround.planning.options import BadOption, Options, option
from goaround.planning.study import Study

HOSTILE = "=1+1<script>alert('$x^$')</script>\x07"
STUDY = Study(
    title="Seats",
    result={"kind": "seats", "bound": np.float64(3), "gap": math.nan, "legs": np.int64(2)},
    tables={
        "legs.csv": {
            "id": [HOSTILE, "B"],
            "price": np.array([1.23456789, np.nan]),
            "open": np.array([True, False]),
        }
    },
)


@dataclass(frozen=True, kw_only=True)
class Sample(Options):
    model: str = option("a", "", among=("a", "b"))
    share: float = option(0.5, "", most=1)
    paths: int | None = option(None, "", least=1)


@pytest.mark.parametrize(
    "given",
    [{"model": "c"}, {"share": 1.5}, {"share": math.nan}, {"share": None}, {"paths": 2.5},
     {"paths": True}, {"seed": -1}],
)  # fmt: skip
def test_a_bad_option_is_named(given):
    with pytest.raises(BadOption, match=f"^{next(iter(given))} must be"):
        Sample(**given)


def test_tables_hold_text_as_text_and_the_result_is_strict_json(tmp_path):
    STUDY.save(tmp_path)
    rows = list(csv.reader((tmp_path / "legs.csv").read_text().splitlines()))
    assert rows == [["id", "price", "open"], [" " + HOSTILE, "1.2346", "yes"], ["B", "", "no"]]
    result = json.loads((tmp_path / "result.json").read_text(), parse_constant=pytest.fail)
    assert (result["format"], result["bound"], result["gap"], result["legs"]) == (1, 3, None, 2)


def test_a_result_replaces_an_earlier_one_and_keeps_the_users_files(tmp_path):
    STUDY.save(tmp_path)
    (tmp_path / "mine.csv").write_text("kept")
    replace(STUDY, tables={"other.csv": {"id": []}}).save(tmp_path)
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"result.json", "report.html", "other.csv", "mine.csv"}


def test_a_folder_of_input_is_never_written_over(tmp_path):
    (tmp_path / "legs.csv").write_text("mine")
    with pytest.raises(InputError, match="holds no earlier result"):
        STUDY.save(tmp_path)
    assert (tmp_path / "legs.csv").read_text() == "mine"


def test_the_report_draws_each_chart_and_runs_no_users_text(tmp_path, page):
    charts = [
        Lines("Line", "x", "y", [Series(HOSTILE, [1, 2], [3, 4], [0.1, math.nan], ["a", HOSTILE])]),
        Bars(HOSTILE, "seats", [HOSTILE, "B"], {"sold": [1, 2], "_left": [2, 0]}, stacked=True),
        Histogram("Nothing", "x", "y", {"none": []}),
    ]
    replace(STUDY, charts=charts, headline=[(HOSTILE, HOSTILE)], notes=[HOSTILE]).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 3
    assert page.locator("script").count() == 0
    assert "<script>" in page.locator("td").first.inner_text()


@pytest.mark.parametrize(("count", "t"), [(2, 12.706), (5, 2.776), (6, 2.571), (31, 2.042)])
def test_intervals_use_students_t(count, t):
    values = np.arange(count)
    error = values.std(ddof=1) / math.sqrt(count)
    assert estimate(values).margin == pytest.approx(t * error, rel=2e-3)


def test_a_gain_is_judged_on_paired_samples():
    assert gain([11, 101, 191], [10, 100, 190]).as_json() == {"mean": 0.01, "margin": 0}
    assert estimate([5]).words() == "5"


def test_recovery_imports_nothing_of_planning():
    script = (
        "import sys, goaround.cli.recover; from goaround.cli.arguments import parse;"
        "parse(['recover', 'a', '--out', 'b']); goaround.recover;"
        "print([m for m in sys.modules if m.startswith(('goaround.planning', 'matplotlib'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
