"""A model as a reader has it: open to completion, and not yet checked."""

from dataclasses import dataclass, field, fields
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from epiderive.errors import InputError, ModelError
from epiderive.formats import expression, limits
from epiderive.formats.grammar import as_condition
from epiderive.model import Claim, Model
from epiderive.model.faults import suggestion

Table = dict[sp.Symbol, sp.Expr]


class _AssumptionScope(expression.ClaimScope):
    """Assumptions may bring new names, and a bare name is never a word."""

    def name(self, name: str) -> Any:
        return self.known.get(name) or expression.FileScope().name(name)


@dataclass
class Draft:
    """The arguments of `Model`, and the faults found so far."""

    equations: Table = field(default_factory=dict)
    name: str = ""
    source: str = ""
    infected: list[sp.Symbol] = field(default_factory=list)
    assume: list[Boolean] = field(default_factory=list)
    region: list[Boolean] = field(default_factory=list)
    functions: list[Any] = field(default_factory=list)
    definitions: Table = field(default_factory=dict)
    new_infections: Table = field(default_factory=dict)
    disease_free: Table = field(default_factory=dict)
    values: dict[str, Table] = field(default_factory=dict)
    initial: Table = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def symbols(self) -> set[sp.Symbol]:
        tables = (self.equations, self.definitions, self.new_infections, self.disease_free)
        parts = [*(body for table in tables for body in table.values()), *self.assume, *self.region]
        return {*self.equations, *self.definitions}.union(*(part.free_symbols for part in parts))

    def declared_functions(self) -> list[Any]:
        return [function for function in self.functions if isinstance(function, AppliedUndef)]

    def condition(self, text: str) -> Boolean:
        """An assumption, or a bound of the region."""
        scope = _AssumptionScope((), self.declared_functions(), self.definitions)
        condition = expression.read(text, scope, as_condition)
        return condition if condition.free_symbols or condition.atoms(AppliedUndef) else condition.doit()

    def model(self) -> Model:
        """The checked model. Raises `ModelError` with all its faults."""
        faults = [*self.faults, *self._initial_faults()]
        if len(self.equations) > limits.STATES:
            raise ModelError([f"equations: there are more than {limits.STATES} states, which is the limit"])
        arguments = {part.name: getattr(self, part.name) for part in fields(self) if part.name != "faults"}
        try:
            self._check_expansion()
        except InputError as error:
            faults.append(str(error))
            stand_in = sp.Add(*(self.symbols() - self.definitions.keys()))
            arguments |= {"definitions": dict.fromkeys(self.definitions, stand_in), "values": {}}
        try:
            model = Model(**arguments)
        except ModelError as error:
            faults += error.faults
        if faults:
            raise ModelError(faults)
        return model

    def _check_expansion(self) -> None:
        place = "definitions"
        try:
            expand = limits.written_out(self.definitions)
            for name, body in (*self.equations.items(), *self.new_infections.items()) if self.definitions else ():
                place = f"equations.{name}"
                expand(body)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def _initial_faults(self) -> list[str]:
        known = self.symbols() - self.equations.keys()
        return [
            f"initial.{state}: {name} is not a parameter{suggestion(name.name, known)}"
            for state, value in self.initial.items()
            for name in sorted(value.free_symbols - known, key=str)
        ]
