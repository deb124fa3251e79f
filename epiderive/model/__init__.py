"""The immutable model and its claims. No analysis.

`model` holds a declaration, made `exact`, with its `symbols` made plain, its parameters' `ranges`, and its `faults`
refused. A `claim` is a statement in the words of `terms`, of which `phrases` composes the common ones. `flows` reads
the right-hand sides as flows between states.
"""

from epiderive.model.claim import Claim
from epiderive.model.model import Model

__all__ = ["Claim", "Model"]
