"""Closing one goal of an argument: which searches are tried, and how hard."""

from epiderive.claims.encoding import encode
from epiderive.claims.found import Found
from epiderive.claims.problem import Problem
from epiderive.errors import Undecided
from epiderive.formats.expression import parse_expression
from epiderive.kernel.formula import Factor
from epiderive.kernel.ratio import Ratio, lift
from epiderive.prove.budget import BRIEF_WORK, GLANCE, POINT_WORK, PROOF_WORK
from epiderive.prove.points import has_point
from epiderive.prove.search import Proof, Prover
from epiderive.prove.shortcuts import from_terms, with_fewer_facts


def close(found: Found, prover: Prover, effort: int, solver: bool, likely: bool) -> Proof | None:
    if solver:
        return prover.solver_proof(PROOF_WORK[-1])
    if own := next((plan.prover for _, plan in found.plans if plan.prover), None):
        return own(prover.facts, PROOF_WORK[max(effort, 0)])
    if effort <= 0:
        if (proof := prover.proof(BRIEF_WORK)) is not None:
            return proof
        if has_point(prover.facts, BRIEF_WORK, GLANCE):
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


def from_hinted_terms(problem: Problem, found: Found) -> Proof | None:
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
