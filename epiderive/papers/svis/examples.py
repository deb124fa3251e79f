"""The claims of the svis paper about its two sets of values."""

from collections.abc import Sequence

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import at_point, equal, increasing
from epiderive.model.terms import limit
from epiderive.papers.inventory import Inventory, printed_as, written_out
from epiderive.papers.svis import A3, A4, A5, A6, A7, A8, MODEL, I, p
from epiderive.papers.svis.notation import BALANCED, EE, NOTATION, S0, V0, Y

STATES = MODEL.states
STARTS = {
    "set17": ((2000, 300, 1500), (1000, 5000, 1500), (200, 3000, 500)),
    "set18": ((350, 300, 300), (500, 50, 50), (800, 100, 10)),
}
# Each table: the parameter, the printed limit at each of its values, and whether S, V and I are said to rise.
TABLES = (
    (p, {0.5: "758.8 266.3 641.6", 0.7: "747 262.1 657.6", 0.9: "735.2 258 673.5"}, (False, False, True)),
    (A7, {0.2: "764.7 268.3 633.6", 0.35: "627.9 385.6 653.2", 0.55: "507 489.2 670.4"}, (False, True, True)),
    (A6, {0.2: "793.1 244 629.6", 0.3: "822.9 219.2 625.4", 0.35: "834.4 208.6 623.7"}, ()),
    (A5, {0.35: "829.3 291 546.3", 0.4: "855.4 300.1 511.1", 0.5: "898.6 315.3 452.8"}, (True, True, False)),
)


def examples(paper: Inventory) -> None:
    first, second = ([dict(zip(STATES, start, strict=True)) for start in starts] for starts in STARTS.values())
    _first(paper.under("Fig. 1", values="set17"), first)
    _second(paper.under("Fig. 2", values="set18"), second)
    for number, table in enumerate(TABLES, 1):
        _table(paper.under(f"Table {number}", values="set18"), f"table{number}", *table)


def _first(paper: Inventory, starts: list[dict[sp.Symbol, int]]) -> None:
    paper.number("fig1.E0", printed_as(STATES, "1450 1450 0"), at="dfe")
    arrive = sp.And(*(equal(at_point(limit(I), start), 0) for start in starts))
    says = "the three solutions of the figure tend to the disease-free equilibrium"
    paper.number("fig1.converge", arrive, at=starts[0], says=says)
    paper.theorem("fig1.global", terms.globally_stable, at="dfe")
    real = (A8**2 * V0**2 >= 4 * A4**2) & (A3**2 * S0**2 >= 4 * A5**2)
    paper.number(
        "fig1.thresholds", real, where="Section 5", says="the four thresholds that define Omega are real for set (17)"
    )
    says = "the three starts of Fig. 1 meet the last condition of Omega"
    paper.number("fig1.starts", sp.And(*(at_point(BALANCED, start) for start in starts)), where="Section 5", says=says)


def _second(paper: Inventory, starts: list[dict[sp.Symbol, int]]) -> None:
    paper.number("fig2.Ee", printed_as(STATES, "764.7 268.3 633.6"), at="endemic")
    arrive = sp.And(*(at_point(limit(I), start) > 0 for start in starts))
    says = "the three solutions of the figure tend to the endemic equilibrium"
    paper.number("fig2.converge", arrive, at=starts[0], says=says)
    paper.theorem(
        "fig2.global",
        equal(terms.endemic_count, 1) & terms.globally_stable,
        at="endemic",
        says="there is one endemic equilibrium, and it is globally stable",
    )
    inside = sp.And(
        *(written_out(condition, {**NOTATION, I: sp.Integer(start[I])}) for start in starts for condition in Y)
    )
    inside = written_out(inside, {level: state for state, level in EE.items()})
    paper.number("fig2.starts", inside, at="endemic", where="Section 5", says="the three starts of Fig. 2 lie in Y")


def _table(paper: Inventory, name: str, parameter: sp.Symbol, rows: dict[float, str], rises: Sequence[bool]) -> None:
    values = MODEL.values["set18"]
    for index, (value, digits) in enumerate(rows.items(), 1):
        says = f"with {parameter} = {value}, every positive solution tends to ({', '.join(digits.split())})"
        paper.number(
            f"{name}.row{index}",
            printed_as([*map(limit, STATES)], digits),
            values={**values, parameter: value},
            says=says,
        )
    others = {x: value for x, value in values.items() if x != parameter}
    listed = [equal(parameter, value) for value in rows]
    says = f"at each value of {parameter} there is one endemic equilibrium, and it is globally stable"
    # The rows say that there is one; and if each attracts every positive state, there is no other.
    paper.theorem(
        f"{name}.global", terms.globally_stable, at="endemic", values=others, given=[sp.Or(*listed)], says=says
    )
    for state, up in zip(STATES, rises, strict=False):
        limits = [at_point(limit(state), {parameter: value}) for value in rows]
        says = f"the limit of {state} {'rises' if up else 'falls'} with {parameter}"
        paper.trend(f"{name}.{state}", increasing(limits if up else limits[::-1]), says=says)
