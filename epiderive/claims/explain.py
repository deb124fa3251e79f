"""A short account of a proof, for people. It follows the main case; the certificate holds every case."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import sympy as sp

from epiderive.claims.arguments import Found
from epiderive.claims.decoding import ring_of
from epiderive.claims.verdict import Step
from epiderive.kernel.facts import Facts
from epiderive.kernel.formula import FALSE, SIGNS, Atom, Formula, Join
from epiderive.kernel.ratio import Poly, Ratio, coefficients, lift
from epiderive.prove.search import SOLVER, Proof
from epiderive.prove.shapes import is_abbreviation

_LONGEST = 14  # terms of a formula that is shown
_MOST_STEPS = 14
_RELATIONS = {signs: relation for relation, signs in SIGNS.items()}
_NUMBERS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]


class _Watched(Facts):
    """Facts that remember which labelled conditions the signs of coefficients have ruled out."""

    def __init__(self, names: Sequence[str], formulas: Iterable[Formula]) -> None:
        self.settled: dict[str, Atom] = {}
        super().__init__(names, formulas)

    def simplify(self, atom: Atom) -> Formula:
        result = super().simplify(atom)
        if result == FALSE and atom.label:
            self.settled[atom.label] = atom
        return result


def explain(found: Found, arithmetic: bool = True) -> tuple[Step, ...]:
    """The ideas of the plans, and then the arithmetic of the last goal."""
    ideas = tuple(step for _, plan in found.plans for step in plan.steps)
    if not arithmetic or any(plan.brief for _, plan in found.plans):
        return ideas
    goal = _Watched(found.provers[-1].facts.names, [found.formulas[-1], *found.system.facts_about(found.formulas[-1])])
    steps = list(_Narrator(found).tell(goal, found.proofs[-1] or []))
    if len(steps) > _MOST_STEPS:
        steps[_MOST_STEPS - 1 :] = [Step("The remaining steps are of the same kinds.")]
    return (*ideas, *steps) or (Step("This follows from the hypotheses by exact arithmetic alone."),)


def _count(number: int, noun: str) -> str:
    return f"{_NUMBERS[number] if number < len(_NUMBERS) else f'{number:,}'} {noun}{'s' * (number != 1)}"


def _weight(proof: Any) -> int:
    return 1 + sum(map(_weight, proof)) if isinstance(proof, list) else 0


class _Narrator:
    def __init__(self, found: Found) -> None:
        self.system = found.system
        self.solved: list[sp.Eq] = []
        self.long = 0  # solved formulas that are too long to show
        self.settled: dict[str, Atom] = {}
        self.aside: list[Any] = []  # cases that close without a word

    def shown(self, facts: Facts, value: Poly | Ratio) -> sp.Expr | None:
        value = value if isinstance(value, Ratio) else Ratio(value)
        if max(len(value.top), len(value.bottom)) > _LONGEST or len(repr(value)) > 600:
            return None
        new = len(facts.names) - len(self.system.names)
        taken = set(self.system.names)
        fresh = [name for k in range(1, new + len(taken) + 1) if (name := f"u_{k}") not in taken]
        return ring_of(self.system, value.variables(), tuple(map(sp.Symbol, fresh[:new]))).factored(value)

    def relation(self, facts: Facts, polynomial: Poly, signs: Any) -> Any:
        side = self.shown(facts, polynomial)
        return None if side is None else sp.Rel(side, 0, _RELATIONS[frozenset(signs)], evaluate=False)

    def tell(self, facts: _Watched, proof: Proof, final: bool = True) -> Iterator[Step]:
        self.settled |= facts.settled
        for k, step in enumerate(proof):
            if step[0] in ("cases", "split"):
                yield from self._cases(facts, step)
                return
            if step == SOLVER:
                yield from self._flush(facts)
                yield Step("z3 finds that the remaining conditions have no real solution.")
                return
            (after,) = facts.step(*step)
            if step[0] == "eliminate":
                yield from self._elimination(facts, step, proof[k - 1][0] == "let" if k else False)
            elif step[0] in ("add", "line"):
                yield from self._flush(facts)
                yield self._sum(facts, step) if step[0] == "add" else self._line(facts, step)
            facts = after
            self.settled |= facts.settled if step[0] != "add" else {}
        if final:
            yield from self._flush(facts, last=not proof or proof[-1][0] not in ("add", "line"))

    def _cases(self, facts: _Watched, step: list[Any]) -> Iterator[Step]:
        cases, proofs = facts.step(*step[:-1]), step[-1]
        if step[0] == "cases":
            whole = facts.items[step[1]]
            labels = [part.label for part in whole.parts if isinstance(part, Atom)] if isinstance(whole, Join) else []
            if len(labels) == len(cases) and all(labels):  # the conditions to be proved, one after another
                ordered = sorted(zip(cases, proofs, strict=True), key=lambda pair: _weight(pair[1]))
                for case, proof in ordered:
                    yield from self.tell(case, proof, final=case is ordered[-1][0])
                return
        main = max(range(len(cases)), key=lambda k: (_weight(proofs[k]), k))
        if step[0] == "split":
            other = SIGNS[step[2]] if main else frozenset({-1, 0, 1}) - SIGNS[step[2]]
            self.aside.append(self.relation(facts, facts.read(step[1]), other))
        else:
            self.aside.append(None)
        yield from self.tell(cases[main], proofs[main])

    def _elimination(self, facts: Facts, step: list[Any], new: bool) -> Iterator[Step]:
        equation, index = facts.items[step[1]], facts.names.index(step[2])
        assert isinstance(equation, Atom)
        if is_abbreviation(equation):
            return
        parts = coefficients(lift(equation.factors[0][0].polynomial, facts.ring), index)
        name = self.shown(facts, facts.ring.gen(index))
        if len(parts) > 2:
            yield from self._flush(facts)
            yield Step(f"Reduce the other conditions by the equation of degree {len(parts) - 1} in {{}}.", (name,))
            return
        root = self.shown(facts, Ratio(-parts[0], parts[1]))
        if new and root is not None:
            yield from self._flush(facts)
            added = facts.known.get(f"x{len(facts.names) - 1}")
            sign = self.relation(facts, facts.ring.gen(len(facts.names) - 1), added.signs) if added else None
            yield Step(
                "The conditions allow us to write {}" + (" with {}." if added else "."),
                (sp.Eq(name, root, evaluate=False), *[sign] * bool(added)),
            )
        elif root is None:
            self.long += 1
        else:
            self.solved.append(sp.Eq(name, root, evaluate=False))

    def _flush(self, facts: Facts, last: bool = False) -> Iterator[Step]:
        """What has been done since the last sentence."""
        if self.solved or self.long:
            more = f", and likewise for {_count(self.long, 'more variable')}" if self.long else ""
            text = f"Solve the equations for variables in which they are linear, in turn{more}:"
            yield (
                Step(text, display=tuple(self.solved))
                if self.solved
                else Step(f"Solve the conditions for {_count(self.long, 'variable')}.")
            )
        yield from self._signs(facts, last)
        if last and self.aside:
            named = list(dict.fromkeys(case for case in self.aside if case is not None))
            if len(named) == len(self.aside) <= 5:
                yield Step(
                    f"The case{'s' * (len(named) > 1)} {', '.join(['{}'] * len(named))} {'are' if len(named) > 1 else 'is'} settled in the same way.",
                    tuple(named),
                )
            else:
                yield Step("The other cases are settled in the same way.")
            self.aside = []
        self.solved, self.long, self.settled = [], 0, {}

    def _signs(self, facts: Facts, last: bool) -> Iterator[Step]:
        tests = {label: atom for label, atom in self.settled.items() if re.fullmatch(r"\w+_\d+", label)}
        if tests:
            largest = max(len(factor.polynomial) for atom in tests.values() for factor, _ in atom.factors)
            names, verb = ", ".join(["{}"] * len(tests)), "have" if len(tests) > 1 else "has"
            size = f" (up to {largest:,} in a factor)" if largest > 3 else ""
            yield Step(
                f"Then {names} {verb} terms of the right sign only{size}.",
                tuple(map(sp.Symbol, sorted(tests, key=lambda label: (label[0] != "a", label)))),
            )
        if atom := self.settled.get("claim"):
            polynomial = Ratio.of(1)
            for factor, _ in atom.factors[:1]:
                polynomial *= Ratio(factor.polynomial)
            if not polynomial:
                yield Step("The two sides are then the same rational function.")
            elif polynomial.variables():
                yield Step(
                    f"Over a common denominator, the signs of the {_count(len(polynomial.top), 'term')} in the difference of the two sides settle the claim."
                )
            else:
                yield Step("What is left is a comparison of numbers, which is made exactly.")
        elif last and not tests:
            yield Step("The signs of the coefficients now rule out every way in which the statement could fail.")

    def _sum(self, facts: Facts, step: list[Any]) -> Step:
        target = facts.items[step[1][0]]
        assert isinstance(target, Atom)
        polynomial = target.factors[0][0].polynomial
        wrong = sum((number > 0) == (1 in target.signs) for number in polynomial.coeffs())
        squares = [term for term in step[2:] if all(isinstance(part, str) for part in term)]
        multiples = sum(term[0] != step[1][0] for term in step[2:]) - len(squares)
        means = [_count(len(squares), "square")] * bool(squares) + [
            _count(multiples, "multiple") + " of the hypotheses"
        ] * bool(multiples)
        named = re.fullmatch(r"\w+_\d+", target.label)
        subject = "The factor of {} whose sign is open" if named else "The polynomial whose sign is left open"
        text = f"{subject} has {_count(len(polynomial), 'term')}, all of the right sign but {_count(wrong, '')[:-1].strip() if wrong != 1 else 'one'}"
        text += f", which {'are' if wrong != 1 else 'is'} absorbed by {' and '.join(means) or 'a positive multiplier'}"
        parts = [(self.shown(facts, facts.read(term[0])), self.shown(facts, facts.read(term[-1]))) for term in squares]
        display = tuple(a * b**2 for a, b in parts if a is not None and b is not None) if len(parts) <= 3 else ()
        return Step(text + (":" if display else "."), (sp.Symbol(target.label),) if named else (), display)

    def _line(self, facts: Facts, step: list[Any]) -> Step:
        index = facts.names.index(step[1])
        text = "The conditions now depend on {} alone. Exact isolation of their real roots shows that the statement cannot fail."
        return Step(text, (self.shown(facts, facts.ring.gen(index)),))
