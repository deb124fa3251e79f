"""Rules for bifurcations of an equilibrium."""

from epiderive.kernel.argument import Rule

RULES: dict[str, Rule] = {}
