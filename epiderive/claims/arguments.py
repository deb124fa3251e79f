"""The search for the two kinds of argument in a certificate: a proof for all cases, and an example."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from itertools import chain, islice, tee
from typing import Any

from epiderive.claims.decoding import number_text
from epiderive.claims.encoding import encode
from epiderive.claims.instances import instances, is_positive
from epiderive.claims.plan import Plan, Tactic, Task
from epiderive.claims.problem import Problem, words
from epiderive.errors import Undecided
from epiderive.formats.expression import parse_expression
from epiderive.kernel import Refused
from epiderive.kernel.argument import Argument
from epiderive.kernel.certificate import facts_of
from epiderive.kernel.formula import Factor, Formula, all_of, negate
from epiderive.kernel.ratio import Ratio, lift
from epiderive.kernel.rules import QUANTITIES, RULES
from epiderive.kernel.scope import Point
from epiderive.kernel.statement import for_all, there_is
from epiderive.prove.points import PointSearch, has_point
from epiderive.prove.search import SOLVER, Proof, Prover, find_proof
from epiderive.prove.shortcuts import from_terms, with_fewer_facts

PROOF_WORK = (1.2e6, 8e6)  # by effort
POINT_WORK = (4e5, 2.5e6)
GLANCE = -1  # an effort below 0: only the first plan, briefly
_BRIEFLY = 6e4  # most goals are settled within this work, one way or the other
_UNFOUNDED = "the disease-free state, R0 or a limit was not shown to exist wherever the hypotheses hold"
Plans = tuple[tuple[Task, Plan], ...]


def system_of(problem: Problem, argument: Mapping[str, Any]) -> Argument:
    return Argument(problem.stated_model, argument, RULES, QUANTITIES)


def opening(problem: Problem) -> dict[str, Any]:
    """What every proof of that problem starts from."""
    return {"thorough": True} if problem.model.functions else {}


class OpenArgument(Argument):
    """An argument whose missing choices are unknowns."""

    def __init__(self, problem: Problem, argument: Mapping[str, Any]) -> None:
        super().__init__(problem.stated_model, argument, RULES, QUANTITIES)
        self.unknowns: dict[str, int] = {}

    def chosen(self, name: str, at: Point) -> Ratio:
        if name in self.choices:
            return super().chosen(name, at)
        if name not in self.unknowns:
            self.unknowns[name] = self.every(name).variables()[0]
        return Ratio.variable(self.unknowns[name])


@dataclass
class Found:
    """An argument, with the goals that its steps close."""

    argument: dict[str, Any]
    plans: Plans
    system: Argument
    formulas: list[Formula]
    provers: list[Prover]
    proofs: list[Proof | None]
    hopeless: bool = False

    @property
    def by_solver(self) -> bool:
        def uses(proof: Any) -> bool:
            return proof == SOLVER or isinstance(proof, list) and any(map(uses, proof))

        return uses(self.proofs)


def _argument(plans: Plans) -> dict[str, Any]:
    hints = {("" if task.truth else "not ") + type(task.word).__name__: plan.hint for task, plan in plans if plan.hint}
    choices = {name: text for _, plan in plans for name, text in plan.choices.items()}
    return {"hints": hints, "choices": choices}


@dataclass
class Search:
    """The arguments for one problem. What has been built is kept, so that a greater effort goes on from there."""

    problem: Problem
    tactic: Tactic = lambda task: [Plan()]
    trials: Callable[[Problem, bool | None, int], Iterable[dict[str, str]]] = lambda *_: [{}]  # to start examples from
    obstacles: list[str] = field(default_factory=list)  # why attempts failed, for the reason of "undecided"
    sampled: bool = False  # the negation was searched for points
    _plans: dict[Any, Iterator[Plan]] = field(default_factory=dict)
    _goals: dict[Any, Found | None] = field(default_factory=dict)

    def _for_word(self, task: Task) -> Iterator[Plan]:
        def guarded() -> Iterator[Plan]:
            try:
                yield from self.tactic(task)
            except (Undecided, Refused, ZeroDivisionError) as error:
                self.obstacles.append(str(error))

        key = (task.word, task.truth, task.example)
        if key not in self._plans:
            self._plans[key] = tee(guarded(), 1)[0]
        return copy(self._plans[key])

    def _combinations(self, truth: bool | None, example: bool) -> Iterator[Plans]:
        """One plan for each word. Occurrences of a word with the same truth value share their hint."""
        needed = [pair for condition in self.problem.given for pair in words(condition, example)]
        needed += [] if truth is None else words(self.problem.statement, truth)
        tasks = {(type(word), value): Task(self.problem, word, value, example) for word, value in reversed(needed)}

        def extend(rest: list[Task]) -> Iterator[Plans]:
            if not rest:
                yield ()
                return
            for plan in self._for_word(rest[0]):
                yield from (((rest[0], plan), *others) for others in extend(rest[1:]))

        return islice(extend(list(tasks.values())), 24)

    def _built(self, truth: bool | None, plans: Plans, argument: dict[str, Any]) -> Found | None:
        if (key := (truth, repr(argument))) not in self._goals:
            self._goals[key] = None
            try:
                system = system_of(self.problem, argument)
                formulas = for_all(system, self.problem.stated_claim, truth)
                goals = [Prover(facts_of(system, formula)) for formula in formulas]
                self._goals[key] = Found(argument, plans, system, formulas, goals, [None] * len(goals))
            except (Refused, ZeroDivisionError) as error:
                self.obstacles.append(str(error))
        return self._goals[key]

    def _candidates(self, truth: bool | None) -> Iterator[Found]:
        for plans in self._combinations(truth, False):
            argument = opening(self.problem) | _argument(plans)
            found = self._built(truth, plans, argument)
            if found is None and self.obstacles[-1].startswith("no value is chosen") and self.problem.is_numerical:
                # At given values an example supplies what the rule asks for, such as a second equilibrium.
                example = self.example(truth, 0)
                choices = example.argument["choices"] | argument["choices"] if example else {}
                found = self._built(truth, plans, argument | {"choices": choices})
            if found and not found.hopeless:
                yield found

    def proof(self, truth: bool | None, effort: int, solver: bool = False, most: int | None = None) -> Found | None:
        """That the statement has this truth value wherever the hypotheses hold; with None, that they never do."""
        for rank, found in enumerate(islice(self._candidates(truth), most)):
            if truth and "terms" in self.problem.claim.hints and found.proofs[-1] is None and effort <= 0:
                found.proofs[-1] = _from_hinted_terms(self.problem, found)
            for k, prover in enumerate(found.provers):
                if found.proofs[k] is None:
                    found.proofs[k] = _close(found, prover, effort, solver, likely=rank == 0)
                if found.proofs[k] is None:
                    self.obstacles += [_UNFOUNDED] * (prover is not found.provers[-1] and effort > 0)
                    break
            else:
                found.argument["steps"] = found.proofs
                return found
        return None

    def example(self, truth: bool | None, effort: int) -> Found | None:
        """Values at which the hypotheses hold and the statement has this truth value, if one is asked for."""
        functions = self.problem.stated_model.get("functions", {})
        for plans in self._combinations(truth, True):
            if any(plan.late for _, plan in plans) and effort < 1:
                continue
            for instance in islice(instances(functions), None if effort > 0 or truth is None else 5):
                for trial in chain(_hinted(self.problem), self.trials(self.problem, truth, max(effort, 0))):
                    argument = _argument(plans) | {"instances": instance}
                    argument["choices"] = trial | argument["choices"]
                    try:
                        if found := self._example(truth, plans, argument, effort):
                            return found
                    except (Refused, ZeroDivisionError) as error:
                        self.obstacles.append(str(error))
        return None

    def _example(self, truth: bool | None, plans: Plans, argument: dict[str, Any], effort: int) -> Found | None:
        claim, search = self.problem.stated_claim, OpenArgument(self.problem, argument)
        wanted = there_is(search, claim, truth)
        signs = [search.holds(Ratio.variable(i), ">") for name, i in search.unknowns.items() if is_positive(name)]
        work = _BRIEFLY if effort == GLANCE else POINT_WORK[effort] / (4 if argument["instances"] else 1)
        effort = max(effort, 0)
        self.sampled |= truth is not None
        for point in islice(
            PointSearch(search, all_of(wanted, *signs), search.unknowns.values(), work, effort), 2 + effort
        ):
            chosen = {name: number_text(search, point[index]) for name, index in search.unknowns.items()}
            complete = argument | {"choices": argument["choices"] | chosen}
            system = system_of(self.problem, complete)
            formula = negate(there_is(system, claim, truth))
            goal = facts_of(system, formula)
            if not goal.contradictory and has_point(goal, POINT_WORK[0] / 2):
                continue
            prover = next((plan.prover for _, plan in plans if plan.prover), find_proof)
            if (proof := prover(goal, PROOF_WORK[effort] / 3)) is not None:
                return Found(complete | {"steps": proof}, plans, system, [formula], [], [proof])
        return None


def _close(found: Found, prover: Prover, effort: int, solver: bool, likely: bool) -> Proof | None:
    if solver:
        return prover.solver_proof(PROOF_WORK[-1])
    if own := next((plan.prover for _, plan in found.plans if plan.prover), None):
        return own(prover.facts, PROOF_WORK[max(effort, 0)])
    if effort <= 0:
        if (proof := prover.proof(_BRIEFLY)) is not None:
            return proof
        if has_point(prover.facts, _BRIEFLY, GLANCE):
            found.hopeless = True
            return None
    if effort == GLANCE:
        return prover.proof(PROOF_WORK[0] / (3 if found.system.model.get("functions") else 8))
    if not effort and likely and (proof := prover.proof(PROOF_WORK[0] / 3)) is not None:
        return proof
    if not effort and has_point(prover.facts, POINT_WORK[0] / 2):
        found.hopeless = True
        return None
    if (proof := with_fewer_facts(prover.facts, PROOF_WORK[0] * (1 + effort), thorough=effort > 0)) is not None:
        return proof
    return prover.proof(PROOF_WORK[effort])


def _from_hinted_terms(problem: Problem, found: Found) -> Proof | None:
    """The claim's hint `terms` adds up to the larger side less the smaller, and each is visibly non-negative."""
    system, facts = found.system, found.provers[-1].facts
    stated = (
        parse_expression(t, problem.model, problem.claim.free) if isinstance(t, str) else t
        for t in problem.claim.hints["terms"]
    )
    with system.watching():
        terms = [system.read(encode(problem.model.expand(term)), system.origin) for term in stated]
    if len(system.names) > len(facts.names):
        raise Undecided("the hinted terms hold a root or logarithm that the claim does not")
    bottom = facts.ring.constant(1)
    for term in (lift(term.bottom, facts.ring) for term in terms):
        bottom *= term / term.gcd(bottom)
    bottom *= min(facts.signs((Factor(bottom), 1)) - {0}, key=lambda sign: -sign)
    return from_terms(facts, [(term * Ratio(bottom)).top for term in terms], PROOF_WORK[0])


def _hinted(problem: Problem) -> Iterator[dict[str, str]]:
    """The values of the claim's hint `point`, if it has one."""
    if point := problem.claim.hints.get("point"):
        yield {str(name): encode(value) for name, value in point.items()}
