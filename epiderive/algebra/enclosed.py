"""Simple zeros of equations that need not be algebraic, to any accuracy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp
from flint import arb, arb_mat, ctx

from epiderive.algebra.numbers import Ambiguous, Number, Values, ball, sign_if_clear
from epiderive.algebra.points import Located
from epiderive.algebra.series import Series

_NEWTON_STEPS = 30


@dataclass(frozen=True, eq=False)
class Enclosed(Located):
    """The zero of a square system near `guess`. Krawczyk's test proves that its balls hold just one zero."""

    equations: tuple[sp.Expr, ...]
    guess: Mapping[sp.Symbol, Number]  # no coordinate is zero
    derived: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()  # further coordinates, each from those before it
    _balls: dict[int, Values] = field(default_factory=dict, repr=False)

    def balls(self) -> Values:
        if ctx.prec not in self._balls:
            centre = _newton(self._residuals, self._jacobian, list(self.guess.values()))
            box = _widened(centre, ctx.prec * 3 // 4)
            inverse = _solved(self._jacobian(centre), _identity(len(centre)))
            contraction = _identity(len(centre)) - inverse * self._jacobian(box)
            image = contraction * _column([x - c for x, c in zip(box, centre, strict=True)])
            image += _column(centre) - inverse * _column(self._residuals(centre))
            if not all(x.contains_interior(y) for x, y in zip(box, image.entries(), strict=True)):
                raise Ambiguous
            values = self._at(image.entries())
            for symbol, expression in self.derived:
                values[symbol] = values[expression]
            self._balls[ctx.prec] = values
        return self._balls[ctx.prec]

    def _at(self, point: Sequence[arb]) -> Values:
        return Values(zip(self.guess, point, strict=True))

    def _residuals(self, point: Sequence[arb]) -> list[Number]:
        return list(map(self._at(point).__getitem__, self.equations))

    def _jacobian(self, point: Sequence[arb]) -> arb_mat:
        values = self._at(point)
        slopes = [Series(values, {symbol: [1]}, 1) for symbol in self.guess]
        return arb_mat([[slope.highest(equation) for slope in slopes] for equation in self.equations])


class _Lenient(Values):
    sign = staticmethod(sign_if_clear)


@dataclass(frozen=True, eq=False)
class Polished(Located):
    """An approximate zero of consistent equations. Nothing is proved: what cannot be told from zero counts as zero."""

    residuals: Callable[[Values], Sequence[Number]]
    guess: Mapping[sp.Symbol, float]
    fixed: Mapping[sp.Symbol, Number]

    def balls(self) -> Values:
        def at(point: Sequence[arb]) -> Values:
            return _Lenient({**self.fixed, **dict(zip(self.guess, point, strict=True))})

        def residuals(point: Sequence[arb]) -> Sequence[Number]:
            return self.residuals(at(point))

        def jacobian(point: Sequence[arb]) -> arb_mat:
            here, columns = _column(residuals(point)), []
            for k, x in enumerate(point):
                step = (abs(x) or arb(1)) * arb(2) ** (-ctx.prec // 3)
                columns.append(((_column(residuals([*point[:k], x + step, *point[k + 1 :]])) - here) / step).entries())
            return arb_mat(columns).transpose()

        start = [arb(x) for x in self.guess.values()]
        try:
            centre = _newton(residuals, jacobian, start)
            if all(x.contains(y) for x, y in zip(_widened(start, 12), centre, strict=True)):
                return at(_widened(centre, ctx.prec // 2))
        except Ambiguous:
            pass
        return at(_widened(start, 24))  # a singular zero, such as a point where two branches cross


def _newton(
    residuals: Callable[[Sequence[arb]], Sequence[Number]],
    jacobian: Callable[[Sequence[arb]], arb_mat],
    start: Sequence[Number],
) -> list[arb]:
    """Newton's method, by least squares if there are more equations than unknowns."""
    point = [ball(x).mid() for x in start]
    for _ in range(_NEWTON_STEPS):
        try:
            matrix, right = jacobian(point), _column(residuals(point))
        except ZeroDivisionError:
            break
        if matrix.nrows() > matrix.ncols():
            matrix, right = matrix.transpose() * matrix, matrix.transpose() * right
        previous, point = point, (_column(point) - _solved(matrix, right)).mid().entries()
        if all(x.contains(y) for x, y in zip(_widened(previous, ctx.prec * 2 // 3), point, strict=True)):
            return point
    raise Ambiguous


def _solved(matrix: arb_mat, right: arb_mat) -> arb_mat:
    try:
        return matrix.mid().solve(right.mid(), algorithm="approx").mid()
    except ZeroDivisionError:
        raise Ambiguous from None


def _widened(point: Sequence[arb], bits: int) -> list[arb]:
    return [x * arb(1, arb(2) ** -bits) for x in point]


def _column(entries: Sequence[Number]) -> arb_mat:
    return arb_mat([[entry] for entry in entries])


def _identity(size: int) -> arb_mat:
    return arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
