"""Proofs of the many small conditions that a rule for solutions asks for, each with only the facts that it needs."""

from collections.abc import Iterator
from dataclasses import dataclass

from epiderive.kernel.facts import Facts
from epiderive.kernel.formula import Atom, Formula, Join
from epiderive.prove.points import has_point
from epiderive.prove.search import Proof, Prover
from epiderive.prove.shapes import is_equation, open_items, variables_of

QUICK = 1e5  # work on one condition, before a solution is looked for


def _labels(item: Formula) -> set[str]:
    return {item.label} if isinstance(item, Atom) else {label for part in item.parts for label in _labels(part)}


def _selections(facts: Facts) -> Iterator[list[int]]:
    """The facts to keep: first without R0, and without the equilibrium if only its own equations mention it."""
    items = open_items(facts)
    threshold = {k for k, item in items.items() if _labels(item) == {"R0"}}
    resting = {k for k, item in items.items() if is_equation(item) and any(x.endswith("'") for x in _labels(item))}
    for dropped in dict.fromkeys(map(frozenset, (threshold | resting, threshold))):
        stars = variables_of(*(items[k] for k in dropped & resting))
        stars = {i for i in stars if any(f"{facts.names[i]}'" in _labels(items[k]) for k in resting)}
        if dropped and stars.isdisjoint(variables_of(*(item for k, item in items.items() if k not in dropped))):
            yield [k for k in range(len(facts.items)) if k not in dropped]


@dataclass
class Apart:
    """`work` is spent on each condition that resists, but on no more of them in vain than `patience`."""

    work: float
    patience: int = 1

    def __call__(self, facts: Facts) -> Proof | None:
        """The conditions are the last disjunction, and each brings its own premises."""
        last = facts.items[-1] if facts.items else None
        if facts.contradictory or not (isinstance(last, Join) and any(isinstance(part, Join) for part in last.parts)):
            return self._close(facts)
        proofs = []
        for case in facts.cases(len(facts.items) - 1):
            if (proof := self(case)) is None:
                return None
            proofs.append(proof)
        return [["cases", len(facts.items) - 1, proofs]]

    def _close(self, facts: Facts) -> Proof | None:
        if facts.contradictory:
            return []
        provers = [([["keep", kept]], Prover(facts.keep(kept)[0])) for kept in _selections(facts)][:1]
        provers.append(([], Prover(facts)))
        for work in (QUICK, self.work):
            for opening, prover in provers:
                if (proof := prover.proof(work / len(provers))) is not None:
                    return [*opening, *proof]
            if work == QUICK and (not self.patience or has_point(facts, QUICK)):
                return None
        self.patience -= 1
        return None


def prove_apart(facts: Facts, work: float) -> Proof | None:
    return Apart(work)(facts)
