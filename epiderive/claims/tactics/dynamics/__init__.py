"""Plans for invariance, bounds and global stability, for all parameters."""

from epiderive.claims.plan import Evidence, Tactic

TACTICS: dict[str, Tactic] = {}
EVIDENCE: list[Evidence] = []
