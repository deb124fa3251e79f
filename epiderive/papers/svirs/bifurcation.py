"""The claims of the svirs paper about the bifurcation at the disease-free equilibrium."""

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import at_point, derivative, equal, field, jacobian_matrix, second_derivative
from epiderive.papers.inventory import Inventory
from epiderive.papers.svirs import MODEL, alpha, beta, gamma, mu, psi, sigma, theta
from epiderive.papers.svirs.notation import CLOSED, E0, S0, V0

STATES, J = MODEL.states, jacobian_matrix(MODEL.states)
x, y, z = sp.symbols("x y z")
k1, k2, k3, k4 = ANY_RIGHT = sp.symbols("k1:5")
w1, w2, w3, w4 = ANY_LEFT = sp.symbols("w1:5")
K, W = sp.Matrix([-x * k3, -y * k3, k3, z * k3]), sp.Matrix([0, 0, w3, 0])
IN_KERNEL = [sp.Ne(k3, 0), equal(J * K, 0)]


def bifurcation(paper: Inventory) -> None:
    critical = paper.under(at=E0, values=CLOSED, given=[equal(mu, beta * (S0 + sigma * V0) - alpha)])  # Eq. (13)
    proof = critical.under(step_of="thm6 thm6.no_saddle_node thm6.no_pitchfork")
    _kernels(proof)
    _first_order(proof)
    _second_order(proof.under(step_of="thm6 thm6.no_pitchfork"))
    theorem, says = critical.under("Theorem 6", at="dfe"), "as the death rate passes through the value of Eq. (13),"
    theorem.theorem("thm6.no_saddle_node", ~terms.saddle_node(mu), says=f"{says} there is no saddle-node bifurcation")
    theorem.theorem("thm6", terms.transcritical(mu), says=f"{says} the bifurcation is always transcritical")
    theorem.theorem("thm6.no_pitchfork", ~terms.pitchfork(mu), says=f"{says} the bifurcation is never a pitchfork")


def _kernels(proof: Inventory) -> None:
    matrix = sp.Matrix(
        [
            [-(mu + psi), theta, -beta * S0, gamma],
            [psi, -(mu + theta), -sigma * beta * V0, 0],
            [0, 0, 0, 0],
            [0, 0, alpha, -(mu + gamma)],
        ]
    )
    proof.formula("thm6.jacobian", equal(J, matrix) & equal(terms.characteristic(0), 0))
    equations = [
        -(mu + psi) * k1 + theta * k2 - beta * S0 * k3 + gamma * k4,
        psi * k1 - (mu + theta) * k2 - sigma * beta * V0 * k3,
        alpha * k3 - (mu + gamma) * k4,
    ]
    kernel = sp.Equivalent(equal(J * sp.Matrix(ANY_RIGHT), 0), equal(equations, 0))
    proof.formula(
        "eq14",
        kernel,
        free=ANY_RIGHT,
        where="Eqs. (14a)-(14c)",
        says="the printed equations give the kernel of the Jacobian",
    )

    top = sigma * beta * theta * (mu + gamma) * V0 + (mu + theta) * (beta * S0 * (mu + gamma) + alpha * gamma)
    entries = {
        x: top / (2 * mu),
        y: (psi * top + 2 * sigma * beta * mu * V0) / (2 * mu * (mu + theta)),
        z: alpha / (mu + gamma),
    }
    for name, formula in entries.items():
        says = f"the entry {name} of the right null vector K"
        proof.formula(f"thm6.K.{name}", equal(name, formula), free=[x, y, z, k3], given=IN_KERNEL, says=says)
    cokernel = sp.Equivalent(equal(J.T * sp.Matrix(ANY_LEFT), 0), equal([w1, w2, w4], 0))
    proof.formula("thm6.W", cokernel, free=ANY_LEFT, says="the left null vectors W have only a third entry")


def _first_order(proof: Inventory) -> None:
    pull, mixed = derivative(field(STATES), mu), derivative(J, mu)
    both = equal(pull, [-state for state in STATES]) & equal(at_point(pull, E0), [-S0, -V0, 0, 0])
    proof.formula("thm6.fmu", both, at="nonnegative", says="the derivative of the field in the death rate")
    proof.formula("thm6.Wfmu", equal(W.dot(pull), 0), free=[w3], says="Sotomayor's first quantity vanishes")
    proof.formula("thm6.Dfmu", equal(mixed, -sp.eye(4)), at="nonnegative", says="the Jacobian of that derivative")
    second = equal(W.dot(mixed * K), -k3 * w3) & sp.Ne(k3 * w3, 0)
    null = {"free": [x, y, z, k3, w3], "given": [*IN_KERNEL, sp.Ne(w3, 0)]}
    proof.formula("thm6.WDfmuK", second, **null, says="Sotomayor's second quantity, at a fixed state")


def _second_order(proof: Inventory) -> None:
    second, third = second_derivative(STATES, K), -beta * (x + sigma * y) * (1 + k3) * k3
    right = proof.under(free=[x, y, z, k3], given=IN_KERNEL)
    for index, pair in enumerate(zip(second, (2 * x * beta * k3**2, 2 * y * beta * k3**2, third, 0), strict=True), 1):
        right.formula(f"thm6.D2f.{index}", equal(*pair), says=f"component {index} of the second derivative along K")
    both = right.under(free=[x, y, z, k3, w3], given=[sp.Ne(w3, 0)])
    both.formula("thm6.WD2f", equal(W.dot(second), third * w3), says="Sotomayor's third quantity")
    both.sign("thm6.WD2f.nonzero", sp.Ne(W.dot(second), 0), says="Sotomayor's third quantity is never zero")
