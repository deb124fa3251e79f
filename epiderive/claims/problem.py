"""A claim made ready for deciding: in plain symbols, with definitions written out, and as a certificate states it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from epiderive.analysis.region import feasible_region
from epiderive.claims.encoding import encode, encode_all
from epiderive.claims.reading import reading
from epiderive.errors import InputError, Undecided
from epiderive.formats.expression import parse_condition
from epiderive.model import Claim, Model, terms
from epiderive.model.faults import range_faults, suggestion
from epiderive.model.ranges import conjuncts
from epiderive.model.symbols import name_of, plain_symbol, renamed

_ALGEBRAIC = (
    terms.ddt,
    terms.diff,
    terms.jacobian,
    terms.coefficient,
    terms.hurwitz,
    terms.characteristic,
    terms.subs,
    terms.rounds_to,
    terms.proportional,
    type(terms.R0),
)
_OF_STATE = (
    terms.ddt,
    terms.jacobian,
    terms.coefficient,
    terms.hurwitz,
    terms.characteristic,
    terms.limit,
    terms.converges,
    terms.chaotic,
)
_DIRECTIONS = (terms.forward, terms.backward)


def in_plain_symbols(model: Model, claim: Claim) -> Claim:
    """The claim in the symbols of `model.plain`, its text parsed and its names checked."""
    plain, place = model.plain, f"claim {claim.id}: " if claim.id else ""
    own = {symbol: name for name, symbol in model.own_symbols.items()}
    signed = [state for state in model.states if state.is_positive]
    if (
        signed
        and claim.at is not None
        and any(part in (sp.true, sp.false) for part in claim.given + (claim.statement,))
    ):
        remedy = "write the claim as text, or declare the states without assumptions"
        raise InputError(f"{place}sympy has already decided a relation, taking {signed[0]} to be positive; {remedy}")
    claim = renamed(claim, own) if own else claim
    free = tuple(map(plain_symbol, claim.free))
    known = {symbol.name: symbol for symbol in (*plain.states, *plain.parameters, *plain.definitions)}
    if taken := [x.name for x in free if x.name in known]:
        raise InputError(f"{place}the free variable {taken[0]} is already a name of the model")
    known = {"R0": terms.R0} | known | {x.name: x for x in free}

    def read(part: Any) -> Any:
        part = parse_condition(part, plain, free) if isinstance(part, str) else part
        for x in sorted(part.free_symbols, key=str):
            if x.name not in known:
                raise InputError(
                    f"{x.name} is not a name of the model{suggestion(x.name, known)}; list a further variable in `free`"
                )
        for word in part.atoms(terms.coefficient, terms.hurwitz):
            if not (word.args[0].is_Integer and 0 <= word.args[0] <= len(plain.states)):
                raise InputError(f"{word} needs a whole number from 0 to {len(plain.states)}, the number of states")
        for word in part.atoms(terms.jacobian):
            if not all(x.is_Symbol and known[x.name] in plain.states for x in word.args):
                raise InputError(f"{word} needs two states")
        return part.xreplace({x: known[x.name] for x in part.free_symbols if x != known[x.name]})

    try:
        at, values = claim.at, claim.values
        if isinstance(at, Mapping):
            at = {plain_symbol(state): read(value) for state, value in at.items()}
            if strangers := [x for x in at if x not in plain.states]:
                raise InputError(f"`at` names {strangers[0]}, which is not a state")
        if values is not None:
            numbers = plain.value_set(values)
            if faults := range_faults(plain, numbers) + [
                f"{name_of(x)} = {v} is not a number" for x, v in numbers.items() if not v.is_number
            ]:
                raise InputError(faults[0])
            values = values if isinstance(values, str) else numbers
        return replace(
            claim, statement=read(claim.statement), given=tuple(map(read, claim.given)), at=at, values=values, free=free
        )
    except InputError as error:
        raise InputError(f"{place}{error}") from None


def _at_least(count: sp.Expr, k: int) -> Any:
    word = terms.endemic_at_least if count == terms.endemic_count else terms.equilibrium_at_least
    return word(k) if k > 0 else sp.true


def _counted(relation: Relational) -> Any:
    """A count compared with a number, in terms of "at least k"."""
    relation = relation if relation.rhs.is_number else relation.reversed
    count, number = relation.args
    if count not in (terms.endemic_count, terms.equilibrium_count) or not number.is_Rational or number > 20:
        raise Undecided("a count can only be compared with a number up to 20")
    enough, more = _at_least(count, int(sp.ceiling(number))), _at_least(count, int(sp.floor(number)) + 1)
    return {">=": enough, ">": more, "<": ~enough, "<=": ~more, "==": enough & ~more, "!=": ~enough | more}[
        relation.rel_op
    ]


def lowered(condition: Any) -> Any:
    """The condition in the words that the kernel knows."""
    if isinstance(condition, sp.And | sp.Or | sp.Not | sp.Implies | sp.Equivalent):
        parts = [lowered(part) for part in condition.args]
        if isinstance(condition, sp.Not):  # sympy would turn the relation round, which is the same thing
            return sp.Not(parts[0])
        return condition if tuple(parts) == condition.args else type(condition)(*parts)
    if isinstance(condition, terms.moved | terms.everywhere):
        return condition.func(lowered(condition.args[0]), *condition.args[1:])
    if isinstance(condition, terms.converges):
        return condition.func(*map(lowered, condition.args))
    if isinstance(condition, sp.Eq | sp.Ne) and any(getattr(side, "is_Matrix", False) for side in condition.args):
        left, right = condition.args
        if getattr(left, "shape", None) != getattr(right, "shape", None):
            raise InputError("a matrix is compared with something of another shape")
        equal = sp.And(*(sp.Eq(a, b, evaluate=False) for a, b in zip(left, right, strict=True)))
        return equal if isinstance(condition, sp.Eq) else sp.Not(equal)
    if isinstance(condition, Relational) and condition.has(terms.endemic_count, terms.equilibrium_count):
        return _counted(condition)
    return condition


def words(condition: Any, truth: bool) -> Iterator[tuple[Any, bool]]:
    """The words in a condition that need a rule, each with the truth value that makes the condition `truth`."""
    if isinstance(condition, sp.And | sp.Or | sp.Not | sp.Implies | sp.Equivalent):
        for k, part in enumerate(condition.args):
            turned = isinstance(condition, sp.Not) or isinstance(condition, sp.Implies) and k == 0
            yield from words(part, truth != turned)
            yield from words(part, not truth) if isinstance(condition, sp.Equivalent) else ()
    elif isinstance(condition, terms.moved | terms.everywhere):
        yield from words(condition.args[0], truth)
    elif isinstance(condition, terms.Property) and not isinstance(condition, _ALGEBRAIC):
        yield condition, truth
    else:
        parts = (part for part in sp.preorder_traversal(condition) if isinstance(part, terms.Quantity))
        yield from ((part, True) for part in parts if not isinstance(part, _ALGEBRAIC))


@dataclass(frozen=True)
class Problem:
    """`claim` is in the plain symbols of `model`. A derived region bounds a claim at every state only if `confined`."""

    model: Model
    claim: Claim
    confined: bool = False

    @cached_property
    def statement(self) -> Any:
        return lowered(self.model.expand(self.claim.statement))

    @cached_property
    def given(self) -> tuple[Any, ...]:
        stated = [part for condition in self.claim.given for part in conjuncts(lowered(self.model.expand(condition)))]
        if directed := [part for part in (self.statement, *stated) if part.has(*_DIRECTIONS)]:
            if any(word.has(*_DIRECTIONS) for part in directed for word in part.atoms(terms.moved)):
                raise Undecided("a direction is about the parameters with R0 = 1, so it cannot stand inside `moved`")
            stated.append(terms.at_threshold)
        return tuple(stated)

    @cached_property
    def values(self) -> Mapping[sp.Symbol, sp.Expr]:
        return {} if self.claim.values is None else self.model.value_set(self.claim.values)

    @cached_property
    def is_numerical(self) -> bool:
        """Every parameter of the equations has a value."""
        used = set().union(*(rate.free_symbols for rate in self.model.rates.values()))
        return self.claim.values is not None and all(x in self.values for x in self.model.parameters if x in used)

    @cached_property
    def is_algebraic(self) -> bool:
        """No word needs a rule."""
        return not any(next(words(part, True), None) for part in (self.statement, *self.given))

    @cached_property
    def in_region(self) -> bool:
        return self.confined or bool(self.model.region) or isinstance(self.claim.at, str) or not self.is_algebraic

    @cached_property
    def region(self) -> tuple[Any, ...]:
        return feasible_region(self.model).bounds if self.in_region else ()

    @cached_property
    def stated_claim(self) -> dict[str, Any]:
        at = self.claim.at
        stated = {
            "statement": encode(self.statement),
            "given": list(map(encode, self.given)),
            "at": encode_all({x: self.model.expand(v) for x, v in at.items()}) if isinstance(at, Mapping) else at,
            "values": encode_all(self.values),
            "free": [x.name for x in self.claim.free],
            "exists": self.claim.exists,
        }
        return {key: value for key, value in stated.items() if value}

    @cached_property
    def stated_model(self) -> dict[str, Any]:
        """With the parts of the reading that the claim needs, and those that rules can use if there are any."""
        parts = ["region"] * self.in_region
        needs_r0 = any(
            part.has(terms.R0, terms.at_threshold) for part in (self.statement, *self.given, *self.model.admissible)
        )
        wanted = 2 if needs_r0 or self.claim.at == "dfe" else 1 if self.claim.at == "endemic" else 0
        for level in range(wanted if self.is_algebraic else 2, wanted, -1):
            try:
                return reading(self.model, self.stated_claim, parts + ["infected", "disease_free"][:level])
            except (Undecided, InputError):
                continue
        stated = reading(self.model, self.stated_claim, parts + ["infected", "disease_free"][:wanted])
        if needs_r0 and "disease_free" not in stated:
            raise Undecided("the model has no disease-free state, so it has no R0")
        return stated

    def is_on_states(self, *conditions: Any) -> bool:
        return any(condition.has(*self.model.states, *_OF_STATE) for condition in conditions)

    def within(self, **changes: Any) -> "Problem":
        """A changed claim about the model exactly as this one states it."""
        other = replace(self, claim=replace(self.claim, **changes))
        vars(other)["stated_model"] = self.stated_model
        return other

    def about(self, statement: Any, **changes: Any) -> "Problem":
        """Another statement under the same hypotheses."""
        return replace(self, claim=replace(self.claim, statement=statement, **changes))
