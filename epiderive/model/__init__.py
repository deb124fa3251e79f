"""The immutable model and its claims. No analysis."""

from epiderive.model.claim import Claim
from epiderive.model.model import Model

__all__ = ["Claim", "Model"]
