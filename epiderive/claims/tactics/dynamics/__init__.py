"""Plans for invariance, bounds and global stability, for all parameters."""

from epiderive.claims.plan import Evidence, Tactic
from epiderive.claims.tactics.dynamics import solutions, stability, wellposed

TACTICS: dict[str, Tactic] = {
    "invariant": wellposed.invariant,
    "well_posed": wellposed.well_posed,
    "bounded": wellposed.bounded,
    "lipschitz": wellposed.lipschitz,
    "globally_stable": stability.globally_stable,
    "stable": stability.stable,
    **dict.fromkeys(("tends_to", "converges", "eventually", "persists"), solutions.plans),
}
EVIDENCE: list[Evidence] = []
