"""The names and the numbered conditions of the svis paper. A tilde marks the endemic equilibrium."""

import sympy as sp

from epiderive.papers.svis import A1, A2, A3, A4, A5, A6, A7, A8, MODEL, I, S, V, p

S0, V0, Se, Ve, Ie, At, Bt = sp.symbols("S_bar V_bar S_tilde V_tilde I_tilde A_tilde B_tilde")
c, H, K, R1, R2, V1, V2, S1, S2, q11, q22, q33, P, lam = sp.symbols("c H K R1 R2 V1 V2 S1 S2 q11 q22 q33 P lambda")
a0, a1, a2, a3, a4, a5 = COEFFICIENTS = sp.symbols("a0:6")
E0, EE = {S: S0, V: V0, I: 0}, {S: Se, V: Ve, I: Ie}


def _thresholds(infection: sp.Expr, loss: sp.Expr) -> tuple[sp.Expr, ...]:
    """The values of I at which infection*I/(1 + I^2) = loss."""
    return tuple((infection + sign * sp.sqrt(infection**2 - 4 * loss**2)) / (2 * loss) for sign in (-1, 1))


def _reference() -> sp.Expr:
    """The polynomial that fixes the scale of Eq. (7): the sum of the equations, with S and V from those of V and I."""
    matrix, right = sp.linear_eq_to_matrix([MODEL.equations[V], MODEL.equations[I]], [S, V])
    susceptible, vaccinated = matrix.adjugate() * right / matrix.det(method="laplace")
    scale = I**2 * (A7 * A8 * (1 + I**2) + A3 * (A4 + A6 + (A4 + A6 + A8) * I**2))
    field = sp.QQ.frac_field(I, *MODEL.parameters)
    total, scale = (field.from_sympy(part) for part in (A1 + A2 - A4 * (susceptible + vaccinated + I), scale))
    return sp.collect(field.to_sympy(total * scale), I)


NOTATION = {
    S0: (A1 + A2) * (A4 + A6) / (A4 * (A4 + A6 + A7)),
    V0: A7 * (A1 + A2) / (A4 * (A4 + A6 + A7)),
    At: A4 + A6,
    Bt: A4 + A6 + A8,
    c: A4 + A5,
    P: _reference(),
    a0: p * A2 * A4 * (A7 + At),
    a1: -c * A4 * A7 + A4 * (p * A2 * Bt - At * c),
    a2: (A1 + A2) * (A7 * A8 + A3 * At) + 2 * p * A2 * A4 * A7 + A4 * (p * A2 * At - Bt),
    a3: -2 * c * A4 * A7 + A4 * (p * A2 * Bt - At * c) - A4 * (A7 * A8 + A3 * At),
    a4: (A7 * A8 + A3 * Bt) * (A1 + A2) + p * A2 * A4 * A7 - A4 * c * Bt,
    a5: -c * A4 * A7 - A4 * (A7 * A8 + A3 * Bt),
    R1: A7 * A8 - A3 * A4 - A3 * A7,
    R2: A3 * A6 - A4 * A8 - A6 * A8,
    **dict(zip((V1, V2), _thresholds(A8 * V0, A4), strict=True)),
    **dict(zip((S1, S2), _thresholds(A3 * S0, A5), strict=True)),
    H: 1 + Ie**2,
    K: I + Ie,
    q11: (A3 + A4 + A7) * I**2 + A4 + A7,
    q22: (A4 + A6 + A8) * I**2 + A4 + A6,
    q33: (A4 + A5) * (1 + I**2) - (A3 * Se + A8 * Ve) * K / H,
}

REAL = [A8 * V0 >= 2 * A4, A3 * S0 >= 2 * A5]  # the four thresholds are real
BALANCED = A6 / S + A7 / V <= 2 * sp.sqrt((A4 + A7) * (A4 + A6) / (S * V))
OMEGA = [(I < V1) | (I > V2), (I < S1) | (I > S2), BALANCED]
Y = [  # (14a) to (14d)
    (A3 * Se + A8 * Ve) * K / H < (A4 + A5) * (1 + I**2),
    (A5 + (A3 + A5) * I**2 - A3 * Se * K / H) ** 2 < q33 * q11,
    q22 * q11 > ((A6 + A7) * (1 + I**2)) ** 2,
    (A8 * I**2 - A8 * Ve * K / H) ** 2 < q22 * q33,
]
