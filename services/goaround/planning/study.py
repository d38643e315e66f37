"""What every planning function returns, and its folder: tables, `result.json` and `report.html`."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from goaround.formats.folders import StrPath
from goaround.formats.problems import refusal
from goaround.formats.publish import publish, visible
from goaround.formats.save import REPORT_FILE
from goaround.formats.summary import summary_text
from goaround.formats.tables import table_text
from goaround.planning.charts import Chart
from goaround.planning.report import report_html

RESULT_FILE = "result.json"

Columns = Mapping[str, Any]  # by heading: lists or arrays of one length. NaN and None are empty

_DECIMALS = 4
_BATCH = 100_000  # rows that are Python objects at one time


class NoPlan(Exception):
    """The input is well formed, but no plan obeys it, or none was found in the time given."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Study:
    """`result`, `tables`, `save` and `save_input` are public."""

    title: str
    result: Mapping[str, Any]  # the body of result.json. Its "kind" names the model
    tables: Mapping[str, Columns] = field(repr=False)  # by file name
    headline: Sequence[tuple[str, str]] = ()  # label and figure, for the terminal and the report
    notes: Sequence[str] = ()  # what the reader must know to trust the figures
    charts: Sequence[Chart] = field(default=(), repr=False)
    example: Callable[[], Mapping[str, Columns]] | None = None  # the tables of synthetic input

    @property
    def remarks(self) -> list[str]:
        return [*(["The input is synthetic."] if self.example else []), *self.notes]

    def save(self, path: StrPath) -> None:
        """Write to a new or empty folder, or in place of an earlier result."""
        earlier = check_destination(Path(path))
        about = {"synthetic": self.example is not None, "notes": list(self.notes)}
        files = {RESULT_FILE: summary_text({**self.result, **about, "tables": list(self.tables)})}
        files |= texts(self.tables)
        shown = {name: _head(columns) for name, columns in self.tables.items()}
        files[REPORT_FILE] = report_html(
            self.title, self.headline, self.remarks, self.charts, shown
        )
        publish(Path(path), files, earlier)

    def save_input(self, path: StrPath) -> None:
        """Write an example's input to a new or empty folder, as a pattern for one's own."""
        if self.example is None:
            raise ValueError("only an example has input to save")
        check_input_destination(Path(path))
        publish(Path(path), texts(self.example(), decimals=10))


def check_destination(folder: Path) -> set[str]:
    """The files of the earlier result there. Refuses a folder that holds anything else instead."""
    held = visible(folder)
    if not held:
        return held
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        earlier = json.loads((folder / RESULT_FILE).read_bytes())
        if "kind" in earlier and "format" in earlier:
            return held & {RESULT_FILE, REPORT_FILE, *earlier["tables"]}
    raise refusal(folder, "is not empty and holds no earlier result; name a new or empty folder")


def check_input_destination(folder: Path) -> None:
    if visible(folder):
        raise refusal(folder, "is not empty; name a new or empty folder for the example's tables")


def texts(tables: Mapping[str, Columns], decimals: int = _DECIMALS) -> dict[str, str]:
    return {name: table_text(columns, _rows(columns, decimals)) for name, columns in tables.items()}


def _length(columns: Columns) -> int:
    return max(map(len, columns.values()), default=0)


def _rows(columns: Columns, decimals: int) -> Iterator[tuple[Any, ...]]:
    for start in range(0, _length(columns), _BATCH):
        batch = (_cells(column[start : start + _BATCH], decimals) for column in columns.values())
        yield from zip(*batch, strict=True)


def _cells(column: Any, decimals: int) -> list[Any]:
    if not isinstance(column, np.ndarray):
        return [_cell(value, decimals) for value in column]
    if column.dtype.kind == "b":
        column = np.where(column, "yes", "no")
    elif column.dtype.kind == "f":
        column = column.round(decimals) + 0.0  # adding 0 drops the sign of -0.0
        if np.isnan(column).any():
            column = np.where(np.isnan(column), np.array(None), column)
    cells: list[Any] = column.tolist()
    return cells


def _cell(value: Any, decimals: int) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return None if value != value else round(value, decimals) + 0.0
    return value


def _head(columns: Columns, most: int = 25) -> tuple[list[str], list[tuple[Any, ...]], int]:
    first = {name: column[:most] for name, column in columns.items()}
    return list(columns), list(_rows(first, _DECIMALS)), _length(columns)
