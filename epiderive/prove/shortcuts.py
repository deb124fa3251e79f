"""Ways round a search that fails: with fewer facts, or from terms that the claim's author has supplied."""

from collections.abc import Sequence

from epiderive.kernel import Refused
from epiderive.kernel.facts import Facts
from epiderive.kernel.formula import SIGNS, Factor, Join
from epiderive.kernel.ratio import Poly
from epiderive.prove.points import has_point
from epiderive.prove.search import Proof, find_proof
from epiderive.prove.shapes import abbreviations, is_equation, open_items, size, text

_LOOK = 1e5


def with_fewer_facts(facts: Facts, work: float, thorough: bool = True) -> Proof | None:
    """Forget what sampling finds to be of no consequence: all equations at once, then single facts.

    Unless `thorough`, give up if the equations are needed.
    """
    items = open_items(facts)
    equations = {position for position, item in items.items() if is_equation(item)}
    singles = sorted((k for k in items if k not in equations), key=lambda k: -size(items[k]))
    kept = set(range(len(facts.items)))
    for dropped in [equations] * bool(equations) + [{k} for k in singles[:8]]:
        if not has_point(facts.keep(sorted(kept - dropped))[0], _LOOK):
            kept -= dropped
        if not thorough and (not equations or kept & equations):
            return None
    step = ["keep", sorted(kept)]
    (fewer,) = facts.step(*step)
    if len(kept) < len(facts.items):
        proof = _by_cases(fewer, work)
        return None if proof is None else [step, *proof]
    return None


def _by_cases(facts: Facts, work: float) -> Proof | None:
    """Each of several conditions to be proved may need other facts."""
    joins = [k for k, item in open_items(facts).items() if isinstance(item, Join)]
    if (proof := find_proof(facts, work / 2)) is not None or len(joins) != 1 or abbreviations(facts):
        return proof
    proofs = []
    for case in facts.cases(joins[0]):
        proof = find_proof(case, work / 4)
        proofs.append(with_fewer_facts(case, work / 4) if proof is None else proof)
        if proofs[-1] is None:
            return None
    return [["cases", joins[0], proofs]]


def from_terms(facts: Facts, terms: Sequence[Poly], work: float) -> Proof | None:
    """Use that the sum of these visibly non-negative terms is positive, unless every one of them is zero."""
    try:
        return _from_terms(facts, terms, work)
    except Refused:
        return None


def _from_terms(facts: Facts, terms: Sequence[Poly], work: float) -> Proof | None:
    signs = [facts.signs((Factor(term), 1)) for term in terms]
    if facts.contradictory or all(sign == SIGNS["=="] for sign in signs):
        return find_proof(facts, work)
    if SIGNS[">"] in signs:
        step = ["add", *([text(term, facts.names)] for term in terms)]
        proof = find_proof(facts.step(*step)[0], work)
        return None if proof is None else [step, *proof]
    term = next(term for term, sign in zip(terms, signs, strict=True) if sign != SIGNS["=="])
    factor = next(f for f, _ in Factor(term).parts if 0 in facts.possible(f))
    step = ["split", text(factor.polynomial, facts.names), "=="]
    proofs = [_from_terms(case, terms, work) for case in facts.step(*step)]
    return None if None in proofs else [[*step, proofs]]
