"""The names and the numbered conditions of the seiv paper."""

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import at_point, equal
from epiderive.papers.seiv import A, E, F, I, S, V, beta1, beta2, delta, mu, omega, p, sigma

a, b, c, X, Y, Z, S0, V0, R0, d1, d2, d3, Qe, lam = sp.symbols("a b c X Y Z S0 V0 R0 d1 d2 d3 Q_e lambda")

# Eq. (6): an equilibrium in terms of its I.
BRANCH = {
    E: (mu + delta) * I / sigma,
    V: (p * A + delta * I) / (mu + omega),
    S: (
        A * (1 - p + p * omega / (mu + omega))
        - ((mu + delta) * (mu + sigma) / sigma - delta * omega / (mu + omega)) * I
    )
    / mu,
}
P0 = {S: S0, V: V0, I: 0}


def notation(incidence: sp.Expr = F) -> dict[sp.Symbol, sp.Expr]:
    """The paper's names, for one F."""
    return {
        a: mu + omega,
        b: mu + sigma,
        c: mu + delta,
        X: I * terms.diff(incidence, S),
        Z: I * terms.diff(incidence, I),
        Y: Z + incidence,
        S0: A / mu * (1 - p + p * omega / (mu + omega)),
        V0: p * A / (mu + omega),
        R0: sigma * at_point(Y, {S: S0, I: 0}) / (b * c),
        Qe: a * mu * sigma * (terms.subs(incidence, S, BRANCH[S]) - b * c / sigma),
        d1: beta1 * beta2 * (delta * sigma * omega - a * b * c),
        d2: a * b * c * (mu * beta2 * R0 - beta1) + beta1 * delta * sigma * omega,
        d3: a * b * c * mu * (R0 - 1),
    }


D = sp.And(S + V + I <= A / mu, S > 0, V >= 0, I >= 0)

_GROWTH = a * (b + c) * (a + b + c) + (a + b + delta) * X**2 + ((a + b) * (a + b + c) + a * c + delta * (mu + c)) * X
_FLOORS = (
    -(a + b + c),
    -(a * b + a * c + b * c * (1 - R0)) / (a + b + delta),
    -a * b * c * (1 - R0) / (a * b + a * delta + delta * sigma),
)
_CEILINGS = (a * (b + c) + (a + b + delta) * X, (b + delta + delta * sigma / a) * X)
SQUARED_FREQUENCY = a * (b + c) + (a + b + delta) * X - sigma * Z
CONDITIONS = {
    "8": equal(X, 0),
    "18": sp.And(*(X > floor for floor in _FLOORS)),  # X exceeds their maximum
    "19": X * ((a + mu + c) * (a + b + delta) + b * (a + sigma) + b * c * (1 - R0))
    > -(a * (b + c) * (a + b + c) + b * c * (b + c) * (1 - R0) + (a + b + delta) * X**2),
    "20": X + (a + b + c) > 0,
    "21": sp.And(*(sigma * Z < ceiling for ceiling in _CEILINGS)),  # sigma Z is below their minimum
    "22": _GROWTH > sigma * Z * (b + c + X),
    "i": SQUARED_FREQUENCY > 0,
    "ii": equal(_GROWTH, sigma * Z * (b + c + X)),
}
