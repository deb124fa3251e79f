"""Pieces of the worded proofs."""

from typing import Any

import sympy as sp

from epiderive.algebra.names import Let, needed
from epiderive.claims.verdict import Step


def naming(let: Let, formulas: Any) -> tuple[Step, ...]:
    """A step that defines the names in the formulas, if they have any."""
    names = tuple(sp.Eq(name, body, evaluate=False) for name, body in needed(let, formulas))
    return (Step("Here", display=names),) if names else ()


def slots(count: int) -> str:
    """Room for that many formulas in a sentence."""
    return ", ".join(["{}"] * (count - 1)) + " and {}" if count > 1 else "{}"
