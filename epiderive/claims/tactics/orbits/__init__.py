"""Plans for solutions at given values."""

from epiderive.claims.plan import Evidence, Tactic

TACTICS: dict[str, Tactic] = {}
EVIDENCE: list[Evidence] = []
