"""Formulas as an author would write them, in LaTeX and in Unicode text."""

from epiderive.notation.printer import Equal, Notation

__all__ = ["Equal", "Notation"]
