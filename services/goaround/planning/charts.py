"""The plots of a report, as data. `drawing` turns them into pictures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True, slots=True)
class Series:
    label: str
    x: ArrayLike
    y: ArrayLike
    margin: ArrayLike | None = None  # half the confidence interval of each y
    names: Sequence[str] = ()  # written beside the points


@dataclass(frozen=True, slots=True)
class Lines:
    title: str
    x: str
    y: str
    series: Sequence[Series]
    joined: bool = True  # or a scatter, of which a sample is drawn if it is large


@dataclass(frozen=True, slots=True)
class Bars:
    """Horizontal, with a bar of each series beside each name."""

    title: str
    unit: str
    names: Sequence[str]
    series: Mapping[str, ArrayLike]
    margins: Mapping[str, ArrayLike] | None = None
    stacked: bool = False


@dataclass(frozen=True, slots=True)
class Histogram:
    title: str
    x: str
    y: str
    series: Mapping[str, ArrayLike]


Chart = Lines | Bars | Histogram
