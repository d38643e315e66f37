"""The relaxed first stage as a polytope of full dimension: A u <= b, with v = T u + t.

v is the families' columns and then the aircraft that stay overnight at each station. Every other
ground arc is an overnight arc plus what has landed less what has left, so it becomes a row.
"""

from dataclasses import dataclass

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.families.running import Clock, OutOfTime
from goaround.planning.families.stages import pooled
from goaround.planning.fleet.assignment import Assignment
from goaround.solving.linear import LinearModel

TINY = 1e-7
_HUB = 2  # times the mean station's departures


class Empty(Exception):
    """No point obeys the rows."""


@dataclass(slots=True)
class Polytope:
    rows: Floats  # A, over all of v
    limits: Floats  # b
    slope: Floats  # T
    offset: Floats  # t
    free: Ints  # the entry of v that each of u is

    @classmethod
    def of(cls, rows: Floats, limits: Floats) -> "Polytope":
        width = rows.shape[1]
        return cls(rows, limits, np.eye(width), np.zeros(width), np.arange(width))

    def lift(self, point: Floats) -> Floats:
        return self.slope @ point + self.offset

    def inequalities(self) -> tuple[Floats, Floats, Ints]:
        """Over u, with the row that each came from. Rows that hold no variable are left out."""
        rows, limits = self.rows @ self.slope, self.limits - self.rows @ self.offset
        rows[np.abs(rows) < TINY] = 0
        kept = rows.any(axis=1)
        if (limits[~kept] < -TINY).any():
            raise Empty
        return rows[kept], limits[kept], np.flatnonzero(kept)

    def impose(self, row: Floats, value: float) -> None:
        """Pivot out the last variable of an equality. So no family column depends on an arc."""
        used = np.flatnonzero(row)
        reduced, rest = row[used] @ self.slope[used], value - row @ self.offset
        if not len(among := np.flatnonzero(np.abs(reduced) > TINY)):
            if abs(rest) > TINY:
                raise Empty
            return
        pivot = among[-1]
        column = self.slope[:, pivot] / reduced[pivot]
        changed = np.flatnonzero(column)
        self.slope[changed] -= np.outer(column[changed], reduced)
        self.offset += column * rest
        self.slope, self.free = np.delete(self.slope, pivot, axis=1), np.delete(self.free, pivot)

    def drop_hidden_equalities(self, clock: Clock) -> None:
        while len(self.free):
            rows, limits, source = self.inequalities()
            tight = source[always_tight(rows, limits, clock) > TINY]
            if not len(tight):
                return
            for row in tight:
                self.impose(self.rows[row], self.limits[row])


def add_dense(model: LinearModel, rows: Ints, columns: Ints, matrix: Floats) -> None:
    row, column = np.nonzero(matrix)
    model.add_entries(rows[row], columns[column], matrix[row, column])


def always_tight(rows: Floats, limits: Floats, clock: Clock) -> Floats:
    """Weights of rows that add up to 0 <= 0. Capping each, not their sum, finds many at once."""
    model = LinearModel()
    weights = model.add_columns(-np.ones(len(rows)), upper=1)
    add_dense(model, model.add_rows(rows.shape[1] + 1, 0, 0), weights, np.c_[rows, limits].T)
    if not (outcome := model.solve(clock.left)).optimal:
        raise OutOfTime
    return outcome.values / max(float(outcome.values.sum()), 1.0)


def stock_rows(families: Assignment) -> tuple[Floats, Floats]:
    """Over v: the aircraft on each ground arc, and each ring's arrivals less its departures."""
    lines, allowed = families.timelines, families.allowed
    columns, ends = int((families.choices != NONE).sum()), np.flatnonzero(lines.counted)
    net = np.zeros((len(lines.next), columns + len(ends)))
    np.add.at(net, (lines.lands[allowed], families.x[allowed]), 1)
    np.add.at(net, (lines.leaves[allowed], families.x[allowed]), -1)
    stock = np.vstack([ring.cumsum(axis=0) for ring in np.split(net, ends[:-1] + 1)])
    balance, node = stock[ends], np.arange(len(stock))
    stock[node, columns + np.searchsorted(ends, node)] = 1
    return stock, balance


def empty_arcs(families: Assignment) -> Mask:
    """The ground arcs between islands: when a spoke needs no aircraft of any family."""
    schedule, lines = families.schedule, families.timelines
    alike = pooled(schedule, np.ones((len(schedule.types.ids), 1), bool))
    single = Assignment(LinearModel(), alike, alike.cost)
    flown = int((single.choices != NONE).sum())
    level, station = stock_rows(single)[0][:, :flown].sum(axis=1), single.timelines.station
    least = np.full(len(schedule.stations), np.inf)
    np.minimum.at(least, station, level)
    origin = schedule.legs.origin
    departures = np.bincount(origin)
    is_spoke = departures[origin] < _HUB * departures.mean()
    node, leaves = single.timelines.leaves[:, 0], schedule.legs.departure - schedule.count_time
    last = np.zeros(len(level), np.int64)
    np.maximum.at(last, node, leaves % schedule.period)
    empties = is_spoke & (level[node] == least[origin]) & (leaves % schedule.period == last[node])
    return np.isin(np.arange(len(lines.next)), lines.leaves[empties])


def reduce(families: Assignment, empty: Mask, clock: Clock) -> tuple[Polytope, dict[str, int]]:
    """`families` must be first in its model. Also counts the variables left after each step."""
    lines, allowed, legs = families.timelines, families.allowed, families.schedule.legs
    stock, balance = stock_rows(families)
    width = stock.shape[1]
    cover = np.zeros((len(families.choices), width))
    group, family = np.nonzero(families.choices != NONE)
    cover[group, families.choices[group, family]] = 1
    count = np.zeros((allowed.shape[1], width))
    np.add.at(count, (np.nonzero(allowed)[1], families.x[allowed]), lines.airborne[allowed])
    count[lines.type[lines.counted], np.arange(len(group), width)] = 1
    polytope = Polytope.of(
        np.vstack([-np.eye(width), -stock, cover, count]),
        np.r_[np.zeros(width + len(stock)), np.ones(len(cover)), families.schedule.types.aircraft],
    )
    left = {"families": width}
    for row in cover[np.unique(families.group[~legs.optional])]:
        polytope.impose(row, 1)
    left["cover"] = len(polytope.free)
    for row in np.vstack([balance, stock[empty]]):
        polytope.impose(row, 0)
    left["balance"] = len(polytope.free)
    polytope.drop_hidden_equalities(clock)
    return polytope, left | {"hidden": len(polytope.free)}
