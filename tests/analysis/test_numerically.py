"""Each derived formula against an independent numerical route, on the papers' models and on random ones."""

import numpy as np
import pytest
import sympy as sp
from analysis.zoo import ZOO
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, fsolve

import epiderive as ed
from epiderive.analysis.restriction import with_values
from epiderive.papers import seiv, sir, svir, svirs, svis

pytestmark = pytest.mark.filterwarnings("ignore::epiderive.errors.ModelWarning")
PAPERS = {
    "svir": svir.MODEL,
    "sir": sir.MODEL,
    "seiv nonlinear": seiv.NONLINEAR,
    "seiv bilinear": seiv.BILINEAR,
    "svirs": svirs.MODEL,
    "svirs restricted": with_values(svirs.MODEL, {svirs.p: sp.S.Zero, svirs.beta0: sp.S.Zero}),
    "svis": svis.MODEL,
}
WITH_R0 = {
    "disease-free state",
    "next-generation matrix",
    "R0",
    "sensitivity indices",
    "Jacobian at the disease-free state",
    "characteristic polynomial at the disease-free state",
}
ENDEMIC = {"endemic state", "Jacobian at an endemic state", "characteristic polynomial at an endemic state"}


def values_for(model):
    """Values in (0, 1), but large for supplies and transmission, so that infection often persists."""

    def value(i, parameter):
        scale = 20 if parameter.name in ("A", "Lambda", "beta", "beta1", "b") else 1
        return st.integers(5, 95).map(lambda n: sp.Rational(n * scale, 101 + i))  # no two rates tie

    return st.fixed_dictionaries({parameter: value(i, parameter) for i, parameter in enumerate(model.parameters)})


def assert_agreement(model, values):
    analysis = ed.analyze(model, timeout=None)
    found = analysis.compare(values)
    assert [comparison for comparison in found if not comparison.agrees] == []
    compared = {comparison.quantity for comparison in found}
    assert analysis.disease_free is None or compared >= WITH_R0
    for equilibrium in analysis.at(values).equilibria:
        zeros = {state for state, value in equilibrium.state.items() if not value}
        if not zeros.issuperset(analysis.infected):  # no endemic state is missed
            assert any({*family.absent} == zeros for family in analysis.endemic)
            assert zeros or compared >= ENDEMIC


@pytest.mark.parametrize("name", PAPERS)
@settings(max_examples=2, phases=[Phase.generate])
@given(data=st.data())
def test_the_papers(name, data):
    assert_agreement(PAPERS[name], data.draw(values_for(PAPERS[name])))


@pytest.mark.parametrize("name", ["resistance", "virus_with_ctl", "two_hosts_one_vector", "escape_incidence"])
@settings(max_examples=2, phases=[Phase.generate])
@given(data=st.data())
def test_other_kinds(name, data):
    assert_agreement(ZOO[name].model, data.draw(values_for(ZOO[name].model)))


@st.composite
def compartment_models(draw):
    """A chain of infected stages, with a random incidence and random further flows, in a random order of states."""
    S, R, Lambda, mu, h = sp.symbols("S R Lambda mu h")
    stages = sp.symbols(f"I1:{draw(st.integers(2, 3))}")
    states = [S, *stages, R]
    infectious = {stages[-1], draw(st.sampled_from(stages))}
    force = sp.Add(*(sp.Symbol("beta" if x == stages[-1] else "beta1") * x for x in infectious))
    force /= draw(st.sampled_from([1, sp.Add(*states), 1 + h * stages[-1]]))
    extra = draw(
        st.sets(st.sampled_from([(R, S), (S, R), (R, stages[0]), (stages[-1], S), (stages[-1], None)]), max_size=2)
    )
    if {(S, R), (R, stages[0])} <= extra:
        extra.remove((S, R))
    moves = [*zip(stages, [*stages[1:], R], strict=True), *sorted(extra, key=str)]
    flows = [(None, S, Lambda), (S, stages[0], force * S), *((x, None, mu * x) for x in states)]
    flows += [(source, target, sp.Symbol(f"r{i}") * source) for i, (source, target) in enumerate(moves)]
    rates = {
        x: sp.Add(*(((target == x) - (source == x)) * rate for source, target, rate in flows))
        for x in draw(st.permutations(states))
    }
    return ed.Model(rates), {*stages, *([R] if (R, stages[0]) in extra else [])}


@settings(max_examples=5, phases=[Phase.generate])
@given(compartment_models(), st.data())
def test_random_models(drawn, data):
    model, infected = drawn
    assert {*ed.analyze(model, timeout=None).infected} == infected
    assert_agreement(model, data.draw(values_for(model)))


@pytest.mark.parametrize("name", ["svir", "sir", "seiv nonlinear"])
def test_null_vectors(name):
    analysis = ed.analyze(PAPERS[name], timeout=None)
    found = analysis.threshold()
    values = {x: sp.Rational(3 + i, 17) for i, x in enumerate(analysis.model.parameters)}
    values[found.critical.parameter] = found.critical.value.xreplace(values)
    jacobian = analysis.jacobian.xreplace(analysis.disease_free.state).xreplace(values)
    right, left = (sp.Matrix(found.explicit(vector, values)) for vector in (found.right, found.left))
    assert (jacobian * right).is_zero_matrix and (left.T * jacobian).is_zero_matrix and left.dot(right) > 0
    assert found.sotomayor[0] == 0


@pytest.mark.parametrize(
    ("model", "values", "parameter", "bracket"),
    [
        (seiv.NONLINEAR, seiv.NONLINEAR.values["set2"], "sigma", (2, 2.2)),
        (ed.load("hethcote_sir3s"), {"gamma": 1, "epsilon": 0.005}, "beta", (1.14, 1.17)),
    ],
    ids=["cubic", "quartic"],
)
def test_hopf_condition_frequency_and_speed(model, values, parameter, bracket):
    analysis, parameter = ed.analyze(model, timeout=None), sp.Symbol(parameter)
    fixed = {x: value for x, value in model.value_set(values).items() if x != parameter}
    rates, jacobian = (
        sp.lambdify([model.states, parameter], formula.xreplace(fixed))
        for formula in (sp.Tuple(*model.rates.values()), analysis.jacobian)
    )
    start = next(
        [float(x) for x in e.state.values()]
        for e in analysis.at(fixed | {parameter: bracket[0]}).equilibria
        if all(e.state.values())
    )

    def pair(value):
        state = fsolve(lambda x: np.array(rates(x, value)) / x, start, xtol=1e-13)
        return state, max(np.linalg.eigvals(jacobian(state, value)), key=lambda root: root.imag)

    critical = brentq(lambda value: pair(value)[1].real, *bracket, xtol=1e-13)
    state, root = pair(critical)
    (found,) = analysis.hopf(parameter)
    there = fixed | {
        x: sp.Float(value) for x, value in zip((*model.states, parameter), (*state, critical), strict=True)
    }
    terms = [float(found.explicit(term, there)) for term in sp.expand(found.condition.lhs).args]
    assert abs(sum(terms)) < 1e-7 * max(terms) and all(found.explicit(found.provided, there))
    assert float(found.explicit(found.frequency, there)) == pytest.approx(root.imag, rel=1e-6)
    speed = (pair(critical + 1e-5)[1].real - pair(critical - 1e-5)[1].real) / 2e-5
    assert float(found.explicit(found.transversality, there)) == pytest.approx(speed, rel=1e-4)
