"""The admissible range of each parameter."""

from collections.abc import Iterable, Sequence

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from epiderive.model import terms


def conjuncts(condition: sp.Basic) -> list[sp.Basic]:
    if isinstance(condition, sp.And):
        return [part for argument in condition.args for part in conjuncts(argument)]
    return [] if condition is sp.true else [condition]


def declared_range(own: sp.Expr, plain: sp.Symbol) -> Boolean | None:
    """What sympy assumptions on the caller's symbol say, where that is not the default."""
    if own.is_positive:
        return None
    ranges = ((own.is_nonnegative, sp.Ge), (own.is_negative, sp.Lt), (own.is_nonpositive, sp.Le))
    return next((relation(plain, 0) for holds, relation in ranges if holds), None)


def _ranged(condition: Boolean) -> sp.Symbol | None:
    """The parameter that `condition` frees from the default: by a numerical lower bound, or by excluding x > 0."""
    if isinstance(condition, terms.real):
        return condition.args[0]
    if not isinstance(condition, Relational) or condition.rel_op == "!=" or len(condition.free_symbols) != 1:
        return None
    (parameter,) = condition.free_symbols
    excess = condition.gts - condition.lts if condition.rel_op != "==" else condition.lhs - condition.rhs
    slope, at_zero = excess.diff(parameter), excess.xreplace({parameter: sp.S.Zero})
    if slope.is_Rational and at_zero.is_Rational and (condition.rel_op == "==" or slope > 0 or at_zero <= 0):
        return parameter
    return None


def admissible(parameters: Iterable[sp.Symbol], assume: Sequence[Boolean]) -> tuple[Boolean, ...]:
    ranged = set(map(_ranged, assume))
    positive = (sp.Gt(parameter, 0, evaluate=False) for parameter in parameters if parameter not in ranged)
    return (*positive, *(condition for condition in assume if not isinstance(condition, terms.real)))
