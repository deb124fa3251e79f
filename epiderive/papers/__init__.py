"""Five published models, each declared once, with the claims of its paper."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from epiderive.errors import InputError

if TYPE_CHECKING:
    from epiderive.papers.inventory import Paper

KEYS = ("svirs", "svis", "sir", "seiv", "svir")


@cache
def paper(key: str) -> "Paper":
    """The model and the claims of one of `KEYS`."""
    if key not in KEYS:
        raise InputError(f"there is no paper {key!r}; the papers are {', '.join(KEYS)}")
    return import_module(f"epiderive.papers.{key}.claims").stated()
