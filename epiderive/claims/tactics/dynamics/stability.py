"""Plans for global stability, and for local stability where that follows from it."""

from collections.abc import Iterator
from dataclasses import replace

from epiderive.claims.plan import Plan, Task
from epiderive.claims.problem import Problem
from epiderive.claims.tactics.dynamics.proving import prove_apart
from epiderive.claims.tactics.dynamics.equilibria import Attraction, attraction
from epiderive.claims.tactics.dynamics.setting import Setting, blocks_of
from epiderive.claims.verdict import Step
from epiderive.errors import Undecided
from epiderive.model import terms

_CONCLUSION = Step(
    "So the equilibrium is the only compact invariant set that solutions from positive states can approach. "
    "It attracts them all, and is stable."
)


def search(problem: Problem, **changes: object) -> Attraction | str:
    """Claims with the same hypotheses share one search."""
    return attraction(problem.about(terms.globally_stable, id="", exists=False, **changes))


def globally_stable(task: Task) -> Iterator[Plan]:
    found = search(task.problem) if task.problem.claim.at not in (None, "nonnegative") else "the state may be moving"
    if task.truth and isinstance(found, str):
        raise Undecided(found)
    if task.truth and isinstance(found, Attraction):
        yield Plan(found.hint, steps=(*found.steps, _CONCLUSION), brief=True, prover=prove_apart)
    elif isinstance(found, str):
        yield from _refutations(task)


def _refutations(task: Task) -> Iterator[Plan]:
    setting = Setting(task.problem)
    small = max(map(len, blocks_of(setting.rates, setting.states))) <= (9 if task.problem.is_numerical else 6)
    texts = {
        "unstable": "The equilibrium is not even locally stable: an eigenvalue has a positive real part.",
        "positive": "There is another equilibrium with positive coordinates, and the solution from it stays there.",
        "attracting": "Another equilibrium is locally stable, so it attracts some solutions from positive states.",
    }
    order = ["positive", "unstable"] if task.problem.claim.at == "dfe" else ["unstable", "positive"]
    for method in [*order, "attracting"] if small else ["positive"]:
        yield Plan({"by": method}, steps=(Step(texts[method]),), brief=method != "unstable")


def stable(task: Task) -> Iterator[Plan]:
    if task.truth and not task.example:
        yield from (replace(plan, steps=plan.steps) for plan in globally_stable(task))
