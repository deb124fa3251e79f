"""The claims of the svirs paper, as printed in our copy."""

from itertools import product

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import (
    characteristic_coefficients,
    coefficient_of,
    derivative,
    equal,
    is_equilibrium,
    jacobian_matrix,
    routh_hurwitz,
    with_roots,
)
from epiderive.model.terms import characteristic, eventually, jacobian, stable
from epiderive.papers.inventory import Inventory, Paper
from epiderive.papers.svirs import MODEL, A, I, Lambda, N, R, S, V, alpha, beta, beta0, gamma, mu, p, psi, sigma, theta
from epiderive.papers.svirs.bifurcation import bifurcation
from epiderive.papers.svirs.examples import conclusions, examples
from epiderive.papers.svirs.lyapunov import disease_free, endemic
from epiderive.papers.svirs.notation import (
    BISTABLE,
    CLOSED,
    COEFFICIENTS,
    D1,
    D4,
    E0,
    EIGHT_A,
    EIGHT_B,
    NINE,
    NOTATION,
    S0,
    V0,
    L,
    P,
    Z,
    force,
    lambda_I,
)

STATES, J = MODEL.states, jacobian_matrix(MODEL.states)
LEVEL, lam = (Lambda + A) / mu, sp.Symbol("lambda")

# The paper's endemic equilibrium is a positive state. With I > 0 only V can vanish, and it does just when psi = 0.
ENDEMIC = {"at": "endemic", "given": [V > 0]}
UNIQUE = (psi > 0) & equal(terms.endemic_count, 1)

READINGS = (
    "System (3) has the birth rate where system (2), Eq. (5) and the prose have the immigration rate. We follow those.",
    "The subscripts o and 0 are read as the same.",
    "The figures are not in our copy; what they show is taken from captions and prose.",
)


def stated() -> Paper:
    paper = Inventory("svirs", MODEL, NOTATION)
    _solutions(paper.under(section="The model", at="nonnegative"))
    _equilibria(paper.under(section="Equilibria"))
    _cubic(paper.under("Eq. (7)", section="Equilibria"))
    _disease_free(paper.under("Theorem 2, proof", section="Local stability", at=E0))
    _endemic(paper.under("Theorem 3, proof", section="Local stability", **ENDEMIC))
    disease_free(paper.under("Theorem 4, proof", section="Global stability"))
    endemic(paper.under("Theorem 5, proof", section="Global stability"))
    bifurcation(paper.under("Theorem 6, proof", section="Local bifurcation"))
    examples(paper.under(section="Numerical analysis", values="set15"))
    conclusions(paper.under(section="Conclusions"))
    return paper.paper(READINGS)


def _solutions(paper: Inventory) -> None:
    model = paper.under("Section 2")
    model.theorem("sec2.invariant", terms.invariant(), says="the orthant is forward invariant")
    model.theorem(
        "sec2.lipschitz", terms.lipschitz, says="the right-hand side has one Lipschitz constant on the whole orthant"
    )
    model.theorem("sec2.wellposed", terms.well_posed, says="each non-negative start has one solution, for all time")

    eps = sp.Symbol("epsilon")
    enters, margin = eventually(N <= LEVEL + eps), {"free": [eps], "given": [eps > 0]}
    paper.theorem("thm1", terms.bounded & enters, **margin, where="Theorem 1", says="solutions are uniformly bounded")
    proof = paper.under("Theorem 1, proof", step_of="thm1")
    proof.formula("thm1.dN", equal(terms.ddt(N) + mu * N, Lambda + A))
    proof.theorem("thm1.limit", terms.tends_to(N, LEVEL), says="the total population tends to its carrying level")
    says = "the total population is eventually below its level plus any positive margin"
    proof.theorem("thm1.region", enters, **margin, says=says)
    says = "the same with the margin 0, which the paper's range allows"
    proof.theorem("thm1.region.eps0", eventually(N <= LEVEL), reading_of="thm1.region", says=says)


def _equilibria(paper: Inventory) -> None:
    free, says = paper.under("Eq. (4)", at=E0), "the printed disease-free state is"
    free.formula(
        "eq4.E0", is_equilibrium(STATES), values=CLOSED, says=f"without infection from outside, {says} an equilibrium"
    )
    free.theorem("eq4.E0.general", is_equilibrium(STATES), generalizes="eq4.E0", says=f"{says} always an equilibrium")
    solved = paper.under("Eq. (6)", **ENDEMIC)
    solved.formula("eq6.S1", equal(S, (sigma * force + mu + theta) * L / Z))
    solved.formula("eq6.V1", equal(V, psi * L / Z))
    solved.formula("eq6.R1", equal(R, alpha * I / (mu + gamma)))


def _cubic(paper: Inventory) -> None:
    degree = (
        sp.Ne(coefficient_of(P, I, 3), 0)
        & equal(derivative(P, *[I] * 4), 0)
        & sp.Implies(is_equilibrium(STATES), equal(P, 0))
    )
    paper.formula(
        "eq7.degree", degree, given=[sigma > 0], says="the endemic I is a root of a polynomial P of degree three"
    )
    powers = dict(zip(COEFFICIENTS, (3, 2, 1, 0), strict=True))
    for name, power in powers.items():
        says = f"the coefficient of degree {power} in P"
        paper.formula(f"eq7.{name}", equal(coefficient_of(P, I, power), NOTATION[name]), says=says)
    paper.formula("eq7.root", equal(sum(name * I**power for name, power in powers.items()), 0), **ENDEMIC)
    outside = (p > 0) | (beta0 > 0)
    paper.sign("eq7.D1.sign", D1 < 0, given=[sigma > 0])
    paper.sign("eq7.D4.sign", D4 > 0, given=[outside])
    paper.sign("eq7.D4.sign.general", D4 > 0, generalizes="eq7.D4.sign")

    fed, one = paper.under("Eqs. (8a), (8b)", given=[psi > 0, outside]), equal(terms.endemic_count, 1)
    slowed = {x: sp.Rational(1, 10) * rate for x, rate in BISTABLE.items()} | {sigma: 0.2, p: 0.05, beta0: 0}
    for name, condition, hints in (("8a", EIGHT_A, {"point": slowed}), ("8b", EIGHT_B, {})):
        says = f"with infection from outside, ({name}) gives just one endemic equilibrium"
        fed.theorem(f"eq{name}.sufficient", one, given=[condition], where=f"Eq. ({name})", says=says, hints=hints)
    says = "with infection from outside, there is just one endemic equilibrium only if (8a) or (8b) holds"
    fed.theorem("eq8.necessary", EIGHT_A | EIGHT_B, given=[one], says=says)
    says = "there is just one endemic equilibrium if and only if (8a) or (8b) holds"
    paper.theorem(
        "eq8.iff",
        sp.Equivalent(UNIQUE, EIGHT_A | EIGHT_B),
        where="Eqs. (8a), (8b)",
        generalizes="eq8.necessary",
        says=says,
    )


def _disease_free(paper: Inventory) -> None:
    matrix = [
        [-(mu + psi), theta, -beta * S0, gamma],
        [psi, -(mu + theta), -sigma * beta * V0, 0],
        [0, 0, beta * (S0 + sigma * V0) - (mu + alpha), 0],
        [0, 0, alpha, -(mu + gamma)],
    ]
    proof = paper.under(values=CLOSED, step_of="thm2")
    proof.formula("thm2.jacobian", equal(J, matrix))
    paper.formula("thm2.jacobian.general", equal(J, matrix), generalizes="thm2.jacobian")
    trace = 2 * mu + psi + theta
    pair = [-trace / 2 + sign * sp.sqrt(trace**2 - 4 * mu * (mu + psi + theta)) / 2 for sign in (1, -1)]
    rest = (lam - jacobian(I, I)) * (lam - jacobian(R, R))
    says = "the two printed roots are eigenvalues at the disease-free equilibrium"
    proof.formula("thm2.eig.SV", equal(characteristic(lam), with_roots(lam, pair) * rest), free=[lam], says=says)
    proof.formula("thm2.eig.I", equal(characteristic(lambda_I), 0))
    proof.formula("thm2.eig.R", equal(characteristic(-(mu + gamma)), 0))
    others = characteristic_coefficients(jacobian_matrix([S, V, R]))
    factored = equal(characteristic(lam), (lam - lambda_I) * sum(a * lam**k for k, a in enumerate(reversed(others))))
    says = "the other three eigenvalues have negative real parts"
    proof.sign("thm2.eig.sign", factored & routh_hurwitz(others), free=[lam], says=says)

    theorem, says = paper.under("Theorem 2", given=[NINE]), "(9) makes the disease-free state a stable equilibrium"
    theorem.theorem("thm2", stable, values=CLOSED, says=f"without infection from outside, {says}")
    proof.theorem("thm2.iff", lambda_I < 0, given=[sp.Ne(lambda_I, 0), stable])
    theorem.theorem("thm2.general", stable, generalizes="thm2", says=f"for all parameters, {says}")


def _endemic(paper: Inventory) -> None:
    matrix = [
        [-force - (mu + psi), theta, -beta * S, gamma],
        [psi, -(sigma * force + mu + theta), -sigma * beta * V, 0],
        [force, sigma * force, beta * (S + sigma * V) - (mu + alpha), 0],
        [0, 0, alpha, -(mu + gamma)],
    ]
    paper.formula("thm3.jacobian", equal(J, matrix), step_of="thm3")
    ten = paper.under(given=[mu > 2 * beta * (S + sigma * V)])
    # A sum of moduli is the largest sum with signs.
    columns = {y: [jacobian(x, y) for x in STATES if x != y and MODEL.equations[x].has(y)] for y in STATES}
    dominant = (-jacobian(y, y) > sum(signed) for y in STATES for signed in product(*((a, -a) for a in columns[y])))
    says = "under (10), the negative diagonal of the endemic Jacobian dominates each column"
    ten.sign("thm3.dominance", sp.And(*dominant), step_of="thm3", says=says)
    ten.theorem("thm3", stable, where="Theorem 3")
