"""One measurement, in a process of its own: python tools.py TOOL FAMILY SIZE SECONDS prints it as JSON."""

import json
import os
import resource
import signal
import sys
import time
import warnings
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import sympy as sp
from families import FAMILIES, Family

Values = Mapping[sp.Symbol, sp.Rational]
Answer = sp.Expr | float  # a formula, or the number at the values where there is no closed form


def radius(matrix: sp.MatrixBase) -> float:
    return float(max(abs(np.linalg.eigvals(np.array(matrix.tolist(), dtype=float)))))


def epiderive(family: Family, equations: Mapping[sp.Symbol, sp.Expr], values: Values | None) -> Answer:
    """The only tool that is not told the infected states."""
    import epiderive as ed

    analysis = ed.analyze(ed.Model(equations), timeout=None)
    assert analysis.disease_free and analysis.next_generation
    if values:
        return radius(analysis.next_generation.explicit(analysis.next_generation.K, values))
    assert analysis.disease_free.state
    return analysis.r0


def pyr0compute(family: Family, equations: Mapping[sp.Symbol, sp.Expr], values: Values | None, **mode: bool) -> Answer:
    from pyr0compute import R0Model

    model = R0Model(equations, infected=family.infected, dfe_timeout=None, **mode)
    return model.R0_numeric({symbol: float(value) for symbol, value in values.items()}) if values else model.R0


def pygom(family: Family, equations: Mapping[sp.Symbol, sp.Expr], values: Values | None) -> Answer:
    from pygom import SimulateOde, Transition
    from pygom.model.epi_analysis import R0

    moves, ends = [], []
    for source, target, rate in family.flows:
        if source and target:
            moves.append(
                Transition(origin=source.name, destination=target.name, equation=str(rate), transition_type="T")
            )
        elif source:
            ends.append(Transition(origin=source.name, equation=str(rate), transition_type="D"))
        elif target:
            ends.append(Transition(destination=target.name, equation=str(rate), transition_type="B"))
    names = [[symbol.name for symbol in symbols] for symbols in (family.states, family.parameters(), family.infected)]
    found = R0(SimulateOde(names[0], names[1], transition=moves, birth_death=ends), names[2])
    return sp.Tuple(*found) if isinstance(found, list) else found


def sympy(family: Family, equations: Mapping[sp.Symbol, sp.Expr], values: Values | None) -> Answer:
    """The textbook recipe: solve, jacobian, inv, eigenvals. It is told the new infections too."""
    absent = dict.fromkeys(family.infected, 0)
    others = [state for state in family.states if state not in absent]
    (rest,) = sp.solve([equations[state].subs(absent) for state in others], others, dict=True)
    new = sp.Matrix(family.new_infections())
    F, V = (
        rates.jacobian(family.infected).subs(absent).subs(rest)
        for rates in (new, new - sp.Matrix([equations[state] for state in family.infected]))
    )
    K = F * V.inv()
    return radius(K.xreplace(values)) if values else sp.Tuple(*K.eigenvals())


TOOLS: dict[str, Callable[..., Answer]] = {
    "epiderive": epiderive,
    "pyr0compute": pyr0compute,
    "pyr0compute, simplify=False": partial(pyr0compute, simplify=False),
    "pygom": pygom,
    "sympy": sympy,
}


def number(answer: Answer, values: Values) -> float:
    """The answer at the values; of a list of eigenvalues, the largest modulus."""
    if not isinstance(answer, sp.Basic):
        return float(answer)
    by_name = {symbol.name: sp.Float(value, 30) for symbol, value in values.items()}
    there = answer.xreplace({symbol: by_name[symbol.name] for symbol in answer.free_symbols})
    return max(abs(complex(root)) for root in (there if isinstance(there, sp.Tuple) else [there]))


def measure(tool: str, name: str, size: int, seconds: float) -> dict[str, float]:
    warm_up = FAMILIES["stages"](1)  # so that imports are not timed
    TOOLS[tool](warm_up, warm_up.equations(), None)
    family = FAMILIES[name](size)
    equations, values = family.equations(), family.values(seed=size)
    has_formula = name not in ("patches", "ages") or size <= 2
    sp.core.cache.clear_cache()
    signal.setitimer(signal.ITIMER_PROF, seconds)  # its default action ends the process, even within C code
    start = time.process_time()
    answer = TOOLS[tool](family, equations, None if has_formula else values)
    elapsed = time.process_time() - start
    signal.setitimer(signal.ITIMER_PROF, 3 * seconds)
    return {
        "seconds": elapsed,
        "megabytes": megabytes(resource.getrusage(resource.RUSAGE_SELF)),
        "r0": number(answer, values),
    }


def megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    output = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a tool that prints must not spoil the result
    print(json.dumps(measure(sys.argv[1], sys.argv[2], int(sys.argv[3]), float(sys.argv[4]))), file=output, flush=True)
