"""Each theorem as an ordinary claim, and in words."""

from dataclasses import replace

import sympy as sp

from epiderive.analysis.disease_free import disease_free
from epiderive.analysis.restriction import restriction
from epiderive.claims.closed import idle_states
from epiderive.claims.decide import decide
from epiderive.claims.verdict import Step, Verdict
from epiderive.model import Claim, Model
from epiderive.model.terms import (
    R0,
    backward,
    bounded,
    endemic_count,
    globally_stable,
    imaginary_pair,
    invariant,
    stable,
    unstable,
)

_ONE, _NONE = sp.Eq(endemic_count, 1), sp.Eq(endemic_count, 0)
_WITH_R0 = {
    "positive": (Claim(invariant()), "the feasible region is invariant"),
    "bounded": (Claim(bounded), "solutions are bounded"),
    "threshold": (
        Claim(sp.Implies(R0 < 1, stable) & sp.Implies(R0 > 1, unstable), at="dfe"),
        "the disease-free equilibrium is stable if R0 < 1 and unstable if R0 > 1",
    ),
    "endemic_unique": (
        Claim(sp.Implies(R0 > 1, _ONE) & sp.Implies(R0 <= 1, _NONE)),
        "there is exactly one endemic equilibrium if R0 > 1, and none otherwise",
    ),
    "endemic_stable": (Claim(stable, at="endemic"), "every endemic equilibrium is stable"),
    "no_hopf": (
        Claim(~imaginary_pair, at="endemic"),
        "no endemic equilibrium has a non-zero purely imaginary eigenvalue",
    ),
    "no_backward": (Claim(~backward), "the bifurcation at R0 = 1 is never backward"),
    "dfe_global": (
        Claim(globally_stable, given=R0 < 1, at="dfe"),
        "the disease-free equilibrium is globally stable if R0 < 1",
    ),
    "endemic_global": (
        Claim(globally_stable, given=R0 > 1, at="endemic"),
        "the endemic equilibrium is globally stable if R0 > 1",
    ),
}
_WITHOUT_R0 = {
    "endemic_unique": (Claim(_ONE), "there is exactly one endemic equilibrium"),
    "endemic_global": (Claim(globally_stable, at="endemic"), "the endemic equilibrium is globally stable"),
}
_AT_DISEASE_FREE = ("threshold", "no_backward", "dfe_global")
THEOREMS = tuple(_WITH_R0)
WORDS = {key: words for key, (_, words) in _WITH_R0.items()}


def stated(model: Model, key: str) -> tuple[Claim, str]:
    claim, words = _WITH_R0[key]
    if key in (*_WITHOUT_R0, *_AT_DISEASE_FREE) and disease_free(model) is None:
        claim, words = _WITHOUT_R0.get(key) or _restricted(model, claim, words)
    return replace(claim, id=key), words


def _restricted(model: Model, claim: Claim, words: str) -> tuple[Claim, str]:
    """Where infection flows in from outside, a theorem on the disease-free state is about the values that stop it."""
    found = restriction(model)
    if found is None or not found.admissible:
        return Claim(sp.false, at="dfe"), words
    equations = [sp.Eq(name, value) for name, value in found.values.items()]
    where = " and ".join(f"{name} = {value}" for name, value in found.values.items())
    return replace(claim, given=(*equations, *claim.given)), f"with {where}, {words}"


def without_branch(model: Model) -> Verdict | None:
    """In a closed population there may be no endemic equilibrium at all, and so no bifurcation."""
    if not idle_states(model):
        return None
    verdict = decide(model, Claim(sp.false, at="endemic", id="no_backward"), rounds=1)
    reason = Step("There is never an endemic equilibrium, so no branch leaves the disease-free state.")
    return replace(verdict, proof=(reason, *verdict.proof)) if verdict.verdict == "vacuous" else None
