import pytest
import sympy as sp
from hypothesis import given

import epiderive as ed
from epiderive.testing import assert_proved, equilibria, parameters

S, I, V, N, beta, mu, phi, theta, sigma, c = sp.symbols("S I V N beta mu phi theta sigma c")
VACCINE = ed.load("kribs_sis_vaccination")
R0 = beta * (mu + theta + sigma * phi) / ((mu + c) * (mu + theta + phi))  # by hand


def drawn(strategy):
    points = []
    given(strategy)(lambda point: points.append(point))()
    return points


def test_parameters_meet_the_ranges_and_the_conditions():
    points = drawn(parameters(VACCINE, "R0 > 1"))
    assert all(R0.xreplace(point) > 1 and 0 <= point[sigma] <= 1 for point in points)
    assert all(value > 0 for point in points for name, value in point.items() if name != sigma)
    assert len({tuple(point.values()) for point in points}) > 15
    assert {0, 1} & {point[sigma] for point in points}


def test_equilibria_are_exact_even_under_a_rare_condition():
    points = drawn(equilibria(VACCINE, ["R0 < 1"]))
    assert all(rate.xreplace(point) == 0 for point in points for rate in VACCINE.rates.values())
    assert all(R0.xreplace(point) < 1 and point[I] > 0 for point in points)
    assert len({tuple(point.values()) for point in points}) > 15


def test_equilibria_at_values_are_those_of_the_value_set():
    levels = {round(float(point[I]), 3) for point in drawn(equilibria(VACCINE, values="bistable"))}
    assert levels == {15.083, 597.584}  # the roots of the quadratic for I


def test_impossible_conditions_are_reported():
    with pytest.raises(ed.Undecided, match="no admissible values"):
        parameters(VACCINE, "R0 < 0")


def test_the_assertion_fails_with_the_counterexample():
    assert assert_proved(VACCINE, "R0 <= beta/(mu + c)").basis == "certificate"
    with pytest.raises(AssertionError, match=r"(?s)refuted.*(sigma|σ) = 1\b"):
        assert_proved(VACCINE, "R0 < beta/(mu + c)")
