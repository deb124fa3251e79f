"""Rules for invariant sets, bounds and the limits of solutions."""

from epiderive.kernel.argument import Rule

RULES: dict[str, Rule] = {}
