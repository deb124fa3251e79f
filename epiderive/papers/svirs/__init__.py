"""Naji and Muhseen, Stability and Bifurcation of Epidemic Model."""

import sympy as sp

from epiderive.model import Model

S, V, I, R, N = sp.symbols("S V I R N")
Lambda, A, alpha, beta, beta0, gamma = sp.symbols("Lambda A alpha beta beta0 gamma")
mu, p, psi, sigma, theta = sp.symbols("mu p psi sigma theta")

MODEL = Model(
    {
        S: Lambda + (1 - p) * A - (beta0 + beta * I) * S - (mu + psi) * S + theta * V + gamma * R,
        V: psi * S - sigma * (beta0 + beta * I) * V - (mu + theta) * V,
        I: p * A + (beta0 + beta * I) * S + sigma * (beta0 + beta * I) * V - (mu + alpha) * I,
        R: alpha * I - (mu + gamma) * R,
    },
    name="SVIRS with immigrants and an external source of infection",
    source="Naji and Muhseen, Stability and Bifurcation of Epidemic Model",
    assume=[beta0 >= 0, gamma >= 0, psi >= 0, p >= 0, p <= 1, sigma >= 0, sigma <= 1, theta >= 0, theta <= 1],
    definitions={N: S + V + I + R},
    values={
        "set15": {
            Lambda: 400,
            A: 100,
            p: 0,
            beta: 0.0005,
            beta0: 0,
            mu: 0.1,
            psi: 0.5,
            theta: 0.05,
            sigma: 0.01,
            alpha: 0.8,
            gamma: 0.5,
        },
    },
    initial={S: 2000, V: 1500, I: 1000, R: 1250},
)
