import pickle

import pytest
import sympy as sp

import epiderive as ed

S, I, N, M, beta, gamma, p, q = sp.symbols("S I N M beta gamma p q")
SIS = {S: gamma * I - beta * S * I, I: beta * S * I - gamma * I}


def test_all_faults_come_in_one_message():
    equations = {**SIS, S: SIS[S] + p * sp.Function("G")(S)}
    with pytest.raises(ed.ModelError) as caught:
        ed.Model(equations, infected=["Ii"], assume=[p <= 1], values={"a": {"beta": -1, "p": 2, "gama": 1}})
    for fault in (
        "G(S) is not declared",
        "Ii is not a state",
        "no value for gamma",
        "p = 2 is outside",
        "beta = -1",
        "did you mean gamma",
    ):
        assert fault in str(caught.value)


def test_circular_definitions_are_named():
    with pytest.raises(ed.ModelError, match="circular"):
        ed.Model({S: -N}, definitions={N: M + S, M: N})


def test_text_is_never_evaluated():
    with pytest.raises(ed.InputError, match="equations"):
        ed.Model({S: "__import__('os')"})


def test_floats_are_the_decimals_or_fractions_that_were_typed():
    values = ed.Model(SIS, values={"a": {beta: 0.1, "gamma": 1 / 365}}).values["a"]
    assert values == {beta: sp.Rational(1, 10), gamma: sp.Rational(1, 365)}


@pytest.mark.parametrize(
    ("assume", "positive"),
    [
        ([], True),
        ([p <= 1], True),
        ([p > q], True),
        ([p >= 0], False),
        ([p > -2], False),
        ([p < 0], False),
        ([ed.terms.real(p)], False),
    ],
)
def test_a_parameter_without_a_lower_bound_is_positive(assume, positive):
    assert (sp.Gt(p, 0) in ed.Model({S: p - q * S}, assume=assume).admissible) == positive


def test_states_as_functions_and_symbols_with_assumptions():
    t, b = sp.Symbol("t"), sp.Symbol("b", nonnegative=True)
    x = sp.Function("x")(t)
    model = ed.Model({x: b - gamma * x})
    assert model.states == (x,) and model.parameters == (b, gamma)
    assert sp.Ge(sp.Symbol("b"), 0) in model.plain.admissible
    with pytest.raises(ed.ModelError, match="autonomous"):
        ed.Model({x: b * t - x})


def test_a_model_is_an_immutable_value():
    model = ed.Model(SIS, name="SIS")
    assert pickle.loads(pickle.dumps(model)) == model != ed.Model(dict(reversed(SIS.items())), name="SIS")
    with pytest.raises(AttributeError):
        model.name = "other"
    with pytest.raises(TypeError):
        model.equations[S] = 0
