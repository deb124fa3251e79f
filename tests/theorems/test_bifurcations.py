"""Bifurcations of systems built to have known normal forms."""

import pytest
import sympy as sp

import epiderive as ed

x, y, I, p, q, a, c, beta = sp.symbols("x y I p q a c beta")
KINDS = ("saddle_node", "transcritical", "pitchfork")


def verdict(model, statement, **more):
    return ed.check(model, ed.Claim(statement, **more), timeout=None).verdict


@pytest.mark.parametrize(
    ("rates", "kind"),
    [
        ({x: p - 1 - (x - 1) ** 2, y: 1 - y}, "saddle_node"),
        ({x: (p - 1) * (x - 1) - (x - 1) ** 2, y: x - y}, "transcritical"),
        ({x: (x - p) * (x - 2 + p), y: 1 - y}, "transcritical"),  # both branches move, and Df_p is zero
        ({x: (p - 1) * (x - 1) - (x - 1) * (y - 1), y: 1 - y + (x - 1) ** 2}, "pitchfork"),  # y bends the manifold
        ({x: (p - 1) * (x - 1) - (x - 1) * (y - 1) + (x - 1) ** 3, y: 1 - y + (x - 1) ** 2}, None),  # the cubes cancel
        ({x: (x - p) ** 2, y: 1 - y}, None),  # a double branch: the eigenvalue stays zero along it
        ({x: (x - 1) ** 2 + (p - 1) ** 2, y: 1 - y}, None),  # an isolated point
        ({x: p - x, y: 1 - y}, None),
    ],
)
def test_sotomayor(rates, kind):
    model = ed.Model(rates, infected=[x])
    found = {word: verdict(model, f"{word}(p)", values={p: 1}, at={x: 1, y: 1}) for word in KINDS}
    assert found == {word: "proved" if word == kind else "refuted" for word in KINDS}


def spiral(real_part):
    u, v = x - 1, y - 1
    return ed.Model({x: real_part * u - v - u**3, y: u + real_part * v}, infected=[x])


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (spiral(p - 1), "proved"),
        (spiral((p - 1) ** 2), "refuted"),  # the pair touches the axis
        (spiral(p), "refuted"),
        (ed.Model({x: (p - 1) * (x - 1) + y - 1, y: x - 1}, infected=[x]), "refuted"),  # a neutral saddle
        (ed.Model({x: (x - 1) ** 2 + 1 - y - (p - 1) ** 2, y: x - p}, infected=[x]), "proved"),  # only the state moves
    ],
)
def test_hopf(model, expected):
    assert verdict(model, "hopf(p)", values={p: 1}, at={x: 1, y: 1}) == expected


# At beta = 1 the centre manifold is the line itself, with I' = a I^2 + c I^3.
LINE = ed.Model(
    {I: beta * I + a * I**2 + c * I**3 - I},
    infected=[I],
    new_infections={I: beta * I},
    assume=[a >= -1, c >= -1],
)


@pytest.mark.parametrize(
    ("given", "word", "expected"),
    [
        ("a < 0", "forward", "proved"),
        ("a > 0", "backward", "proved"),
        ("a <= 0 and c < 0", "forward", "proved"),
        ("a == 0 and c > 0", "backward", "proved"),
        ("a <= 0", "forward", "refuted"),
        ("a == 0 and c == 0", "forward", "undecided"),
        ("beta > 1", "forward", "vacuous"),
    ],
)
def test_direction(given, word, expected):
    assert verdict(LINE, word, given=given) == expected


@pytest.mark.parametrize(("value", "expected"), [(-1, "proved"), (1, "refuted")])
def test_stability_at_the_threshold(value, expected):
    assert verdict(LINE, "stable", at="dfe", values={beta: 1, a: value, c: -1}) == expected


def test_two_strains_at_once_have_no_one_direction():
    model = ed.load("vdw_two_strain")
    assert verdict(model, "forward", given=["beta1 == b + gamma1", "beta2 == b + gamma2"]) == "undecided"
