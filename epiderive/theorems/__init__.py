"""The theorems that are tried on every model, each for all admissible parameters."""

from contextlib import suppress
from dataclasses import replace
from time import monotonic

import sympy as sp

from epiderive.algebra.ring import generators
from epiderive.claims.closed import loose_sums
from epiderive.claims.decide import decide
from epiderive.claims.problem import Problem
from epiderive.claims.verdict import Step, Verdict
from epiderive.errors import InputError, Undecided
from epiderive.model import Claim, Model
from epiderive.theorems.conditions import with_coefficient, with_condition
from epiderive.theorems.statements import THEOREMS, WORDS, stated, without_branch
from epiderive.theorems.witnesses import described
from epiderive.worker import DEFAULT_TIMEOUT, limited

__all__ = ["THEOREMS", "theorem"]

_LOCAL = ("endemic_unique", "endemic_stable", "no_hopf", "no_backward")
_CLOSED = "The sum {} is conserved. To compare only states with the same total, fix that total in `region`."
_INFLOW = "No equilibrium is free of infection."
_NEVER = "R0 is never 1."
_AFTERTHOUGHT = 15  # seconds at most for what is added to a refutation


def theorem(model: Model, key: str, timeout: float | None = DEFAULT_TIMEOUT) -> Verdict:
    """The verdict on one of `THEOREMS`, for a plain model. A refutation stands even if its condition takes too long."""
    start = monotonic()
    try:
        verdict = limited(timeout, _decided, model, key)
    except Undecided as error:
        return Verdict(Claim("", id=key), "undecided", reason=str(error), statement=WORDS[key])
    additions = {"refuted": (described, with_condition), "proved": (with_coefficient,) * (key == "no_backward")}
    for addition in additions.get(verdict.verdict, ()):
        left = None if timeout is None else min(timeout - (monotonic() - start), _AFTERTHOUGHT)
        with suppress(Undecided, InputError):
            verdict = limited(left, addition, model, verdict) if left is None or left > 0 else verdict
    return verdict


def _decided(model: Model, key: str) -> Verdict:
    claim, words = stated(model, key)
    verdict = without_branch(model) if key == "no_backward" else None
    if verdict is None:
        verdict = decide(model, claim, hopeful=_is_likely(model, claim))
    if claim.statement is sp.false and verdict.verdict != "vacuous":  # the claim only said that there is no such state
        raise Undecided("a disease-free state may exist for special values of the parameters; fix them with `assume`")
    if (
        verdict.verdict == "vacuous"
        and verdict.claim == claim
        and (claim.statement is sp.false or key == "no_backward")
    ):
        verdict = replace(verdict, proof=(Step(_INFLOW if claim.statement is sp.false else _NEVER),))
    advice = verdict.verdict in ("refuted", "undecided") and loose_sums(model)
    return replace(verdict, statement=words, remarks=(Step(_CLOSED, advice[:1]),) if advice else ())


def _is_likely(model: Model, claim: Claim) -> bool:
    """A proof should be tried first: the theorem is nearly always true, or a wrong proof fails fast."""
    is_rational = not any(term.args for term in generators(model.rates.values()))
    return claim.id == "threshold" or claim.id in _LOCAL and is_rational and not Problem(model, claim).is_unwieldy
