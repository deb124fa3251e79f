"""The expected verdicts are textbook theorems, or follow by hand as the comments say."""

import pytest
import sympy as sp

import epiderive as ed
from epiderive.errors import InputError

DFE = ed.Claim("globally_stable", given="R0 <= 1", at="dfe")
ENDEMIC = ed.Claim("globally_stable", given="R0 > 1", at="endemic")


def decided(model, claim):
    verdict = ed.check(model, claim, timeout=None)
    assert ed.verify(verdict, timeout=None)
    return verdict


def shown(verdict):
    return [formula for step in verdict.proof for formula in (*step.formulas, *step.display)]


@pytest.mark.parametrize(
    ("model", "claim", "expected"),
    [
        ("standard", "invariant() and well_posed and bounded", "proved"),
        ("sir", "invariant(S + I + R <= Lambda/mu)", "proved"),
        ("sir", "invariant(I <= 1)", "refuted"),  # I grows wherever S is large
        ("sir", "lipschitz", "refuted"),  # the derivative of S' in S holds beta*I
        ("closed", "bounded", "proved"),
        ("growing", "well_posed", "proved"),
        ("growing", "bounded", "refuted"),  # N' >= (b - d - a) N
        ("closed", "tends_to(I, 0)", "proved"),
        ("sis", "tends_to(S + I, Lambda/mu)", "proved"),
        ("sis", "tends_to(I, 0)", "refuted"),
        ("sis", "eventually(S + I < 2*Lambda/mu)", "proved"),
        ("sis", "eventually(S + I <= Lambda/mu)", "refuted"),  # a larger total falls towards it for ever
        ("sis", "persists(S)", "proved"),
        ("sis", "persists(I)", "refuted"),
        ("sis", ed.Claim("persists(I)", given="R0 > 1"), "proved"),
        ("sis", ed.Claim("persists(I)", given="R0 > 1", at="nonnegative"), "refuted"),  # I = 0 stays so
        ("sis", ed.Claim("converges(I == 0)", given="R0 < 1", at="nonnegative"), "proved"),
        ("sis", ed.Claim("converges(I > 0)", given="R0 > 1"), "proved"),
        ("sis", ed.Claim("globally_stable", at="dfe"), "refuted"),
        ("closed", ed.Claim("globally_stable", given="R0 < 1", at="dfe"), "refuted"),  # the total is conserved
        ("sirs", DFE, "proved"),
        ("sirs", ENDEMIC, "proved"),
        ("standard", ENDEMIC, "proved"),
        ("saturating", ENDEMIC, "proved"),
    ],
)
def test_verdicts(declare, model, claim, expected):
    assert decided(declare(model), claim).verdict == expected


@pytest.mark.parametrize(
    ("name", "claim", "expected"),
    [
        ("sis_standard_deaths", ENDEMIC, "proved"),  # planar
        ("ross_macdonald", ENDEMIC, "proved"),  # cooperative
        ("three_group_sis", ed.Claim("globally_stable", given="R0 < 1", at="dfe"), "proved"),  # R0 has no formula
        ("eco_epidemic_salton", ed.Claim("globally_stable", given="R0 < 1", at="dfe"), "proved"),  # logistic hosts
        ("perelson_hiv", ed.Claim("globally_stable", given="R0 < 1", at="dfe"), "proved"),  # a root in the state
        ("kribs_sis_vaccination", ed.Claim("globally_stable", given="R0 < 1", at="dfe"), "refuted"),  # bistable
    ],
)
def test_catalogue(name, claim, expected):
    assert decided(ed.load(name), claim).verdict == expected


def test_a_flow_out_of_an_empty_state_refutes_invariance(declare):
    with pytest.warns(ed.ModelWarning):
        model = declare("S' = Lambda - beta*S*I - mu*S - h; I' = beta*S*I - gamma*I")
    assert decided(model, "invariant()").verdict == "refuted"


def test_an_unspecified_incidence_that_vanishes_with_the_susceptibles_keeps_the_orthant(declare):
    text = "S' = Lambda - I*F(S, I) - mu*S; I' = I*F(S, I) - gamma*I"
    model = declare(text, functions=["F(S, I)"], assume=["F(0, I) == 0"])
    assert decided(model, "invariant() and bounded").verdict == "proved"


def test_the_bound_is_explicit(declare):
    assert sp.Symbol("Lambda") / sp.Symbol("mu") in shown(decided(declare("sirs"), "bounded"))


def test_the_printed_derivative_is_that_of_the_printed_function():
    model = ed.load("seir_demography")
    function, rate = (formula.rhs.doit() for formula in shown(decided(model, ENDEMIC))[:2])
    values = {"Lambda": 9, "beta": 2, "mu": 1, "sigma": 2, "gamma": 3, "S^*": 3, "E^*": 2, "I^*": 1}  # an equilibrium
    along = sum(function.diff(x) * f for x, f in model.rates.items())
    assert sp.cancel((along - rate).subs({sp.Symbol(name): value for name, value in values.items()})) == 0


def test_closed_ends_are_argued_apart(declare):
    text = "S' = Lambda - beta*S*(I + A) - mu*S; I' = p*beta*S*(I + A) - g*I; A' = (1 - p)*beta*S*(I + A) - h*A"
    verdict = decided(declare(text, assume=["0 <= p <= 1"]), ENDEMIC)
    assert verdict.verdict == "proved"
    assert len(verdict.certificate["proof"]["hints"]["globally_stable"]["cases"]) == 3


def test_a_long_chain_is_stable_by_structure(declare):
    force = "(" + " + ".join(f"b{k}*I{k}" for k in range(1, 7)) + ")*S"
    stages = [f"I{k}' = {f'nu{k - 1}*I{k - 1}' if k > 1 else force} - (nu{k} + d{k})*I{k}" for k in range(1, 7)]
    verdict = decided(declare("; ".join([f"S' = Lambda - {force} - mu*S", *stages])), ed.Claim("stable", at="endemic"))
    assert verdict.verdict == "proved"
    assert any("Lyapunov" in step.text for step in verdict.proof)


@pytest.mark.parametrize(("weight", "used"), [(1, True), (2, False)])
def test_a_function_of_the_users_own_is_used_only_if_it_works(declare, weight, used):
    hints = {"lyapunov": f"S - S_star*log(S/S_star) + {weight}*(I - I_star*log(I/I_star))"}
    verdict = decided(declare("sir"), ed.Claim("globally_stable", at="endemic", hints=hints))
    assert verdict.verdict == "proved"
    assert any("hint" in step.text for step in verdict.proof) == used


def test_a_function_with_an_unknown_name_is_bad_input(declare):
    with pytest.raises(InputError, match="Z"):
        ed.check(declare("sir"), ed.Claim("globally_stable", at="endemic", hints={"lyapunov": "S + Z"}), timeout=None)
