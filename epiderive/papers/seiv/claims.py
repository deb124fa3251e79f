"""The claims of the seiv paper, as printed in our copy."""

import sympy as sp

from epiderive.model import Model, terms
from epiderive.model.phrases import (
    at_point,
    equal,
    field,
    is_equilibrium,
    is_root,
    jacobian_matrix,
    with_roots,
)
from epiderive.model.terms import characteristic, jacobian, stable, unstable
from epiderive.papers.inventory import Inventory, Paper
from epiderive.papers.seiv import (
    BILINEAR,
    MODEL,
    NONLINEAR,
    REDUCED,
    STANDARD,
    A,
    E,
    F,
    I,
    S,
    V,
    delta,
    mu,
    omega,
    p,
    sigma,
)
from epiderive.papers.seiv.examples import examples, special, stable_when_reduced
from epiderive.papers.seiv.notation import (
    BRANCH,
    CONDITIONS,
    P0,
    R0,
    S0,
    SQUARED_FREQUENCY,
    V0,
    D,
    X,
    Y,
    Z,
    a,
    b,
    c,
    lam,
    notation,
)

a1, a2, a3 = map(terms.coefficient, (1, 2, 3))
TOTAL = S + V + E + I
READINGS = (
    "The paper puts no condition on F, so claims range over every smooth F.",
    "A standard F is non-negative and vanishes at S = 0; it is written as S times a non-negative G.",
    "The fraction p is read as strictly between 0 and 1, and a capital P as p.",
    "The sign = is missing after the second coefficient of the incidence in Examples 1 and 2.",
    "Example 2 does not restate F; it is that of Example 1.",
    "The figures are not in our copy; what they show is taken from captions and prose.",
)


def stated() -> Paper:
    paper = Inventory("seiv", MODEL, notation())
    full = paper.under(section="Equilibria and reproduction number")
    _region(full)
    _equilibria(full)
    _disease_free(full)
    _discs(full)
    reduced = paper.under(section="The reduced system", model=REDUCED)
    _reduction(reduced)
    _reduced_disease_free(reduced.under(at=P0))
    _reduced_infected(reduced)
    examples(paper.under(section="Examples"))
    return paper.paper(READINGS)


def _region(paper: Inventory) -> None:
    scan = "The mark of the derivative is missing on the left."
    paper.formula("eq3", equal(terms.ddt(TOTAL), mu * (A / mu - TOTAL)), at="nonnegative", where="Eq. (3)", scan=scan)
    says = "along every solution that exists for all time, the total population tends to its carrying level"
    # For some F a solution may not last. While it does, its total solves the sum of the equations, which is free of F.
    N = sp.Symbol("N")
    summed = Model({N: sp.expand(sp.Add(*MODEL.rates.values()).subs(E, N - S - V - I))}, name="the total population")
    paper.theorem("eq4", terms.tends_to(N, A / mu), model=summed, at="nonnegative", where="Eq. (4)", says=says)
    after, says = paper.under("After Eq. (4)"), "the region D* is positively invariant"
    invariant = terms.invariant(sp.And(TOTAL <= A / mu, S > 0))
    after.theorem("invariance.any_F", invariant, generalizes="invariance.standard_F", says=f"for every F, {says}")
    after.theorem("invariance.standard_F", invariant, model=STANDARD, says=f"for a standard F, {says}")


def _equilibria(paper: Inventory) -> None:
    resting = paper.under("Eq. (6)", at="equilibrium")
    for state, formula in BRANCH.items():
        resting.formula(f"eq6.{state}", equal(state, formula))
    resting.formula("equilibrium.factor", equal(I * (F - b * c / sigma), 0), where="Before Eq. (5)")
    resting.formula("P0", equal([S, V, E, I], [S0, V0, 0, 0]), given=[equal(I, 0)], where="Section 2")
    solved = equal([*BRANCH, F], [*BRANCH.values(), b * c / sigma])
    says = "a state with infection is an equilibrium just when Eqs. (5) and (6) hold"
    infected = {"at": "nonnegative", "given": [I > 0], "where": "Eq. (5)", "says": says}
    paper.theorem("eq5", sp.Equivalent(is_equilibrium(MODEL.states), solved), **infected)

    new = sp.Matrix([I * F, 0, 0, 0])
    rest = sp.Matrix([b * E, c * I - sigma * E, I * F + mu * S - omega * V - (1 - p) * A, a * V - delta * I - p * A])
    paper.formula("splitting", equal(field([E, I, S, V]), new - rest), at="nonnegative", where="Before Eq. (7)")
    paper.formula("eq7.R0", equal(terms.R0, sigma * Y / (b * c)), at="dfe", given=[F >= 0], where="Eq. (7)")


def _pair(sign: int) -> sp.Expr:
    """Eq. (10)."""
    trace = 2 * mu + sigma + delta
    return (-trace + sign * sp.sqrt(trace**2 - 4 * b * c * (1 - R0))) / 2


def _disease_free(paper: Inventory) -> None:
    theorem = paper.under("Theorem 2.1", at="dfe", given=[CONDITIONS["8"]])
    theorem.theorem("thm2.1.stable", stable, given=[R0 < 1])
    theorem.theorem("thm2.1.unstable", unstable, given=[R0 > 1])

    proof, first = theorem.under("After Eq. (9)", step_of="thm2.1.stable thm2.1.unstable"), (lam + mu) * (lam + a)
    proof.formula(
        "eq9", equal(characteristic(lam), first * ((lam + b) * (lam + c) - sigma * Y)), free=[lam], where="Eq. (9)"
    )
    proof.formula("eq9.lambda1", equal(characteristic(-mu), 0))
    proof.formula("eq9.lambda2", equal(characteristic(-a), 0))
    quadratic = lam**2 + lam * (2 * mu + sigma + delta) + b * c * (1 - R0)
    proof.formula("eq9.quadratic", equal(characteristic(lam), first * quadratic), free=[lam])
    says = "the other two eigenvalues are those of Eq. (10), real or complex"
    both = equal(characteristic(lam), first * with_roots(lam, [_pair(1), _pair(-1)]))
    proof.formula("eq10", both, free=[lam], where="Eq. (10)", says=says)

    start = paper.under("Theorem 2.2", at="nonnegative", given=[TOTAL <= A / mu, S > 0, R0 < 1])
    alone = [equal(terms.endemic_count, 0), equal(at_point(X, {S: S0, I: 0}), 0)]
    says = (
        "for a standard F, with R0 < 1 and no infected equilibrium, every solution in D* tends to the disease-free one"
    )
    special(start, STANDARD).theorem("thm2.2", terms.converges(equal(I, 0)), given=alone, says=says)
    says = "for bilinear incidence, with R0 < 1, every solution in D* tends to the disease-free equilibrium"
    special(start, BILINEAR).theorem("thm2.2.bilinear", terms.converges(equal(I, 0)), says=says)


def _discs(paper: Inventory) -> None:
    first, last = X > -mu / 2, sp.Abs(Y) < mu / 2
    theorem = paper.under("Theorem 2.3", at="endemic", given=[S > 0, TOTAL <= A / mu, first, last])
    theorem.theorem("thm2.3", stable)
    says = "Theorem 2.3, for"
    special(theorem, BILINEAR).theorem("thm2.3.bilinear", stable, says=f"{says} bilinear incidence")
    special(theorem, NONLINEAR).theorem("thm2.3.example1_F", stable, says=f"{says} the incidence of Example 1")

    proof = paper.under("Theorem 2.3, proof", at="nonnegative", step_of="thm2.3")
    matrix = [[-mu - X, omega, 0, -Y], [0, -a, 0, delta], [X, 0, -b, Y], [0, 0, sigma, -c]]
    proof.formula("thm2.3.jacobian", equal(jacobian_matrix(MODEL.states), matrix))
    discs = [(jacobian(y, y), sum(sp.Abs(jacobian(x, y)) for x in MODEL.states if x != y)) for y in MODEL.states]
    shown = [(-(mu + X), sp.Abs(X)), (-a, omega), (-b, sigma), (-c, delta + 2 * sp.Abs(Y))]
    for index, pair in enumerate(zip(discs, shown, strict=True), 1):
        proof.formula(f"thm2.3.C{index}", equal(*pair), says=f"the centre and radius of the disc of column {index}")
    proof.sign("thm2.3.C1.left", mu + X > sp.Abs(X), given=[first])
    says = "the discs of columns 2 and 3 lie in the left half-plane"
    proof.sign("thm2.3.C2C3.left", sp.And(*(centre + radius < 0 for centre, radius in discs[1:3])), says=says)
    proof.sign("thm2.3.C4.left", mu + delta > delta + 2 * sp.Abs(Y), given=[last])


def _reduction(paper: Inventory) -> None:
    limit = equal(terms.subs(terms.ddt(I), E, A / mu - S - V - I), sigma * (A / mu - (S + V + I)) - mu * I - delta * I)
    paper.formula("eq13", limit, model=MODEL, at="nonnegative", where="Eq. (13)")

    # V is free, so that its sign is not taken for granted.
    v, resting = sp.Symbol("v"), is_equilibrium(REDUCED.states)
    listed = equal([S, V, I], [*P0.values()]) | equal([S, V, F], [BRANCH[S], BRANCH[V], b * c / sigma])
    after = paper.under("After Eq. (13)")
    says = "the equilibria of the reduced system are P0 and the points that meet Eqs. (5) and (6)"
    after.theorem("eq13.equilibria", sp.Equivalent(resting, listed), at="nonnegative", says=says)
    inside = D.xreplace(P0) & sp.Implies(resting, D)
    says = "P0 and the infected equilibria of the reduced system lie in D"
    after.sign("eq13.equilibria_in_D", inside, at={V: v}, free=[v], says=says)

    anywhere = paper.under("Eq. (15)", at="nonnegative", step_of="thm3.1 thm3.3")
    matrix = [[-mu - X, omega, -Y], [0, -a, delta], [-sigma, -sigma, -(mu + delta + sigma)]]
    anywhere.formula("eq14.jacobian", equal(jacobian_matrix(REDUCED.states), matrix), where="Before Eq. (14)")
    anywhere.formula("eq15.a1", equal(a1, a + b + c + X))
    anywhere.formula("eq15.a2", equal(a2, a * b + a * delta + delta * sigma + (a + b + delta) * (mu + X) - sigma * Y))
    third = (a * (b + delta) + delta * sigma) * (mu + X) + omega * delta * sigma - a * sigma * Y
    anywhere.formula("eq15.a3", equal(a3, third))

    # At a general state X and Y are independent, and R0 is only a name for a multiple of Y.
    named = anywhere.under("Eq. (16)", free=[R0], given=[equal(Y, R0 * b * c / sigma)], step_of="thm3.1")
    named.formula("eq16.a1", equal(a1, a + b + c + X))
    named.formula("eq16.a2", equal(a2, a * (b + c) + b * c * (1 - R0) + (a + b + delta) * X))
    named.formula("eq16.a3", equal(a3, a * b * c * (1 - R0) + (a * b + a * delta + delta * sigma) * X))
    test = a * (b + c) * (a + b + c) + b * c * (b + c) * (1 - R0) + (a + b + delta) * X**2
    test += X * ((a + mu + c) * (a + b + delta) + b * (a + sigma) + b * c * (1 - R0))
    named.formula("eq17", equal(a1 * a2 - a3, test), where="Eq. (17)")


def _reduced_disease_free(paper: Inventory) -> None:
    says = "under conditions (18) and (19), the disease-free equilibrium of the reduced system is stable"
    paper.theorem("thm3.1", stable, given=[CONDITIONS["18"], CONDITIONS["19"]], where="Theorem 3.1", says=says)
    proof = paper.under("Theorem 3.1, proof", step_of="thm3.1")
    proof.sign("thm3.1.step18", sp.And(a1 > 0, a2 > 0, a3 > 0), given=[CONDITIONS["18"]])
    proof.sign("thm3.1.step19", a1 * a2 - a3 > 0, given=[CONDITIONS["19"]])

    theorem, critical = paper.under(given=[CONDITIONS["8"]]), equal(R0, 1)
    theorem.theorem("thm3.2.i", stable, given=[R0 < 1], where="Theorem 3.2 (i)")
    says = "if R0 = 1, the disease-free equilibrium of the reduced system is Lyapunov stable in D"
    # System (13) in D is system (1) on the invariant plane of Eq. (4), with E >= 0.
    in_d = MODEL.replace(name=f"{REDUCED.name}, in D", region=[sp.Eq(TOTAL, A / mu)])
    theorem.theorem("thm3.2.ii", ~unstable, given=[critical], model=in_d, at="dfe", where="Theorem 3.2 (ii)", says=says)
    theorem.theorem("thm3.2.iii", unstable, given=[R0 > 1], where="Theorem 3.2 (iii)")

    proof, (x, y) = theorem.under("Theorem 3.2, proof"), sp.symbols("x y")
    spectrum = sp.And(a1 > 0, a2 > 0, equal(a3, 0), sp.Implies(is_root([1, a1, a2], x, y), x < 0))
    says = "if R0 = 1, one eigenvalue is zero and two have negative real parts"
    proof.sign("thm3.2.ii.spectrum", spectrum, given=[critical], free=[x, y], step_of="thm3.2.ii", says=says)
    signs = sp.And(a1 > 0, a3 < 0, equal(characteristic(_pair(1)), 0), _pair(1) > 0)
    says = "if R0 > 1, the first coefficient is positive, the last is negative, and an eigenvalue is positive"
    proof.sign("thm3.2.iii.signs", signs, given=[R0 > 1], step_of="thm3.2.iii", says=says)


def _reduced_infected(paper: Inventory) -> None:
    infected = paper.under(at="endemic", given=[S > 0])
    first, second, third = (CONDITIONS[key] for key in ("20", "21", "22"))
    says = "under conditions (20) to (22), an infected equilibrium of the reduced system is stable"
    infected.theorem("thm3.3", stable, given=[first, second, third], where="Theorem 3.3", says=says)

    proof, test = infected.under("Theorem 3.3, proof", step_of="thm3.3"), a1 * a2 - a3
    coefficients = {
        a1: a + b + c + X,
        a2: a * b + a * c + (a + b + delta) * X - sigma * Z,
        a3: (a * (b + delta) + delta * sigma) * X - a * sigma * Z,
    }
    for index, pair in enumerate(coefficients.items(), 1):
        proof.formula(f"eq23.a{index}", equal(*pair), where="Eq. (23)")
    proof.sign("thm3.3.step20", a1 > 0, given=[first])
    proof.sign("thm3.3.step21", (a2 > 0) & (a3 > 0), given=[second])
    proof.formula("eq24.unexpanded", equal(test, test.xreplace(coefficients)), where="Before Eq. (24)")
    expanded = (
        a * (b + c) * (a + b + c) + (a + b + delta) * X**2 + X * ((a + b) * (a + b + c) + a * c + delta * (mu + c))
    )
    proof.formula(
        "eq24", equal(test, expanded - sigma * X * Z - sigma * (b + c) * X), where="Eq. (24)", leads_to="thm3.3.step22"
    )
    proof.sign("thm3.3.step22", test > 0, given=[third])

    says = "an equilibrium whose reduced Jacobian is stable is stable in the full system"
    lifted = {"model": MODEL, "at": "equilibrium", "given": [stable_when_reduced(MODEL)]}
    paper.theorem("lifting", stable, **lifted, where="Example 4", says=says)

    critical = infected.under("End of Section 3", given=[CONDITIONS["i"], CONDITIONS["ii"]])
    says = "under conditions (i) and (ii), the reduced Jacobian has a purely imaginary pair"
    critical.theorem("periodic.linear", terms.imaginary_pair, says=says)
    says = "the frequency of that pair is the square root of the left side of (i)"
    critical.formula("periodic.period", is_root([1, a1, a2, a3], 0, sp.sqrt(SQUARED_FREQUENCY)), says=says)
    says = (
        "under conditions (i) and (ii), nearby parameters give chaos near the equilibrium (offered as an expectation)"
    )
    critical.theorem("chaos.near_hopf", terms.chaos_nearby, says=says)
