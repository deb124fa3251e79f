"""The table of rules: every textbook theorem that the kernel knows is reached from here."""

from epiderive.kernel import attraction, bifurcation, counting, enclosure, stability
from epiderive.kernel.argument import Quantity, Rule

RULES: dict[str, Rule] = {**stability.RULES, **counting.RULES, **bifurcation.RULES, **attraction.RULES}
QUANTITIES: dict[str, Quantity] = {**enclosure.QUANTITIES}
