"""The analysis of the svirs paper, derived afresh: `python derivations/svirs.py > svirs.tex`."""

from functools import partial

from output import publish, series

import epiderive as ed
from epiderive.papers.svirs import mu
from epiderive.papers.svirs.examples import RAISED, SERIES, SET15, STARTS

model = ed.load("svirs")
analysis = ed.analyze(model)
closed = analysis.restricted  # without infection from outside
paper = partial(ed.audit, "svirs")  # the paper's formulas beside ours, where they differ


def document():
    return {
        "The model": [model, analysis.populations, paper("thm1.dN")],
        "The disease-free equilibrium": [
            analysis.restriction,
            closed.disease_free,
            closed.next_generation,
            paper("eq4.*"),
        ],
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
            ed.scan(model, "set15", vary={"beta": (0.0005, 0.001)}),
            paper(["eq15.*", "fig2.E0", "fig3.E1", "fig3.transcritical"]),
        ],
    }


def figures():
    for name, values in (("fig2", SET15), ("fig3", {**SET15, **RAISED})):
        for letter, start in zip("ab", STARTS[name], strict=True):
            yield name + letter, series(model, values, initial=start, until=100)
    for figure in (figure for figure in SERIES if figure.name.startswith("fig")):
        for letter, value in zip("abc", figure.values, strict=True):
            values = {**SET15, **figure.changes, figure.parameter: value}
            yield figure.name + letter, series(model, values, until=10 / values[mu])


publish(model, document, figures)
