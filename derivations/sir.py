"""The analysis of the sir paper, derived afresh: `python derivations/sir.py > sir.tex`."""

from functools import partial

import epiderive as ed

model = ed.load("sir")
analysis = ed.analyze(model)
paper = partial(ed.audit, "sir")  # the paper's formulas beside ours, where they differ

document = {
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
print(ed.latex(document, model, standalone=True))
