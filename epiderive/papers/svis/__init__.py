"""An SVIS model with immigrants and Holling type III incidence, rebuilt from a damaged copy that shows no authors."""

import sympy as sp

from epiderive.model import Model

S, V, I, W = sp.symbols("S V I W")
A1, A2, A3, A4, A5, A6, A7, A8, p = sp.symbols("A1:9 p")

MODEL = Model(
    {
        S: A1 + (1 - p) * A2 - A3 * S * I**2 / (1 + I**2) - A4 * S + A5 * I + A6 * V - A7 * S,
        V: A7 * S - A8 * V * I**2 / (1 + I**2) - A4 * V - A6 * V,
        I: p * A2 + A3 * S * I**2 / (1 + I**2) + A8 * V * I**2 / (1 + I**2) - A4 * I - A5 * I,
    },
    name="SVIS with immigrants and Holling type III incidence",
    source="a paper on an SVIS model with immigrants; our copy shows neither title nor authors",
    assume=[p >= 0, p <= 1],
    definitions={W: S + V + I},
    values={
        "set17": {A1: 250, A2: 60, A3: 0.0002, A4: 0.15, A5: 0.18, A6: 0.12, A7: 0.2, A8: 0.00003, p: 0},
        "set18": {A1: 200, A2: 50, A3: 0.2, A4: 0.15, A5: 0.25, A6: 0.12, A7: 0.2, A8: 0.3, p: 0.4},
    },
    initial={S: 350, V: 300, I: 300},
)
