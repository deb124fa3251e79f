"""The table of rules: every textbook theorem that the kernel knows is reached from here."""

from epiderive.kernel import attraction, bifurcation, counting, elsewhere, orbit, stability
from epiderive.kernel.argument import Quantity, Rule

RULES: dict[str, Rule] = orbit.extended({**stability.RULES, **counting.RULES, **bifurcation.RULES, **attraction.RULES})
RULES |= elsewhere.RULES
QUANTITIES: dict[str, Quantity] = {**orbit.QUANTITIES}
