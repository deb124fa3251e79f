"""Linear programs, by HiGHS's dual simplex method in floating point. A solution only proposes weights."""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from epiderive.numerics.floats import Array

Ranges = Sequence[tuple[float, float]]
_OPTIONS = {"output_flag": False, "solver": "simplex", "presolve": "on", "simplex_iteration_limit": 20_000}


class Sparse(NamedTuple):
    """A matrix by its non-zero entries."""

    rows: Array
    columns: Array
    values: Array

    @classmethod
    def of(cls, dense: Array) -> "Sparse":
        rows, columns = dense.nonzero()
        return cls(rows, columns, dense[rows, columns])

    def times(self, vector: Array) -> Array:
        return np.bincount(self.rows, self.values * vector[self.columns])


def largest(places: Array, values: Array, count: int) -> Array:
    """The largest size among the values at each of so many places."""
    found = np.full(count, 1e-300)
    np.maximum.at(found, places, abs(values))
    return found


def cheapest(costs: Sequence[float], matrix: Sparse, of_rows: Ranges, of_weights: Ranges) -> Array | None:
    """A vertex x of least cost, with matrix x and x within these ranges; None if none is found."""
    program, order = highspy.HighsLp(), np.lexsort((matrix.rows, matrix.columns))
    program.num_col_, program.num_row_, program.col_cost_ = len(costs), len(of_rows), np.array(costs, dtype=float)
    program.row_lower_, program.row_upper_ = np.array(of_rows, dtype=float).reshape(-1, 2).T.tolist()
    program.col_lower_, program.col_upper_ = np.array(of_weights, dtype=float).T.tolist()
    program.a_matrix_.start_ = np.searchsorted(matrix.columns[order], np.arange(len(costs) + 1)).tolist()
    program.a_matrix_.index_, program.a_matrix_.value_ = matrix.rows[order].tolist(), matrix.values[order].tolist()
    solver = highspy.Highs()
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    solver.passModel(program)
    solver.run()
    is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(solver.getSolution().col_value) if is_solved else None
