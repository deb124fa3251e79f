"""Fitting displayed formulas to the page, the same way in every output."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from epiderive.notation import Equal, Notation, boxes
from epiderive.notation.boxes import NOTHING, Binding, Box
from epiderive.report.document import Display

MOST_LINES = 10  # for one formula
MOST_FORMULAS = 48  # in one display
SHORTENED = "(Shortened here; the Python interface gives it in full.)"
_GAP = 2.5  # between formulas side by side
_OMITTED = Box(r"\ldots", "…", 1.4)
Cell = tuple[str, str]
"""LaTeX to the left and to the right of the point of alignment."""


@dataclass(frozen=True)
class Fitted:
    """The formulas of a display, each with its box and its closing comma or full stop."""

    formulas: list[Any]
    boxes: list[Box]
    is_shortened: bool


def fit(display: Display, notation: Notation, width: float) -> Fitted:
    """Name the large entries of wide matrices, and shorten what would fill pages."""
    formulas = [part for formula in display.formulas for part in _narrowed(formula, notation, width)]
    if len(formulas) > MOST_FORMULAS and not display.complete:
        formulas[MOST_FORMULAS // 2 : -2] = [_OMITTED]
    room = float("inf") if display.complete else MOST_LINES * width
    plain = [notation.abridged(formula, room) for formula in formulas]
    marks = [","] * (len(plain) - 1) + [display.end]
    closed = [boxes.glued(NOTHING, box, Box(mark, mark, 0.3)) for box, mark in zip(plain, marks, strict=False)]
    return Fitted(formulas, closed, any("…" in box.text for box in plain))


def _narrowed(formula: Any, notation: Notation, width: float) -> Iterator[Any]:
    """A wide matrix becomes one with names in place of its widest entries, followed by those entries."""
    if isinstance(formula, sp.MatrixBase):
        name, matrix = sp.Symbol("M"), formula
    elif isinstance(formula, Equal) and len(formula) == 2 and isinstance(formula[1], sp.MatrixBase):
        name, matrix = formula
    else:
        yield formula
        return
    places = [(i, j) for i in range(matrix.rows) for j in range(matrix.cols) if matrix[i, j] != 0]
    stem = name if isinstance(name, sp.Symbol) and name.name.isalpha() else sp.Symbol("m")
    entry = {(i, j): sp.Symbol(f"{stem}_{i + 1}{'_' * (max(matrix.shape) > 9)}{j + 1}") for i, j in places}
    if matrix.cols > 10 or matrix.rows > 20:
        yield from (Equal(entry[place], matrix[place]) for place in places)
        yield Equal(sp.Symbol(f"{stem}_ij"), notation.chain([0, "otherwise"], [Box(r"\ ", " ", 0.4)]))
        return
    widths = {place: notation.abridged(matrix[place], 2 * width).width for place in places}
    named, room = sp.Matrix(matrix), width - notation.box(name).width - 3.5
    waiting, taken = sorted((place for place in places if widths[place] > 2.5), key=widths.__getitem__), []
    while waiting and _matrix_width(widths, matrix.cols) > room:
        taken.append(place := waiting.pop())
        named[place], widths[place] = entry[place], notation.box(entry[place]).width
    yield Equal(name, named) if isinstance(formula, Equal) else named
    yield from (Equal(entry[place], matrix[place]) for place in sorted(taken))


def _matrix_width(widths: dict[tuple[int, int], float], columns: int) -> float:
    return sum(max([0.5, *(size for (_, j), size in widths.items() if j == column)]) + 1 for column in range(columns))


def rows(fitted: Fitted, width: float, columns: int = 4) -> list[list[Cell]]:
    """Rows of aligned cells. Short formulas stand side by side, and long ones run over several rows."""
    halves = [_halves(box, width) for box in fitted.boxes]
    count = len(halves)
    for across in range(min(columns, count), 1, -1):
        if -(-count // across) == -(-count // (across - 1)):  # fewer columns need no more rows
            continue
        sides = (zip(*halves[column::across], strict=True) for column in range(across))
        if sum(max(box.width for box in side) for pair in sides for side in pair) + _GAP * (across - 1) <= width:
            cells = [(left.latex, right.latex.strip()) for left, right in halves]
            return [cells[start : start + across] for start in range(0, count, across)]
    margin = max(left.width for left, _ in halves)
    found = []
    for left, right in halves:
        first, *later = boxes.lines(right, width - margin)
        found += [[(left.latex, first)], *([("", rf"\quad {_continued(line)}")] for line in later)]
    return found


def _continued(line: str) -> str:
    """An empty group makes a leading sign a binary operator."""
    return "{}" + line if line.startswith(("+", "-", r"\times")) else line


def _halves(box: Box, width: float) -> tuple[Box, Box]:
    """The left side of a relation, if it is short, and the rest."""
    if box.binding == Binding.RELATION and box.parts and box.parts[0].width < width / 4:
        return box.parts[0], boxes.row(box.parts[1:])
    return NOTHING, box


def aligned(found: list[list[Cell]]) -> str:
    """The body of an `align` or `aligned` environment."""
    return " \\\\\n".join(" & ".join(f"{left or '{}'} &{right}" for left, right in row) for row in found)


def inline(formula: Any, notation: Notation) -> Box:
    """A formula in running text."""
    return notation.inline().abridged(formula, 200)
