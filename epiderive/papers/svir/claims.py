"""The claims of the svir paper, as printed in our copy."""

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import coefficient_of, equal, is_equilibrium, jacobian_matrix, with_roots
from epiderive.model.terms import R0, characteristic, printed
from epiderive.papers.inventory import ARITHMETIC, Inventory, Paper, roots_as_equilibria, written_out
from epiderive.papers.svir import (
    MODEL,
    REDUCED,
    I,
    R,
    S,
    V,
    alpha,
    beta,
    beta1,
    gamma,
    gamma1,
    mu,
    mu1,
    mu2,
    mu3,
    mu4,
    omega,
)

S0, V0, k, Pe, A1, A2, A3, C, lam, x = sp.symbols("S0 V0 k P_e A1 A2 A3 C lambda x")
a1, a2, a3 = map(terms.coefficient, (1, 2, 3))
J = jacobian_matrix([S, V, I])
removal = mu3 + gamma + omega

NOTATION = {
    S0: mu / (alpha + mu1),
    V0: alpha * mu / ((alpha + mu1) * (gamma1 + mu2)),
    k: (alpha + mu1 + beta * I) * (gamma1 + mu2 + beta1 * I),
    Pe: removal * k - beta * mu * (gamma1 + mu2 + beta1 * I) - alpha * mu * beta1,
    A1: removal * beta1 * beta,
    A2: removal * ((alpha + mu1) * beta1 + (gamma1 + mu2) * beta) - beta1 * beta * mu,
    A3: removal * (alpha + mu) * (gamma1 + mu),
    C: beta * mu / ((alpha + mu1) * removal) + beta1 * alpha * mu / ((alpha + mu1) * (gamma1 + mu2) * removal),
}
READINGS = (
    "A garbled fifth line after system (1) repeats the initial conditions and is ignored.",
    "Stars missing from some endemic formulas are restored: there the states stand for the endemic coordinates.",
    "The figures are not in our copy; what they show is taken from captions and prose.",
)


def stated() -> Paper:
    # With I > 0 every coordinate of an equilibrium is positive, so "endemic" is the paper's word too.
    paper = Inventory("svir", MODEL, NOTATION)
    _equilibria(paper.under(section="Equilibria"))
    _quadratic(paper.under("Eq. (6)", section="Equilibria", step_of="existence.R0_gt_1"))
    _threshold(paper.under(section="The reproduction number"))
    _disease_free(paper.under(section="Local stability"))
    _endemic(paper.under(section="Local stability"))
    _examples(paper.under("Numerical results", section="Numerical results"))
    return paper.paper(READINGS)


def _equilibria(paper: Inventory) -> None:
    free = paper.under("Equilibrium point, a)", at="equilibrium", given=[equal(I, 0)])
    free.formula("E0.S", equal(S, NOTATION[S0]))
    free.formula("E0.V", equal(V, NOTATION[V0]))
    free.formula("E0.R", equal(R, gamma1 * alpha * mu / (mu4 * (alpha + mu1) * (gamma1 + mu2))))
    paper.formula(
        "eq4.factor", equal(terms.ddt(I), I * (beta * S + beta1 * V - gamma - mu3 - omega)), where="After Eq. (4)"
    )

    endemic = paper.under("Equilibrium point, b)", at="endemic")
    endemic.formula("Estar.S", equal(S, mu / (alpha + mu1 + beta * I)))
    endemic.formula("Estar.V", equal(V, alpha * mu / NOTATION[k]))
    endemic.formula("Estar.R", equal(R, (gamma1 * V + gamma * I) / mu4))

    before = paper.under("Before Eq. (6)", step_of="existence.R0_gt_1")
    force = beta * mu / (alpha + mu1 + beta * I) + beta1 * alpha * mu / NOTATION[k]
    before.formula("endemic.rational", equal(force - removal, 0), at="endemic")
    before.formula("endemic.cleared", equal(NOTATION[Pe], 0), at="endemic")
    expanded = beta * beta1 * I + ((alpha + mu1) * beta1 + (gamma1 + mu2) * beta) * I - beta1 * alpha * mu
    before.formula("endemic.k", equal(k, expanded), leads_to="eq6.A1 eq6.A2")


def _quadratic(paper: Inventory) -> None:
    for name, power, formula in (("A1", 2, NOTATION[A1]), ("A2", 1, NOTATION[A2]), ("A3", 0, NOTATION[A3] * (1 - C))):
        says = f"the coefficient of degree {power} in the equation for the endemic I"
        paper.formula(
            f"eq6.{name}",
            equal(coefficient_of(Pe, I, power), formula),
            says=says,
            leads_to="eq6.A3.positive eq6.positive_root",
        )
    paper.sign("eq6.A1.positive", A1 > 0)
    paper.sign("eq6.A3.positive", A3 > 0)

    quadratic = A1 * x**2 + A2 * x + A3 * (1 - C)
    roots = [(-A2 + sign * sp.sqrt(A2**2 - 4 * A1 * A3 * (1 - C))) / (2 * A1) for sign in (1, -1)]
    paper.formula("eq6", equal(quadratic.subs(x, I), 0), at="endemic", leads_to="eq6.positive_root")
    after = paper.under("After Eq. (6)")
    says = "the usual formula gives the roots of Eq. (6), real or complex"
    after.formula("eq6.roots", equal(quadratic, A1 * with_roots(x, roots)), free=[x], says=says)
    solved = roots_as_equilibria(MODEL, written_out(quadratic.subs(x, I), NOTATION), I)
    says = "if C > 1, Eq. (6) has a positive root"
    after.theorem("eq6.positive_root", terms.endemic_count >= 1, model=solved, given=[C > 1], says=says)


def _threshold(paper: Inventory) -> None:
    paper.formula("R0", equal(R0, NOTATION[C]), where="After Eq. (6)")
    existence = paper.under("End of Equilibrium point")
    # That no other equilibrium is free of infection is claimed, and decided, under E0.S, E0.V and E0.R.
    existence = existence.under(at={S: S0, V: V0, I: 0, R: gamma1 * V0 / mu4})
    none, one = (is_equilibrium(MODEL.states) & equal(terms.endemic_count, count) for count in (0, 1))
    says = "if R0 <= 1, the disease-free equilibrium is the only one"
    existence.theorem("existence.R0_le_1", none, given=[R0 <= 1], says=says)
    says = "if R0 > 1, there are just two equilibria, one of them endemic"
    existence.theorem("existence.R0_gt_1", one, given=[R0 > 1], says=says)

    # R feeds nothing back, so a positive start of system (7) stands for any R(0).
    fate = paper.under("After the definition of R0", model=REDUCED)
    dies = terms.tends_to(I, 0)
    fate.theorem("dies_out", dies, given=[R0 < 1], says="if R0 < 1, the infection dies out")
    says = "if R0 <= 1, the infection dies out"
    fate.theorem("dies_out.R0_le_1", dies, given=[R0 <= 1], where="Conclusions", says=says)
    fate.theorem("persists", terms.persists(I), given=[R0 > 1], says="if R0 > 1, the infection persists")
    says = "if R0 > 1, every solution with positive S, V and I tends to the endemic equilibrium"
    start = {"at": "nonnegative", "given": [R0 > 1, S > 0, V > 0, I > 0]}
    paper.theorem("converges", terms.converges(I > 0), **start, where="Conclusions", says=says)


def _disease_free(paper: Inventory) -> None:
    theorem = paper.under("Theorem 1 (i)", at="dfe")
    theorem.theorem("thm1.i.stable", terms.stable, given=[R0 < 1])
    theorem.theorem("thm1.i.unstable", terms.unstable, given=[R0 > 1])
    paper.theorem("thm1.ii", terms.stable, given=[R0 > 1], at="endemic", where="Theorem 1 (ii)")

    proof = paper.under("Theorem 1, proof", model=REDUCED, step_of="thm1.i.stable thm1.i.unstable thm1.ii")
    general = [
        [-(alpha + mu1 + beta1 * I), 0, -beta * S],
        [alpha, -(gamma1 + mu2 + beta1 * I), -beta1 * V],
        [beta * I, beta1 * I, beta * S + beta1 * V - removal],
    ]
    proof.formula("thm1.jacobian", equal(J, general), leads_to="thm1.jacobian_E0 thm1.jacobian_Estar")

    proof = proof.under("Theorem 1, proof (i)", at="dfe", step_of="thm1.i.stable thm1.i.unstable")
    third = beta * S0 + beta1 * V0 - removal
    matrix = [[-(alpha + mu1), 0, -beta * S0], [alpha, -(gamma1 + mu2), -beta1 * V0], [0, 0, third]]
    proof.formula("thm1.jacobian_E0", equal(J, matrix))
    polynomial = (lam + alpha + mu1) * (lam + gamma1 + mu2) * third
    eigenvalues = "thm1.lambda1 thm1.lambda2 thm1.lambda3"
    proof.formula(
        "thm1.charpoly_E0", terms.proportional(characteristic(lam), polynomial, lam), free=[lam], leads_to=eigenvalues
    )
    for name, eigenvalue in (("lambda1", -(alpha + mu1)), ("lambda2", -(gamma1 + mu2))):
        proof.formula(f"thm1.{name}", equal(characteristic(eigenvalue), 0) & (eigenvalue < 0))
    proof.formula("thm1.lambda3", equal(characteristic(third), 0))
    proof.formula("thm1.lambda3.R0", equal(third, removal * (C - 1)), at=None)


def _endemic(paper: Inventory) -> None:
    proof = paper.under("Theorem 1, proof (ii)", model=REDUCED, at="endemic", step_of="thm1.ii")
    matrix = [
        [-(alpha + mu1 + beta * I), 0, -beta * S],
        [alpha, -(gamma1 + mu2 + beta1 * I), -beta1 * V],
        [beta * I, beta1 * I, beta * S + beta1 * V - removal],
    ]
    proof.formula("thm1.jacobian_Estar", equal(J, matrix))
    proof.formula("thm1.identity_S", equal(alpha + mu1 + beta * I, mu / S))
    proof.formula("thm1.identity_V", equal(gamma1 + mu2 + beta1 * I, alpha * S / V))
    proof.formula("thm1.identity_I", equal(beta * S + beta1 * V - removal, 0))
    matrix = [[-mu / S, 0, -beta * S], [alpha, -alpha * S / V, -beta1 * V], [beta * I, beta1 * I, 0]]
    proof.formula("thm1.jacobian_Estar.reduced", equal(J, matrix))

    coefficients = {
        a1: mu / S + alpha * S / V,
        a2: alpha * mu / V + beta1**2 * V * I + beta**2 * S * I,
        a3: alpha * beta1 * beta * S * I + alpha * beta**2 * S**2 * I / V + mu * beta1**2 * V * I / S,
    }
    for index, (coefficient, formula) in enumerate(coefficients.items(), 1):
        proof.formula(f"eq8.a{index}", equal(coefficient, formula), where="Eq. (8)")
        proof.sign(f"eq8.a{index}.positive", coefficient > 0, where="Eq. (8)")

    after, test = proof.under("After Eq. (8)"), a1 * a2 - a3
    common = alpha * mu**2 / (S * V) + alpha**2 * mu * S / V**2
    after.formula("hurwitz.line1", equal(test, test.xreplace(coefficients)))
    after.formula(
        "hurwitz.line2",
        equal(test, common + mu * beta**2 * I + alpha * beta1**2 * S * I - alpha * beta1 * beta * S * I),
    )
    squared = (
        (alpha + mu1 + beta * I) * beta**2 * S * I + alpha * S * I * (beta - beta1) ** 2 + alpha * beta1 * beta * S * I
    )
    after.formula("hurwitz.line3", equal(test, common + squared), leads_to="hurwitz.positive")
    after.sign("hurwitz.positive", test > 0)

    # Every real cubic has roots r and c +- sqrt(d), with r, c and d real.
    r, c, d = sp.symbols("r c d")
    cubic = with_roots(lam, [r, c + sp.sqrt(d), c - sp.sqrt(d)])
    b1, b2, b3 = (coefficient_of(cubic, lam, power) for power in (2, 1, 0))
    criterion = sp.Equivalent(sp.And(r < 0, c < 0, d < c**2), sp.And(b1 > 0, b3 > 0, b1 * b2 - b3 > 0))
    says = "the Routh-Hurwitz criterion for a cubic"
    after.theorem("hurwitz.criterion", criterion, model=ARITHMETIC, at=None, free=[r, c, d, lam], says=says)


def _examples(paper: Inventory) -> None:
    first = paper.under(values="set1")
    first.number("example1.R0", printed(R0, "0.28"))
    first.sign("example1.R0_lt_1", R0 < 1)
    for state, digits in {S: "0.125", V: "0.185", I: "0", R: "0.41"}.items():
        first.number(f"example1.E0.{state}", equal(I, 0) if state == I else printed(state, digits), at="dfe")
    says = "the solution of the first example tends to the disease-free equilibrium"
    first.trend("example1.trend", terms.converges(equal(I, 0)), at=MODEL.initial, where="Figs. 2-3", says=says)

    second = paper.under(values="set2")
    second.number("example2.R0", printed(R0, "1.17"))
    second.sign("example2.R0_gt_1", R0 > 1)
    says = "the second example has an endemic equilibrium"
    second.theorem("example2.endemic_exists", I > 0, at="endemic", says=says)
    for state, digits in {S: "0.315", V: "0.046", I: "0.07", R: "0.26"}.items():
        second.number(f"example2.Estar.{state}", printed(state, digits), at="endemic")
    says = "the solution of the second example tends to an endemic equilibrium"
    second.trend("example2.trend", terms.converges(I > 0), at=MODEL.initial, where="Fig. 4", says=says)
