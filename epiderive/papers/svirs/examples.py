"""The claims of the svirs paper about its set (15), and the conclusions that it draws from them."""

from dataclasses import dataclass, field

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import at_point, equal, increasing
from epiderive.model.terms import endemic_count, limit, stable, unstable
from epiderive.papers.inventory import Inventory, printed_as, written_out
from epiderive.papers.svirs import MODEL, A, I, R, S, V, alpha, beta, beta0, gamma, mu, p, psi, sigma, theta
from epiderive.papers.svirs.notation import BISTABLE, CLOSED, E0, NINE, NOTATION, force, lambda_I

STATES, SET15 = MODEL.states, MODEL.values["set15"]
RAISED = {beta: 0.001}
STARTS = {
    name: [dict(zip(STATES, point, strict=True)) for point in points]
    for name, points in (
        ("fig2", [(1500, 1200, 1500, 1500), (500, 400, 500, 900)]),
        ("fig3", [(1500, 1200, 1000, 900), (700, 800, 500, 100)]),
    )
}


@dataclass(frozen=True)
class Series:
    """Solutions from the model's initial state, at three values of a parameter."""

    name: str
    where: str
    parameter: sp.Symbol
    values: tuple[float, ...]
    ends: str  # at each value: e for an endemic limit, f for the disease-free one, - if the paper does not say
    rises: dict[sp.Symbol, bool] = field(default_factory=dict)  # whether the limit of a state is said to rise or fall
    changes: dict[sp.Symbol, float] = field(default_factory=dict)  # to set (15)
    scan: str = ""

    def limits(self, state: sp.Symbol) -> list[sp.Expr]:
        return [at_point(limit(state), {self.parameter: value}) for value in self.values]


_SPREADS = {S: False, V: False, I: True, R: True}
SERIES = (
    Series("fig4", "Fig. 4", beta0, (0.1, 0.5, 1), "eee", _SPREADS),
    Series(
        "sec7.p",
        "After Fig. 4",
        p,
        (0.1, 0.5, 1),
        "eee",
        _SPREADS,
        scan="The paper gives no values; those of Fig. 4 are borrowed.",
    ),
    Series("fig5", "Fig. 5", psi, (0.01, 0.2, 0.9), "e-f", {S: False, V: True}),
    Series("fig6", "Fig. 6", theta, (0.1, 0.2, 1), "f-e", {S: True, V: False, I: True, R: True}),
    Series("fig7", "Fig. 7", alpha, (0.1, 0.3, 0.6), "e-f", {S: True, V: True, I: False, R: False}),
    Series("fig8", "Fig. 8", mu, (0.1, 0.05, 0.01), "f-e"),
    Series("fig9", "Fig. 9", mu, (0.1, 0.15, 0.2), "e-f", changes=RAISED),
)


def _without(parameter: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
    return {name: value for name, value in SET15.items() if name != parameter}


def examples(paper: Inventory) -> None:
    paper.number("eq15.cond9", NINE, where="Eq. (15)")
    _figures(paper)
    for series in SERIES:
        values = {**SET15, **series.changes}
        _series(paper.under(series.where, values=values, at=MODEL.initial, scan=series.scan), series)

    named = {series.name: series for series in SERIES}
    listed = [sp.Or(*(equal(beta0, value) for value in named["fig4"].values)), equal(I, 0)]
    says = "with the external source of Fig. 4 there is an unstable disease-free equilibrium"
    paper.trend(
        "fig4.E0_unstable",
        unstable,
        at="equilibrium",
        exists=True,
        values=_without(beta0),
        given=listed,
        where="Fig. 4",
        says=says,
    )
    for series in (named["fig5"], named["fig7"]):
        last = {series.parameter: series.values[-1]}
        says = f"at {series.parameter} = {series.values[-1]} there is an unstable endemic equilibrium"
        paper.trend(
            f"{series.name}.E1_unstable",
            unstable,
            at="endemic",
            exists=True,
            values={**SET15, **last},
            where=series.where,
            says=says,
        )

    # Set (15) itself has no endemic equilibrium, by Fig. 2.
    unchanged = {state: written_out(level, {**NOTATION, **SET15}) for state, level in E0.items()}
    says = "at any loss of immunity, the disease-free equilibrium is the same and stable, and there is no endemic one"
    paper.trend(
        "sec7.gamma",
        stable & equal(endemic_count, 0),
        at=unchanged,
        values=_without(gamma),
        where="Section 7",
        says=says,
    )


def _figures(paper: Inventory) -> None:
    second, points = paper.under("Fig. 2"), STARTS["fig2"]
    scan = "The commas between the coordinates are lost."
    second.number("fig2.E0", printed_as(STATES, "1153 3846 0 0"), at="dfe", scan=scan)
    arrive = sp.And(*(equal(at_point(limit(I), point), 0) for point in points))
    second.number(
        "fig2.converge", arrive, at=points[0], says="both solutions of the figure tend to the disease-free equilibrium"
    )
    second.theorem("fig2.global", terms.globally_stable, at="dfe")

    third, points = paper.under("Fig. 3", values={**SET15, **RAISED}), STARTS["fig3"]
    third.number("fig3.E1", printed_as(STATES, "871 2800 568 758"), at="endemic")
    arrive = sp.And(*(at_point(limit(I), point) > 0 for point in points))
    third.number(
        "fig3.converge", arrive, at=points[0], says="both solutions of the figure tend to an endemic equilibrium"
    )
    loses = terms.transcritical(beta) & (terms.diff(lambda_I, beta) > 0)
    says = "between Figs. 2 and 3 the disease-free equilibrium loses its stability in a transcritical bifurcation"
    between = [beta > SET15[beta], beta < RAISED[beta]]
    third.number("fig3.transcritical", loses, at="dfe", exists=True, values=_without(beta), given=between, says=says)


def _series(paper: Inventory, series: Series) -> None:
    stated = [
        (value, end, last)
        for value, end, last in zip(series.values, series.ends, series.limits(I), strict=True)
        if end != "-"
    ]
    words = (
        f"{'endemic' if end == 'e' else 'disease-free'} at {series.parameter} = {value}" for value, end, _ in stated
    )
    ends = sp.And(*(last > 0 if end == "e" else equal(last, 0) for _, end, last in stated))
    paper.trend(f"{series.name}.limit", ends, says=f"the limit of the solution is {', '.join(words)}")
    for state, up in series.rises.items():
        limits = series.limits(state)
        says = f"the limit of {state} {'rises' if up else 'falls'} with {series.parameter}"
        paper.trend(f"{series.name}.{state}", increasing(limits if up else limits[::-1], strictly=False), says=says)


def _hurwitz_terms() -> list[sp.Expr]:
    """At an endemic equilibrium these add up to a1 a2 - a3 of the Jacobian at a fixed total population."""
    exposed, waning = S + sigma * V, mu + gamma
    outside = (p * A + beta0 * exposed) / I  # minus the diagonal entry of I
    leaving = psi + sigma * force + mu + theta
    trace, share = leaving + force + outside, (S + sigma**2 * V) / exposed
    first = [
        leaving * outside,
        force * (sigma * psi + sigma * force + theta),
        force * mu * share,
        waning * (trace + waning),
        force * (1 - sigma) * sigma * V * outside / exposed,
    ]
    second = [(force + outside) * share, waning, (1 - sigma) ** 2 * psi * S / exposed]
    return [trace * part for part in first] + [alpha * force * part for part in second]


def conclusions(paper: Inventory) -> None:
    # The equation for the endemic I is a cubic, and with psi = 0 no equilibrium is endemic in the paper's sense.
    other = sp.Symbol("gamma_prime")
    kept = sp.And(*(sp.Implies(endemic_count >= k, at_point(endemic_count >= k, {gamma: other})) for k in (1, 2, 3)))
    says = "for all parameters, the loss of immunity never changes the number of endemic equilibria"
    paper.trend(
        "sec8.gamma.general",
        kept,
        free=[other],
        given=[other >= 0, psi > 0],
        where="Section 8, item 5",
        reading_of="sec7.gamma",
        says=says,
        hints={"point": BISTABLE | CLOSED | {other: 0}},
    )
    for parameter, item, up in ((beta, 2, True), (theta, 3, True), (mu, 3, False), (alpha, 4, False), (psi, 4, False)):
        slope = terms.diff(lambda_I, parameter)
        says = f"raising {parameter} works {'against' if up else 'for'} the stability of the disease-free equilibrium"
        paper.trend(
            f"sec8.threshold.{parameter}",
            slope >= 0 if up else slope <= 0,
            values=CLOSED,
            where=f"Section 8, item {item}",
            says=says,
        )

    says = "no endemic equilibrium has a purely imaginary pair, so there is no Hopf bifurcation"
    paper.theorem(
        "sec8.no_hopf",
        ~terms.imaginary_pair,
        at="endemic",
        given=[V > 0],
        where="Section 8",
        says=says,
        hints={"terms": _hurwitz_terms()},
    )
    figures = [series for series in SERIES if series.name.startswith("fig")]
    limits = [
        limit(I),
        at_point(limit(I), RAISED),
        *(at_point(last, series.changes) for series in figures for last in series.limits(I)),
    ]
    says = "at the values of each figure, every positive solution tends to an equilibrium"
    cycles = paper.under("Section 8, item 1")
    cycles.theorem("sec8.no_cycles.sets", sp.And(*(last >= 0 for last in limits)), values="set15", says=says)
    says = "for all parameters, every solution tends to an equilibrium"
    cycles.theorem("sec8.no_cycles", terms.converges(), at="nonnegative", reading_of="sec8.no_cycles.sets", says=says)
