"""The steps worth trying on a set of facts, the most promising first.

The plan is to solve equations for rate constants and to map inequalities onto the orthant, so that the signs of
coefficients settle what is left; then to absorb the remaining terms in squares.
"""

from collections.abc import Iterator
from typing import Any

from epiderive.kernel.facts import Facts
from epiderive.kernel.formula import ANY, SIGNS, Atom, Factor, Formula, Join, factors_of
from epiderive.kernel.ratio import Poly, coefficients
from epiderive.prove.budget import Budget
from epiderive.prove.shapes import (
    Condition,
    Linear,
    blocker,
    conditions,
    growth,
    has_equation,
    is_equation,
    linear_forms,
    open_items,
    reductions,
    sign_of_variable,
    signs_of,
    size,
    solvable,
    text,
    variables_of,
)
from epiderive.prove.squares import absorb

Move = list[Any]  # a step of the kernel, or ["change", variable, top, bottom]: a `let`, solved for that variable
Items = dict[int, Formula]


def moves(facts: Facts, budget: Budget) -> Iterator[tuple[Move, int]]:
    """Each move with its cost: 0 for the first choice and for moves that end the proof or fail at once."""
    items = open_items(facts)
    budget.spend(500 + 3 * size(*items.values()))
    equations = solvable(facts, items)
    lossless = [form for good, form in equations if good]
    if lossless and len(lossless[0].condition.variables) == 1:
        yield _solving(facts, lossless[0]), 0
        return
    if not lossless and (forget := _forgetting(facts, items)):
        yield forget, 0
        return
    yield from ((move, 0) for move in _lines(facts, items))
    ranked = _ranked(facts, items, lossless, [form for good, form in equations if not good], budget)
    cost, seen = 0, []
    for move, closing in ranked:
        if move not in seen:
            seen.append(move)
            yield move, 0 if closing else cost
            cost += not closing


def _ranked(
    facts: Facts, items: Items, lossless: list[Linear], lossy: list[Linear], budget: Budget
) -> Iterator[tuple[Move, bool]]:
    def plain(found: Any) -> Iterator[tuple[Move, bool]]:
        return ((move, False) for move in found)

    yield from plain(_solving(facts, form) for form in lossless[:3])
    products = [item for item in items.values() if isinstance(item, Atom) and len(item.factors) > 1]
    yield from plain(_on_factor(facts, item) for item in products if is_equation(item))
    yield from plain(_turning(facts, items))
    joins = [position for position, item in items.items() if isinstance(item, Join)]
    joins.sort(key=lambda position: (not has_equation(items[position]), -size(items[position])))
    determined = len(lossy) and len(variables_of(*filter(is_equation, items.values()))) <= sum(
        map(is_equation, items.values())
    )
    if determined:  # finitely many points: elimination will decide
        yield from plain(_solving(facts, form) for form in lossy[:2])
    if not joins:
        yield from _absorbing(facts, items, 0, budget)
    yield from plain(["cases", position] for position in joins[:1])
    yield from plain(_on_factor(facts, item) for item in products[:1])
    changes, splits = _changes(facts, items)
    yield from plain(_solving(facts, form) for form in lossy[:1])
    for equation, index, lead in reductions(facts, items)[:1]:
        yield _eliminating(facts, equation, index, lead), False
    yield from plain(changes[:1])
    if not joins:
        yield from _absorbing(facts, items, 1, budget)
    yield from plain(_solving(facts, form) for form in lossy[1:3])
    yield from plain([*changes[1:3], *(["cases", position] for position in joins[1:2]), *splits[:2]])
    yield from plain(_quadratics(facts, items))
    for condition in conditions(facts, items):
        if condition.signs == SIGNS["!="]:
            yield ["split", text(condition.polynomial, facts.names), ">"], False
    for index in sorted(variables_of(*items.values())):
        if (signs := sign_of_variable(facts, index)) not in (SIGNS[">"], SIGNS["<"]):
            yield (
                ["split", text(facts.ring.gen(index), facts.names), "==" if len(signs & ANY - {0}) == 1 else ">"],
                False,
            )


def _split(facts: Facts, polynomial: Poly) -> Move:
    mixed = {-1, 1} <= signs_of(facts, polynomial)
    return ["split", text(polynomial if mixed else blocker(facts, polynomial), facts.names), ">" if mixed else "=="]


def _eliminating(facts: Facts, equation: Condition, index: int, lead: Poly) -> Move:
    if 0 in facts.signs((Factor(lead), 1)):
        return ["split", text(blocker(facts, lead), facts.names), "=="]
    return ["eliminate", equation.position, facts.names[index]]


def _solving(facts: Facts, form: Linear) -> Move:
    return _eliminating(facts, form.condition, form.index, form.slope)


def _on_factor(facts: Facts, product: Atom) -> Move:
    factor, k = min(product.factors, key=lambda power: len(power[0].polynomial))
    if is_equation(product) or k == 2:
        return ["split", text(factor.polynomial, facts.names), "=="]
    return _split(facts, factor.polynomial)


def _turning(facts: Facts, items: Items) -> Iterator[Move]:
    """x = -u for a variable that is not positive."""
    for index in sorted(variables_of(*items.values())):
        if 1 not in sign_of_variable(facts, index):
            yield ["change", facts.names[index], text(-facts.ring.gen(index), facts.names), "1"]
            return


def _forgetting(facts: Facts, items: Items) -> Move | None:
    """Drop an inequality that a variable of its own can always meet."""
    for condition in conditions(facts, items) if len(items) > 1 else ():
        elsewhere = variables_of(*(item for position, item in items.items() if position != condition.position))
        if condition.signs == SIGNS["=="] or elsewhere >= set(condition.variables):
            continue
        for form in (form for form in linear_forms(facts, condition) if form.index not in elsewhere):
            own = sign_of_variable(facts, form.index)
            large = form.slope_signs == SIGNS[">"] and 1 in own or form.slope_signs == SIGNS["<"] and -1 in own
            if large or form.rest_signs == SIGNS[">"] or condition.signs == SIGNS["!="] and 0 not in form.slope_signs:
                return ["keep", [k for k in range(len(facts.items)) if k != condition.position]]
    return None


def _lines(facts: Facts, items: Items) -> Iterator[Move]:
    for index in sorted({f.variables[0] for f in factors_of(*items.values()) if len(f.variables) == 1}):
        if any(len(f.polynomial) > 1 and f.variables == [index] for f in factors_of(*items.values())):
            yield ["line", facts.names[index]]


def _absorbing(facts: Facts, items: Items, effort: int, budget: Budget) -> Iterator[tuple[Move, bool]]:
    usable = [c for c in conditions(facts, items) if c.signs != SIGNS["!="]]
    usable.sort(key=lambda c: (facts.items[c.position].label in ("given", ""), -len(c.polynomial)))  # type: ignore[union-attr]
    for target in usable[:2]:
        others = [c for c in usable if c is not target and len(c.polynomial) <= 200]
        sides = [target]
        if target.signs == SIGNS["=="]:
            sides.append(Condition(target.position, -target.polynomial, target.signs, True, target.variables))
        for step in filter(None, (absorb(facts, side, others, effort, budget) for side in sides)):
            if facts.step(*step)[0].contradictory:
                yield step, True
                return
            # The sum only forces each of its terms to vanish, so take one that need not.
            terms = [facts.read(term[-1]) for term in step[1:]]
            terms += [
                c.polynomial for c in usable if c.signs == SIGNS[">="] and any(c.position in term for term in step[1:])
            ]
            for polynomial in terms:
                if 0 in (signs := signs_of(facts, polynomial)) and len(signs) > 1:
                    yield ["split", text(blocker(facts, polynomial), facts.names), "=="], False
                    return


def _changes(facts: Facts, items: Items) -> tuple[list[Move], list[Move]]:
    """Changes of variable that turn an inequality into the sign of a new variable; and splits that would allow one."""
    changes, splits = [], []
    for condition in (c for c in conditions(facts, items) if c.signs in (SIGNS[">"], SIGNS[">="])):
        elsewhere = variables_of(*(item for position, item in items.items() if position != condition.position))
        whole = text(condition.polynomial, facts.names) if len(condition.polynomial) <= 400 else None
        for form in linear_forms(facts, condition) if whole else ():
            own, name = sign_of_variable(facts, form.index), facts.names[form.index]
            rank = (form.index not in elsewhere, len(condition.polynomial), growth(items, form))
            x = text(facts.ring.gen(form.index), facts.names)
            if rank[0] and not elsewhere & set(condition.variables) and len(items) > 1:
                continue
            if {-1, 1} <= form.slope_signs:
                splits.append((rank, _split(facts, form.slope)))
            elif not ({-1, 1} <= own or form.opposed):
                if {-1, 1} <= form.rest_signs:
                    splits.append((rank, _split(facts, form.rest)))
            elif rank[0]:
                continue
            elif {-1, 1} <= own or 1 in form.slope_signs:  # a lower bound: x = root + u/slope
                blocked = 0 in form.slope_signs
                changes.append(
                    ((blocked, *rank), _split(facts, form.slope) if blocked else ["change", name, whole, "1"])
                )
            elif 0 not in own or 0 not in condition.signs:  # an upper bound: x = rest/(u - slope)
                blocked = 0 in form.slope_signs
                move = ["change", name, whole, x] if 0 not in own else ["change", name, x, whole]
                changes.append(((blocked, *rank), _split(facts, form.slope) if blocked else move))
            else:
                changes.append(((False, *rank), ["split", x, "=="]))
    return tuple([move for _, move in sorted(found, key=lambda entry: entry[0])] for found in (changes, splits))  # type: ignore[return-value]


def _quadratics(facts: Facts, items: Items) -> Iterator[Move]:
    """If a*x^2 + b*x + c >= 0 with a < 0, the discriminant -4a*(that) + (2a*x + b)^2 is not negative."""
    for condition in (c for c in conditions(facts, items) if c.signs != SIGNS["!="] and len(c.polynomial) < 200):
        for index in (i for i in condition.variables if condition.polynomial.degrees()[i] == 2):
            c, b, a = coefficients(condition.polynomial, index)
            signs, discriminant = signs_of(facts, a), b * b - 4 * a * c
            if (
                (1 not in signs or condition.signs == SIGNS["=="])
                and -1 in signs_of(facts, discriminant)
                and len(discriminant) <= 300
            ):
                base = text(2 * a * facts.ring.gen(index) + b, facts.names)
                yield [
                    "add",
                    [condition.position, text(4 * a if condition.turned else -4 * a, facts.names)],
                    [base, base],
                ]
