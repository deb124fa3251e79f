"""Rules for solutions at given values."""

from epiderive.kernel.argument import Quantity

QUANTITIES: dict[str, Quantity] = {}
