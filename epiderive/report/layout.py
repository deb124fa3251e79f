"""Fitting displayed formulas to the page, the same way in every output."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile
from typing import Any

import sympy as sp

from epiderive.notation import Equal, Grid, Notation, Subscripted, boxes
from epiderive.notation.boxes import NOTHING, Binding, Box
from epiderive.notation.numbers import digits
from epiderive.report.document import Block, Display, Paragraph, Styled, say

MOST_LINES = 10  # for one formula
MOST_FORMULAS = 48  # in one display
_GAP = 2.5  # between formulas side by side
_OMITTED = Box(r"\ldots", "…", 1.4)
Cell = tuple[str, str]
"""LaTeX to the left and to the right of the point of alignment."""


@dataclass
class Layout:
    notation: Notation
    width: float  # of a line, in em
    measure: Callable[[Box], float]  # the width of a formula in this output
    is_shortened: bool = False  # whether anything has been left out so far

    def inline(self, formula: Any) -> Box:
        """A formula in running text or in a table."""
        return self.notation.inline().abridged(formula, 80)

    def displayed(self, display: Display) -> list[tuple[Any, Box]]:
        """Each formula and its box, which ends in a comma or a full stop. What would fill pages is shortened."""
        formulas = list(display.formulas)
        if len(formulas) > MOST_FORMULAS and not display.complete:
            formulas = self._samples(formulas)
        room = float("inf") if display.complete else MOST_LINES * self.width
        marks = [","] * (len(formulas) - 1) + [display.end]
        found = [
            (formula, boxes.glued(NOTHING, self.notation.abridged(formula, room), Box(mark, "", 0.3)))
            for formula, mark in zip(formulas, marks, strict=True)
        ]
        self.is_shortened |= any("…" in box.text for _, box in found)
        return found

    def _samples(self, formulas: list[Any]) -> list[Any]:
        """The first few and the last of each family, such as k_1, k_2, ..., with dots for the rest."""
        families = defaultdict(list)
        for formula in formulas:
            families[self.notation.text(formula[0])[:1] if isinstance(formula, Equal) else ""].append(formula)
        keep = max(2, 12 // len(families))
        return [
            part
            for family in families.values()
            for part in (family if len(family) <= keep + 2 else (*family[:keep], _OMITTED, family[-1]))
        ]

    def arranged(self, block: Block) -> Iterator[Block]:
        """The block, or blocks that say the same and fit the page."""
        if isinstance(block, Paragraph):
            yield from self._paragraph(block)
        elif isinstance(block, Display):
            yield from self._display(block)
        else:
            yield block

    def _paragraph(self, paragraph: Paragraph) -> Iterator[Block]:
        """Formulas too long for running text are displayed."""
        for index, run in enumerate(paragraph.runs):
            if (
                not isinstance(run, str | Styled)
                and self.notation.inline().abridged(run, 400).width > 0.55 * self.width
            ):
                rest = list(paragraph.runs[index + 1 :])
                following = rest.pop(0) if rest and isinstance(rest[0], str) else ""
                end = following[:1] if following.startswith((".", ",", ";", ":")) else ""
                rest = list(dropwhile(lambda run: run in ("", " "), (following.removeprefix(end).lstrip(), *rest)))
                yield from [replace(paragraph, runs=paragraph.runs[:index])] * bool(index)
                yield from self._display(Display((run,), end))
                yield from self._paragraph(Paragraph(tuple(rest))) if rest else ()
                return
        yield paragraph

    def _display(self, display: Display) -> Iterator[Block]:
        """A wide matrix gets names for its widest entries; of a large one the non-zero entries are listed."""
        formulas, entries = [], []
        for formula in display.formulas:
            name, matrix = _named_matrix(formula)
            if matrix is None:
                formulas.append(formula)
            elif matrix.cols > 10 or matrix.rows > 20:
                listed = [Equal(_entry(name, matrix, place), value) for place, value in sorted(matrix.todok().items())]
                end = "," if formula is not display.formulas[-1] else display.end
                yield from self._display(Display(tuple(formulas), ","))
                yield from (say("the matrix {} with the non-zero entries", name), Display(tuple(listed), end))
                formulas = []
            else:
                named = {place: _entry(name, matrix, place) for place in self._too_wide(name, matrix)}
                narrow = Grid(
                    *(tuple(named.get((i, j), matrix[i, j]) for j in range(matrix.cols)) for i in range(matrix.rows))
                )
                formulas.append(Equal(name, narrow) if isinstance(formula, Equal) else narrow)
                entries += [Equal(entry, matrix[place]) for place, entry in named.items()]
        if formulas:
            yield replace(display, formulas=tuple(formulas), end="," if entries else display.end)
        if entries:
            yield from (say("with"), Display(tuple(entries), display.end))

    def _too_wide(self, name: Any, matrix: sp.MatrixBase) -> list[tuple[int, int]]:
        """The places of the entries that must give way to a name."""
        widths = {place: self.measure(self.notation.abridged(value, 80)) for place, value in matrix.todok().items()}
        room = self.width - self.measure(self.notation.box(name)) - 3.5
        short = self.measure(self.notation.box(_entry(name, matrix, (matrix.rows - 1, matrix.cols - 1))))
        for most in sorted({short, *(width for width in widths.values() if width > short)}, reverse=True):
            columns = [0.5] * matrix.cols
            for (_, j), width in widths.items():
                columns[j] = max(columns[j], width if width <= most else short)
            if sum(columns) + matrix.cols <= room:
                break
        return sorted(place for place, width in widths.items() if width > most)


def _named_matrix(formula: Any) -> tuple[Any, sp.MatrixBase | None]:
    name, matrix = formula if isinstance(formula, Equal) and len(formula) == 2 else (sp.Symbol("M"), formula)
    return name, matrix if isinstance(matrix, sp.MatrixBase) else None


def _entry(name: Any, matrix: sp.MatrixBase, place: tuple[int, int]) -> Subscripted:
    indices = [index + 1 for index in place]
    return Subscripted(name, *indices) if max(matrix.shape) > 9 else Subscripted(name, digits("{}{}".format(*indices)))


def rows(formulas: list[Box], width: float, columns: int = 4) -> list[list[Cell]]:
    """Rows of aligned cells. Short formulas stand side by side, and long ones run over several rows."""
    halves = [_halves(box, width) for box in formulas]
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
