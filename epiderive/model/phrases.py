"""Common statements, composed of the words in `terms`. Nothing is derived here: the words stay unevaluated."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from epiderive.errors import InputError
from epiderive.model import terms
from epiderive.model.exact import exact

__all__ = [
    "along_branch",
    "at_point",
    "characteristic_coefficients",
    "coefficient_of",
    "derivative",
    "equal",
    "field",
    "increasing",
    "is_at",
    "is_equilibrium",
    "is_root",
    "jacobian_matrix",
    "routh_hurwitz",
    "second_derivative",
    "with_roots",
]


def _formula(value: Any) -> Any:
    """A number, formula or matrix. A list is a column, and a list of lists gives the rows."""
    return exact(sp.ImmutableMatrix(value) if isinstance(value, list | tuple | sp.MatrixBase) else value)


def equal(left: Any, right: Any) -> Boolean:
    """`left == right` for formulas or matrices, left undecided by sympy. A matrix may be compared with 0."""
    left, right = _formula(left), _formula(right)
    if left.is_Matrix and right == 0:
        right = sp.ImmutableMatrix.zeros(*left.shape)
    return sp.Eq(left, right, evaluate=False)


def field(states: Iterable[Any]) -> sp.ImmutableMatrix:
    """The column of right-hand sides."""
    return sp.ImmutableMatrix([terms.ddt(state) for state in states])


def jacobian_matrix(states: Sequence[Any]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([[terms.jacobian(row, column) for column in states] for row in states])


def is_equilibrium(states: Iterable[Any]) -> Boolean:
    return equal(field(states), 0)


def is_at(point: Mapping[Any, Any]) -> Boolean:
    """The state is this point."""
    return sp.And(*(equal(state, value) for state, value in point.items()))


def derivative(formula: Any, *names: Any) -> Any:
    """The partial derivative of a formula or matrix, in each name in turn."""
    formula = _formula(formula)
    if formula.is_Matrix:
        return formula.applyfunc(lambda entry: derivative(entry, *names))
    for name in names:
        formula = terms.diff(formula, name)
    return formula


def second_derivative(states: Sequence[Any], vector: Iterable[Any]) -> sp.ImmutableMatrix:
    """D^2 f(v, v), as in Sotomayor's theorem."""
    pairs = list(zip(states, vector, strict=True))
    parts = (derivative(field(states), x, y) * (u * v) for x, u in pairs for y, v in pairs)
    return sum(parts, sp.ImmutableMatrix.zeros(len(pairs), 1))


def at_point(thing: Any, point: Mapping[Any, Any]) -> Any:
    """A formula, matrix or condition with some states or parameters moved."""
    thing, point = _formula(thing), {name: exact(value) for name, value in point.items()}
    if any(value.has(*(point.keys() - {name})) for name, value in point.items()):
        raise InputError("a coordinate of the point holds another name that is moved; use a free variable")
    if thing.is_Matrix:
        return thing.applyfunc(lambda entry: at_point(entry, point))
    for name, value in point.items():
        thing = (terms.subs if isinstance(thing, sp.Expr) else terms.moved)(thing, name, value)
    return thing


def along_branch(quantity: sp.Expr, parameter: sp.Symbol, states: Sequence[Any]) -> sp.Expr:
    """d(quantity)/d(parameter) at an equilibrium that moves with the parameter: J x' = -df/d(parameter)."""
    jacobian = jacobian_matrix(states)
    pull = derivative(field(states), parameter)
    gradient = sp.Matrix([[terms.diff(quantity, state) for state in states] + [terms.diff(quantity, parameter)]])
    bordered = sp.Matrix(jacobian).row_join(pull).col_join(gradient)
    return _determinant(bordered) / _determinant(jacobian)


def _determinant(matrix: sp.MatrixBase) -> sp.Expr:
    """By cofactors along the last row, with nothing multiplied out."""
    last = matrix.rows - 1
    if not last:
        return matrix[0, 0]
    minors = ((k, matrix.minor_submatrix(last, k)) for k in range(matrix.cols) if matrix[last, k] != 0)
    return sp.Add(*((-1) ** (last + k) * matrix[last, k] * _determinant(minor) for k, minor in minors))


def coefficient_of(polynomial: sp.Expr, name: Any, power: int) -> sp.Expr:
    """The coefficient of `name**power`, by Taylor's formula at 0."""
    return terms.subs(derivative(polynomial, *[name] * power), name, 0) / sp.factorial(power)


def with_roots(variable: sp.Symbol, roots: Iterable[Any]) -> sp.Expr:
    """The monic polynomial with these roots. Conjugate square roots multiply out, so they may be complex."""
    factors = [variable - exact(root) for root in roots]
    surds = [factor for factor in factors if any(not power.exp.is_Integer for power in factor.atoms(sp.Pow))]
    return sp.Mul(*(factor for factor in factors if factor not in surds), sp.expand(sp.Mul(*surds)))


def characteristic_coefficients(matrix: Any) -> list[sp.Expr]:
    """1, a_1, ..., a_n of det(x - matrix), as sums of principal minors."""
    matrix = _formula(matrix)

    def minors(size: int) -> sp.Expr:
        return sp.Add(*(_determinant(matrix.extract(kept, kept)) for kept in combinations(range(matrix.rows), size)))

    return [sp.S.One, *((-1) ** size * minors(size) for size in range(1, matrix.rows + 1))]


def routh_hurwitz(coefficients: Sequence[Any]) -> Boolean:
    """Every root of the monic polynomial with these coefficients, from the highest power down, has Re < 0."""
    degree = len(coefficients) - 1
    matrix = sp.Matrix(degree, degree, lambda i, j: coefficients[k] if 0 <= (k := 2 * j - i + 1) <= degree else 0)
    tests = [*(_determinant(matrix[:size, :size]) for size in range(1, degree)), coefficients[-1]]
    return sp.And(*(sp.Gt(test, 0, evaluate=False) for test in tests))


def is_root(coefficients: Sequence[Any], real: Any, imaginary: Any) -> Boolean:
    """real + i*imaginary is a root of the polynomial with these coefficients, from the highest power down."""
    u, v = sp.S.Zero, sp.S.Zero
    for coefficient in coefficients:
        u, v = u * real - v * imaginary + coefficient, u * imaginary + v * real
    return equal([u, v], 0)


def increasing(quantities: Sequence[sp.Expr], *, strictly: bool = True) -> Boolean:
    """Each quantity exceeds the one before; or, not strictly, none falls and the last exceeds the first."""
    steps = [(sp.Lt if strictly else sp.Le)(*pair, evaluate=False) for pair in pairwise(quantities)]
    return sp.And(*steps, *([] if strictly else [sp.Lt(quantities[0], quantities[-1], evaluate=False)]))
