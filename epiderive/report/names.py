"""Defining each name once, where a formula first uses it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from epiderive.notation import Equal
from epiderive.notation.forms import Form
from epiderive.report.document import Block, say, show


@dataclass(frozen=True)
class Names:
    """The names that a document has defined so far."""

    defined: set[tuple[sp.Symbol, sp.Expr]] = field(default_factory=set)
    marks: Mapping[Any, sp.Symbol] = field(default_factory=dict)  # such as S^* for S, where S is an equilibrium's

    def with_marks(self, marks: Mapping[Any, sp.Symbol]) -> "Names":
        return replace(self, marks=marks)

    def marked(self, formula: Any) -> Any:
        if isinstance(formula, tuple):
            members = map(self.marked, formula)
            return type(formula)(*members) if isinstance(formula, Form) else tuple(members)
        if not (self.marks and isinstance(formula, sp.Basic | sp.MatrixBase)):
            return formula
        return formula.xreplace(self.marks)

    def show(self, result: Any, *formulas: Any, end: str = ".") -> list[Block]:
        """The formulas of a result, followed by "where" and the names in them that are new."""
        new, formulas = self._new(result, formulas), self.marked(formulas)
        return [show(*formulas, end=","), say("where"), show(*new, end=end)] if new else [show(*formulas, end=end)]

    def define(self, result: Any, *formulas: Any) -> list[Block]:
        """A sentence that defines the new names in formulas that stood in text or in a table."""
        new = self._new(result, formulas)
        return [say("Here"), show(*new)] if new else []

    def _new(self, result: Any, formulas: Iterable[Any]) -> list[Equal]:
        wanted, found = symbols_in(tuple(formulas)), []
        for name, body in reversed(result.let):
            if name in wanted and (name, body) not in self.defined:
                self.defined.add((name, body))
                wanted |= body.free_symbols
                found.append(Equal(name, self.marked(body)))
        return found[::-1]


def symbols_in(formula: Any) -> set[sp.Basic]:
    if isinstance(formula, sp.Basic | sp.MatrixBase):
        return set(formula.free_symbols)
    if isinstance(formula, Mapping):
        formula = tuple(formula.values())
    return set().union(*map(symbols_in, formula)) if isinstance(formula, tuple | list) else set()


def marked(state: Any, mark: str) -> sp.Symbol:
    """The symbol of a state with a superscript, as in S^* or S^0."""
    return sp.Symbol(f"{state.name}^{mark}")
