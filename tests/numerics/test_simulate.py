"""Trajectories and their endings, against closed forms."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq

import epiderive as ed
from epiderive.papers import seiv

S, I, R, x, y, z = sp.symbols("S I R x y z")


def simulate(equations, **more):
    return ed.simulate(ed.Model(equations), timeout=None, **more)


def test_logistic_growth():
    found = simulate({I: I * (1 - I)}, initial={I: 0.01}, until=10, samples=11)
    assert found["I"] == pytest.approx(1 / (1 + 99 * np.exp(-np.arange(11))), rel=1e-7)
    assert (found.ending.kind, found.ending.state[I]) == ("equilibrium", pytest.approx(1))


def test_final_size_of_an_epidemic():
    found = simulate({S: -3 * S * I, I: 3 * S * I - I, R: I}, initial={S: 0.999, I: 0.001})
    escaped = brentq(lambda s: math.log(s / 0.999) + 3 * (1 - s), 1e-3, 0.5)
    assert list(found.ending.state.values()) == pytest.approx([escaped, 0, 1 - escaped], rel=1e-4)
    assert 10 < found.times[-1] < 60


def test_the_default_start_is_a_small_outbreak():
    found = simulate({S: 1000 - S * I / 100 - S, I: S * I / 100 - 2 * I})
    assert found.initial == {S: 999, I: 1} and "chosen" in found.notes[0]
    assert found.ending.state == pytest.approx({S: 200, I: 400})


def test_a_stiff_model():
    found = simulate({x: -x / 1000, y: 10**9 * (x - y)}, initial={x: 1, y: 0}, until=1000)
    assert found[y][-1] == pytest.approx(math.exp(-1), rel=1e-6)


def test_an_infection_returns_from_a_very_deep_trough():
    """log I = t^2 / 2 - 15 t falls to -112, and is 0 again at t = 30."""
    found = simulate({S: sp.S.One, I: (S - 15) * I}, initial={S: 0, I: 1}, until=30)
    assert found[I].min() > 0 and found[I][-1] == pytest.approx(1, rel=1e-4)


def test_a_state_is_held_at_zero_with_a_note():
    found = simulate({I: -1 - I}, initial={I: 1}, until=5)
    assert found[I].min() == 0 == found[I][-1] and "held at zero" in found.notes[0]


def test_cycle_of_the_hopf_normal_form():
    """r' = r (1 - r^2) / 10 has the period 2 pi and the multiplier exp(-2 pi / 5)."""
    u, v = x - 5, y - 5
    radial = (1 - u**2 - v**2) / 10
    ending = simulate({x: radial * u - v, y: u + radial * v, z: x}, initial={x: 5.1, y: 5, z: 0}).ending
    assert (ending.kind, ending.period) == ("cycle", pytest.approx(2 * math.pi))
    assert ending.multiplier == pytest.approx(math.exp(-2 * math.pi / 5), rel=1e-5) and "z" in ending.note


def test_a_slowly_damped_spiral_is_no_cycle():
    ending = simulate({x: (5 - x) / 300 - (y - 5), y: (x - 5) + (5 - y) / 300}, initial={x: 6, y: 5}).ending
    assert ending.kind == "equilibrium"


def test_seiv_ends_on_a_stable_cycle():
    values = {**seiv.NONLINEAR.value_set("set2"), sp.Symbol("sigma"): 2.5}
    ending = ed.simulate(seiv.NONLINEAR, values, timeout=None).ending
    assert (ending.kind, round(ending.period, 3)) == ("cycle", 9.024) and ending.multiplier < 1


def test_the_reduced_seiv_system_has_the_same_cycle():
    """In logarithms its linearization is badly scaled, since I is a small difference of the large states."""
    values = {**seiv.NONLINEAR.value_set("set2"), sp.Symbol("sigma"): 2.5}
    start = {"S": 34700, "V": 144000, "I": 464}
    ending = ed.simulate(seiv.reduced(seiv.NONLINEAR), values, initial=start, timeout=None).ending
    assert (ending.kind, round(ending.period, 3)) == ("cycle", 9.024) and ending.multiplier < 1


def test_the_lorenz_attractor_has_its_known_exponent():
    u, v = x - 40, y - 40
    ending = simulate(
        {x: 10 * (v - u), y: u * (28 - z) - v, z: u * v - 8 * z / 3}, initial={x: 41, y: 41, z: 20}
    ).ending
    assert (ending.kind, ending.exponent) == ("neither", pytest.approx(0.906, abs=0.08))


@pytest.mark.parametrize("rate", [I, I**2, sp.S.One])
def test_growth_without_bound(rate):
    found = simulate({I: rate}, initial={I: 1})
    assert found.ending.kind == "unbounded" and np.isfinite(found[I]).all()


def test_extinction_at_a_pole():
    incidence = 5 * S * I / (S + I)
    ending = simulate({S: S * (1 - S) - incidence, I: incidence - 2 * I}, initial={S: 1, I: 0.1}).ending
    assert (ending.kind, ending.state) == ("equilibrium", {S: 0, I: 0})


def test_a_start_at_an_unstable_equilibrium_is_called_so():
    assert "unstable" in simulate({I: I - 1}, initial={I: 1}).ending.note


@pytest.mark.parametrize(("arguments", "message"), [
    ({"initial": {"s": 1}}, "did you mean S"), ({"initial": {"S": -1}}, "non-negative"), ({"until": 0}, "positive"),
    ({"samples": 1}, "samples"), ({"initial": {"S": 0, "I": 0}}, "not defined"), ({"values": None}, "name one"),
])  # fmt: skip
def test_bad_arguments(arguments, message):
    with pytest.raises(ed.InputError, match=message):
        ed.simulate(ed.load("sis_standard_deaths"), **{"values": "above", "timeout": None, **arguments})
