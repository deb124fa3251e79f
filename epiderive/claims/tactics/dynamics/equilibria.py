"""The search for a proof that an equilibrium attracts every solution from a positive state."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp

from epiderive.claims.decoding import decode
from epiderive.claims.encoding import encode
from epiderive.claims.problem import Problem
from epiderive.claims.tactics.dynamics import bounds, endemic
from epiderive.claims.tactics.dynamics.drafts import Draft, Judge
from epiderive.claims.tactics.dynamics.limits import Approach
from epiderive.claims.tactics.dynamics.setting import Setting, Target, equal
from epiderive.claims.verdict import Step
from epiderive.errors import Undecided

CONFINED = Step("The feasible region is invariant and solutions are bounded, so each has a compact limit set.")


@dataclass(frozen=True)
class Attraction:
    hint: dict[str, Any]
    steps: tuple[Step, ...]
    target: Target


def disease_free_target(setting: Setting) -> Target | None:
    known = setting.problem.stated_model.get("disease_free")
    return Target.of(setting.states, "0", known) if known else None


def begun(setting: Setting, judge: Judge) -> tuple[Draft, dict[str, Any]]:
    """Populations that only reproduce themselves are kept away from zero."""
    totals = (sp.Add(*group) for group in setting.populations)
    logistic = tuple(h for h in totals if (k := bounds.per_head(setting, h)) is not None and k.has(*setting.states))
    return bounds.confined(setting, Draft.start(judge), logistic)


def _target(setting: Setting, judge: Judge) -> tuple[Target, str]:
    """The claim's equilibrium, and a lemma on the signs of its coordinates."""
    if setting.problem.claim.at == "dfe" and (found := disease_free_target(setting)):
        return found, ""
    names = [encode(x) for x in setting.states]
    if judge.holds(lemma := " and ".join(f"{name} > 0" for name in names)):
        return Target.of(setting.states, "*", {}), lemma
    signs = {x: next((s for s in (">", "==") if judge.holds(f"{encode(x)} {s} 0")), ">=") for x in setting.states}
    target = Target.of(setting.states, "*", {x.name: "0" for x, sign in signs.items() if sign == "=="})
    return target, " and ".join(f"{encode(x)} {sign} 0" for x, sign in signs.items())


def _drafts(approach: Approach, draft: Draft) -> Iterator[Draft]:
    setting, target = approach.setting, approach.target
    yield from endemic.own(approach, draft, disease_free_target(setting))
    if setting.infected and not any(target.point[x] for x in setting.infected):
        yield from approach.extinction(approach.thriving(draft))
    else:
        yield from endemic.drafts(approach, draft, disease_free_target(setting))


@lru_cache(maxsize=64)
def attraction(problem: Problem) -> Attraction | str:
    """The hint for `globally_stable`, or the reason why there is none."""
    try:
        setting, judge = Setting(problem), Judge(problem)
        target, lemma = _target(setting, judge)
        draft, hint = begun(setting, judge.assuming(lemma) if lemma else judge)
        approach = Approach(setting, target)
        for found in _drafts(approach, draft):
            found, fixed = approach.pinned(found, setting.states)
            if fixed == setting.states:
                hint |= {"steps": [stage.hint for stage in found.stages]} | ({"lemma": lemma} if lemma else {})
                return Attraction(hint, (*_named(setting, judge, target), CONFINED, *found.steps), target)
    except Undecided as error:
        return str(error)
    return "no Lyapunov function was found (linear, Volterra, with squares), nor does a limit system or the plane settle it"


def _named(setting: Setting, judge: Judge, target: Target) -> tuple[Step, ...]:
    if setting.problem.claim.at != "dfe":
        return ()
    values = zip(target.point.values(), judge.system.coordinates(judge.at), strict=True)
    shown = tuple(equal(symbol, decode(judge.system, value)) for symbol, value in values if symbol)
    return (Step("At the disease-free state", display=shown),) if shown else ()
