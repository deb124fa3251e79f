"""What a counterexample to a theorem shows, beyond the fact that the theorem fails."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly

from epiderive.algebra.numbers import Values
from epiderive.algebra.points import Located
from epiderive.algebra.roots import real_roots
from epiderive.analysis.control import transmission_parameter
from epiderive.claims.verdict import Step, Verdict
from epiderive.errors import Undecided
from epiderive.frozen import FrozenMap
from epiderive.model import Model
from epiderive.numerics.field import field_of
from epiderive.numerics.hopf import HopfPoint, hopf_points
from epiderive.numerics.local import Germ


@dataclass(frozen=True)
class _Witness(Located):
    point: Mapping[sp.Symbol, sp.Expr]

    def balls(self) -> Values:
        numbers = Values({root: _enclosed(root) for value in self.point.values() for root in value.atoms(sp.CRootOf)})
        return Values({symbol: numbers[value] for symbol, value in self.point.items()})


def _enclosed(root: Any) -> Any:
    polynomial = fmpq_poly([fmpq(a.p, a.q) for a in reversed(root.poly.all_coeffs())])
    return sorted(real_roots(polynomial), key=lambda found: found.interval)[root.index].ball()


def described(model: Model, verdict: Verdict) -> Verdict:
    witness = verdict.witness or {}
    if verdict.id == "endemic_unique":
        return replace(verdict, proof=(_miscount(model, verdict), *verdict.proof))
    if verdict.id == "no_hopf" and not model.functions:
        return replace(verdict, remarks=tuple(_hopf(model, witness)))
    return verdict


def _miscount(model: Model, verdict: Verdict) -> Step:
    points = [[sp.Symbol(f"{x}^({k})") for x in model.states] for k in (1, 2)]
    shown = [sp.Tuple(*point) for point in points if point[0] in (verdict.witness or ())]
    if len(shown) == 2:
        return Step("Both {} and {} are equilibria.", tuple(shown))
    if shown:
        return Step("The point {} is an equilibrium.", tuple(shown))
    return Step("There is no endemic equilibrium at these values.")


def _hopf(model: Model, witness: Mapping[Any, sp.Expr]) -> Iterator[Step]:
    """The crossing in the first parameter that moves the pair, a transmission rate if possible."""
    point, parameters = _Witness({x: v for x, v in witness.items() if x.is_Symbol}), list(model.parameters)
    with suppress(Undecided):
        parameters.insert(0, transmission_parameter(model))
    for parameter in parameters:
        field = field_of(model, ranges=FrozenMap({parameter: (-sp.oo, sp.oo)}))
        try:
            found = point.decide(lambda values: hopf_points(Germ(field, values), True))  # noqa: B023
        except ZeroDivisionError:  # zero is an eigenvalue too
            return
        if crossing := next((pair for pair in found if pair.transversality), None):
            yield from _told(parameter, crossing)
            return


def _told(parameter: sp.Symbol, found: HopfPoint) -> Iterator[Step]:
    numbers = (sp.Float(found.frequency, 4), parameter, sp.Float(found.transversality, 4))
    yield Step("The pair has the frequency {}, and as {} grows its real part changes at the rate {}.", numbers)
    if found.lyapunov is not None:
        text = f"The first Lyapunov coefficient is {{}}, so the Hopf bifurcation is {found.criticality}. "
        yield Step(text + "Ball arithmetic makes both signs certain.", (sp.Float(found.lyapunov, 4),))
