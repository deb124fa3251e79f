"""Endemic equilibria, local stability and bifurcations, for all parameters."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from epiderive.analysis.results import Endemic, Factor, Fold, Hopf, Invasion, Linearization, Threshold
from epiderive.model.terms import R0
from epiderive.notation import Equal, Letter, Polynomial
from epiderive.report.document import Block, Paragraph, Table, say, series
from epiderive.report.names import Names
from epiderive.report.of_reproduction import check_blocks, provided, too_long
from epiderive.report.wording import all_of


def endemic_blocks(endemic: Endemic, names: Names) -> Iterator[Block]:
    names = names.at_equilibrium(filter(None, (*endemic.coordinates, *endemic.absent, endemic.unknown)))
    rows = [Equal(state, value) for state, value in endemic.coordinates.items() if value not in (state, 0)]
    if names.model and not any(value.has(*(state for state, _ in rows)) for _, value in rows):
        rows.sort(key=lambda row: names.model.states.index(row[0]) if names.model else 0)
    which = say(" with {}", names.marked(Equal(*endemic.absent, 0))) if endemic.absent else ""
    if rows:
        yield say("At an endemic equilibrium{},", which)
        yield from names.show(endemic, *rows)
    if endemic.unknown is not None:
        yield from _unknown(endemic, names, "Here" if rows else say("At an endemic equilibrium{},", which))
    if endemic.conditions:
        yield say("The coordinates are positive if {}.", all_of(names.marked(endemic.conditions)))
    if endemic.nonzero:
        which = "this is" if len(endemic.nonzero) == 1 else "one of these is"
        divisors = series(names.marked(endemic.nonzero))
        yield say("The derivation divides by {}; other equilibria may exist where {} zero.", divisors, which)
    yield from names.define(endemic, *endemic.conditions, *endemic.nonzero)


def _unknown(endemic: Endemic, names: Names, opening: Paragraph | str) -> Iterator[Block]:
    unknown = names.marked(endemic.unknown)
    if endemic.meaning is not None:
        unknown = say("the force of infection {}", names.marked(Equal(endemic.unknown, endemic.meaning)))
    yield say("{} {} is a positive root of", opening, unknown)
    named = {body: name for name, body in endemic.let if endemic.equation is not None and endemic.equation.has(name)}
    coefficients = [named.get(coefficient, coefficient) for coefficient in endemic.coefficients]
    left = Polynomial(endemic.unknown, *coefficients) if coefficients else endemic.equation
    yield from names.show(endemic, Equal(left, 0))
    yield from names.define(endemic, endemic.meaning)
    pairs = zip(coefficients, endemic.signs, strict=False)
    if signed := [name > 0 if sign > 0 else name < 0 for name, sign in pairs if sign and name.is_Symbol]:
        yield say("For all admissible parameters {}.", series(signed))


def fold_blocks(fold: Fold, names: Names) -> Iterator[Block]:
    yield say("A fold, at which two endemic equilibria meet, needs")
    yield from names.show(
        fold, Equal(fold.discriminant, 0) if fold.critical_r0 is None else Equal(R0, fold.critical_r0)
    )
    if fold.conditions:
        yield say("The double root is positive if {}.", all_of(fold.conditions))
        yield from names.define(fold, *fold.conditions)


def invasion_blocks(invasion: Invasion, names: Names) -> Iterator[Block]:
    names = names.at_equilibrium(invasion.resident.coordinates)
    absent = Equal(*invasion.resident.absent, 0)
    radius = " the spectral radius of" if invasion.formula is None else ""
    yield say("At the equilibrium with {}, the invasion number of {} is{}", absent, series(invasion.invader), radius)
    yield from names.show(invasion, invasion.K if invasion.formula is None else invasion.formula)
    yield from check_blocks(invasion, [check for check in invasion.checks if not check.holds], names)


def linearization_blocks(linear: Linearization, names: Names) -> Iterator[Block]:
    place = "the disease-free equilibrium" if linear.at == "dfe" else "a positive endemic equilibrium"
    names = names if linear.at == "dfe" else names.at_equilibrium(linear.states)
    if names.is_long(linear, linear.jacobian, times=2):
        yield too_long(f"At {place} the Jacobian is", "stability")
        return
    yield say("At {} the Jacobian is", place)
    yield from names.show(linear, Equal(Letter("J"), linear.jacobian))
    higher = [factor for factor in linear.factors if len(factor.coefficients) > 1]
    if roots := [-factor.coefficients[0] for factor in linear.factors if len(factor.coefficients) == 1]:
        counts = Counter(roots).items()
        distinct = [
            say("{}" + {1: "", 2: " (twice)"}.get(count, f" ({count} times)"), names.marked(root))
            for root, count in counts
        ]
        opening = "Its eigenvalues include" if higher else "Its eigenvalues are" if roots[1:] else "Its eigenvalue is"
        yield say("{} {}.", opening, series(distinct))
        yield from names.define(linear, *roots)
    for index, factor in enumerate(higher):
        rest = "The others" if roots else "Its eigenvalues"
        yield say(
            "{} are the roots of", rest if len(higher) == 1 else "Further eigenvalues" if index or roots else "Some"
        )
        yield from _factor(linear, factor, names)
    if not names.brief and linear.column_discs:
        yield from _discs(linear, names)


def _factor(linear: Linearization, factor: Factor, names: Names) -> Iterator[Block]:
    polynomial = Polynomial(linear.variable, sp.S.One, *factor.symbols)
    if len(factor.symbols) > 3 and names.is_long(linear, *factor.symbols):
        yield say("{}. {}", polynomial, too_long("Its coefficients are", "stability"))
    else:
        yield from names.show(linear, polynomial)
    needed = [sp.Gt(quantity, 0, evaluate=False) for quantity, _, _ in factor.hurwitz]
    evident = [need for need, (_, _, holds) in zip(needed, factor.hurwitz, strict=True) if holds]
    if needed:
        yield say("By the Routh–Hurwitz criterion these all have negative real part exactly when {}.", series(needed))
    if evident == needed != []:
        yield say("This is so for all admissible parameters.")
    elif evident:
        yield say("Of these, {} {} evident.", series(evident), "is" if len(evident) == 1 else "are")


def _discs(linear: Linearization, names: Names) -> Iterator[Block]:
    pairs = zip(linear.column_discs, linear.row_discs, strict=True)
    rows = tuple((column.state, *names.marked((column.centre, column.radius, row.radius))) for column, row in pairs)
    yield say("The Gershgorin discs are as follows.")
    yield Table(("", "Centre", "Radius by column", "Radius by row"), rows)
    yield from names.define(linear, linear.column_discs, linear.row_discs)


def threshold_blocks(threshold: Threshold, names: Names) -> Iterator[Block]:
    a, b = Letter("a"), Letter("b")
    yield say(
        "Take {} as the bifurcation parameter. At {} the Jacobian at the disease-free equilibrium has a zero "
        "eigenvalue.",
        threshold.critical.parameter,
        Equal(R0, 1),
    )
    if names.is_long(threshold, threshold.right, threshold.left, threshold.a, threshold.b, times=2):
        yield too_long("Its null vectors and the coefficients of Castillo-Chavez and Song are", "bifurcation")
    else:
        yield say("The non-zero entries of its right and left null vectors are")
        yield from names.show(threshold, *_null_vectors(threshold, names))
        yield say("The coefficients of Castillo-Chavez and Song are")
        yield from names.show(threshold, Equal(a, threshold.a), Equal(b, threshold.b))
        yield say("Sotomayor’s three quantities are {}.", series([threshold.sotomayor[0], b, a]))
    yield from _direction(threshold, names)


def _null_vectors(threshold: Threshold, names: Names) -> Iterator[Equal]:
    """An entry that has a name of its own, such as w_S, is given by that name's definition."""
    for letter, vector in (("w", threshold.right), ("v", threshold.left)):
        for state, entry in zip(threshold.states, vector, strict=True):
            if entry == sp.Symbol(f"{letter}_{state.name}") and entry in dict(threshold.let):
                yield names.spelt_out(threshold, entry)
            elif entry != 0:
                yield Equal(sp.Symbol(f"{letter}_{state.name}"), entry)


def _direction(threshold: Threshold, names: Names) -> Iterator[Block]:
    if threshold.direction is not None:
        sign = {"forward": "negative", "backward": "positive", "degenerate": "zero"}[threshold.direction]
        yield say("Since the coefficient {} is {}, the bifurcation is {}.", Letter("a"), sign, threshold.direction)
    elif not names.is_long(threshold, threshold.backward):
        yield say("The bifurcation is backward exactly when")
        yield from names.show(threshold, threshold.backward)
    else:
        return
    if threshold.conditions:
        yield say("This assumes that {}.", all_of(threshold.conditions))
        yield from names.define(threshold, *threshold.conditions)


def hopf_blocks(hopf: Hopf, names: Names) -> Iterator[Block]:
    yield say(
        "At a positive endemic equilibrium, the factor with the coefficients {} has a simple pair of purely imaginary "
        "roots where {}{}. Their frequency is {}. With primes for derivatives in {} along the branch of equilibria, "
        "their real part changes at the rate",
        series(hopf.factor.symbols),
        hopf.condition,
        provided(hopf.provided),
        hopf.frequency,
        hopf.parameter,
    )
    if names.brief:  # the coefficients are in the section on stability, and their derivatives are long
        hopf = replace(
            hopf, let=tuple(pair for pair in hopf.let if pair[0] not in (*hopf.slopes, *hopf.factor.symbols))
        )
    yield from names.at_equilibrium(names.model.states if names.model else ()).show(hopf, hopf.transversality)
    yield from names.define(hopf, hopf.frequency, hopf.condition)
