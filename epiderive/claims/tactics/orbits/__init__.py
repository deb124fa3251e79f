"""Plans for solutions at given values."""

from epiderive.claims.plan import Evidence, Tactic
from epiderive.claims.tactics.orbits.plans import by_orbits
from epiderive.claims.tactics.orbits.trials import evidence, proposals

__all__ = ["EVIDENCE", "TACTICS", "proposals"]

TACTICS: dict[str, Tactic] = dict.fromkeys(
    ("globally_stable", "converges", "tends_to", "persists", "chaotic", "limit"), by_orbits
)
EVIDENCE: list[Evidence] = [evidence]
