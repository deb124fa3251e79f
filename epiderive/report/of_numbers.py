"""Results at given values: equilibria, scans and trajectories."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from epiderive.model.terms import R0
from epiderive.notation import Approximately, Equal, Letter, Subscripted
from epiderive.numerics.results import (
    AtValues,
    Bifurcation,
    CodimensionTwo,
    Comparison,
    Ending,
    Equilibrium,
    PlaneScan,
    Scan,
    Trajectory,
)
from epiderive.report.document import Block, Items, Paragraph, Table, prose, say, sentence, series
from epiderive.report.names import Names
from epiderive.report.of_model import side_by_side

_KINDS = {"hopf": "Hopf", "bogdanov-takens": "Bogdanov–Takens"}
_METHODS = {
    "elimination": "The search was by elimination and exact root isolation, which misses no point.",
    "continuation": "The search was by numerical continuation, which may miss a point.",
}


def stability(equilibrium: Equilibrium) -> str:
    word = {True: "stable", False: "unstable", None: "undecided"}[equilibrium.stable]
    return word if equilibrium.feasible else f"{word}, not feasible"


def _state(state: Any) -> Paragraph:
    return series(Equal(*pair) for pair in state.items())


def at_values_blocks(found: AtValues, names: Names) -> Iterator[Block]:
    sentences = [say("Here {}.", Equal(R0, found.r0))] if found.r0 is not None else []
    for what, reason in found.undecided.items():
        sentences.append(
            say("{} undecided: {}.", prose("R0 is" if what == "r0" else "The equilibria are"), prose(reason))
        )
    if found.equilibria is not None:
        count = {0: "is no", 1: "is one"}.get(len(found.equilibria), f"are {len(found.equilibria)}")
        noun = "equilibria" if len(found.equilibria) > 1 else "equilibrium"
        sentences.append(
            say(
                "There {} non-negative {}{}.",
                count,
                noun,
                "" if found.complete else ", as far as a numerical search shows",
            )
        )
    elif "equilibria" not in found.undecided:
        sentences.append(say("The equilibria are not isolated: they form a continuum."))
    yield from (*sentences, *map(sentence, found.notes))
    yield from _equilibria(found.equilibria or ())


def _equilibria(equilibria: Sequence[Equilibrium]) -> Iterator[Block]:
    if not equilibria:
        return
    heads = [Subscripted(Letter("P"), index) for index in range(1, len(equilibria) + 1)]
    columns = [{**point.state, "Stability": stability(point)} for point in equilibria]
    yield from side_by_side(heads, list(columns[0]), columns)
    for head, point in zip(heads, equilibria, strict=True):
        if point.reason:
            yield say("On the stability of {}: {}.", head, prose(point.reason.rstrip(".")))


def equilibrium_blocks(equilibrium: Equilibrium, names: Names) -> Iterator[Block]:
    yield say("The equilibrium with {} is {}.", _state(equilibrium.state), stability(equilibrium))
    if equilibrium.eigenvalues:
        yield say("Its eigenvalues are {}.", series(equilibrium.eigenvalues))
    if equilibrium.reason:
        yield sentence(equilibrium.reason)


def comparison_blocks(comparison: Comparison, names: Names) -> Iterator[Block]:
    yield say(
        "For {} the derived formula gives {}, and {} gives {}: they {}.",
        prose(comparison.quantity),
        comparison.derived,
        prose(comparison.route),
        comparison.numerical,
        "agree" if comparison.agrees else "differ",
    )


def agreement(comparisons: Sequence[Comparison], names: Names) -> Iterator[Block]:
    """One sentence for those that agree, and one for each that does not."""
    if count := sum(comparison.agrees for comparison in comparisons):
        many = f"{count} derived formulas agree" if count > 1 else "one derived formula agrees"
        yield say("At these values {} with an independent numerical computation.", many)
    for comparison in comparisons:
        if not comparison.agrees:
            yield from comparison_blocks(comparison, names)


def _remarks(point: Bifurcation) -> Paragraph:
    remarks: list[Any] = [word for word in (point.direction, point.criticality) if word]
    numbers = {
        "frequency": point.frequency,
        "transversality": point.transversality,
        "first Lyapunov coefficient": point.lyapunov,
    }
    remarks += [say("{} {}", words, number) for words, number in numbers.items() if number is not None]
    remarks += ["on an unstable branch"] * bool(point.unstable) + [prose(point.note)] * bool(point.note)
    return series(remarks, ", ")


def _value(point: Bifurcation) -> Any:
    return point.at if point.exact is None or not point.exact.is_Rational else Approximately(point.exact, point.at)


def bifurcation_blocks(point: Bifurcation, names: Names) -> Iterator[Block]:
    remarks = _remarks(point)
    yield say(
        "A {} bifurcation at {}{}, where {}.",
        _KINDS.get(point.kind, point.kind),
        _value(point),
        say(" ({})", remarks) if remarks.runs else "",
        _state(point.state),
    )


def _range(parameter: sp.Symbol, ends: Sequence[sp.Expr]) -> Paragraph:
    return say("{} from {} to {}", parameter, *ends)


def _count(points: Sequence[Any], noun: str) -> str:
    return {0: f"is no {noun}", 1: f"is one {noun}"}.get(len(points), f"are {len(points)} {noun}s")


def scan_blocks(scan: Scan, names: Names) -> Iterator[Block]:
    yield say("For {} there {}.", _range(scan.parameter, scan.range), _count(scan.points, "bifurcation"))
    if scan.points:
        rows = (
            (str(index), _KINDS.get(point.kind, point.kind), _value(point), _remarks(point))
            for index, point in enumerate(scan.points, 1)
        )
        yield Table(("", "Kind", scan.parameter, "Properties"), tuple(rows))
        yield from _states_at(scan.points)
    yield from (say(_METHODS[scan.method]), *map(sentence, scan.notes))


def _states_at(points: Sequence[Any]) -> Iterator[Block]:
    yield say("The equilibrium there is as follows." if len(points) == 1 else "The equilibria there are as follows.")
    heads = [str(index) for index in range(1, len(points) + 1)]
    yield from side_by_side(heads, list(points[0].state), [point.state for point in points])


def codimension_two_blocks(point: CodimensionTwo, names: Names) -> Iterator[Block]:
    yield say("A {} point at {}, where {}.", _KINDS.get(point.kind, point.kind), point.at, _state(point.state))


def plane_scan_blocks(scan: PlaneScan, names: Names) -> Iterator[Block]:
    ranges = series(map(_range, scan.parameters, scan.ranges))
    yield say("For {} there {}, traced by numerical continuation.", ranges, _count(scan.curves, "bifurcation curve"))
    if scan.curves:
        yield Items(
            tuple(
                say("A {} curve from {} to {}.", _KINDS.get(curve.kind, curve.kind), curve.path[0], curve.path[-1])
                for curve in scan.curves
            )
        )
    yield say("There {}.", _count(scan.points, "Bogdanov–Takens or cusp point"))
    if scan.points:
        rows = (
            (str(index), _KINDS.get(point.kind, point.kind), *point.at) for index, point in enumerate(scan.points, 1)
        )
        yield Table(("", "Kind", *scan.parameters), tuple(rows))
        yield from _states_at(scan.points)
    yield from (say(_METHODS[scan.method]), *map(sentence, scan.notes))


def ending_blocks(ending: Ending, names: Names) -> Iterator[Block]:
    goes = {
        "equilibrium": say("tends to the equilibrium with {}", _state(ending.state)),
        "cycle": say("tends to a cycle"),
        "neither": say("settles neither on an equilibrium nor on a cycle"),
        "unbounded": say("grows without bound"),
    }[ending.kind]
    numbers = {
        "period": ending.period,
        "Floquet multiplier": ending.multiplier,
        "largest Lyapunov exponent": ending.exponent,
    }
    details = series(say("{} {}", words, number) for words, number in numbers.items() if number is not None)
    note = say(" {}", sentence(ending.note)) if ending.note else ""
    yield say(
        "Numerical evidence: the trajectory {}{}.{}", goes, say(", with {}", details) if details.runs else "", note
    )


def trajectory_blocks(trajectory: Trajectory, names: Names) -> Iterator[Block]:
    times = [Equal(sp.Symbol("t"), float(trajectory.times[index])) for index in (0, -1)]
    ends = [{state: float(values[index]) for state, values in trajectory.states.items()} for index in (0, -1)]
    yield from side_by_side(times, list(trajectory.states), ends)
    if trajectory.ending:
        yield from ending_blocks(trajectory.ending, names)
    yield from map(sentence, trajectory.notes)
