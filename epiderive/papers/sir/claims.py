"""The claims of the sir paper, as printed in our copy."""

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import (
    along_branch,
    characteristic_coefficients,
    coefficient_of,
    derivative,
    equal,
    field,
    is_equilibrium,
    jacobian_matrix,
    second_derivative,
)
from epiderive.model.terms import characteristic
from epiderive.papers.inventory import ARITHMETIC, Inventory, Paper
from epiderive.papers.sir import K1, MODEL, I, Lambda, R, S, alpha, beta, m, mu, psi, theta

S0, alpha0, tau, xi, v3, w3, lam, x = sp.symbols("S0 alpha0 tau xi v3 w3 lambda x")
Om1, Om2, Om3, Delta = sp.symbols("Omega1:4 Delta")
b11, b12, b21, b22, b33 = ENTRIES = sp.symbols("b11 b12 b21 b22 b33")
STATES = MODEL.states
J, B = jacobian_matrix(STATES), sp.Matrix([[b11, b12, 0], [b21, b22, 0], [0, 0, b33]])
RIGHT, LEFT = sp.Matrix([tau * v3, xi * v3, v3]), sp.Matrix([0, 0, w3])  # the printed null vectors v and w
slope = b22 + b12 + b33

NOTATION = {
    S0: Lambda / mu,
    alpha0: beta * S0 / K1 - psi * (1 - m) - mu,
    tau: -beta * K1 * S0 / mu * (theta + mu) / (psi * (1 - m)),
    xi: (theta + mu) / (psi * (1 - m)),
    Om1: terms.coefficient(1),
    Om2: terms.coefficient(2),
    Om3: terms.coefficient(3),
    Delta: Om1 * Om2 - Om3,
    b11: -beta * I / (K1 + I) - mu,
    b12: -K1 * beta * S / (K1 + I) ** 2,
    b21: beta * I / (K1 + I),
    b22: K1 * beta * S / (K1 + I) ** 2 - mu - alpha,
    b33: -(theta + mu),
}
READINGS = (
    "The return flow from R enters the equation of I as printed, though the prose calls it a loss of immunity.",
    "The equilibria show an undefined A, read as the birth rate.",
    "Several spellings of the half-saturation constant are read as one.",
)
ILLEGIBLE = {
    "eq2.quartic": "the coefficients of the quartic for the endemic I are not given",
    "eq3.factorisation": "Eq. (3) is missing from our copy",
    "eq5": "Eq. (5) is missing from our copy",
}


def stated() -> Paper:
    # An equilibrium with infection has S > 0 and I > 0, so "endemic" is the paper's word too.
    paper = Inventory("sir", MODEL, NOTATION)
    _equilibria(paper.under("Section 2", section="Equilibria"))
    local, hopf = paper.under(section="Local bifurcation"), paper.under(section="Hopf bifurcation")
    _transcritical(local.under(at="dfe"))
    _sotomayor(local.under("Theorem 3.1, proof", at="dfe", step_of="thm3.1.transcritical"))
    says = "no endemic equilibrium has a purely imaginary pair, so there is no Hopf bifurcation"
    hopf.theorem("thm4.1", ~terms.imaginary_pair, at="endemic", where="Theorem 4.1", says=says)
    proof = hopf.under("Theorem 4.1, proof", step_of="thm4.1")
    _hurwitz(proof)
    _critical_value(proof)
    _cubic(proof.under("Eq. (4)", model=ARITHMETIC))
    _crossing(proof)
    return paper.paper(READINGS, ILLEGIBLE)


def _equilibria(paper: Inventory) -> None:
    paper.formula("E0", is_equilibrium(STATES), at={S: S0, I: 0, R: 0})
    paper.formula("E1.S1", equal(S, Lambda * (K1 + I) / (beta * I + mu * (K1 + I))), at="endemic")
    paper.formula("E1.R1", equal(R, psi * (1 - m) * I / (theta + mu)), at="endemic")
    two = equal(terms.equilibrium_count, 2) & equal(terms.endemic_count, 1)
    paper.theorem("equilibria.two", two, says="there are always just two equilibria, one of them endemic")
    paper.theorem("equilibria.unique", terms.endemic_count <= 1, says="there is at most one endemic equilibrium")


def _transcritical(paper: Inventory) -> None:
    critical = [equal(alpha, alpha0)]  # alpha > 0 then says that alpha0 > 0
    theorem = paper.under("Theorem 3.1", given=critical)
    theorem.theorem("thm3.1.transcritical", terms.transcritical(alpha))
    theorem.theorem("thm3.1.no_saddle_node", ~terms.saddle_node(alpha))
    theorem.theorem("thm3.1.no_pitchfork", ~terms.pitchfork(alpha))

    proof = paper.under("Theorem 3.1, proof", step_of="thm3.1.transcritical thm3.1.no_saddle_node thm3.1.no_pitchfork")
    matrix = sp.Matrix([[-mu, -beta * K1 * S0, 0], [0, psi * (1 - m), -(theta + mu)], [0, 0, 0]])
    proof.formula("thm3.1.jacobian", equal(J, matrix), given=critical)
    proof.formula("thm3.1.lambdaI", equal(characteristic(beta * S0 / K1 - (1 - m) - mu - alpha), 0))
    eigenvalue = beta * S0 / K1 - psi * (1 - m) - mu - alpha
    proof.formula("thm3.1.lambdaI_psi", equal(characteristic(eigenvalue), 0), reading_of="thm3.1.lambdaI")
    says = "the product of the eigenvalues at the printed threshold (up to its sign)"
    proof.formula("thm3.1.zero_eigenvalue", equal(characteristic(0), 0), given=critical, says=says)

    for name, vector, size, given, scan in (
        ("v", RIGHT, v3, [m < 1], "The fraction after the second entry is detached; it is read as that entry."),
        ("w", LEFT, w3, [], "The vector shows two entries; it is read as (0, 0, w3)."),
    ):
        null = proof.under(free=[size], given=[*given, sp.Ne(size, 0)], scan=scan)
        printed, own = (matrix, J) if name == "v" else (matrix.T, J.T)
        says = f"the vector {name} is a {'right' if name == 'v' else 'left'} null vector of the"
        null.formula(f"thm3.1.{name}.printed_matrix", equal(printed * vector, 0), says=f"{says} printed Jacobian")
        null.formula(f"thm3.1.{name}.model", equal(own * vector, 0), given=critical, says=f"{says} model's Jacobian")


def _sotomayor(proof: Inventory) -> None:
    pull = derivative(field(STATES), alpha)
    scan = "The middle entry shows -1; it is read as -I, since the same line makes it 0 at the equilibrium."
    proof.formula("thm3.1.f_alpha", equal(pull, [0, -I, 0]), at="nonnegative", scan=scan)
    proof.formula("thm3.1.f_alpha_E0", equal(pull, 0))
    proof.formula("thm3.1.w_f_alpha", equal(LEFT.dot(pull), 0), free=[w3], given=[sp.Ne(w3, 0)])
    mixed, matrix = derivative(J, alpha), sp.Matrix([[0, 0, 0], [0, 0, 0], [0, -1, 0]])
    proof.formula(
        "thm3.1.Df_alpha", equal(mixed, matrix), says="the derivative of the Jacobian in the bifurcation parameter"
    )

    both = proof.under(free=[v3, w3], given=[m < 1, sp.Ne(v3, 0), sp.Ne(w3, 0)])
    says = "Sotomayor's second quantity, with the"
    both.formula("thm3.1.wDv.printed_matrix", equal(LEFT.dot(matrix * RIGHT), -w3 * v3), says=f"{says} printed matrix")
    both.formula("thm3.1.wDv.model", equal(LEFT.dot(mixed * RIGHT), -w3 * v3), says=f"{says} model's matrix")

    second = second_derivative(STATES, RIGHT)
    components = (
        tau * beta * xi * v3**2 / K1 + 2 * beta * xi * v3**2 * tau * S0 / K1**2,
        0,
        2 * beta * tau * xi * v3**2 / K1 - 2 * beta * v3**2 * xi**2 * S0 / K1**2,
    )
    scan = "The second derivative carries a subscript alpha; it is read as the second derivative in the state."
    right = proof.under(free=[v3], given=[m < 1, sp.Ne(v3, 0)], scan=scan)
    for index, pair in enumerate(zip(second, components, strict=True), 1):
        right.formula(f"thm3.1.D2f.{index}", equal(*pair), says=f"component {index} of the second derivative along v")
    both.formula(
        "thm3.1.wD2f", equal(LEFT.dot(second), w3 * components[2]), says="Sotomayor's third quantity", scan=scan
    )
    both.sign("thm3.1.wD2f.nonzero", sp.Ne(w3 * components[2], 0))


def _hurwitz(proof: Inventory) -> None:
    endemic = proof.under(at="endemic")
    for name, value in {"Om1": Om1, "Om2": Om2, "Om3": Om3, "Delta": Delta}.items():
        endemic.sign(f"thm4.1.{name}.positive", value > 0)
    endemic.formula("thm4.1.jacobian", equal(J, B.xreplace(NOTATION)))

    _, a1, a2, a3 = characteristic_coefficients(B)
    coefficients = {"L": -(b22 + b33), "T": -(b22**2 + b33**2), "D": b12 * b21 * b22 - b33 * b22**2 - b33**2}
    scan = "The equation shows its first unknown without the square that the quadratic formula then uses."
    generic = proof.under(model=ARITHMETIC, free=ENTRIES, scan=scan)
    for power, (name, formula) in zip((2, 1, 0), coefficients.items(), strict=True):
        says = f"the coefficient {name} of degree {power} in the Hurwitz determinant of the printed matrix"
        generic.formula(f"thm4.1.{name}", equal(coefficient_of(a1 * a2 - a3, b11, power), formula), says=says)
    endemic.sign("thm4.1.L.positive", coefficients["L"] > 0)
    endemic.sign("thm4.1.T.negative", coefficients["T"] < 0)
    endemic.sign("thm4.1.D.negative", coefficients["D"] < 0)
    endemic.sign("thm4.1.b11.negative", b11 < 0)


def _critical_value(proof: Inventory) -> None:
    L, T, D = sp.symbols("L T D")
    quadratic, half = L * x**2 + T * x + D, sp.sqrt(T**2 - 4 * L * D) / (2 * L)
    roots = [-T / (2 * L) + half, -T / (2 * L) - half]
    generic = proof.under(model=ARITHMETIC, given=[L > 0, T < 0, D < 0])
    both = equal([quadratic.subs(x, root) for root in roots], 0) & sp.Ne(*roots)
    says = "with L > 0, T < 0 and D < 0 the quadratic has the two printed real roots"
    generic.theorem("thm4.1.real_roots", both, free=[L, T, D], says=says)
    negative = equal(-x - (T / (2 * L) + half), 0)
    generic.theorem("thm4.1.negative_root", negative, free=[L, T, D, x], given=[x < 0, equal(quadratic, 0)])

    endemic = proof.under(at="endemic")
    endemic.theorem("thm4.1.mustar.exists", equal(Delta, 0), exists=True)
    critical = endemic.under(given=[equal(Delta, 0)])
    spectrum = equal(characteristic(lam), (lam + Om1) * (lam**2 + Om2)) & (Om1 > 0) & (Om2 > 0)
    critical.theorem("thm4.1.mustar.eigenvalues", spectrum, free=[lam])
    # Where a cubic has an imaginary pair, d(Re lambda)/d(mu) = -(d(Delta)/d(mu))/(2 (Omega1^2 + Omega2)).
    says = "where the Hurwitz determinant vanishes, the real part of the complex pair is stationary"
    critical.theorem("thm4.1.mustar.transversality", equal(along_branch(Delta, mu, STATES), 0), says=says)


# The generic cubic: its coefficients and a root rho1 + i rho2 are functions of mu; a prime is their derivative.
dOm1, dOm2, dOm3, rho1, rho2, drho1, drho2 = sp.symbols("Omega(1:4)_prime rho1:3 rho(1:3)_prime")


def _parts(polynomial: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and the imaginary part at lambda = rho1 + i rho2."""
    imaginary, real = (sp.expand(polynomial.subs(lam, rho1 + sp.I * rho2)).coeff(sp.I, k) for k in (1, 0))
    return real, imaginary


Psi, Phi = _parts(3 * lam**2 + 2 * Om1 * lam + Om2)
Theta, Gamma = _parts(dOm1 * lam**2 + dOm2 * lam + dOm3)


def _cubic(proof: Inventory) -> None:
    in_root, in_mu = proof.under(free=[Om1, Om2, rho1, rho2]), proof.under(free=[dOm1, dOm2, dOm3, rho1, rho2])
    in_root.formula(
        "eq4.Psi",
        equal(Psi, 3 * rho1**2 + 2 * Om1 * rho1 + rho2 - 3 * rho2**2),
        leads_to="thm4.1.Psi_star",
        says="the real part of the cubic's derivative in its variable",
    )
    in_root.formula(
        "eq4.Phi",
        equal(Phi, 6 * rho1 * rho2 + 2 * Om1 * rho2),
        says="the imaginary part of the cubic's derivative in its variable",
    )
    in_mu.formula(
        "eq4.Theta",
        equal(Theta, rho1**2 * dOm1 + dOm2 * rho1 + dOm3 - dOm1 * rho2**2),
        says="the real part of the cubic's derivative in the parameter",
    )
    scan = "Of several garbled copies of this line, the last and clean one is read."
    in_mu.formula(
        "eq4.Gamma",
        equal(Gamma, 2 * rho1 * rho2 * dOm1 + dOm2 * rho2),
        says="the imaginary part of the cubic's derivative in the parameter",
        scan=scan,
    )

    def system(psi_: sp.Expr, phi: sp.Expr, theta_: sp.Expr, gamma: sp.Expr) -> sp.Basic:
        return equal([psi_ * drho1 - phi * drho2, phi * drho1 + psi_ * drho2], [-theta_, -gamma])

    primes = {Om1: dOm1, Om2: dOm2, Om3: dOm3, rho1: drho1, rho2: drho2}
    cubic = _parts(lam**3 + Om1 * lam**2 + Om2 * lam + Om3)
    stays_root = equal([sum(terms.diff(part, name) * prime for name, prime in primes.items()) for part in cubic], 0)
    says = "differentiating the cubic along a root gives the printed linear system"
    free = [*primes, *primes.values()]
    proof.formula(
        "eq4.system", system(Psi, Phi, Theta, Gamma), free=free, given=[equal(cubic, 0), stays_root], says=says
    )

    P, F, T, G = names = sp.symbols("Psi Phi Theta Gamma")
    solved = proof.under("After Eq. (4)", free=[*names, drho1, drho2], given=[P**2 + F**2 > 0, system(*names)])
    solved.formula("eq4.drho1", equal(drho1, (P * T + G * F) / (P**2 + F**2)), leads_to="thm4.1.numerator_zero")
    solved.formula("eq4.drho2", equal(drho2, (F * T - P * G) / (P**2 + F**2)))


def _crossing(proof: Inventory) -> None:
    slopes = {dOm1: sp.Integer(-1), dOm2: -slope, dOm3: -Om2 - Om1 * slope}
    for index, (coefficient, formula) in enumerate(zip((Om1, Om2, Om3), slopes.values(), strict=True), 1):
        says = f"the derivative of coefficient {index} of the characteristic polynomial along the endemic branch"
        proof.formula(
            f"thm4.1.dOm{index}", equal(along_branch(coefficient, mu, STATES), formula), at="endemic", says=says
        )

    point = {rho1: 0, rho2: sp.sqrt(Om2), **slopes}
    P, F, T, G = (part.subs(point) for part in (Psi, Phi, Theta, Gamma))
    critical = proof.under(model=ARITHMETIC, free=[Om1, Om2, b12, b22, b33], given=[Om2 > 0])
    for name, value, formula in (
        ("Psi", P, -2 * Om2),
        ("Phi", F, 2 * Om1 * sp.sqrt(Om2)),
        ("Theta", T, -Om1 * slope),
        ("Gamma", G, -slope * sp.sqrt(Om2)),
    ):
        says = f"{name} at an imaginary pair, granted the printed derivatives"
        critical.formula(f"thm4.1.{name}_star", equal(value, formula), says=says)
    says = "the numerator of the crossing speed vanishes, granted the printed derivatives"
    critical.formula("thm4.1.numerator_zero", equal(P * T + G * F, 0), says=says)
