"""Rows of a system that must not be passed over in silence."""

import re

from epiderive.formats.grammar import TextError
from epiderive.formats.source import Source
from epiderive.formats.typed.definitions import Candidates
from epiderive.formats.typed.statements import Statement, is_zero
from epiderive.formats.typed.systems import System
from epiderive.formats.typed.tokens import CONDITIONS, NAMES, kinds, shape

FAMILY = "an indexed family of equations is not read; write each equation out"


def check_rows(system: System, found: list[Statement], candidates: Candidates, source: Source) -> None:
    first, last = system.equations[0], system.equations[-1]
    indices = {
        index
        for state in system.states
        for index in re.findall(r"[_^]([a-z])([a-z]?)(?![a-z])", state)
        for index in index
    }
    for statement in found:
        beside = (
            first.block - 1 <= statement.block <= last.block + 2
            and first.position - 40 <= statement.position <= last.position + 40
        )
        if beside and _is_index(statement, indices):
            raise TextError(FAMILY, statement.at)
        between = beside and statement.display and first.position <= statement.position <= last.position
        is_read = statement.state or statement in candidates.understood
        if statement in system.equations:
            check_rest(statement)
        elif (statement.block in system.blocks or between) and not is_read:
            _check_stray(statement, system, source)


def _is_index(statement: Statement, indices: set[str]) -> bool:
    """i = 1, ..., n or i in {1, 2}, where i is a subscript of a state."""
    left, following = statement.sides[0], [*statement.tokens[1:], *statement.rest]
    if shape(left) != "n" or left[0].value not in indices:
        return False
    return statement.bounded and following[0].value == "in" or bool(re.match(r"[1n]\??,", shape(following)))


def check_rest(statement: Statement) -> None:
    """What follows a formula on its row must not restrict it, or be a factor of it."""
    rest = [token for token in statement.rest if token.type not in ("GAP", "SPACE", "_COMMA", "STOP")]
    if rest and rest[0].type == "DOUBT":
        raise TextError(f"{rest[0].value} may be a factor or a remark; put * or # before it", rest[0].at)
    words = {
        word for token in rest[:2] if token.type == "PROSE" for word in re.findall("[a-z]+", token.value.lower())[:1]
    }
    formula = [token.value for token in rest if token.type != "PROSE"]
    always = formula[:1] == ["t"] and (
        formula[1:2] == ["in"] or formula[1:2] in ([">"], [">="]) and formula[2:3] in (["0"], ["t_0"])
    )
    is_restricted = words & CONDITIONS and (kinds(rest) & {"RELATION", "EQUALS"} or words & {"otherwise", "else"})
    if (
        not always
        and (is_restricted or formula[:1] == ["t"] and "RELATION" in kinds(rest[:3]))
        and "DOTS" not in kinds(rest)
    ):
        raise TextError(
            "the formula holds only under a condition, which is not read; write the case that is meant", rest[0].at
        )


def _check_stray(statement: Statement, system: System, source: Source) -> None:
    left, at = statement.sides[0], statement.at
    rates = [token for token in left if token.type == "RATE"]
    if set(shape(statement.tokens)) == {"."}:
        raise TextError(FAMILY, at)
    if rates and all(rate.value in system.states for rate in rates):  # a consequence, such as a sum of the equations
        return
    if (
        len(rates) == 1
        and len(statement.sides) > 2
        and any(map(is_zero, statement.sides))
        and rates[0].value[:1] == "N"
    ):
        return
    for token in left if len(statement.sides) > 1 else ():
        if token.type == "BAD":
            raise TextError(token.value, token.at)
    if (
        rates
        or len(statement.sides) > 1
        and any(token.type in NAMES and re.match("d[A-Z]|d$", token.value) for token in left[:3])
    ):
        raise TextError(
            "this row is not read; expected the first derivative in time of one state, =, and a formula", at
        )
    if len(statement.sides) > 1 and not statement.bounded and statement.display:
        source.notice("this row is neither a differential equation nor a definition, and is left out", at)
