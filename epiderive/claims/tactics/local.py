"""Plans for local stability."""

from collections.abc import Iterator

from epiderive.claims.plan import Evidence, Plan, Tactic, Task
from epiderive.claims.verdict import Step
from epiderive.kernel.matrices import blocks
from epiderive.model import terms

LARGEST_HURWITZ = 6  # states in a block; beyond it a determinant in general parameters has too many terms


def _largest_block(task: Task) -> int:
    model = task.problem.model
    return max(map(len, blocks([[rate.has(state) for state in model.states] for rate in model.rates.values()])))


def _linearised(task: Task) -> Iterator[Plan]:
    problem, decays = task.problem, task.truth == (task.word == terms.stable)
    in_numbers, at_dfe = task.example or problem.is_numerical, problem.claim.at == "dfe"
    if at_dfe and "disease_free" in problem.stated_model:
        text = "At the disease-free state the Jacobian is block triangular. Its infected block is F - V, with F non-negative and V a non-singular M-matrix, so that block "
        text += (
            "is stable because {}. The other blocks pass the Routh-Hurwitz test."
            if decays
            else "has a positive eigenvalue because {}."
        )
        steps = (Step(text, (terms.R0 < 1 if decays else terms.R0 > 1,)),)
        yield Plan({"by": "R0"}, steps=steps)
        if decays:
            yield Plan({"by": "R0", "metzler": True}, steps=steps)
    if at_dfe or problem.is_numerical or _largest_block(task) <= LARGEST_HURWITZ:
        test = "coefficients and Hurwitz determinants of the characteristic polynomial"
        text = (
            f"By the Routh-Hurwitz test it is enough that the {test} are positive."
            if decays
            else f"One of the {test} is negative, so an eigenvalue has a positive real part."
        )
        yield Plan(steps=(Step(text),))
    if decays and not in_numbers:
        text = "The Jacobian is a Metzler matrix, so it is stable if its characteristic polynomial has positive coefficients."
        yield Plan({"metzler": True}, steps=(Step(text),))


def _imaginary_pair(task: Task) -> Iterator[Plan]:
    if _largest_block(task) > LARGEST_HURWITZ and not task.problem.is_numerical:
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


TACTICS: dict[str, Tactic] = {"stable": _linearised, "unstable": _linearised, "imaginary_pair": _imaginary_pair}
EVIDENCE: list[Evidence] = []
