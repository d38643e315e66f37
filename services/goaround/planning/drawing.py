"""A chart as SVG. Matplotlib is slow to import, so only the writing of a report comes here."""

import io
import warnings
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from goaround.planning.charts import Bars, Chart, Histogram, Lines

_MOST_POINTS, _MOST_MARKED, _LONGEST_NAME, _BINS = 1500, 40, 32, 30
# Told apart under the common kinds of colour blindness.
_COLOURS = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555", "#b8a900"
_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=_COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "grid.color": "#e4e4e4",
    "svg.fonttype": "none",
    "svg.hashsalt": "goaround",
    "text.parse_math": False,  # a user's name may hold a dollar sign
}


def svg(chart: Chart) -> str:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the browser has and Matplotlib lacks
        bars = len(chart.names) if isinstance(chart, Bars) else 0
        figure = Figure(figsize=(6, max(3.4, 0.9 + 0.2 * bars)), layout="constrained")
        axes = figure.add_subplot()
        if isinstance(chart, Bars):
            _bars(axes, chart)
        else:
            _lines(axes, chart) if isinstance(chart, Lines) else _histogram(axes, chart)
            axes.set(xlabel=_plain(chart.x), ylabel=_plain(chart.y))
            axes.yaxis.set_major_formatter(FuncFormatter(_tick))
            axes.grid()
        axes.xaxis.set_major_formatter(FuncFormatter(_tick))
        if len(chart.series) > 1:
            figure.legend(loc="outside upper center", ncols=3, frameon=False)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _lines(axes: Axes, chart: Lines) -> None:
    for series in chart.series:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        kept = np.unique(np.linspace(0, len(x) - 1, min(len(x), _MOST_POINTS)).astype(int))
        few = len(x) <= _MOST_MARKED
        axes.errorbar(
            x[kept],
            y[kept],
            None if series.margin is None else np.nan_to_num(np.asarray(series.margin))[kept],
            fmt=("o-" if few else "-") if chart.joined else "o",
            markersize=4 if few else 2.5,
            alpha=1 if few or chart.joined else 0.5,
            capsize=2,
            label=_name(series.label),
        )
        for name, *point in zip(series.names, x, y, strict=False):
            axes.annotate(_name(name), (point[0], point[1]), (4, 4), textcoords="offset points")


def _bars(axes: Axes, chart: Bars) -> None:
    places, left = np.arange(len(chart.names)), np.zeros(len(chart.names))
    height = 0.8 if chart.stacked else 0.8 / max(1, len(chart.series))
    for number, (label, values) in enumerate(chart.series.items()):
        margin = (chart.margins or {}).get(label)
        axes.barh(
            places - 0.4 + height * (0.5 + (0 if chart.stacked else number)),
            np.asarray(values, float),
            height,
            left,
            xerr=None if margin is None else np.nan_to_num(np.asarray(margin, float)),
            capsize=2,
            label=_name(label),
        )
        left = left + np.asarray(values, float) * chart.stacked
    axes.set_yticks(places, [_name(name) for name in chart.names])
    axes.invert_yaxis()
    axes.set_xlabel(_plain(chart.unit))
    axes.grid(axis="x")


def _histogram(axes: Axes, chart: Histogram) -> None:
    given = {label: np.asarray(values, float) for label, values in chart.series.items()}
    known = {label: values[np.isfinite(values)] for label, values in given.items()}
    edges = np.histogram_bin_edges(np.concatenate([[], *known.values()]), _BINS)
    for label, values in known.items():
        counts, alpha = np.histogram(values, edges)[0], 1 if len(known) == 1 else 0.55
        axes.stairs(counts, edges, fill=True, alpha=alpha, label=_name(label))


def _tick(value: float, place: int | None) -> str:
    for size, mark in ((1e9, "bn"), (1e6, "m"), (1e4, "k")):
        if abs(value) >= size:
            return f"{value / (1e3 if mark == 'k' else size):,.6g}{mark}"
    return f"{round(value, 10) + 0.0:,.6g}"


def _plain(text: str) -> str:
    """XML cannot hold control characters."""
    return "".join(character if character.isprintable() else " " for character in text)


def _name(text: str) -> str:
    """A legend leaves out a label that begins with an underscore."""
    short = text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 3] + "..."
    return (" " if short.startswith("_") else "") + _plain(short)
