"""The analysis of the svirs paper, derived afresh: `python derivations/svirs.py > svirs.tex`."""

from functools import partial

import epiderive as ed

model = ed.load("svirs")
analysis = ed.analyze(model)
closed = analysis.restricted  # without infection from outside
paper = partial(ed.audit, "svirs")  # the paper's formulas beside ours, where they differ

document = {
    "The model": [model, analysis.populations, paper("thm1.dN")],
    "The disease-free equilibrium": [analysis.restriction, closed.disease_free, closed.next_generation, paper("eq4.*")],
    "Endemic equilibria": [analysis.endemic, paper(["eq6.*", "eq7.D?", "eq7.D1.sign"])],
    "Stability of the disease-free equilibrium": [
        closed.linearization("dfe"),
        paper(["thm2", "thm2.jacobian", "thm2.eig.*"]),
    ],
    "Stability of an endemic equilibrium": [analysis.linearization("endemic"), paper("thm3.jacobian")],
    "Lyapunov functions": [paper(["thm4.dW1", "thm4.square", "thm5.dW2"])],
    "The bifurcation at the threshold": [closed.threshold("mu"), paper(["eq14", "thm6", "thm6.*"])],
    "Set (15)": [
        analysis.at("set15"),
        ed.scan(model, "set15", {"beta": (0.0005, 0.001)}),
        paper(["eq15.*", "fig2.E0", "fig3.E1", "fig3.transcritical"]),
    ],
}
print(ed.latex(document, model, standalone=True))
