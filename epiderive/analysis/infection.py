"""Which states are infected, and which terms are new infections.

Infection goes round a cycle: an infected state drives a contact, whose target leads back to it. The infected states
are those on such cycles. A class that is infected but never infects (isolated, in hospital) has no bearing on R0 and is
left out, unless the model lists it.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

import sympy as sp

from epiderive.algebra.calculus import symbols_of
from epiderive.algebra.graphs import components, graph_of, reachable
from epiderive.analysis.contacts import Gain, gains, is_pool, needs
from epiderive.analysis.results import Infection
from epiderive.errors import Undecided
from epiderive.frozen import FrozenMap
from epiderive.model import Model
from epiderive.model.flows import Flow, Term, balance, flows

Group = tuple[sp.Symbol, ...]
_SOUNDS_INFECTED = re.compile(r"[IiEYy]($|[^a-z]|[a-z]$|[a-z][^a-z])|.*([Ii]nf|_[Ii]$)")
_SOUNDS_PREDATORY = re.compile(r"[PpZz]($|[^a-z]|red)")


def listed(states: Iterable[sp.Symbol]) -> str:
    return ", ".join(state.name for state in states)


def infected_states(model: Model) -> Group:
    return _infected(model)[0]


def new_infections(model: Model) -> Mapping[sp.Symbol, sp.Expr]:
    return infection(model).new_infections


@lru_cache(maxsize=64)
def infection(model: Model) -> Infection:
    states, notices = _infected(model)
    if model.new_infections:
        terms = {state: model.expand(model.new_infections[state]) for state in states if state in model.new_infections}
    else:
        terms, doubts = arrivals(model, states)
        notices += doubts
    return Infection(states, FrozenMap(terms), not model.infected, not model.new_infections, notices=notices)


@lru_cache(maxsize=64)
def _infected(model: Model) -> tuple[Group, tuple[str, ...]]:
    if model.infected:
        return model.infected, ()
    cycles = _cycles(model)
    if model.new_infections:
        chosen = [group for group in cycles if not model.new_infections.keys().isdisjoint(group)]
        return _in_order(model, {*model.new_infections}.union(*chosen)), ()
    chosen, doubtful = _most_like_infection(model, cycles)
    if not chosen:
        raise Undecided("no state drives its own increase, so none is evidently infected; list them in `infected`")
    states = _in_order(model, set().union(*chosen))
    notice = (
        f"took {listed(states)} as infected, and not {listed(_in_order(model, set().union(*doubtful)))}, which also "
        "grows by contact, as a predator or an immune response does; list the infected states in `infected`"
    )
    return states, (notice,) if doubtful else ()


def _in_order(model: Model, states: set[sp.Symbol]) -> Group:
    return tuple(state for state in model.states if state in states)


def _susceptible(model: Model) -> set[sp.Symbol]:
    """States that are there without infection: sources of contacts that have a supply, totals, and what they feed."""
    contacts = [gain for gain in gains(model) if gain.kind in ("paired", "scaled") and gain.source is not None]
    # The negative part of an incidence reads as a contact the other way, with more drivers.
    fewest = {
        (gain.source, gain.target): len(gain.drivers) for gain in sorted(contacts, key=lambda gain: -len(gain.drivers))
    }
    contacts = [
        gain for gain in contacts if len(gain.drivers) <= fewest.get((gain.target, gain.source), len(model.states))
    ]
    targets = {gain.target for gain in contacts if gain.kind == "paired"}
    active = targets.union(*(gain.drivers for gain in contacts if gain.kind == "paired"))
    fed = {gain.target for gain in gains(model) if gain.source is not None}
    supplied = {gain.target for gain in gains(model) if gain.source is None and gain.drivers <= {gain.target}}
    sources = {gain.source for gain in contacts if gain.source in supplied or gain.source not in fed} - targets
    pools = (factor for gain in gains(model) for factor in gain.flow.term.varying if is_pool(factor))
    totals = {term for pool in pools for term in pool.args if term in model.equations}
    moves = ((gain.source, gain.target) for gain in gains(model) if gain.kind == "linear" and gain.target not in active)
    return reachable(graph_of(model.states, moves), sources) | totals


def driving_groups(model: Model, states: Sequence[sp.Symbol]) -> list[Group]:
    """The states, in sets whose members drive one another's increase: strains, for one."""
    return components(graph_of(states, ((gain.target, driver) for gain in gains(model) for driver in gain.drivers)))


def _cycles(model: Model) -> dict[Group, list[Gain]]:
    """Sets of states that drive one another's increase, with the gains that close the cycles."""
    outside = _susceptible(model)
    groups = driving_groups(model, [state for state in model.states if state not in outside])
    home = {state: group for group in groups for state in group}
    found: dict[Group, list[Gain]] = {}
    for gain in gains(model):
        group = home.get(gain.target)
        if group and (gain.kind != "linear" or gain.source is None) and any(home.get(x) is group for x in gain.drivers):
            found.setdefault(group, []).append(gain)
    return found


def _most_like_infection(model: Model, cycles: Mapping[Group, list[Gain]]) -> tuple[list[Group], list[Group]]:
    """The cycles taken as infection, and others that could be. Names count only where structure leaves a doubt."""
    converted = {
        state for group, inside in cycles.items() if any(g.kind == "paired" for g in inside) for state in group
    }
    prey = {gain.source for inside in cycles.values() for gain in inside if gain.kind == "scaled"}

    def rank(group: Group) -> int:
        kinds = {gain.kind for gain in cycles[group] if gain.source not in converted}
        if "paired" in kinds and not all(_SOUNDS_PREDATORY.match(state.name) for state in group):
            return 0
        if any(_SOUNDS_INFECTED.match(state.name) for state in group) and (len(group) > 1 or kinds != {"linear"}):
            return 1
        if "pooled" in kinds and (len(group) > 1 or prey.isdisjoint(group)):
            return 2
        return 3 if kinds & {"paired", "scaled"} else 4 if kinds else 5

    ranks = {group: rank(group) for group in cycles}
    least = min(ranks.values(), default=0)
    named = [group for group in cycles if ranks[group] == 1 and all(state.name[0] in "IE" for state in group)]
    chosen = [group for group in cycles if ranks[group] == least or group in named]
    doubtful = (group for group in cycles if any(gain.kind in ("paired", "scaled") for gain in cycles[group]))
    return chosen, [group for group in doubtful if group not in chosen]


def arrivals(model: Model, infected: Sequence[sp.Symbol]) -> tuple[dict[sp.Symbol, sp.Expr], tuple[str, ...]]:
    """New infections: flows into the infected states, from outside them, that infection drives. Also notices."""
    inside = frozenset(infected)
    driven = [
        gain for gain in gains(model) if gain.target in inside and gain.drivers & inside and gain.source not in inside
    ]
    moves = [(flow.source, flow.target) for flow in flows(model)]
    graph = graph_of(infected, moves)
    found, notices = [], []
    for group in driving_groups(model, infected):
        here = [gain for gain in driven if gain.target in group]
        contacts = [gain for gain in here if _is_contact(gain, inside)]
        entries = [gain for gain in contacts if gain.kind != "pooled" or gain.drivers != {gain.target}] or contacts
        if not entries:  # then whatever closes the cycle
            found += [gain for gain in here if gain.source is None and not gain.drivers.isdisjoint(group)]
            continue
        hosts = reachable(graph, (gain.target for gain in entries))
        for gain in here:
            is_new, doubtful = _reading(gain, inside, hosts, graph)
            found += [gain] if is_new else []
            notices += [_notice(gain, is_new)] if doubtful else []
    back = _returns(model, found)
    sums = {
        state: _as_written(
            model,
            state,
            [gain.flow.term for gain in found if gain.target == state],
            [*(flow.term for flow in back if flow.source == state), *_discounts(model, state, found)],
        )
        for state in infected
        if any(gain.target == state for gain in found)
    }
    return sums, tuple(notices)


def _discounts(model: Model, state: sp.Symbol, found: Sequence[Gain]) -> Iterator[Term]:
    """Negative terms of a contact rate such as beta*(1 + 2*p - p^2), whether or not another state regains them."""
    contacts = {gain.flow.term for gain in found if gain.target == state and gain.kind != "linear"}
    for part in sp.Add.make_args(model.rates[state]):
        gained, lost = balance(part, frozenset(model.states))
        yield from (loss for loss in lost if any(gain in contacts and gain.varying == loss.varying for gain in gained))


def _as_written(model: Model, state: sp.Symbol, gained: Sequence[Term], lost: Sequence[Term]) -> sp.Expr:
    """Their sum, in the equation's own terms where it takes those whole."""
    left, whole = [set(gained), set(lost)], []
    for part in sp.Add.make_args(model.rates[state]):
        sides = balance(part, frozenset(model.states))
        if all(terms.issuperset(side) for terms, side in zip(left, sides, strict=True)):
            left = [terms.difference(side) for terms, side in zip(left, sides, strict=True)]
            whole.append(part)
    return sp.Add(*whole, *(term.rate for term in left[0]), *(-term.rate for term in left[1]))


def _is_contact(gain: Gain, infected: frozenset[sp.Symbol]) -> bool:
    return (
        gain.kind in ("paired", "pooled")
        or gain.kind == "scaled"
        and not (gain.source is None and gain.drivers <= infected)
    )


def _reading(
    gain: Gain, infected: frozenset[sp.Symbol], hosts: set[sp.Symbol], moves: Mapping[sp.Symbol, list[sp.Symbol]]
) -> tuple[bool, bool]:
    """Whether a gain is a new infection, and whether authors differ on it."""
    if gain.drivers == {gain.target} and gain.source is None:  # infected offspring, or growth of a pathogen
        return gain.target in hosts, gain.kind == "linear" or gain.target not in hosts
    if _is_contact(gain, infected):
        return True, False
    if gain.target not in hosts or len(gain.drivers) > 1:
        return False, False
    return gain.drivers <= reachable(moves, [gain.target]), True  # born of a later stage, or an unmatched move


def _notice(gain: Gain, is_new: bool) -> str:
    return (
        f"took {gain.flow.rate} in the equation of {gain.target} as {'a new infection' if is_new else 'a transition'}; "
        "the other reading gives another R0 with the same threshold. List the terms in `new_infections` to settle it"
    )


def _returns(model: Model, found: Sequence[Gain]) -> list[Flow]:
    """Negative parts of an incidence, such as the second term of (beta1 - beta2*M)*S*I, which read as flows back."""
    pairs = {(gain.target, gain.source) for gain in found}
    states = frozenset(model.states)
    back = (flow for flow in flows(model) if (flow.source, flow.target) in pairs and flow.target is not None)
    return [
        flow for flow in back if flow.target in needs(flow.term, states) and len(symbols_of(flow.rate) & states) > 1
    ]
