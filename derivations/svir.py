"""The analysis of the svir paper, derived afresh: `python derivations/svir.py > svir.tex`."""

from functools import partial

from output import publish, series

import epiderive as ed

model = ed.load("svir")
analysis = ed.analyze(model)
reduced = ed.analyze(analysis.reduction.model)
paper = partial(ed.audit, "svir")  # the paper's formulas beside ours, where they differ


def document():
    return {
        "The model": [model, analysis.region, analysis.reduction],
        "The disease-free equilibrium": [analysis.disease_free, paper(["E0.*", "eq4.*"])],
        "The reproduction number": [analysis.next_generation, paper("R0")],
        "The endemic equilibrium": [
            analysis.endemic,
            paper(["Estar.*", "endemic.*", "eq6", "eq6.A*"]),
            analysis.theorem("endemic_unique"),
        ],
        "Stability of the disease-free equilibrium": [
            "As in the paper, we leave out R.",
            reduced.linearization("dfe"),
            paper(["thm1.jacobian", "thm1.*_E0", "thm1.lambda*"]),
            analysis.theorem("threshold"),
        ],
        "Stability of the endemic equilibrium": [
            reduced.linearization("endemic"),
            paper(["thm1.jacobian_Estar*", "thm1.identity*", "eq8.a?", "hurwitz.line*"]),
            reduced.theorem("endemic_stable"),
        ],
        "The first example": [analysis.at("set1"), paper("example1.*")],
        "The second example": [analysis.at("set2"), paper("example2.*")],
    }


def figures():
    for name, values in (("fig3", "set1"), ("fig4", "set2")):
        yield name, series(model, values, until=150)


publish(model, document, figures)
