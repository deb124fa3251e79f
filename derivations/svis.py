"""The analysis of the svis paper, derived afresh: `python derivations/svis.py > svis.tex`."""

from functools import partial

from output import publish, series

import epiderive as ed
from epiderive.papers.svis.examples import STARTS, TABLES

model = ed.load("svis")
analysis = ed.analyze(model)
closed = analysis.restricted  # without infected immigrants
paper = partial(ed.audit, "svis")  # the paper's formulas beside ours, where they differ


def document():
    return {
        "The model": [model, analysis.populations, paper(["eq2", "thm3_1.W"])],
        "The disease-free equilibrium": [analysis.restriction, closed.disease_free, paper("sec3.E0*")],
        "Endemic equilibria": [analysis.endemic, paper(["eq[456]", "eq7.*", "eq8.a?", "sec3.at_most_two"])],
        "Stability of the disease-free equilibrium": [
            closed.linearization("dfe"),
            paper(["jac.E0", "eq10?", "thm4_1*"]),
        ],
        "Stability of an endemic equilibrium": [
            analysis.linearization("endemic"),
            paper(["jac.a??", "thm4_2.d?", "thm4_2.minor", "thm4_2.Delta"]),
        ],
        "Lyapunov functions": [paper(["eq12", "eq13", "thm4_3.negative", "eq15*", "eq16", "thm4_4.squares"])],
        "Set (17)": [analysis.at("set17"), paper("fig1.*")],
        "Set (18)": [analysis.at("set18"), paper(["fig2.*", "table?.row?"])],
    }


def figures():
    for number, (values, starts) in enumerate(STARTS.items(), 1):
        paths = [ed.simulate(model, values, initial=dict(zip(model.states, x, strict=True)), until=60) for x in starts]
        yield f"fig{number}", ed.plots.phase_portrait(paths, "S", "I", ax=ed.plots.canvas())
    for number, (parameter, rows, _) in enumerate(TABLES, 3):
        for letter, value in zip("abc", rows, strict=True):
            yield f"fig{number}{letter}", series(model, {**model.values["set18"], parameter: value}, until=40)


publish(model, document, figures)
