"""Weights that leave no positive monomial in V'. A linear program at one equilibrium says which pieces are used and
which monomials cancel; those equations are then solved for all parameters."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp
from flint import fmpq

from epiderive.algebra.calculus import put, symbols_of
from epiderive.algebra.linear import null_space
from epiderive.algebra.ring import Ring
from epiderive.claims.tactics.dynamics.bounds import terms_of
from epiderive.claims.tactics.dynamics.laurent import Piece, Powers
from epiderive.claims.tactics.dynamics.setting import Setting, Target
from epiderive.kernel.ratio import Ratio

Sample = Mapping[sp.Symbol, float]
_TRIES = 40


def samples(setting: Setting, target: Target) -> Iterator[Sample]:
    """Admissible parameters, each with an equilibrium that is positive where the target is. They only propose."""
    import numpy as np
    from scipy.optimize import least_squares

    from epiderive.numerics.functions import compiled

    problem, random = setting.problem, np.random.default_rng(0)
    fixed = {x: float(value) for x, value in problem.values.items()}
    names = [x for x in (*problem.model.parameters, *target.texts) if x not in fixed]
    terms = [terms_of(put(rate, target.point), tuple(target.texts)) for rate in setting.rates.values()]
    flows = [[a * product for product, total in row.items() for a in sp.Add.make_args(total)] for row in terms if row]
    plain = [g for g in (*problem.model.admissible, *problem.region, *problem.given) if _is_plain(g, setting)]
    margins = [put(problem.model.expand(g.gts - g.lts), target.point) for g in plain]
    rows = [compiled(row, [[*names, *fixed]], "numpy") for row in (*flows, margins or [sp.S.One])]

    def values(logarithms: Any, functions: Sequence[Any]) -> list[Any]:
        return [np.array(function([*np.exp(logarithms), *fixed.values()]), float) for function in functions]

    def imbalance(logarithms: Any) -> list[float]:
        return [row.sum() / abs(row).sum() for row in values(logarithms, rows[:-1])]

    for attempt in range(_TRIES):
        with np.errstate(all="ignore"):
            start = random.uniform(-1.5 - attempt / 10, -0.1 + attempt / 8, len(names))
            try:
                found = least_squares(imbalance, start, ftol=1e-15, xtol=1e-15, gtol=1e-15, max_nfev=40)
            except ValueError:
                continue
            if found.cost < 1e-26 and abs(found.x).max() < 12 and values(found.x, rows[-1:])[0].min() >= 0:
                yield dict(zip(names, np.exp(found.x), strict=True)) | fixed


def _is_plain(condition: Any, setting: Setting) -> bool:
    known = {*setting.states, *setting.problem.model.parameters}
    is_inequality = condition.is_Relational and not isinstance(condition, sp.Eq | sp.Ne)
    return bool(is_inequality and not condition.atoms(sp.Function) and symbols_of(condition) <= known)


class Program:
    """Seeks weights w >= 0 with no positive coefficient in the sum of w * expansion; `lead` has weight 1."""

    def __init__(self, pieces: Sequence[Piece], lead: int) -> None:
        self.pieces, self.lead = pieces, lead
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
        matrix /= np.maximum(abs(matrix).max(axis=0), 1e-300)
        return matrix / abs(matrix).max(axis=1, keepdims=True).clip(1e-300)

    def vertex(self, sample: Sample) -> tuple[tuple[int, ...], tuple[Powers, ...], tuple[Powers, ...]] | None:
        """The pieces used, the monomials that cancel, and as few of those as determine the weights."""
        import numpy as np
        from scipy.optimize import linprog

        matrix, ranges = self._numbers(sample), [(int(j == self.lead), 1 if j == self.lead else None) for j in range(len(self.pieces))]
        found = linprog([piece.cost for piece in self.pieces], matrix, np.zeros(len(matrix)), bounds=ranges, method="highs-ds")
        if found.status != 0:
            return None
        used = [j for j, weight in enumerate(found.x) if weight > 1e-9]
        sizes, totals, monomials = abs(matrix[:, used]) @ found.x[used], matrix[:, used] @ found.x[used], list(self.rows)
        tight = [i for i in range(len(matrix)) if abs(totals[i]) <= 1e-7 * sizes[i]]
        tight.sort(key=lambda i: sum(len(a.top) for j, a in self.rows[monomials[i]].items() if j in used))
        basis: list[int] = []
        for i in (i for i in tight if sizes[i]):
            if len(basis) < len(used) - 1 and np.linalg.matrix_rank(matrix[np.ix_([*basis, i], used)], 1e-9) > len(basis):
                basis.append(i)
        return tuple(used), tuple(monomials[i] for i in tight), tuple(monomials[i] for i in basis)

    def solutions(self, points: Sequence[Sample]) -> Iterator[tuple[list[tuple[sp.Expr, Piece]], dict[Powers, sp.Expr]]]:
        """Weighted pieces, and the coefficients of the monomials that are left in -V'."""
        seen, zero = set(), Ratio.of(0)
        for sample in points:
            if (vertex := self.vertex(sample)) is None:
                return
            used, tight, basis = vertex
            if (key := (used, frozenset(tight))) in seen:
                continue
            seen.add(key)
            found = null_space([[self.rows[powers].get(j, zero) for j in used] for powers in basis] or [[zero] * len(used)])
            if len(found) == 1 and (scale := found[0][used.index(self.lead)]):
                weights = {j: weight / scale for j, weight in zip(used, found[0], strict=True)}
                rows = {powers: row for powers, row in self.rows.items() if powers not in tight}
                left = {powers: -sum((a * weights[j] for j, a in row.items() if j in weights), zero) for powers, row in rows.items()}
                yield (
                    [(self.ring.factored(weight), self.pieces[j]) for j, weight in weights.items()],
                    {powers: self.ring.factored(a) for powers, a in left.items() if a},
                )
