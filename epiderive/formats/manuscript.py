"""A model from a manuscript, a note or an email."""

from collections.abc import Iterator

from epiderive.errors import InputError
from epiderive.formats.draft import Draft
from epiderive.formats.grammar import TextError
from epiderive.formats.latex.document import latex_blocks
from epiderive.formats.source import Source
from epiderive.formats.typed.assembly import Request, assemble
from epiderive.formats.typed.plain import plain_blocks
from epiderive.formats.typed.statements import Statement, statements
from epiderive.formats.typed.tokens import Block, kinds


def read_manuscript(source: Source, kind: str, request: Request) -> Draft:
    labels: dict[str, str] = {}
    seen: list[Statement] = []
    for blocks in _readings(source, kind, labels):
        found = statements(blocks)
        if any(statement.state for statement in found):
            return assemble(found, labels, source, request)
        seen += found
        labels.clear()
    for statement in seen:
        faults = [token for token in statement.sides[0] if token.type == "BAD"]
        if len(statement.sides) > 1 and (faults or "RATE" in kinds(statement.sides[0])):
            cause = faults[0].value if faults else "expected the first derivative in time of one state, =, and a formula"
            raise TextError(f"no differential equation was found; {cause}", (faults[0] if faults else statement).at)
    raise InputError("no differential equation was found; write dS/dt = ..., S' = ..., or flows such as S -> I : beta*S*I")


def _readings(source: Source, kind: str, labels: dict[str, str]) -> Iterator[list[Block]]:
    """Ways to read the text, the likeliest first."""
    if kind != "text":
        yield latex_blocks(source, labels, markdown=kind == "markdown")
        if "\\" in source.text:
            yield latex_blocks(source, labels, markdown=kind == "markdown", bare=True)
    if kind == "text" or r"\frac" not in source.text:
        yield plain_blocks(source.text)
