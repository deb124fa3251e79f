"""Harianto and Suparwati (2018), SVIR Epidemic Model with Non Constant Population."""

import sympy as sp

from epiderive.model import Model

S, V, I, R = sp.symbols("S V I R")
mu, mu1, mu2, mu3, mu4 = sp.symbols("mu mu1 mu2 mu3 mu4")
alpha, beta, beta1, gamma, gamma1, omega = sp.symbols("alpha beta beta1 gamma gamma1 omega")

_COMMON = {
    mu: 0.03,
    mu1: 0.04,
    mu2: 0.035,
    mu3: 0.06,
    mu4: 0.045,
    beta: 0.5,
    beta1: 0.05,
    gamma: 0.1,
    gamma1: 0.1,
    omega: 0.1,
}

MODEL = Model(
    {
        S: mu - mu1 * S - beta * S * I - alpha * S,
        V: alpha * S - beta1 * V * I - gamma1 * V - mu2 * V,
        I: beta * S * I + beta1 * V * I - gamma * I - mu3 * I - omega * I,
        R: gamma1 * V + gamma * I - mu4 * R,
    },
    name="SVIR with a non-constant population",
    source="Harianto and Suparwati, SVIR Epidemic Model with Non Constant Population (2018)",
    values={"set1": _COMMON | {alpha: 0.2}, "set2": _COMMON | {alpha: 0.02}},
    initial={S: 0.5, V: 0.3, I: 0.2, R: 0},
)

# System (7) leaves out R, which feeds nothing back.
REDUCED = Model({state: MODEL.equations[state] for state in (S, V, I)}, name=f"{MODEL.name}, without R")
