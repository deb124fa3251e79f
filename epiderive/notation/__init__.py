"""Formulas as an author would write them, in LaTeX and in Unicode text."""

from epiderive.notation.forms import (
    Approximately,
    Difference,
    Equal,
    Grid,
    Inverse,
    Letter,
    Polynomial,
    Product,
    Subscripted,
    linked,
)
from epiderive.notation.printer import Notation

__all__ = [
    "Approximately",
    "Difference",
    "Equal",
    "Grid",
    "Inverse",
    "Letter",
    "Notation",
    "Polynomial",
    "Product",
    "Subscripted",
    "linked",
]
