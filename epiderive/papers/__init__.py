"""Five published models, each declared once, with the claims of its paper.

Each paper is a package. Its `__init__` declares `MODEL`, and `claims.stated()` lists the claims in the paper's order;
a long paper keeps its `notation`, `lyapunov` functions and numerical `examples` apart. `inventory` says how a claim is
recorded, and `findings` sorts the verdicts on them into kinds of fault.
"""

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
