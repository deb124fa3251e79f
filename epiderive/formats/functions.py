"""Functions that a file defines. They are written out where they are called."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from epiderive.errors import InputError
from epiderive.formats import limits

Lambda = tuple[Sequence[sp.Symbol], Any]


class Inliner:
    """`read(name)` gives a function's arguments and body; it is asked once, when the function is first called."""

    def __init__(self, read: Callable[[str], Lambda]) -> None:
        self._read = read
        self._known: dict[str, Lambda] = {}
        self._open: list[str] = []

    def __call__(self, name: str, arguments: Sequence[Any]) -> Any:
        if name not in self._known:
            if name in self._open:
                raise InputError(f"the function {name} is circular: {' -> '.join([*self._open, name])}")
            if len(self._open) >= limits.CALL_DEPTH:
                raise InputError(f"functions call each other more than {limits.CALL_DEPTH} deep, which is the limit")
            self._open.append(name)
            try:
                self._known[name] = self._read(name)
            finally:
                self._open.pop()
        variables, body = self._known[name]
        if len(variables) != len(arguments):
            raise InputError(f"{name} takes {len(variables)} argument(s), not {len(arguments)}")
        return limits.Substitution(dict(zip(variables, arguments, strict=True)))(body)
