"""The claims of the svis paper about global stability."""

from itertools import combinations

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import at_point, equal, field, is_at
from epiderive.model.terms import ddt
from epiderive.papers.inventory import Inventory, completed_square
from epiderive.papers.svis import A1, A2, A3, A4, A5, A6, A7, A8, I, S, V, p
from epiderive.papers.svis.notation import (
    BALANCED,
    E0,
    EE,
    OMEGA,
    REAL,
    S0,
    V0,
    H,
    Ie,
    K,
    Se,
    Ve,
    Y,
    q11,
    q22,
    q33,
)

saturated = I**2 / (1 + I**2)

# Trial points for the search.
_WAVERING = {A1: 1, A2: 1, A3: 10, A4: 1, A5: 3, A6: 1, A7: 1, A8: 5, S: 4, V: 0.5, I: 5}
_OUTBREAK = {A1: 5, A2: 5, A3: 1, A4: 1, A5: 1, A6: 1, A7: 2, A8: 1, S: 3, V: 2, I: 5}
_BISTABLE = {
    A1: 50,
    A2: 2,
    A3: 0.1,
    A4: 1,
    A5: 1,
    A6: 0.25,
    A7: 0.25,
    A8: 0.1,
    p: 0,
    Se: 3325 / 79,
    Ve: 625 / 79,
    Ie: 2,
    I: 2,
}


def _volterra(state: sp.Symbol, level: sp.Expr) -> sp.Expr:
    return state - level - level * sp.log(state / level)


def disease_free(paper: Inventory) -> None:
    L = _volterra(S, S0) + _volterra(V, V0) + I
    proof, there = paper.under("Theorem 4.3, proof", step_of="thm4_3"), is_at(E0)
    definite = sp.Implies(there, equal(L, 0)) & (there | (L > 0))
    says = "L vanishes at the disease-free state and is positive elsewhere"
    proof.sign("thm4_3.L.positive", definite, at="nonnegative", given=[S > 0, V > 0], says=says)

    proof = proof.under(values={p: 0})
    twelve = (S - S0) / S * (A4 * S0 - A6 * V0 + A7 * S0 - A3 * S * saturated - A4 * S + A6 * V - A7 * S + A5 * I)
    twelve += (V - V0) / V * (A7 * S + A4 * V0 + A6 * V0 - A8 * V * saturated - A4 * V - A6 * V - A7 * S0)
    twelve += A8 * V * saturated + A3 * S * saturated - A5 * I - A4 * I
    scan, says = "The subscripts and bars are restored.", "the derivative of L along solutions"
    proof.formula("eq12", equal(ddt(L), twelve), where="Eq. (12)", says=says, scan=scan)
    rest = (A3 * I / (1 + I**2) - A5 / S) * I * S0 + (A8 * V0 * I / (1 + I**2) - A4) * I
    form = -(A4 + A7) / S * (S - S0) ** 2 - (A4 + A6) / V * (V - V0) ** 2 + (A6 / S + A7 / V) * (S - S0) * (V - V0)
    proof.formula("eq13", equal(ddt(L), form + rest), where="Eq. (13)", says=f"{says}, regrouped")

    scan = "The S in the thresholds seems to carry a bar; their denominators are restored from Eq. (13)."
    inside = proof.under(given=[*REAL, *OMEGA], scan=scan)
    inside.sign("thm4_3.rest", rest < 0, says="in Omega, the terms of Eq. (13) that hold I are negative")
    square = (sp.sqrt((A4 + A7) / S) * (S - S0) - sp.sqrt((A4 + A6) / V) * (V - V0)) ** 2
    inside.sign(
        "thm4_3.square", ddt(L) < -square, says="in Omega, the derivative of L is below the printed negative square"
    )
    inside.sign(
        "thm4_3.negative", ddt(L) < 0, says="in Omega, the derivative of L is negative", hints={"point": _WAVERING}
    )
    # Without roots: I lies outside two real thresholds just where the quadratic that defines them is positive.
    margins = [A4 - A8 * V0 * I / (1 + I**2), A5 - A3 * S * I / (1 + I**2)]
    moving = [REAL[0], A3 * S >= 2 * A5, *(margin > 0 for margin in margins), BALANCED.lhs**2 <= BALANCED.rhs**2]
    parts = completed_square((A4 + A7) / S, BALANCED.lhs, (A4 + A6) / V, S - S0, V - V0)
    parts += [margins[0] * I, margins[1] * I * S0 / S]
    says = "the same, with the state S in the thresholds"
    proof.sign(
        "thm4_3.negative.stateS",
        ddt(L) < 0,
        given=moving,
        reading_of="thm4_3.negative",
        says=says,
        hints={"terms": parts},
    )
    says = "every solution that starts in Omega tends to the disease-free equilibrium"
    inside.theorem(
        "thm4_3", terms.converges(equal(I, 0)), where="Theorem 4.3", step_of="", says=says, hints={"point": _OUTBREAK}
    )


def endemic(paper: Inventory) -> None:
    """The state is any positive one, and the endemic equilibrium is a second point."""
    paper = paper.under(free=EE.values(), given=[x > 0 for x in EE.values()])
    s, v, i = offsets = [state - level for state, level in EE.items()]
    squares, logarithms = (s**2 + v**2 + i**2) / 2, sum(_volterra(*pair) for pair in EE.items())
    proof = paper.under("Theorem 4.4, proof", given=[equal(at_point(field(EE), EE), 0)], step_of="thm4_4")

    by_s, by_v = (rate * (x * saturated - EE[x] * Ie**2 / (1 + Ie**2)) for rate, x in ((A3, S), (A8, V)))
    fifteen = (
        s * (-by_s - (A4 + A7) * s + A5 * i + A6 * v)
        + v * (-by_v + A7 * s - (A4 + A6) * v)
        + i * (by_v + by_s - (A4 + A5) * i)
    )
    scan = "The function is displayed with logarithms, but the lines that follow have the shape of a sum of squares."
    says = "the derivative of the sum of squares along solutions"
    proof.formula("eq15", equal(ddt(squares), fifteen), where="Eq. (15)", says=says, scan=scan)
    other = "the derivative of the function with logarithms"
    proof.formula("eq15.Plog", equal(ddt(logarithms), fifteen), where="Eq. (15)", reading_of="eq15", says=other)
    chord = K / (H * (1 + I**2))
    sixteen = (
        -(A3 * saturated + A4 + A7) * s**2
        - (A8 * saturated + A4 + A6) * v**2
        - (A4 + A5 - A3 * Se * chord - A8 * Ve * chord) * i**2
    )
    sixteen += (
        (A5 - A3 * Se * chord + A3 * saturated) * s * i + (A6 + A7) * s * v + (A8 * saturated - A8 * Ve * chord) * v * i
    )
    scan = "The signs between the terms are restored."
    proof.formula(
        "eq16", equal(ddt(squares), sixteen), where="Eq. (16)", says=f"{says}, as a quadratic form", scan=scan
    )

    scaled = [sp.sqrt(q / 2) * offset for q, offset in zip((q11, q22, q33), offsets, strict=True)]
    bound = -sum((x - y) ** 2 for x, y in combinations(scaled, 2)) / (1 + I**2)
    scan, says = "The minus signs inside the squares are restored.", "in Y, that derivative is"
    proof.sign(
        "thm4_4.squares",
        ddt(squares) <= bound,
        given=Y,
        says=f"{says} below the printed negative squares",
        scan=scan,
        hints={"point": _BISTABLE | {S: 50, V: 1}},
    )
    there = is_at(EE)
    with_s, with_v = A5 + (A3 + A5) * I**2 - A3 * Se * K / H, A8 * I**2 - A8 * Ve * K / H
    pairs = ((q11, (A6 + A7) * (1 + I**2), q22, s, v), (q11, with_s, q33, s, i), (q22, with_v, q33, v, i))
    completed = zip(*(completed_square(a / 2, b, c / 2, x, y) for a, b, c, x, y in pairs), strict=True)
    parts = [part / (1 + I**2) for alike in completed for part in alike]
    proof.sign(
        "thm4_4.negative",
        ddt(squares) < 0,
        given=[*Y, ~there],
        says=f"{says} negative but at the equilibrium",
        hints={"terms": parts},
    )

    theorem = paper.under("Theorem 4.4")
    arrives = terms.converges(there)
    says = "every solution that starts in Y tends to the stable endemic equilibrium"
    theorem.theorem(
        "thm4_4",
        arrives,
        given=[at_point(terms.stable, EE), *Y],
        says=says,
        hints={"point": _BISTABLE | {S: 1, V: 1, I: 1}},
    )
    says = "if (14a) to (14d) hold for every I, a stable endemic equilibrium is globally stable"
    candidate = squares.xreplace({level: sp.Symbol(f"{state}_star") for state, level in EE.items()})
    always = {"at": EE, "given": [terms.stable, terms.everywhere(sp.And(*Y))], "hints": {"lyapunov": candidate}}
    theorem.theorem("thm4_4.allI", terms.globally_stable, **always, reading_of="thm4_4", says=says)
