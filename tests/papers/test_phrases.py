"""The phrases, on an SIR model whose answers are known by hand."""

import pytest
import sympy as sp

import epiderive as ed
from epiderive import phrases, terms

S, I, Lambda, beta, gamma, mu, x, y, z = sp.symbols("S I Lambda beta gamma mu x y z")
SIR = ed.Model({S: Lambda - beta * S * I - mu * S, I: beta * S * I - (gamma + mu) * I})
STATES, DISEASE_FREE = SIR.states, {S: Lambda / mu, I: 0}
J = phrases.jacobian_matrix(STATES)
GROWING = beta * Lambda > mu * (gamma + mu)


def verdict(statement, model=SIR, **options):
    return ed.check(model, ed.Claim(statement, **options), timeout=None).verdict


@pytest.mark.parametrize(
    ("quantity", "right", "wrong", "options"),
    [
        (J, [[-beta * I - mu, -beta * S], [beta * I, beta * S - gamma - mu]], sp.eye(2), {}),
        (phrases.derivative(phrases.field(STATES), mu), [-S, -I], [-I, -S], {}),
        (phrases.second_derivative(STATES, [x, y]), [-2 * beta * x * y, 2 * beta * x * y], 0, {"free": [x, y]}),
        (phrases.at_point(terms.jacobian(I, I), DISEASE_FREE), beta * Lambda / mu - gamma - mu, beta * S, {}),
        (phrases.coefficient_of(terms.ddt(I) ** 2, S, 2), beta**2 * I**2, 2 * beta**2 * I**2, {}),
        (phrases.characteristic_coefficients(J), [1, terms.coefficient(1), terms.coefficient(2)], [1, 1, 1], {}),
        # I* = Lambda/(gamma + mu) - mu/beta
        (phrases.along_branch(I, beta, STATES), mu / beta**2, 0, {"at": "endemic"}),
    ],
)
def test_formulas(quantity, right, wrong, options):
    assert verdict(phrases.equal(quantity, right), **options) == "proved"
    assert verdict(phrases.equal(quantity, wrong), **options) == "refuted"


def test_conjugate_roots_multiply_out():
    product = phrases.with_roots(x, [1, y + sp.sqrt(z), y - sp.sqrt(z)])
    assert sp.expand(product - (x - 1) * ((x - y) ** 2 - z)) == 0


@pytest.mark.parametrize("roots", [(-1, -2, -3), (1, -2, -3), (-1, 1 + 3 * sp.I, 1 - 3 * sp.I), (-1, -1, sp.I, -sp.I)])
def test_routh_hurwitz_and_complex_roots(roots):
    coefficients = sp.Poly(sp.prod(x - root for root in roots), x).all_coeffs()
    assert (verdict(phrases.routh_hurwitz(coefficients)) == "proved") == all(sp.re(root) < 0 for root in roots)
    real, imaginary = sp.S(roots[-1]).as_real_imag()
    assert verdict(phrases.is_root(coefficients, real, imaginary)) == "proved"
    assert verdict(phrases.is_root(coefficients, real, imaginary + 1 / sp.S(2))) == "refuted"


@pytest.mark.parametrize(
    ("numbers", "strictly", "weakly"), [((1, 2, 3), True, True), ((1, 1, 3), False, True), ((1, 1, 1), False, False)]
)
def test_trends(numbers, strictly, weakly):
    quantities = [number * beta for number in numbers]
    assert (verdict(phrases.increasing(quantities)) == "proved") == strictly
    assert (verdict(phrases.increasing(quantities, strictly=False)) == "proved") == weakly


def test_a_condition_moves_to_another_point():
    assert verdict(phrases.at_point(terms.unstable, DISEASE_FREE), given=GROWING) == "proved"
    assert verdict(phrases.at_point(terms.unstable, DISEASE_FREE)) == "refuted"
    assert verdict(phrases.is_equilibrium(STATES), at="nonnegative", given=phrases.is_at(DISEASE_FREE)) == "proved"
    with pytest.raises(ed.InputError, match="another name"):
        phrases.at_point(S + I, {S: I, I: 0})


def test_a_hypothesis_on_every_state():
    below = terms.everywhere(beta * I / (1 + I) < gamma)
    assert verdict(beta * I < gamma * (1 + I), given=below) == "proved"
    assert verdict(2 * beta < gamma, given=below, hints={"point": {beta: 1, gamma: 1}}) == "refuted"
    assert verdict(below, given=beta <= gamma) == "proved"
    assert verdict(below) == "refuted"


def test_chaos_is_ruled_out_only_with_a_small_centre_manifold():
    assert verdict(terms.chaos_nearby, at="endemic") == "refuted"
    triple_zero = ed.Model({x: y - 1, y: z - 1, z: -((x - 1) ** 2)})
    assert verdict(terms.chaos_nearby, triple_zero, at={x: 1, y: 1, z: 1}) == "undecided"


def test_discs_prove_stability_only_where_the_diagonal_dominates():
    model = ed.Model({S: Lambda + beta * I - S, I: gamma + mu * S - I}, infected=[I])
    assert verdict(terms.stable, model, at="endemic", given=[beta * I < I, mu * S < S]) == "proved"
    spiral = ed.Model({S: Lambda - S + S**2 * I, I: gamma - S**2 * I}, infected=[I])
    assert verdict(terms.stable, spiral, at="endemic", given=[S > Lambda]) == "refuted"
