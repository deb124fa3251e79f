"""The theorems that are tried on every model, each for all admissible parameters."""

from contextlib import suppress
from dataclasses import replace
from time import monotonic

from epiderive.claims.decide import decide
from epiderive.claims.tactics.bifurcations import loose_sums
from epiderive.claims.verdict import Step, Verdict
from epiderive.errors import InputError, Undecided
from epiderive.model import Claim, Model
from epiderive.theorems.conditions import with_condition
from epiderive.theorems.statements import THEOREMS, WORDS, stated, without_branch
from epiderive.theorems.witnesses import described
from epiderive.worker import DEFAULT_TIMEOUT, limited

__all__ = ["THEOREMS", "theorem"]

_LOCAL = ("threshold", "endemic_unique", "endemic_stable", "no_hopf", "no_backward")  # a wrong proof fails fast
_CLOSED = "The sum {} is conserved. To compare only states with the same total, fix that total in `region`."
_AFTERTHOUGHT = 15  # seconds at most for what is added to a refutation


def theorem(model: Model, key: str, timeout: float | None = DEFAULT_TIMEOUT) -> Verdict:
    """The verdict on one of `THEOREMS`, for a plain model. A refutation stands even if its condition takes too long."""
    start = monotonic()
    try:
        verdict = limited(timeout, _decided, model, key)
    except Undecided as error:
        return Verdict(Claim("", id=key), "undecided", reason=str(error), statement=WORDS[key])
    for addition in (described, with_condition) if verdict.verdict == "refuted" else ():
        left = None if timeout is None else min(timeout - (monotonic() - start), _AFTERTHOUGHT)
        with suppress(Undecided, InputError):
            verdict = limited(left, addition, model, verdict) if left is None or left > 0 else verdict
    return verdict


def _decided(model: Model, key: str) -> Verdict:
    claim, words = stated(model, key)
    verdict = without_branch(model) if key == "no_backward" else None
    verdict = decide(model, claim, hopeful=key in _LOCAL) if verdict is None else verdict
    advice = verdict.verdict in ("refuted", "undecided") and loose_sums(model)
    return replace(verdict, statement=words, remarks=(Step(_CLOSED, advice[:1]),) if advice else ())
