"""Two proofs that solutions of a rational field with numbers for coefficients tend to a given equilibrium.

Variables 0 to n - 1 are the states. `orbit.py` puts the values in, and reads the words of a claim off the result.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import prod
from typing import Any

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_mat

from epiderive.kernel.matrices import Matrix, dot
from epiderive.kernel.ratio import Poly, Ratio, context, lift
from epiderive.kernel.syntax import require

Box = Sequence[Sequence[Any]]  # the two ends of each variable's range; the upper one may be None, for infinity
SMALL = fmpq(1, 10**40)
ORDER = 12  # of the Taylor polynomials
_x = Ratio.variable


def on_orthant(value: Ratio, box: Box) -> Ratio:
    """The value with the box stretched onto the orthant, so that its coefficients are Bernstein's."""
    return value.substitute({j: a + _x(j) if b is None else b + (a - b) / (1 + _x(j)) for j, (a, b) in enumerate(box)})


def nonnegative(value: Ratio, box: Box) -> bool:
    value = on_orthant(value, box)
    return all(number > 0 for number in (*value.top.coeffs(), *value.bottom.coeffs()))


def coefficient_matrices(top: Poly, n: int) -> dict[Any, fmpq_mat]:
    """Of a quadratic form in the variables 2n to 3n - 1: its Hessian, for each monomial in the other variables."""
    top, own = lift(top, context(3 * n)), range(2 * n, 3 * n)
    entries = [top.derivative(i).derivative(j).to_dict() for i in own for j in own]
    return {key: fmpq_mat(n, n, [entry.get(key, 0) for entry in entries]) for key in sorted(set().union(*entries))}


def combined(rows: Sequence[Sequence[Any]], values: Sequence[Ratio]) -> list[Ratio]:
    return [dot([Ratio.of(fmpq(number)) for number in row], values) for row in rows]


def in_chart(rates: Sequence[Ratio], chart: Sequence[Sequence[int]]) -> list[Ratio]:
    """The field in other coordinates, each a non-negative combination of the states."""
    require(min(map(min, chart)) >= 0, "a coordinate may be negative")
    states = combined(fmpq_mat(chart).inv().tolist(), [_x(j) for j in range(len(rates))])
    return [rate.substitute(dict(enumerate(states))) for rate in combined(chart, rates)]


def stays_positive(rates: Sequence[Ratio]) -> bool:
    """No state falls, nor their sum grows, faster than exponentially. So where the field is smooth, solutions in the
    orthant exist for ever and stay there, and a positive coordinate stays positive."""
    size = sum(map(_x, range(len(rates))), Ratio.of(1))
    falls = [
        f + _x(j) * size ** max(f.top.total_degree() - f.bottom.total_degree(), 0) / SMALL for j, f in enumerate(rates)
    ]
    return all(nonnegative(value, ()) for value in (*falls, size / SMALL - sum(rates, Ratio.of(0))))


def eventual_box(rates: Sequence[Ratio], stages: Sequence[Any]) -> Box:
    """A box, in the last stage's chart, that every solution in the orthant enters for good. A face moves inwards
    if the field crosses the strip that it leaves behind at a speed of at least SMALL."""
    known: dict[tuple[int, ...], list[Any]] = {}
    for chart, moves in stages:
        field, box = in_chart(rates, chart), [known.setdefault(tuple(row), [fmpq(0), None]) for row in chart]
        for j, upper, text in moves:
            strip = [list(ends) for ends in box]
            strip[j][not upper] = fmpq(text)
            require(nonnegative((-field[j] if upper else field[j]) - SMALL, strip), "a bound is not shown to attract")
            box[j][bool(upper)] = fmpq(text)
    return box


def descent(field: Sequence[Ratio], zeros: Sequence[bool], weights: Sequence[Ratio], matrix: Matrix) -> Ratio:
    """-dW/dt for W = sum of c_j (y_j - e_j log y_j) + u^T P u / 2 with u = y - e, as a quadratic form in u. Here e is
    an equilibrium, zero where `zeros` says so; its variables are n to 2n - 1, and those of u follow."""
    n = len(field)
    u, points = [_x(2 * n + j) for j in range(n)], [{k: _x(n + k) for k in range(j, n)} for j in range(n + 1)]

    def change(value: Ratio) -> Ratio:  # value(y) - value(e), by divided differences in one coordinate after another
        values = [value.substitute(point) for point in points]
        return dot([(values[j + 1] - values[j]) / (_x(j) - _x(n + j)) for j in range(n)], u)

    total = dot([dot(row, u) for row in matrix], list(map(change, field)))
    for j in (j for j in range(n) if weights[j]):
        growth = field[j] / _x(j)  # zero at e, unless e_j is
        total += (change(growth) + growth.substitute(points[0]) * u[j] / _x(j) * int(zeros[j])) * u[j] * weights[j]
    return -total


def attracts(rates: Sequence[Ratio], around: Box, proof: Mapping[str, Any]) -> list[int]:
    """Every solution in the orthant on which the returned coordinates start positive tends to the equilibrium e that
    `around` encloses, both in the last chart. In a bounded box that it stays in, W is bounded below and
    dW/dt <= -SMALL |u|^2. So |u|^2 is integrable, and as the speed is bounded near e, u tends to 0."""
    n, box, weights = len(rates), eventual_box(rates, proof["stages"]), [fmpq(c) for c in proof["weights"]]
    zeros = [low == high == 0 for low, high in around]
    require(all(high is not None for _, high in box) and min(weights) >= 0, "W is not bounded below")
    require(all(zeros[j] or around[j][0] > 0 for j in range(n) if weights[j]), "a logarithm is not defined")
    u = [_x(2 * n + j) for j in range(n)]
    matrix = [[Ratio.of(fmpq(proof["matrix"][max(i, j)][min(i, j)])) for j in range(n)] for i in range(n)]
    form = descent(in_chart(rates, proof["stages"][-1][0]), zeros, list(map(Ratio.of, weights)), matrix)
    form = on_orthant(form - dot(u, u) * SMALL, [*box, *around])
    semidefinite = (min((-m).charpoly().coeffs()) >= 0 for m in coefficient_matrices(form.top, n).values())
    require(min(form.bottom.coeffs()) > 0 and all(semidefinite), "W is not shown to decrease")
    return [j for j in range(n) if weights[j] and not zeros[j] and not box[j][0] > 0]


def _at(polynomial: Poly, point: Sequence[Any], zero: Any = arb(0)) -> Any:  # noqa: B008
    terms = (
        prod((point[j] for j, k in enumerate(powers) for _ in range(k)), start=arb(c))
        for powers, c in polynomial.terms()
    )
    return sum(terms, zero)


def enters(
    rates: Sequence[Ratio], poles: Sequence[Poly], start: Sequence[fmpq], around: Box, proof: Mapping[str, Any]
) -> None:
    """The solution from `start` tends to the equilibrium that `around` encloses. Lengths are those of T x, for the proof's frame T. Over
    each step the solution stays within 1 of a polynomial: their distance grows no faster than by the polynomial's
    defect and the logarithmic norm of the Jacobian. At last it is within 1 of `end`, where that norm is negative."""
    n, frame = len(rates), arb_mat(fmpq_mat([[fmpq(a) for a in row] for row in proof["frame"]]))
    inverse, slopes = frame.inv(), [rate.derivative(j) for rate in rates for j in range(n)]

    def length(vector: Sequence[arb]) -> arb:  # or more
        return sum(map(abs, (frame * arb_mat(n, 1, vector)).entries()), arb(0)).upper()

    def growth(centre: Sequence[arb]) -> arb:  # by Gershgorin's discs of the symmetric part
        box = [c + arb(0, 1) * sum(map(abs, row)) for c, row in zip(centre, inverse.tolist(), strict=True)]
        require(all(abs(_at(pole, box)) > 0 for pole in poles), "the solution may meet a pole")
        m = frame * arb_mat(n, n, [_at(a.top, box) / _at(a.bottom, box) for a in slopes]) * inverse
        discs = (sum((abs(m[i, j] + m[j, i]) / 2 for j in range(n) if j != i), m[i, i]) for i in range(n))
        return reduce(arb.max, discs).upper()

    error, x, end = arb(0), list(map(arb, start)), [arb(a).union(arb(b)) for a, b in around]
    for step in map(arb, map(fmpq, proof["steps"])):
        error, path = error + length([c - c.mid() for c in x]), [arb_poly([c.mid()]) for c in x]
        for k in range(ORDER + 1):
            bottoms = [_at(rate.bottom, path, arb_poly()) for rate in rates]
            defects = [
                _at(f.top, path, arb_poly()) - p.derivative() * b for f, p, b in zip(rates, path, bottoms, strict=True)
            ]
            for j in range(n if k < ORDER else 0):
                path[j][k + 1] = (defects[j][k] / bottoms[j][0] / (k + 1)).mid()
        times = arb(0).union(step)
        error += step * length([d(times) / b(times) for d, b in zip(defects, bottoms, strict=True)])
        error, x = error * (growth([p(times) for p in path]).max(0) * step).exp(), [p(step) for p in path]
        require(step > 0 and error < 1, "the enclosure of the solution is too wide")
    require(
        error + length([a - b for a, b in zip(x, end, strict=True)]) < 1 and growth(end) < 0,
        "the solution is not shown to settle",
    )
