"""Each claim of the five papers: its verdict, its certificate, and a check by a route that does not use the prover."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from papers.direct import Direct, I, every
from papers.expected import decided, expected
from papers.sampling import Sampler, fixed_values, locus

import epiderive as ed
from epiderive import terms
from epiderive.papers import KEYS

ENTRIES = {entry.id: entry for key in KEYS for entry in ed.paper(key).entries}
DIRECTIONS = st.binary(min_size=23, max_size=23).map(lambda data: np.sin(np.arange(23) + np.frombuffer(data, "u1")))
COSTLY = (terms.limit, terms.converges, terms.tends_to, terms.persists, terms.globally_stable, terms.endemic_count)
S = sp.Symbol("S")
EXTRA = dict(zip(sp.symbols("e1:4"), (S, S * I, S**2 / (1 + I)), strict=True))  # to vary an unspecified F


@pytest.mark.parametrize("name", [name for name in ENTRIES if expected(name) != "undecided"])
def test_claim(name):
    entry = ENTRIES[name]
    verdict = decided(entry.model, entry.claim)
    assert verdict.verdict == expected(name)
    if verdict.basis == "certificate":
        assert ed.verify(verdict, entry.model, timeout=None).verdict == verdict.verdict
    confirm(entry, verdict)


@pytest.mark.parametrize("name", ["svir.eq6.A3", "svir.hurwitz.line3", "seiv.eq24", "svirs.thm6.D2f.2"])
def test_sampling_would_notice_a_misprint(name):
    entry = ENTRIES[name]
    with pytest.raises(AssertionError, match="False not in"):
        _always(entry, decided(entry.model, entry.claim))


def confirm(entry, verdict):
    if (verdict.certificate or {}).get("absent"):
        assert not [x for x in Direct(entry.model, {}).equilibria(fixed_values(entry)) if x[I] > 0]
    elif verdict.verdict == "vacuous" or verdict.verdict == "refuted" and entry.claim.exists:
        _never(entry)
    elif verdict.verdict == "refuted" or entry.claim.exists:
        _replay(entry, verdict)
    else:
        _always(entry, verdict)


def _split(entry, witness):
    """The functions of a witness, and its numbers. A state that the claim does not mention may be anything."""
    functions = {key: value for key, value in witness.items() if not key.is_Symbol}
    point = dict.fromkeys(entry.model.states, sp.S.One) | {x: v for x, v in witness.items() if x.is_Symbol}
    return functions, point


def _replay(entry, verdict):
    functions, point = _split(entry, verdict.witness)
    direct = Direct(entry.model, functions)
    assert fixed_values(entry).items() <= point.items()
    for condition in (*locus(entry), *entry.claim.given):
        assert direct.holds(condition, point), condition
    assert direct.holds(entry.claim.statement, point) == entry.claim.exists


def _always(entry, verdict):
    functions, start = _split(entry, verdict.witness)
    functions = {key: body + sum(x * term for x, term in EXTRA.items()) for key, body in functions.items()}
    start |= dict.fromkeys(EXTRA if functions else (), 0)
    direct = Direct(entry.model, functions)
    conditions = [*locus(entry), *(x >= 0 for x in EXTRA if functions), *entry.claim.given]
    listed = (c.free_symbols for c in entry.claim.given if isinstance(c, sp.Or) and len(c.free_symbols) == 1)
    fixed = fixed_values(entry) | {x: start[x] for (x,) in listed}  # of a few listed values, the witness's is kept
    truths = _sampled(Sampler(direct, conditions, start, fixed), entry.claim.statement)
    assert False not in truths
    assert True in truths or entry.claim.statement.has(terms.invariant), "no sample told anything"


def _never(entry):
    """Nowhere that the claim is about do its hypotheses hold, with the statement of a "there is"."""
    claim, direct = entry.claim, Direct(entry.model, {})
    wanted = sp.And(*claim.given, claim.statement if claim.exists else sp.true)
    fixed = fixed_values(entry)
    if entry.is_example:  # a parameter that is left open takes each number in the hypotheses
        numbers = sorted(sp.Tuple(1, *claim.given).atoms(sp.Rational))
        cases = {tuple((dict.fromkeys(entry.model.parameters, number) | fixed).items()) for number in numbers if number}
        found = [dict(case) | there for case in cases for there in direct.equilibria(dict(case))]
        assert not any(every(direct.holds(part, point) for part in (*locus(entry), wanted)) for point in found)
        return
    start = dict.fromkeys((*entry.model.parameters, *entry.model.states, *claim.free), 0.5)
    truths = _sampled(Sampler(direct, locus(entry), start, fixed), wanted)
    assert truths and True not in truths


def _sampled(sampler, condition):
    truths = set()

    @settings(max_examples=4 if condition.has(*COSTLY) else 10, database=None)
    @given(DIRECTIONS)
    def sample(direction):
        if (point := sampler.near(direction)) is not None:
            truths.add(sampler.direct.holds(condition, point))

    sample()
    return truths
