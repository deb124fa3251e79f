"""The exceptions that users meet."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the place and the cause; the command exits with status 2."""


class ModelError(InputError):
    """A flawed model, with all its faults in one message."""

    def __init__(self, faults: Iterable[str]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        return f"the model has {len(self.faults)} faults:" + "".join(f"\n  - {fault}" for fault in self.faults)


class Undecided(Exception):
    """A result could not be derived. The message gives the reason and, where there is one, the remedy."""


class ModelWarning(UserWarning):
    """A likely slip in a model, or a choice made in reading it."""
