"""The built-in catalogue: classic models as model files, and the models of the five papers."""

import tomllib
from functools import cache
from importlib import import_module
from importlib.resources import files

from epiderive.formats.toml import read_toml
from epiderive.model import Model

PAPERS = ("svirs", "svis", "sir", "seiv", "svir")


def names() -> tuple[str, ...]:
    """The papers' keys, then the other models in alphabetical order."""
    found = (entry.name for entry in files(__name__).iterdir())
    return (*PAPERS, *sorted(name.removesuffix(".toml") for name in found if name.endswith(".toml")))


@cache
def example(name: str) -> Model:
    """The built-in model of that name, which must be one of `names()`."""
    if name in PAPERS:
        return import_module(f"epiderive.papers.{name}").MODEL
    return read_toml(_text(name)).model()


def titles() -> dict[str, str]:
    """What each built-in model is, by name."""
    return {name: example(name).name if name in PAPERS else tomllib.loads(_text(name))["name"] for name in names()}


def _text(name: str) -> str:
    return (files(__name__) / f"{name}.toml").read_text(encoding="utf-8")
