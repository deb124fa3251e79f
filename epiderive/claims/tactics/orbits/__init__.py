"""Plans for solutions at given values."""

from collections.abc import Iterable

from epiderive.claims.plan import Evidence, Plan, Tactic, Task


def _by_orbits(task: Task) -> Iterable[Plan]:
    from epiderive.claims.tactics.orbits.plans import by_orbits

    return by_orbits(task)


TACTICS: dict[str, Tactic] = dict.fromkeys(
    ("globally_stable", "converges", "tends_to", "persists", "chaotic", "limit"), _by_orbits
)
EVIDENCE: list[Evidence] = []
