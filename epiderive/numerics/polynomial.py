"""A field's equilibria as a polynomial system. Each non-rational term becomes one more unknown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from epiderive.algebra.points import Located
from epiderive.algebra.ring import Ring, as_fmpq, generators
from epiderive.algebra.systems import polynomial_system, system_ring
from epiderive.algebra.triangular import System, faces
from epiderive.numerics.field import NOTHING, Field, Ranges

_HIGHEST_ROOT = 20  # beyond it, x^(p/q) is cheaper to treat like exp


@dataclass(frozen=True)
class PolynomialForm:
    ring: Ring
    system: System
    algebraic: tuple[sp.Expr, ...]  # roots, absolute values, maxima and minima; each has its equation
    transcendental: tuple[sp.Expr, ...]  # these have none, and so are free

    def admits(self, point: Located) -> bool:
        """Whether the unknown for each algebraic term has the term's value, and not another root of its equation."""
        return all(point.sign(gap) >= 0 for term in self.algebraic for gap in _definition(term)[1])


def polynomial_form(
    equations: Sequence[sp.Expr], states: Sequence[sp.Symbol], ranges: Ranges = NOTHING, exact: bool = True
) -> PolynomialForm:
    """The system for the zeros of `equations` with non-negative states. Unless `exact`, no term gets an equation."""
    algebraic, transcendental = _irrational_terms(equations, exact)
    ring = system_ring([*states, *ranges, *algebraic, *transcendental])
    signed = {state: sp.Dummy(nonnegative=True) for state in states}
    positive = [parameter for parameter, (low, _) in ranges.items() if low > 0]
    signed |= {parameter: sp.Dummy(positive=parameter in positive or None, real=True) for parameter in ranges}
    terms = {term: term.xreplace(signed) for term in (*algebraic, *transcendental)}
    positive += [term for term, known in terms.items() if known.is_positive]
    nonnegative = [*states, *(term for term, known in terms.items() if term.is_Pow or known.is_nonnegative)]
    defining = [_definition(term)[0] for term in algebraic]
    system = polynomial_system(ring, [*equations, *defining], (), nonnegative, positive)
    bounds = tuple((ring.index[x], (as_fmpq(low), as_fmpq(high))) for x, (low, high) in ranges.items())
    return PolynomialForm(ring, replace(system, ranges=bounds), algebraic, transcendental)


def supports(field: Field) -> list[tuple[sp.Symbol, ...]]:
    """The sets of states that may be the positive ones at an equilibrium."""
    form = polynomial_form(field.equations, field.states, field.ranges)
    found = (tuple(x for x in field.states if form.ring.index[x] in face.positive) for face in faces(form.system))
    return list(dict.fromkeys(found))


def on_face(field: Field, support: Sequence[sp.Symbol]) -> list[sp.Expr] | None:
    """The equations that are left when the other states are zero; None at a pole."""
    zeros = {state: sp.S.Zero for state in field.states if state not in support}
    equations = [equation.xreplace(zeros) for equation in field.equations]
    return None if any(e.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for e in equations) else [e for e in equations if e != 0]


def _irrational_terms(expressions: Iterable[sp.Expr], exact: bool) -> tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...]]:
    algebraic: list[sp.Expr] = []
    transcendental: list[sp.Expr] = []
    pending = generators(expressions)
    for term in pending:
        if term.is_Symbol or term in algebraic or term in transcendental:
            continue
        is_root = term.is_Pow and term.exp.is_Rational and term.exp.q <= _HIGHEST_ROOT
        if exact and (is_root or isinstance(term, sp.Abs | sp.Max | sp.Min)):
            algebraic.append(term)
            pending += generators(term.args)
        else:
            transcendental.append(term)
    return tuple(algebraic), tuple(transcendental)


def _definition(term: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """An expression that is zero and some that are non-negative just when an unknown is the term."""
    if term.is_Pow:
        power = sp.Pow(term, term.exp.q, evaluate=False)
        return sp.Add(power, -(term.base**term.exp.p), evaluate=False), [term.base]
    arguments = (term.args[0], -term.args[0]) if isinstance(term, sp.Abs) else term.args
    gaps = [argument - term if isinstance(term, sp.Min) else term - argument for argument in arguments]
    return sp.Mul(*gaps, evaluate=False), gaps
