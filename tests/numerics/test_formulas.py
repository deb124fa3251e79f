"""Formulas as functions, and their comparison with numerical routes."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest
import sympy as sp

import epiderive as ed
from epiderive.numerics import comparison
from epiderive.numerics.differences import sensitivity_indices
from epiderive.numerics.field import checked_values
from epiderive.numerics.functions import lambdify

S, I, beta, gamma, mu = sp.symbols("S I beta gamma mu")
SIR = ed.Model(
    {S: mu - beta * S * I - mu * S, I: beta * S * I - (gamma + mu) * I}, values={"base": {beta: 6, gamma: 2, mu: 1}}
)


def test_values_come_by_name_set_or_keyword():
    r0 = lambdify(beta / (gamma + mu), SIR)
    assert r0("base") == r0({beta: 6, "gamma": 2}, mu=1) == 2
    assert list(r0("base", beta=np.array([3, 9]))) == [1, 3]


def test_matrices_mappings_and_high_precision():
    assert lambdify(sp.Matrix([[beta, 0], [1, mu]]))(beta=2, mu=3).tolist() == [[2, 0], [1, 3]]
    assert lambdify({S: sp.Max(beta, mu)})(beta=2, mu=3) == {S: 3}
    with mpmath.workdps(50):
        assert abs(lambdify(beta / 7, module="mpmath")(beta=sp.Rational(1, 3)) * 21 - 1) < 1e-48


def test_names_are_never_run_as_code():
    assert lambdify(sp.Symbol("1/0") + sp.Symbol("lambda"))({"1/0": 1, "lambda": 2}) == 3
    with pytest.raises(ed.InputError, match="no numerical value"):
        lambdify(sp.Function("exit")(beta))
    with pytest.raises(ed.InputError, match="sympy expression"):
        lambdify("beta")


def test_a_missing_value_is_named():
    with pytest.raises(ed.InputError, match="no value for mu"):
        lambdify(beta * mu)(beta=1)


def test_sensitivity_by_differences():
    assert sensitivity_indices(SIR, checked_values(SIR, "base")) == pytest.approx({beta: 1, gamma: -2 / 3, mu: -1 / 3})


def test_derived_formulas_agree_with_the_numerical_routes():
    found = {item.quantity: item for item in comparison.comparisons(SIR, "base")}
    assert {"R0", "endemic state", "sensitivity indices", "bifurcation coefficients a and b"} <= found.keys()
    assert all(item.agrees for item in found.values()) and found["R0"].numerical == pytest.approx(2)


def test_a_wrong_formula_is_caught(monkeypatch):
    wrong = replace(comparison.next_generation(SIR), formula=beta / gamma)
    monkeypatch.setattr(comparison, "next_generation", lambda model: wrong)
    assert [item.quantity for item in comparison.comparisons(SIR, "base") if not item.agrees] == ["R0"]
