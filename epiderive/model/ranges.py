"""The admissible range of each parameter."""

from collections.abc import Collection, Iterable, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from epiderive.model import terms


def is_inequality(condition: object) -> bool:
    """Whether it has a lesser side `lts` and a greater side `gts`."""
    return isinstance(condition, Relational) and condition.rel_op not in ("==", "!=")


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
    """The parameter that `condition` frees from the default: by a lower bound that is a number or evidently not
    positive, or by excluding x > 0. A bound such as a > b only relates two positive parameters."""
    if isinstance(condition, terms.real):
        return condition.args[0]
    if condition.has(AppliedUndef, terms.Quantity, terms.Property):
        return None
    if len(condition.free_symbols) == 1:
        (parameter,) = condition.free_symbols
        if is_inequality(condition):
            excess = condition.gts - condition.lts
            slope, at_zero = excess.diff(parameter), excess.xreplace({parameter: sp.S.Zero})
            if slope.is_Rational and at_zero.is_Rational:
                return parameter if slope > 0 or at_zero <= 0 else None
        return parameter if _fails_far_below(condition, parameter) else None
    if is_inequality(condition):
        low, high = condition.lts, condition.gts
        has_minus = all(term.as_coeff_Mul()[0] < 0 and not term.has(sp.Add) for term in sp.Add.make_args(low))
        if high.is_Symbol and has_minus:
            return high
        if isinstance(low, sp.Abs) and low.args[0].is_Symbol:
            return low.args[0]
    return None


def _beside_negative(condition: Boolean, ranged: Collection[sp.Symbol | None]) -> sp.Symbol | None:
    """The parameter that is compared with something evidently negative, the others being positive unless `ranged`."""
    if not isinstance(condition, Relational) or condition.rel_op == "!=":
        return None
    signed = {x: sp.Dummy(positive=True) for x in condition.free_symbols if x not in ranged}
    for side, bound in (condition.args, condition.args[::-1]):
        number, parameter = side.as_coeff_Mul()
        if number > 0 and parameter.is_Symbol and bound.xreplace(signed).is_negative:
            return parameter
    return None


def _fails_far_below(condition: Boolean, parameter: sp.Symbol) -> bool:
    powers = (power for power in condition.atoms(sp.Pow) if power.has(parameter))
    if condition.has(sp.exp, sp.log) or not all(power.exp.is_Integer and power.exp > 0 for power in powers):
        return False
    return condition.xreplace({parameter: sp.Integer(-(10**30))}) is sp.false


def admissible(parameters: Iterable[sp.Symbol], assume: Sequence[Boolean]) -> tuple[Boolean, ...]:
    ranged = set(map(_ranged, assume))
    ranged |= {_beside_negative(condition, ranged) for condition in assume if len(condition.free_symbols) > 1}
    positive = (sp.Gt(parameter, 0, evaluate=False) for parameter in parameters if parameter not in ranged)
    return (*positive, *(condition for condition in assume if not isinstance(condition, terms.real)))
