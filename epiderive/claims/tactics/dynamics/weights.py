"""Weights that leave no positive monomial in V'. A linear program at one equilibrium says which pieces are used and
which monomials cancel; those equations are then solved for all parameters."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp
from flint import fmpq

from epiderive.algebra.calculus import put, symbols_of
from epiderive.algebra.linear import null_space
from epiderive.algebra.ring import Ring
from epiderive.claims.tactics.dynamics.laurent import Piece, Powers
from epiderive.claims.tactics.dynamics.setting import Setting, Target
from epiderive.kernel.ratio import Poly, Ratio, lift

Sample = Mapping[sp.Symbol, float]
_TRIES = 30


def samples(setting: Setting, target: Target) -> Iterator[Sample]:
    """Admissible parameters, each with an equilibrium that is positive where the target is. They only propose."""
    import numpy as np

    problem, random = setting.problem, np.random.default_rng(0)
    plain = [g for g in (*problem.model.admissible, *problem.region, *problem.given) if _is_plain(g, setting)]
    formulas = [
        put(f, target.point) for f in (*setting.rates.values(), *(problem.model.expand(g.gts - g.lts) for g in plain))
    ]
    ring = Ring.containing(formulas, [*target.texts, *problem.model.parameters], budget=200_000)
    known = {x: float(value) for x, value in problem.values.items()}
    ratios = [
        ring.ratio(formula).substitute({ring.index[x]: Ratio.of(0) for x in known if x in ring.index and not known[x]})
        for formula in formulas
    ]
    rates = [_Balance(ratio.top, ring) for ratio in ratios[: len(setting.states)] if ratio]
    margins = [_Balance(ratio.top * ratio.bottom, ring) for ratio in ratios[len(setting.states) :] if ratio]
    free = np.array([x not in known for x in ring.symbols])
    for attempt in range(_TRIES if rates and min(known.values(), default=0) >= 0 else 0):
        point = np.where(
            free, random.uniform(-1.5, -0.1 + attempt / 5, len(free)), np.log([known.get(x) or 1 for x in ring.symbols])
        )
        for _ in range(25):  # Newton's method in the logarithms, with the shortest step
            errors, slopes = map(np.array, zip(*(rate(point) for rate in rates), strict=True))
            if not np.isfinite(errors).all() or abs(point).max() > 25:
                break
            if abs(errors).max() < 1e-13:
                if all(margin(point)[0] >= 0 for margin in margins):
                    yield dict(zip(ring.symbols, np.exp(point), strict=True)) | known
                break
            point = point - np.linalg.lstsq(slopes * free, errors, rcond=None)[0].clip(-2, 2)


class _Balance:
    """The logarithm of a polynomial's positive terms over its negative ones, with its gradient."""

    def __init__(self, polynomial: Poly, ring: Ring) -> None:
        import numpy as np

        self.powers = np.array([list(map(int, powers)) for powers in lift(polynomial, ring.context).monoms()])
        self.numbers = np.array([float(number) for number in polynomial.coeffs()])

    def __call__(self, logarithms: Any) -> tuple[float, Any]:
        import numpy as np

        with np.errstate(all="ignore"):
            terms = self.numbers * np.exp(self.powers @ logarithms)
            gains, losses = terms.clip(min=0), (-terms).clip(min=0)
            return np.log(gains.sum() / losses.sum()), (gains / gains.sum() - losses / losses.sum()) @ self.powers


def _is_plain(condition: Any, setting: Setting) -> bool:
    known = {*setting.states, *setting.problem.model.parameters}
    is_inequality = condition.is_Relational and not isinstance(condition, sp.Eq | sp.Ne)
    return bool(is_inequality and not condition.atoms(sp.Function) and symbols_of(condition) <= known)


class Program:
    """Seeks weights w >= 0 with no positive coefficient in the sum of w * expansion, the first weight being 1."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self.ring = Ring.containing([a for piece in pieces for a in piece.expansion.values()], budget=500_000)
        self.rows: dict[Powers, dict[int, Ratio]] = {}
        for j, piece in enumerate(pieces):
            for powers, coefficient in piece.expansion.items():
                if any(powers) and (value := self.ring.ratio(coefficient)):
                    self.rows.setdefault(powers, {})[j] = value

    def _numbers(self, sample: Sample) -> Any:
        import numpy as np

        point = [fmpq(*float(sample.get(x, 1)).as_integer_ratio()) for x in self.ring.symbols] or [fmpq(1)]
        matrix = np.zeros((len(self.rows), len(self.pieces)))
        for i, row in enumerate(self.rows.values()):
            for j, value in row.items():
                matrix[i, j] = float(value.top(*point) / value.bottom(*point))
        matrix /= np.maximum(abs(matrix).max(axis=0, initial=0), 1e-300)
        return matrix / abs(matrix).max(axis=1, keepdims=True).clip(1e-300)

    def vertex(self, sample: Sample) -> tuple[tuple[int, ...], tuple[Powers, ...], tuple[Powers, ...]] | None:
        """The pieces used, the monomials that cancel, and as few of those as determine the weights."""
        import numpy as np
        from scipy.optimize import linprog

        matrix, ranges = self._numbers(sample), [(1, 1), *((0, None) for _ in self.pieces[1:])]
        found = linprog(
            [piece.cost for piece in self.pieces], matrix, np.zeros(len(matrix)), bounds=ranges, method="highs-ds"
        )
        if found.status != 0:
            return None
        used = [j for j, weight in enumerate(found.x) if weight > 1e-9]
        sizes, totals, monomials = (
            abs(matrix[:, used]) @ found.x[used],
            matrix[:, used] @ found.x[used],
            list(self.rows),
        )
        tight = [i for i in range(len(matrix)) if abs(totals[i]) <= 1e-7 * sizes[i]]
        tight.sort(key=lambda i: sum(len(a.top) for j, a in self.rows[monomials[i]].items() if j in used))
        basis: list[int] = []
        for i in (i for i in tight if sizes[i]):
            if len(basis) < len(used) - 1 and np.linalg.matrix_rank(matrix[np.ix_([*basis, i], used)], 1e-9) > len(
                basis
            ):
                basis.append(i)
        return tuple(used), tuple(monomials[i] for i in tight), tuple(monomials[i] for i in basis)

    def solutions(
        self, points: Sequence[Sample], seen: set[Any]
    ) -> Iterator[tuple[list[tuple[sp.Expr, Piece]], dict[Powers, sp.Expr]]]:
        """Weighted pieces, and the coefficients of the monomials that are left in -V'."""
        zero = Ratio.of(0)
        for sample in points:
            if (vertex := self.vertex(sample)) is None:
                return
            used, tight, basis = vertex
            if (key := (*(self.pieces[j].formula for j in used), frozenset(self.rows) - {*tight})) in seen:
                continue
            seen.add(key)
            found = null_space(
                [[self.rows[powers].get(j, zero) for j in used] for powers in basis] or [[zero] * len(used)]
            )
            if len(found) == 1 and (scale := found[0][0]):
                weights = {j: weight / scale for j, weight in zip(used, found[0], strict=True)}
                rows = {powers: row for powers, row in self.rows.items() if powers not in tight}
                left = {
                    powers: -sum((a * weights[j] for j, a in row.items() if j in weights), zero)
                    for powers, row in rows.items()
                }
                yield (
                    [(self.ring.factored(weight), self.pieces[j]) for j, weight in weights.items()],
                    {powers: self.ring.factored(a) for powers, a in left.items() if a},
                )
