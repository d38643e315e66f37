"""The one door to HiGHS: sparse minimisation, built from arrays, on one thread.

    model = LinearModel()
    x = model.add_columns([4, 7])
    row = model.add_rows(1, lower=3)
    model.add_entries(row, x, [2, 1])
    model.solve(seconds=1).duals  # [2.]

A model may grow or change between solves, and `solve` then starts from the last basis.
HiGHS is most accurate with costs below about a million, so give it currency rather than mills.
Under a meter, `seconds` are units of work, and building and solving are charged.
"""

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from goaround.solving import meter
from goaround.solving.highs_limits import run_lp, run_mip
from goaround.solving.outcome import Outcome, Stop

Indexes = NDArray[np.int64]
Values = NDArray[np.float64]

_STOPS = {
    highspy.HighsModelStatus.kOptimal: Stop.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Stop.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Stop.UNBOUNDED,
    highspy.HighsModelStatus.kTimeLimit: Stop.TIME_LIMIT,
    highspy.HighsModelStatus.kIterationLimit: Stop.TIME_LIMIT,
    highspy.HighsModelStatus.kInterrupt: Stop.TIME_LIMIT,
}
_FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
# Work for each block of entries and each entry. It stands for all that a caller does to build.
_BLOCK_WORK, _ENTRY_WORK = 6e-5, 7e-7


class LinearModel:
    def __init__(self) -> None:
        self.columns = 0
        self.rows = 0
        self._highs = _new_highs()
        self._integer: list[Indexes] = []
        # What HiGHS has not been told yet.
        self._new_columns: list[Values] = []
        self._new_rows: list[Values] = []
        self._new_entries: list[tuple[Indexes, Indexes, Values]] = []

    def add_columns(
        self,
        cost: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        *,
        integer: bool = False,
    ) -> Indexes:
        """Add one column for each cost. Only `solve_integer` heeds `integer`."""
        costs = np.asarray(cost, dtype=np.float64).ravel()
        added = np.arange(self.columns, self.columns + len(costs))
        self.columns += len(costs)
        self._new_columns.append(_stack(len(costs), costs, lower, upper))
        if integer:
            self._integer.append(added)
        return added

    def add_rows(
        self, count: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Indexes:
        added = np.arange(self.rows, self.rows + count)
        self.rows += count
        self._new_rows.append(_stack(count, lower, upper))
        return added

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add coefficients. The arguments broadcast, and entries in one place add up.

        Each entry's row or column must have been added since the last solve or change.
        """
        row, column, value = np.broadcast_arrays(rows, columns, values)
        meter.charge(_BLOCK_WORK + _ENTRY_WORK * row.size)
        self._new_entries.append(
            (
                row.astype(np.int64).ravel(),
                column.astype(np.int64).ravel(),
                value.astype(np.float64).ravel(),
            )
        )

    def set_costs(self, columns: ArrayLike, cost: ArrayLike) -> None:
        self._flush()
        which = np.asarray(columns, dtype=np.int32).ravel()
        _check(self._highs.changeColsCost(len(which), which, *_stack(len(which), cost)))

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        self._flush()
        which = np.asarray(columns, dtype=np.int32).ravel()
        _check(self._highs.changeColsBounds(len(which), which, *_stack(len(which), lower, upper)))

    def bounds(self, columns: ArrayLike) -> tuple[Values, Values]:
        self._flush()
        lp, which = self._highs.getLp(), np.asarray(columns, dtype=np.int64)
        return np.array(lp.col_lower_)[which], np.array(lp.col_upper_)[which]

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        self._flush()
        which = np.asarray(rows, dtype=np.int32).ravel()
        _check(self._highs.changeRowsBounds(len(which), which, *_stack(len(which), lower, upper)))

    def forget_basis(self) -> None:
        """Start the next solve cold, which lets presolve shrink the model first."""
        self._highs.clearSolver()

    def solve(self, seconds: float, *, primal: bool = False, interior: bool = False) -> Outcome:
        """Solve the LP. `primal` simplex is the quicker one when only columns were added.

        The `interior` point method suits a large, degenerate first solve. It leaves a basis.
        """
        self._flush()
        highs = self._highs
        if not self.columns:
            return self._without_columns()
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX if primal else _DUAL_SIMPLEX)
        highs.setOptionValue("solver", "ipx" if interior else "choose")
        run_lp(highs, seconds)
        stop = _STOPS.get(highs.getModelStatus(), Stop.FAILED)
        if stop is not Stop.OPTIMAL:
            return Outcome(stop)
        point, objective = highs.getSolution(), highs.getObjectiveValue()
        values, duals, reduced = map(np.array, (point.col_value, point.row_dual, point.col_dual))
        return Outcome(stop, True, objective, objective, values, duals, reduced)

    def solve_integer(
        self, seconds: float, *, gap: float = 0.0, start: ArrayLike | None = None
    ) -> Outcome:
        """Solve the MIP, to a relative `gap`. `start` holds a value for every column.

        HiGHS can overrun `seconds` on a large model. The LP and its basis are left as they were.
        """
        self._flush()
        if not self.columns or not sum(map(len, self._integer)):
            return self.solve(seconds)
        highs = _new_highs()
        highs.passModel(self._highs.getLp())
        integer = np.concatenate(self._integer).astype(np.int32)
        highs.changeColsIntegrality(len(integer), integer, np.ones(len(integer), np.uint8))
        highs.setOptionValue("mip_rel_gap", gap)
        if start is not None:
            every = np.arange(self.columns, dtype=np.int32)
            highs.setSolution(self.columns, every, np.asarray(start, dtype=np.float64))
        run_mip(highs, seconds)
        stop, info = _STOPS.get(highs.getModelStatus(), Stop.FAILED), highs.getInfo()
        if info.primal_solution_status != _FEASIBLE:
            return Outcome(stop)
        values = np.array(highs.getSolution().col_value)
        values[integer] = np.round(values[integer])
        return Outcome(stop, True, info.objective_function_value, info.mip_dual_bound, values)

    def _without_columns(self) -> Outcome:
        lp = self._highs.getLp()
        if any(np.array(lp.row_lower_) > 0) or any(np.array(lp.row_upper_) < 0):
            return Outcome(Stop.INFEASIBLE)
        return Outcome(Stop.OPTIMAL, True, 0.0, 0.0, duals=np.zeros(self.rows))

    def _flush(self) -> None:
        """Hand HiGHS the new columns with their entries in old rows, then the new rows."""
        highs = self._highs
        old_rows, old_columns = highs.getNumRow(), highs.getNumCol()
        row, column, value = self._take_entries()
        early = row < old_rows
        if (column[early] < old_columns).any():
            raise ValueError("an entry needs a new row or a new column")
        if count := self.columns - old_columns:
            entries = _packed(count, column[early] - old_columns, row[early], value[early])
            _check(highs.addCols(count, *np.hstack(self._new_columns), *entries))
        if count := self.rows - old_rows:
            entries = _packed(count, row[~early] - old_rows, column[~early], value[~early])
            _check(highs.addRows(count, *np.hstack(self._new_rows), *entries))
        self._new_columns, self._new_rows = [], []

    def _take_entries(self) -> tuple[Indexes, Indexes, Values]:
        entries, self._new_entries = self._new_entries, []
        if not entries:
            return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
        row, column, value = (np.concatenate(part) for part in zip(*entries, strict=True))
        if ((row < 0) | (row >= self.rows) | (column < 0) | (column >= self.columns)).any():
            raise ValueError("an entry lies outside the model")
        width = max(self.columns, 1)
        places, place = np.unique(row * width + column, return_inverse=True)
        total = np.bincount(place, value, len(places)).astype(np.float64)
        kept = total != 0
        return places[kept] // width, places[kept] % width, total[kept]


def _new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def _stack(count: int, *columns: ArrayLike) -> Values:
    return np.array([np.broadcast_to(column, count) for column in columns], dtype=np.float64)


def _packed(
    count: int, major: Indexes, minor: Indexes, value: Values
) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Values]:
    order = np.argsort(major, kind="stable")
    starts = np.searchsorted(major[order], np.arange(count))
    return len(order), starts.astype(np.int32), minor[order].astype(np.int32), value[order]


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused the model's data")
