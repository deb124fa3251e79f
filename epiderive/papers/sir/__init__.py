"""Majeed (2017), Local Bifurcation Analysis for a Special Type of SIR Epidemic Model."""

import sympy as sp

from epiderive.model import Model

S, I, R = sp.symbols("S I R")
Lambda, K1, alpha, beta, m, mu, psi, theta = sp.symbols("Lambda K1 alpha beta m mu psi theta")

# The flow theta*R enters I, as printed in our copy.
MODEL = Model(
    {
        S: Lambda - beta * S * I / (K1 + I) - mu * S,
        I: beta * S * I / (K1 + I) + theta * R - psi * (1 - m) * I - (mu + alpha) * I,
        R: psi * (1 - m) * I - (theta + mu) * R,
    },
    name="SIR with saturating incidence and treatment failure",
    source="Majeed, Local Bifurcation Analysis for a Special Type of SIR Epidemic Model (2017)",
    assume=[m >= 0, m <= 1],
)
