"""Plans for local stability."""

from collections.abc import Iterator

import sympy as sp

from epiderive.claims.plan import Evidence, Plan, Tactic, Task
from epiderive.claims.verdict import Step
from epiderive.kernel.matrices import blocks
from epiderive.model import terms

_TRIANGULAR = (
    "At the disease-free state the Jacobian is block triangular. Its infected block is F - V, with F non-negative and "
    "V a non-singular M-matrix, so "
)
_STABLE_BY_R0 = _TRIANGULAR + "that block is stable if {}. The other blocks pass the Routh-Hurwitz test."
_UNSTABLE_BY_R0 = _TRIANGULAR + "it has a positive eigenvalue if {}."
_TESTS = "the coefficients and Hurwitz determinants of the characteristic polynomial"
_STABLE_BY_TEST = f"By the Routh-Hurwitz test it is enough that {_TESTS} are positive."
_UNSTABLE_BY_TEST = f"If one of {_TESTS} is negative, an eigenvalue has a positive real part."
_DISCS = "By Gershgorin's theorem it is enough that the disc of each column of the Jacobian lies in the left half-plane."
SUBLINEAR = "At an endemic equilibrium x > 0 the Jacobian is a Metzler matrix with J x < 0, so it is stable."
_METZLER = (
    "The Jacobian is a Metzler matrix, so it is stable if its characteristic polynomial has positive coefficients."
)


def _is_small(task: Task) -> bool:
    """The characteristic polynomial is within reach: a proof must expand it, but an example need not."""
    model = task.problem.model
    largest = max(map(len, blocks([[rate.has(state) for state in model.states] for rate in model.rates.values()])))
    in_numbers = task.example or task.problem.is_numerical
    return largest <= (9 if in_numbers else 6) or task.problem.claim.at == "dfe"


def is_cooperative(task: Task) -> bool:
    """Where every state is infected, each is likely to help the others."""
    infected = task.problem.stated_model.get("infected", ())
    return not task.example and task.problem.claim.at != "dfe" and len(infected) == len(task.problem.model.states) > 2


def _bounds_entries(task: Task) -> bool:
    """A hypothesis relates states to parameters, as those do that make the diagonal dominate."""
    model = task.problem.model
    mixed = (part.has(*model.states) and part.has(*model.parameters) for part in task.problem.given)
    return not task.example and task.problem.claim.at == "endemic" and any(mixed)


def _linearised(task: Task) -> Iterator[Plan]:
    problem, decays = task.problem, task.truth == (task.word == terms.stable)
    if problem.claim.at == "dfe" and "disease_free" in problem.stated_model:
        steps = (Step(_STABLE_BY_R0 if decays else _UNSTABLE_BY_R0, (sp.Lt(terms.R0, 1) if decays else terms.R0 > 1,)),)
        yield Plan({"by": "R0"}, steps=steps)
        if decays:
            yield Plan({"by": "R0", "metzler": True}, steps=steps)
    if decays and is_cooperative(task):
        yield Plan({"by": "sublinear"}, steps=(Step(SUBLINEAR),), brief=True)
    if decays and _bounds_entries(task):
        yield Plan({"by": "discs"}, steps=(Step(_DISCS),))
    if _is_small(task):
        yield Plan(steps=(Step(_STABLE_BY_TEST if decays else _UNSTABLE_BY_TEST),))
    if decays and not (task.example or problem.is_numerical) and (_is_small(task) or is_cooperative(task)):
        yield Plan({"metzler": True}, steps=(Step(_METZLER),))


def _imaginary_pair(task: Task) -> Iterator[Plan]:
    if not task.truth and is_cooperative(task):
        yield Plan({"by": "sublinear"}, steps=(Step(SUBLINEAR),), brief=True)
    if not _is_small(task):
        return
    if not task.truth:
        text = (
            "Two eigenvalues with sum zero would make the last Hurwitz determinant but one vanish (Orlando's formula)."
        )
        yield Plan({"by": "Orlando"}, steps=(Step(text),))
    elif not task.example:
        yield Plan(
            {"by": "Orlando"},
            steps=(Step("A cubic with a_2 > 0 and a_1 a_2 = a_3 has a purely imaginary pair of roots."),),
        )
    text = "An imaginary pair is a common positive root of the even and odd parts of the characteristic polynomial."
    yield Plan(steps=(Step(text),))


def _chaos_nearby(task: Task) -> Iterator[Plan]:
    text = "At most two eigenvalues lie on the imaginary axis, so every invariant set nearby lies in a centre manifold "
    text += "of dimension at most two. By the Poincare-Bendixson theorem none is chaotic."
    yield Plan(steps=(Step(text),))


TACTICS: dict[str, Tactic] = {"stable": _linearised, "unstable": _linearised, "imaginary_pair": _imaginary_pair}
TACTICS["chaos_nearby"] = _chaos_nearby
EVIDENCE: list[Evidence] = []
