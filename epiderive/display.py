"""How results typeset themselves. The work is done in `epiderive.report`, which is imported on first use."""

from typing import Any


class Typeset:
    """A result that prints as text, and typesets itself in a notebook."""

    def __str__(self) -> str:
        return _rendered(self, "text").rstrip()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return _rendered(self, "html")

    def _repr_latex_(self) -> str:
        return _rendered(self, "latex")


def _rendered(result: Any, form: str) -> str:
    from epiderive.report import describe, render

    return render(describe(result), form)
