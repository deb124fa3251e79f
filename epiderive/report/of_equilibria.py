"""Endemic equilibria, local stability and bifurcations, for all parameters."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from epiderive.analysis.results import Endemic, Factor, Fold, Hopf, Invasion, Linearization, Threshold
from epiderive.model.terms import R0
from epiderive.notation import Equal, Polynomial, Subscripted
from epiderive.report.document import Block, say, series
from epiderive.report.names import Names, marked
from epiderive.report.of_model import conditions
from epiderive.report.of_reproduction import check_blocks, provided


def endemic_blocks(endemic: Endemic, names: Names) -> Iterator[Block]:
    stars = {state: marked(state, "*") for state in (*endemic.coordinates, *endemic.absent)}
    if endemic.unknown is not None:
        stars[endemic.unknown] = marked(endemic.unknown, "*")
    rows = [Equal(state, value) for state, value in endemic.coordinates.items() if value not in (state, 0)]
    where = say(" with {}", Equal(*(stars[state] for state in endemic.absent), 0)) if endemic.absent else ""
    names = names.with_marks(stars)
    if rows:
        yield say("At an endemic equilibrium{},", where)
        yield from names.show(endemic, *rows)
    if endemic.unknown is not None:
        yield from _unknown(endemic, names)
    if endemic.conditions:
        yield say("The coordinates are positive if {}.", conditions(names.marked(endemic.conditions)))
    if endemic.nonzero:
        yield say(
            "The derivation divides by {}; other equilibria may exist where {} zero.",
            series(names.marked(endemic.nonzero)),
            "this is" if len(endemic.nonzero) == 1 else "one of these is",
        )
    yield from names.define(endemic, *endemic.conditions, *endemic.nonzero)


def _unknown(endemic: Endemic, names: Names) -> Iterator[Block]:
    unknown = names.marked(endemic.unknown)
    if endemic.meaning is not None:
        unknown = say("the force of infection {}", names.marked(Equal(endemic.unknown, endemic.meaning)))
    yield say("Here {} is a positive root of", unknown)
    left = Polynomial(endemic.unknown, *endemic.coefficients) if endemic.coefficients else endemic.equation
    yield from names.show(endemic, Equal(left, 0))
    yield from names.define(endemic, endemic.meaning)
    signed = [
        sp.Rel(coefficient, 0, ">" if sign > 0 else "<", evaluate=False)
        for coefficient, sign in zip(endemic.coefficients, endemic.signs, strict=False)
        if sign and coefficient.is_Symbol
    ]
    if signed:
        yield say("For all admissible parameters {}.", series(signed))


def fold_blocks(fold: Fold, names: Names) -> Iterator[Block]:
    yield say("Two endemic equilibria meet in a fold where")
    if fold.critical_r0 is None:
        yield from names.show(fold, Equal(fold.discriminant, 0))
    else:
        yield from names.show(fold, Equal(R0, fold.critical_r0))
    if fold.conditions:
        yield say("The double root is positive if {}.", conditions(fold.conditions))
        yield from names.define(fold, *fold.conditions)


def invasion_blocks(invasion: Invasion, names: Names) -> Iterator[Block]:
    yield say(
        "The invasion number of {}, at the equilibrium where {}, is{}",
        series(invasion.invader),
        Equal(*invasion.resident.absent, 0),
        " the spectral radius of" * (invasion.formula is None),
    )
    stars = {state: marked(state, "*") for state in invasion.resident.coordinates}
    yield from names.with_marks(stars).show(invasion, invasion.K if invasion.formula is None else invasion.formula)
    yield from check_blocks(invasion, [check for check in invasion.checks if not check.holds], names)


def linearization_blocks(linear: Linearization, names: Names) -> Iterator[Block]:
    place = "the disease-free equilibrium" if linear.at == "dfe" else "an endemic equilibrium"
    if linear.at != "dfe":
        names = names.with_marks({state: marked(state, "*") for state in linear.states})
    yield say("At {} the Jacobian is", place)
    yield from names.show(linear, Equal(sp.Symbol("J"), linear.jacobian))
    higher = [factor for factor in linear.factors if len(factor.coefficients) > 1]
    roots = [-factor.coefficients[0] for factor in linear.factors if len(factor.coefficients) == 1]
    if roots:
        yield say("Its eigenvalue is" if len(roots) == 1 and not higher else "Its eigenvalues are")
        yield from names.show(linear, *dict.fromkeys(roots), end="," if higher else ".")
    for index, factor in enumerate(higher):
        yield say(
            "Further eigenvalues are the roots of"
            if index
            else "and the roots of"
            if roots
            else "Its eigenvalues are the roots of"
        )
        yield from _factor(linear, factor, names)


def _factor(linear: Linearization, factor: Factor, names: Names) -> Iterator[Block]:
    yield from names.show(linear, Polynomial(linear.variable, sp.S.One, *factor.symbols))
    needed = [sp.Gt(quantity, 0, evaluate=False) for quantity, _, _ in factor.hurwitz]
    evident = [need for need, (_, _, holds) in zip(needed, factor.hurwitz, strict=True) if holds]
    if needed:
        yield say("By the Routh–Hurwitz criterion they all have negative real part exactly when {}.", series(needed))
    if evident:
        yield (
            say("This is so for all admissible parameters.")
            if evident == needed
            else say(
                "Of these, {} {} for all admissible parameters.",
                series(evident),
                "holds" if len(evident) == 1 else "hold",
            )
        )


def threshold_blocks(threshold: Threshold, names: Names) -> Iterator[Block]:
    parameter = threshold.critical.parameter
    a, b, v, w = sp.symbols("a b v w")
    yield say(
        "Take {} as the bifurcation parameter. At {} the Jacobian at the disease-free equilibrium has a zero "
        "eigenvalue, with right and left null vectors whose non-zero entries are",
        parameter,
        Equal(R0, 1),
    )
    entries = (
        Equal(Subscripted(vector, state), entry)
        for vector, column in ((w, threshold.right), (v, threshold.left))
        for state, entry in zip(threshold.states, column, strict=True)
        if entry != 0
    )
    yield from names.show(threshold, *entries)
    yield say("The coefficients of Castillo-Chavez and Song are")
    yield from names.show(threshold, Equal(a, threshold.a), Equal(b, threshold.b))
    yield say("Sotomayor’s three quantities are {}.", series([threshold.sotomayor[0], b, a]))
    yield from _direction(threshold, names)


def _direction(threshold: Threshold, names: Names) -> Iterator[Block]:
    needs = provided(threshold.conditions)
    if threshold.direction is None:
        yield say("The bifurcation is backward exactly when")
        yield from names.show(threshold, threshold.backward)
        if threshold.conditions:
            yield say("This takes it that {}.", conditions(threshold.conditions))
    else:
        sign = {"forward": "<", "backward": ">", "degenerate": "=="}[threshold.direction]
        yield say("Since {}, the bifurcation is {}{}.", sp.Rel(sp.Symbol("a"), 0, sign), threshold.direction, needs)
    yield from names.define(threshold, *threshold.conditions)


def hopf_blocks(hopf: Hopf, names: Names) -> Iterator[Block]:
    frequency: Any = Equal(sp.Symbol("omega"), hopf.frequency)
    yield say(
        "At an endemic equilibrium, the factor with the coefficients {} has a pair of purely imaginary roots where",
        series(hopf.factor.symbols),
    )
    yield from names.show(hopf, hopf.condition)
    yield say("Its other roots are stable{}. The frequency is {}.", provided(hopf.provided, " if"), frequency)
    yield say(
        "With primes for derivatives in {} along the branch, the pair crosses the axis at the speed", hopf.parameter
    )
    yield from names.show(hopf, hopf.transversality)
