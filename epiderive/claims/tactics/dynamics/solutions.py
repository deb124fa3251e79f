"""Plans for the words about the solution from the claim's state."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from epiderive.algebra.calculus import ZERO, symbols_of
from epiderive.analysis.populations import populations
from epiderive.claims.encoding import encode
from epiderive.claims.plan import Plan, Task
from epiderive.claims.problem import Problem, words
from epiderive.claims.tactics import counts
from epiderive.claims.tactics.dynamics import bounds, endemic
from epiderive.claims.tactics.dynamics.drafts import Draft, Judge, Stage
from epiderive.claims.tactics.dynamics.equilibria import CONFINED, begun, disease_free_target, named, search
from epiderive.claims.tactics.dynamics.limits import Approach
from epiderive.claims.tactics.dynamics.proving import prove_apart
from epiderive.claims.tactics.dynamics.setting import Group, Setting, Target, equal
from epiderive.claims.tactics.dynamics.wellposed import faces
from epiderive.claims.verdict import Step
from epiderive.kernel.attraction import outcome
from epiderive.kernel.syntax import parse
from epiderive.model import terms
from epiderive.model.ranges import conjuncts

Ending = tuple[Draft, Target, Group]  # with the states that are at the target


def plans(task: Task) -> Iterator[Plan]:
    if task.example or isinstance(task.problem.claim.at, str) and task.problem.claim.at != "nonnegative":
        yield Plan({"by": "rest"}, steps=(Step("The start is an equilibrium, so the solution stays there."),), brief=True)
    if task.example and isinstance(task.word, terms.eventually):
        yield from _kept(task)
    yield from _by_limits(task, task.problem)
    if isinstance(task.word, terms.eventually):
        yield from _kept(task)
    yield from _by_endemic_state(task)
    if task.example and "disease_free" in task.problem.stated_model:  # an example may choose its side of the threshold
        below = task.problem.about(task.problem.claim.statement, given=(*task.problem.claim.given, terms.R0 < 1))
        for plan in _by_limits(task, below):
            yield replace(plan, hint={**plan.hint, "lemma": "r0() < 1"})


def _kept(task: Task) -> Iterator[Plan]:
    """The condition, or its opposite, holds at the start and is invariant."""
    condition = task.word.args[0] if task.truth else sp.Not(task.word.args[0])
    if all(part.is_Relational and not isinstance(part, sp.Ne) for part in conjuncts(condition)):
        setting = Setting(task.problem)
        hint = bounds.hint_of(setting, bounds.sums(setting)) | {"by": "invariance", "within": [encode(condition)]}
        steps = (Step("The condition {} holds at the start, and for ever after.", (condition,)), *faces(setting, condition))
        yield Plan(hint, steps=steps, brief=True, prover=prove_apart)


def _occurrences(task: Task) -> list[Any]:
    """They share one hint."""
    found = (word for truth in (True, False) for word, _ in words(task.problem.statement, truth))
    return list(dict.fromkeys([task.word, *(word for word in found if type(word) is type(task.word) and task.truth)]))


def _direct(word: Any, truth: bool, start: Target) -> Iterator[Stage]:
    """The fluctuation lemma on the word's own quantity."""
    if isinstance(word, terms.tends_to) and truth:
        facts = [equal(word.args[0], word.args[1].xreplace(dict(start.point)))]
    elif isinstance(word, terms.persists):
        facts = [sp.Rel(word.args[0], 0, ">" if truth else "<=", evaluate=False)]
    else:
        facts = list(conjuncts(word.args[0])) if isinstance(word, terms.eventually) and truth else []
        facts = [sp.Lt(fact.lts, fact.gts, evaluate=False) for fact in facts if hasattr(fact, "lts")]
    yield from (fluctuation(fact, start) for fact in facts)


def fluctuation(fact: Any, target: Target) -> Stage:
    low, high = fact.args if isinstance(fact, sp.Eq) else (fact.lts, fact.gts)
    hint = {"by": "extremes", "of": [target.text(low - high)], "are": fact.rel_op.replace(">", "<")}
    text = "At the extremes of {} on the limit set its derivative is zero, which gives {}."
    return Stage(hint, (Step(text, (fact.lhs, fact)),))


def _of_totals(task: Task, setting: Setting, draft: Draft) -> Iterator[Ending]:
    start = Target.of(setting.states, "*", {})
    stages = [stage for word in _occurrences(task) for stage in _direct(word, task.truth, start)]
    limits = [equal(p.total, p.explicit(p.limit)) for p in populations(setting.problem.model) if p.limit is not None]
    for first in [[], [fluctuation(fact, start) for fact in limits]][: 1 + bool(limits)]:
        found = draft
        for stage in (*first, *stages):
            found = found.then(stage) or found
        yield found, start, ()


def _of_closed(setting: Setting, draft: Draft) -> Iterator[Ending]:
    """A bounded tally that never falls, such as the removed in a closed population, must come to rest."""
    tallies = [x for x in setting.states if not any(x in symbols_of(rate) for rate in setting.rates.values())]
    approach = Approach(setting, Target(dict.fromkeys(setting.states, ZERO), {}))
    if tallies and (found := draft.then(approach.falling(-sp.Add(*tallies)))):
        found, fixed = approach.pinned(found, setting.infected)
        yield found, approach.target, fixed


def _endings(task: Task, setting: Setting, draft: Draft) -> Iterator[Ending]:
    if not isinstance(task.word, terms.converges):
        yield from _of_totals(task, setting, draft)
        yield from _of_closed(setting, draft)
    if (free := disease_free_target(setting)) is None:
        return
    approach = Approach(setting, free)
    if draft.judge.holds("r0() <= 1"):
        for start in dict.fromkeys([id(draft), id(thriving := approach.thriving(draft))]):
            for found in endemic.extinction(approach, draft if start == id(draft) else thriving):
                found, fixed = approach.pinned(found, setting.states)
                yield found, free, fixed
    elif not isinstance(task.word, terms.converges) and (found := approach.endemic(approach.thriving(draft))):
        yield approach.interior(found, setting.states), free, ()


def _by_limits(task: Task, problem: Problem) -> Iterator[Plan]:
    setting, judge = Setting(problem), Judge(problem)
    draft, hint = begun(setting, judge)
    name, trees = type(task.word).__name__, [parse(encode(word))[2:] for word in _occurrences(task)]
    for found, target, fixed in _endings(task, setting, draft):
        limit = target.limit(fixed)

        def conclude(course: Any, limit: Mapping[str, str] = limit) -> None:
            course.settle(course.point(limit), lasalle=True)
            course.owe(*(course.here(outcome(course, name, arguments, judge.at, task.truth)) for arguments in trees))
            course.owed += [] if task.example else [course.met(judge.at)]

        if (name != "converges" or not task.truth or fixed == setting.states) and found.after(conclude):
            steps = (*named(judge, target, found.steps), CONFINED, *found.steps)
            stated = hint | {"steps": [stage.hint for stage in found.stages], "limit": limit}
            yield Plan(stated, steps=steps, brief=True, prover=judge.prover.again)
            return


def _by_endemic_state(task: Task) -> Iterator[Plan]:
    """There is an endemic equilibrium, and any such attracts the solution."""
    problem = task.problem
    given = [g for g in problem.claim.given if not (problem.model.expand(g).has(*problem.model.states) or next(words(g, True), None))]
    general = problem.about(terms.endemic_at_least(1), given=given, at=None)
    if "disease_free" in problem.stated_model and not Judge(general).holds("r0() > 1") or "infected" not in problem.stated_model:
        return
    if isinstance(found := search(general, at="endemic"), str):
        return
    limit = Target.of(problem.model.states, "*", {}).limit(problem.model.states)
    for exists in counts.TACTICS["endemic_at_least"](Task(general, general.statement, True, False)):
        hint = _each(found.hint, {"by": "endemic", "limit": limit, "exists": exists.hint})
        steps = (Step("There is an endemic equilibrium."), *exists.steps, *found.steps)
        yield Plan(hint, exists.choices, steps, brief=True, prover=found.prover)


def _each(hint: Mapping[str, Any], more: Mapping[str, Any]) -> Mapping[str, Any]:
    return {"cases": [[c, _each(part, more)] for c, part in hint["cases"]]} if "cases" in hint else {**hint, **more}
