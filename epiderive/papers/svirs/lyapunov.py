"""The claims of the svirs paper about global stability."""

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import at_point, equal, field, is_at
from epiderive.model.terms import ddt
from epiderive.papers.inventory import Inventory, completed_square, written_out
from epiderive.papers.svirs import MODEL, A, I, R, S, V, alpha, beta, beta0, gamma, mu, psi, sigma, theta
from epiderive.papers.svirs.notation import (
    BISTABLE,
    CLOSED,
    E0,
    E1,
    ELEVEN,
    GAIN,
    I1,
    LOSS,
    NINE,
    NOTATION,
    S0,
    TWELVE,
    V0,
    q11,
    q12,
    q13,
    q14,
    q22,
    q23,
    q33,
    q34,
    q44,
)

# (12a) to (12h) hold for every I >= 0 just when they do at I = 0: I enters only through q11 and q22, which grow.
ALWAYS = [written_out(condition, {q: NOTATION[q].subs(I, 0) for q in (q11, q22)}) for condition in TWELVE]


def disease_free(paper: Inventory) -> None:
    proof, there = paper.under(step_of="thm4"), is_at(E0)
    half_open = proof.under(at="nonnegative", given=[S > 0, V > 0])
    W1 = S - S0 - S0 * sp.log(S / S0) + V - V0 - V0 * sp.log(V / V0) + I + R
    says = "W1 vanishes at the disease-free state and is positive elsewhere"
    half_open.sign("thm4.W1.positive", sp.Implies(there, equal(W1, 0)) & (there | (W1 > 0)), given=[psi > 0], says=says)

    slope = ddt(S - S0 * sp.log(S) + V - V0 * sp.log(V) + I + R)  # of W1; its constant is left out, as V0 may be 0
    form = (
        -(mu + psi) / S * (S - S0) ** 2 + (theta / S + psi / V) * (S - S0) * (V - V0) - (mu + theta) / V * (V - V0) ** 2
    )
    half_open.formula("thm4.dW1", equal(slope, form + GAIN - LOSS), says="the derivative of W1 along solutions")
    closed = proof.under(values=CLOSED)
    square = (sp.sqrt((mu + psi) / S) * (S - S0) - sp.sqrt((mu + theta) / V) * (V - V0)) ** 2
    says = "under (11a), the quadratic part of that derivative is below the printed negative square"
    closed.sign("thm4.square", slope <= -square + GAIN - LOSS, given=ELEVEN[:1], says=says)
    parts = [*completed_square((mu + psi) / S, theta / S + psi / V, (mu + theta) / V, S - S0, V - V0), LOSS - GAIN]
    closed.sign(
        "thm4.negative",
        slope < 0,
        given=ELEVEN,
        says="under (11a) and (11b), that derivative is negative",
        hints={"terms": parts},
    )

    theorem, arrives = paper.under("Theorem 4", values=CLOSED, given=[NINE]), terms.converges(equal(I, 0))
    says = "under (9), a solution that starts where (11a) and (11b) hold tends to the disease-free equilibrium"
    theorem.theorem("thm4", arrives, given=ELEVEN, says=says, hints={"point": BISTABLE | {S: 25, V: 90, I: 25, R: 40}})
    says = "under (9), every positive state in the basin of the disease-free equilibrium meets (11a) and (11b)"
    theorem.theorem(
        "thm4.converse",
        sp.And(*ELEVEN),
        given=[arrives],
        reading_of="thm4",
        says=says,
        hints={"point": {**MODEL.values["set15"], S: 1000, V: 1000, I: 1000, R: 1}},
    )


def endemic(paper: Inventory) -> None:
    """The state is any positive one, and the endemic equilibrium is a second point."""
    paper = paper.under(free=E1.values(), given=[x > 0 for x in E1.values()])
    s, v, i, r = (state - level for state, level in E1.items())
    W2, there = (s**2 + v**2 + i**2 + r**2) / 2, is_at(E1)
    proof = paper.under(given=[equal(at_point(field(E1), E1), 0)], step_of="thm5")
    says = "W2 vanishes at the endemic equilibrium and is positive elsewhere"
    paper.sign(
        "thm5.W2.positive",
        sp.Implies(there, equal(W2, 0)) & (there | (W2 > 0)),
        at="nonnegative",
        step_of="thm5",
        says=says,
    )
    form = (
        -q11 * s**2
        - q22 * v**2
        - q33 * i**2
        - q44 * r**2
        + q12 * s * v
        + q13 * s * i
        + q14 * s * r
        + q23 * v * i
        + q34 * i * r
    )
    proof.formula("thm5.dW2", equal(ddt(W2), form), says="the derivative of W2 along solutions, as a quadratic form")

    ds, dv, di, dr = sp.sqrt(q11 / 3) * s, sp.sqrt(q22 / 2) * v, sp.sqrt(q33 / 3) * i, sp.sqrt(q44 / 2) * r
    bound = -((ds - di) ** 2) - (ds - dv) ** 2 - (ds - dr) ** 2 - (dv - di) ** 2 - (di - dr) ** 2
    says = "if (12a) to (12h) hold for every I,"
    scan = "The first square is printed without a sign; a minus is supplied, as for the other four."
    proof.sign(
        "thm5.squares",
        ddt(W2) <= bound,
        given=ALWAYS,
        says=f"{says} that derivative is below the printed negative squares",
        scan=scan,
    )
    proof.sign(
        "thm5.negative",
        ddt(W2) < 0,
        given=[*ALWAYS, ~there],
        says=f"{says} that derivative is negative but at the equilibrium",
    )

    theorem = paper.under("Theorem 5")
    says = f"{says} a stable endemic equilibrium is globally stable"
    theorem.theorem("thm5", terms.globally_stable, at=E1, given=[terms.stable, *ALWAYS], says=says)
    says = "a solution that starts where (12a) to (12h) hold tends to the stable endemic equilibrium"
    trial = {A: 1, alpha: 5, beta: 1, beta0: 0, gamma: 25, mu: 0.01, psi: 5, sigma: 0.0025, theta: 0, I: 200, I1: 0.1}
    theorem.theorem(
        "thm5.pointwise",
        terms.converges(there),
        given=[at_point(terms.stable, E1), *TWELVE],
        reading_of="thm5",
        says=says,
        hints={"point": trial},
    )
