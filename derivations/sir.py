"""The analysis of the sir paper, derived afresh: `python derivations/sir.py > sir.tex`."""

from functools import partial

from output import publish

import epiderive as ed

model = ed.load("sir")
analysis = ed.analyze(model)
paper = partial(ed.audit, "sir")  # the paper's formulas beside ours, where they differ


def document():
    return {
        "The model": [model, analysis.region],
        "Equilibria": [
            analysis.disease_free,
            analysis.next_generation,
            analysis.endemic,
            paper(["E0", "E1.*", "equilibria.*"]),
        ],
        "The Jacobian at the disease-free equilibrium": [
            analysis.linearization("dfe"),
            paper(["thm3.1.jacobian", "thm3.1.lambda*", "thm3.1.zero_eigenvalue"]),
        ],
        "The transcritical bifurcation": [
            analysis.threshold("alpha"),
            "The paper's threshold leaves out the flow from R back to I, so its vectors belong to another matrix.",
            paper(["thm3.1.transcritical", "thm3.1.no_*", "thm3.1.[vw].*", "thm3.1.*f_alpha*", "thm3.1.*D2f*"]),
        ],
        "The Jacobian at the endemic equilibrium": [
            analysis.linearization("endemic"),
            paper(["thm4.1.jacobian", "thm4.1.[LTD]", "thm4.1.[LTD].*"]),
        ],
        "No Hopf bifurcation": [analysis.hopf("mu"), paper(["eq4.*", "thm4.1.dOm?"]), analysis.theorem("no_hopf")],
    }


def figures():
    """The paper has no numbers. These are ours: its threshold would be 1.5, and the true one is 1.75."""
    values = {"Lambda": 3, "K1": 1, "alpha": 1, "beta": 1, "m": 0, "mu": 1, "psi": 0.5, "theta": 1}
    scan = ed.scan(model, values, vary={"alpha": (0.5, 3)})
    yield "threshold", ed.plots.bifurcation_diagram(scan, "I", ax=ed.plots.canvas())


publish(model, document, figures)
