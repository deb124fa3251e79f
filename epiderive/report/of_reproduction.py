"""From the infected states to R0 and what follows from it."""

from collections.abc import Iterable, Iterator

import sympy as sp

from epiderive.analysis.results import (
    Check,
    CriticalValue,
    DiseaseFree,
    Infection,
    NextGeneration,
    Restriction,
    Sensitivity,
    TargetNumber,
)
from epiderive.model.terms import R0
from epiderive.notation import Equal, Product, Subscripted, boxes
from epiderive.notation.names import name_box
from epiderive.notation.numbers import digits
from epiderive.report.document import Block, Paragraph, prose, say, series
from epiderive.report.names import Names, marked
from epiderive.report.of_model import conditions

F, V, K = sp.symbols("F V K")


def infection_blocks(infection: Infection, names: Names) -> Iterator[Block]:
    def origin(inferred: bool) -> str:
        return "inferred from the equations" if inferred else "as declared"

    are = "state, {}, is" if len(infection.states) == 1 else "states, {}, are"
    yield say(f"The infected {are} {{}}.", origin(infection.states_inferred), series(infection.states))
    entering = {state: rate for state, rate in infection.new_infections.items() if rate != 0}
    if entering:
        at = "the rate" if len(entering) == 1 else "the respective rates"
        yield say("New infections, {}, enter {} at {}", origin(infection.new_infections_inferred), series(entering), at)
        yield from names.show(infection, *entering.values())


def disease_free_blocks(state: DiseaseFree, names: Names) -> Iterator[Block]:
    present = [Equal(marked(name, "0"), value) for name, value in state.coordinates.items() if value != 0]
    if not present:
        yield say("The disease-free equilibrium is the origin.")
        return
    absent = len(present) < len(state.coordinates)
    yield say(
        "The non-zero coordinates of the disease-free equilibrium are"
        if absent and len(present) > 1
        else "The only non-zero coordinate of the disease-free equilibrium is"
        if absent
        else "The disease-free equilibrium is"
    )
    yield from names.show(state, *present)
    if state.free:
        yield say("It is one of a continuum, in which {} may be chosen freely.", series(state.free))
    if state.conditions:
        yield say("It exists, and is stable in the absence of infection, if {}.", conditions(state.conditions))
        yield from names.define(state, *state.conditions)


def restriction_blocks(restriction: Restriction, names: Names) -> Iterator[Block]:
    flows = series(say("{} at the rate {}", state, rate) for state, rate in restriction.inflows.items())
    yield say("Even when no one is infected, individuals enter {}.", flows)
    edge = "" if restriction.admissible else ", on the edge of the admissible range"
    values = series(Equal(*pair) for pair in restriction.values.items())
    yield say("A disease-free equilibrium is restored by {}{}.", values, edge)


def r0_blocks(generation: NextGeneration, names: Names) -> Iterator[Block]:
    """R0 alone, or what stands for it where it has no closed form."""
    if generation.formula is not None:
        yield from names.show(generation, Equal(R0, generation.formula))
    else:
        yield say("{} has no closed form. It is the spectral radius of", R0)
        yield from names.show(generation, Equal(K, generation.K))


def next_generation_blocks(generation: NextGeneration, names: Names) -> Iterator[Block]:
    if len(generation.infected) == 1:
        yield say("At the disease-free equilibrium the rates of new infection and of transition are")
        yield from names.show(generation, Equal(F, generation.F[0]), Equal(V, generation.V[0]))
    else:
        order = tuple(generation.infected) if len(generation.infected) <= 12 else "of the equations"
        yield say(
            "In the order {}, the matrices of new infections and of transitions at the disease-free equilibrium are",
            order,
        )
        yield from names.show(generation, Equal(F, generation.F), Equal(V, generation.V))
    yield from _spectral_radius(generation, names)
    if len(generation.routes) > 1:
        infectious = series(state for state, _ in generation.routes[:12])
        more = ", and so on" if len(generation.routes) > 12 else ""
        yield say("Its terms count the infections caused from {}{}.", infectious, more)
    yield from check_blocks(generation, generation.checks, names)


def _spectral_radius(generation: NextGeneration, names: Names) -> Iterator[Block]:
    product = Product(F, boxes.power(name_box("V"), digits(-1)))
    if len(generation.types) > 1:
        yield say("On {}, the next-generation matrix {} is", series(generation.types), product)
        yield from names.show(generation, Equal(K, generation.K))
    if generation.formula is not None:
        yield say("The basic reproduction number is the spectral radius of {},", product)
        yield from names.show(generation, Equal(R0, generation.formula))
        return
    yield say("The basic reproduction number {} is its spectral radius, which has no closed form.", R0)
    if generation.polynomial is not None:
        yield say("It is the largest root of")
        yield from names.show(generation, Equal(generation.polynomial, 0))
    if generation.below_one:
        yield say("By the test for M-matrices, {} exactly when", R0 < 1)
        yield from names.show(generation, *generation.below_one)


def check_blocks(result: object, checks: Iterable[Check], names: Names) -> Iterator[Block]:
    """Only the hypotheses that were not shown need a sentence each."""
    checks = list(checks)
    if checks and all(check.holds for check in checks):
        yield say("The hypotheses of the next-generation method hold for all admissible parameters.")
    for check in (check for check in checks if not check.holds):
        state = "fails" if check.holds is False else "is not evident for all parameters"
        yield say(
            "The hypothesis that {} {}{}.", prose(check.statement), state, provided(check.conditions, "; it holds if")
        )
        yield from names.define(result, *check.conditions)


def provided(relations: Iterable[sp.Basic], words: str = ", provided that") -> Paragraph:
    relations = list(relations)
    return say("{} {}", words, conditions(relations)) if relations else say("")


def sensitivity_blocks(sensitivity: Sensitivity, names: Names) -> Iterator[Block]:
    indices = {parameter: index for parameter, index in sensitivity.indices.items() if index != 0}
    if indices:
        yield say("The normalised sensitivity indices of {} are", sensitivity.of)
        rows = (Equal(Subscripted(sp.Symbol("Upsilon"), parameter), index) for parameter, index in indices.items())
        yield from names.show(sensitivity, *rows)
        yield from names.define(sensitivity, sensitivity.of)


def critical_blocks(critical: CriticalValue, names: Names) -> Iterator[Block]:
    if not critical.values:
        yield say(
            "The critical value of {}, at which {}, has no closed form. It solves", critical.parameter, Equal(R0, 1)
        )
        yield from names.show(critical, critical.equation)
    for value, needs in zip(critical.values, critical.conditions, strict=False):
        yield say("In terms of {}, the threshold {} lies at", critical.parameter, Equal(R0, 1))
        yield from names.show(critical, Equal(marked(critical.parameter, "*"), value), end="," if needs else ".")
        if needs:
            yield say("provided that {}.", conditions(needs))
            yield from names.define(critical, *needs)


def target_blocks(target: TargetNumber, names: Names) -> Iterator[Block]:
    routes = series(say("of {} by {}", infected, infector) for infected, infector in target.entries)
    yield say("The target reproduction number for the infection {} is", routes)
    yield from names.show(target, Equal(sp.Symbol("T"), target.formula))
    yield say(
        "Dividing those entries of the next-generation matrix by more than {} makes {}{}.",
        sp.Symbol("T"),
        R0 < 1,
        provided(target.conditions),
    )
    yield from names.define(target, *target.conditions)
