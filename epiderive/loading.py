"""A model from a file or from the catalogue."""

from pathlib import Path
from typing import Any

from epiderive import examples
from epiderive.errors import InputError, ModelError
from epiderive.formats.toml import read_toml
from epiderive.model import Model


def load(source: str | Path, **options: Any) -> Model:
    if not Path(source).is_file():
        if str(source) in examples.names():
            return examples.example(str(source))
        raise InputError(f"{source}: there is no such file or built-in model")
    try:
        return read_toml(Path(source).read_text()).model()
    except ModelError as error:
        raise ModelError(f"{source}: {fault}" for fault in error.faults) from None
