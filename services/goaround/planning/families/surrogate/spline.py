"""A sum of products of hinges, with its gradient."""

from dataclasses import dataclass, replace

import numpy as np

from goaround.planning.arrays import Floats


@dataclass(frozen=True, slots=True)
class Hinge:
    """max(0, side * (u - knot)), rounded by a cubic over `span` if it has one."""

    variable: int
    knot: float
    side: int
    span: tuple[float, float] | None = None

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """Values and slopes. The falling hinge is the mirror image of the rising one."""
        u, knot = self.side * points[:, self.variable], self.side * self.knot
        value, slope = np.maximum(u - knot, 0), (np.sign(u - knot) + 1) / 2
        if self.span:
            low, high = sorted(self.side * end for end in self.span)
            square = (2 * high + low - 3 * knot) / (high - low) ** 2
            cube = (2 * knot - high - low) / (high - low) ** 3
            inside, past = (u > low) & (u < high), u - low
            value = np.where(inside, square * past**2 + cube * past**3, value)
            slope = np.where(inside, 2 * square * past + 3 * cube * past**2, slope)
        return value, self.side * slope


Term = tuple[Hinge, ...]  # the constant has no hinge


def basis(terms: list[Term], points: Floats) -> Floats:
    """[point, term]"""
    columns = np.ones((len(points), len(terms)))
    for at, term in enumerate(terms):
        for hinge in term:
            columns[:, at] *= hinge.at(points)[0]
    return columns


@dataclass(frozen=True, slots=True)
class Spline:
    terms: list[Term]
    coefficients: Floats

    @classmethod
    def fitted(cls, terms: list[Term], points: Floats, response: Floats) -> "Spline":
        return cls(terms, np.linalg.lstsq(basis(terms, points), response)[0].astype(float))

    def at(self, points: Floats) -> Floats:
        return basis(self.terms, points) @ self.coefficients

    def gradient(self, point: Floats) -> Floats:
        slopes = np.zeros(len(point))
        for term, coefficient in zip(self.terms, self.coefficients, strict=True):
            parts = [hinge.at(point[None]) for hinge in term]
            for at, hinge in enumerate(term):
                others = np.prod([value for other, (value, _) in enumerate(parts) if other != at])
                slopes[hinge.variable] += coefficient * others * parts[at][1][0]
        return slopes

    def smoothed(self, points: Floats, response: Floats) -> "Spline":
        """Each corner is rounded halfway to the next knot, or to the end of the data."""

        def rounded(hinge: Hinge) -> Hinge:
            values, knot = points[:, hinge.variable], hinge.knot
            knots = [h.knot for term in self.terms for h in term if h.variable == hinge.variable]
            marks = np.array([values.min(), values.max(), *knots])
            below, above = marks[marks < knot], marks[marks > knot]
            if not len(below) or not len(above):
                return hinge  # straight over all the data
            return replace(hinge, span=((below.max() + knot) / 2, (above.min() + knot) / 2))

        return Spline.fitted([tuple(map(rounded, term)) for term in self.terms], points, response)
