"""Floating-point helpers of the searches, against scipy."""

from math import inf

import numpy as np
import pytest
from scipy.linalg import qr
from scipy.optimize import linprog

from epiderive.numerics.floats import independent_columns
from epiderive.prove.programs import Sparse, cheapest


@pytest.mark.parametrize("shape", [(3, 7), (7, 3), (5, 5)])
def test_columns_come_in_the_order_of_a_pivoted_factorization(shape):
    matrix = np.random.default_rng(0).normal(size=shape)
    _, triangle, order = qr(matrix, mode="economic", pivoting=True)
    columns, sizes = zip(*independent_columns(matrix), strict=True)
    assert list(columns) == list(order[: min(shape)]) and np.allclose(sizes, abs(triangle.diagonal()))


@pytest.mark.parametrize("seed", range(8))
def test_a_linear_program_has_the_same_least_cost_or_no_solution(seed):
    random = np.random.default_rng(seed)
    matrix, costs = random.integers(-2, 3, (5, 6)).astype(float), random.uniform(1, 2, 6)
    ranges = [(1, 1), *[(0, inf)] * 5]
    found = cheapest(costs, Sparse.of(matrix), [(-inf, 0)] * 5, ranges)
    other = linprog(costs, matrix, np.zeros(5), bounds=ranges)
    assert (None if found is None else pytest.approx(costs @ found)) == other.fun
