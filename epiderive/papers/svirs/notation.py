"""The names and the numbered conditions of the svirs paper. The subscript 1 marks the endemic equilibrium."""

import sympy as sp

from epiderive.papers.svirs import MODEL, A, I, Lambda, R, S, V, alpha, beta, beta0, gamma, mu, p, psi, sigma, theta

S0, V0, S1, V1, I1, R1, lambda_I, L, Z, P = sp.symbols("S0 V0 S1 V1 I1 R1 lambda_I L Z P")
D1, D2, D3, D4 = COEFFICIENTS = sp.symbols("D1:5")
q11, q22, q33, q44, q12, q13, q14, q23, q34 = sp.symbols("q11 q22 q33 q44 q12 q13 q14 q23 q34")
E0, E1 = {S: S0, V: V0, I: 0, R: 0}, {S: S1, V: V1, I: I1, R: R1}
CLOSED = {p: 0, beta0: 0}  # no infection comes from outside
force = beta0 + beta * I


def _reference() -> sp.Expr:
    """The polynomial that fixes the scale of Eq. (7): dI/dt with S, V and R solved for, times their determinant."""
    matrix, right = sp.linear_eq_to_matrix([MODEL.equations[state] for state in (S, V, R, I)], [S, V, R])
    return sp.collect(sp.expand(matrix.row_join(right).det(method="laplace")), I)


NOTATION = {
    S0: (Lambda + A) * (mu + theta) / (mu * (mu + theta + psi)),
    V0: psi * (Lambda + A) / (mu * (mu + theta + psi)),
    L: (mu + gamma) * (Lambda + (1 - p) * A) + alpha * gamma * I,
    Z: (force + mu) * (mu + gamma) * (sigma * force + mu)
    + theta * (mu + gamma)
    + psi * (mu + gamma) * (sigma * force + mu),
    P: _reference(),
    D1: sigma * mu * beta**2 * (mu + alpha + gamma),
    D2: (Lambda + A)
    * (
        sigma * beta**2 * (mu + gamma)
        + beta * alpha * gamma * (2 * sigma * beta0 + sigma * psi + mu + theta)
        - (mu + alpha) * (mu + gamma) * (theta + beta * (2 * sigma * beta0 + sigma * mu + sigma * psi + mu))
    ),
    D3: (mu + theta) * (p * A * beta * (mu + gamma) + alpha * beta0 * gamma)
    + sigma * alpha * gamma * beta0 * (beta0 + psi)
    + (mu + gamma)
    * (
        beta * (sigma * p * A * mu + (Lambda + A) * (2 * sigma * beta0 + sigma * psi + mu + theta))
        - (
            p * A * beta * (mu + theta)
            + (mu + alpha) * ((sigma * beta0 + mu) * (beta0 + mu + psi) + theta * (beta0 + mu))
        )
    ),
    D4: p * A * (beta0 + mu) * (mu + gamma) * (sigma * beta0 + mu + theta)
    + p * A * psi * (mu + gamma) * (sigma * beta0 + mu)
    + beta0 * (mu + gamma) * (Lambda + (1 - p) * A) * (sigma * beta0 + sigma * psi + mu + theta),
    lambda_I: beta * (S0 + sigma * V0) - (mu + alpha),
    q11: force + mu + psi,
    q22: mu + theta + sigma * force,
    q33: mu + alpha - beta * (S1 + sigma * V1),
    q44: mu + gamma,
    q12: theta + psi,
    q13: beta * S1 + beta0 + beta * I1,
    q14: gamma,
    q23: sigma * (beta0 + beta * I1 - beta * V1),
    q34: alpha,
}

# A trial point for the search: without infection from outside, R0 < 1 here, and there are two endemic equilibria.
BISTABLE = {Lambda: 17, A: 1, alpha: 5, beta: 0.1, gamma: 5, mu: 0.1, psi: 2, sigma: 0.2, theta: 0.1}

EIGHT_A = (Lambda + A) * (
    sigma * beta**2 * (mu + gamma) + beta * alpha * gamma * (2 * sigma * beta0 + sigma * psi + mu + theta)
) < (mu + alpha) * (mu + gamma)
EIGHT_B = beta * (sigma * p * A * mu + (Lambda + A) * (2 * sigma * beta0 + sigma * psi + mu + theta)) > p * A * beta * (
    mu + theta
) + (mu + alpha) * ((sigma * beta0 + mu) * (beta0 + mu + psi) + theta * (beta0 + mu))
NINE = beta * (S0 + sigma * V0) < mu + alpha
GAIN, LOSS = p * A * S0 / S + force * (S0 + sigma * V0), (gamma * S0 / S + mu) * R + mu * I
ELEVEN = [(theta / S + psi / V) ** 2 < 4 * ((mu + psi) / S) * ((theta + mu) / V), GAIN < LOSS]
TWELVE = [
    q33 > 0,
    (beta * (S1 + I1) + beta0) ** 2 < 4 * q11 * q33 / 9,
    (theta + psi) ** 2 < 2 * q11 * q22 / 3,
    gamma**2 < 2 * q11 * q44 / 3,
    (sigma * (beta0 + beta * (I1 - V1))) ** 2 < 2 * q22 * q33 / 3,
    alpha**2 < 2 * q33 * q44 / 3,
]
