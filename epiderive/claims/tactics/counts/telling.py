"""The names in a derived formula, for a proof that must stand alone."""

from typing import Any

import sympy as sp

from epiderive.algebra.names import Let, needed
from epiderive.claims.verdict import Step


def naming(let: Let, formulas: Any) -> tuple[Step, ...]:
    """A step that defines the names in the formulas, if they have any."""
    names = tuple(sp.Eq(name, body, evaluate=False) for name, body in needed(let, formulas))
    return (Step("Here", display=names),) if names else ()
