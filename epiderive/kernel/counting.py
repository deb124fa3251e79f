"""Rules for the number of equilibria."""

from epiderive.kernel.argument import Rule

RULES: dict[str, Rule] = {}
