"""The theorems that are tried on every model, each for all admissible parameters."""

from dataclasses import replace

from epiderive.claims.decide import decide
from epiderive.claims.verdict import Verdict
from epiderive.errors import Undecided
from epiderive.model import Claim, Model
from epiderive.theorems.statements import THEOREMS, WORDS, stated
from epiderive.worker import DEFAULT_TIMEOUT, limited

__all__ = ["THEOREMS", "theorem"]


def theorem(model: Model, key: str, timeout: float | None = DEFAULT_TIMEOUT) -> Verdict:
    """The verdict on one of `THEOREMS`, for a plain model."""
    try:
        return limited(timeout, _decided, model, key)
    except Undecided as error:
        return Verdict(Claim("", id=key), "undecided", reason=str(error), statement=WORDS[key])


def _decided(model: Model, key: str) -> Verdict:
    claim, words = stated(model, key)
    return replace(decide(model, claim), statement=words)
