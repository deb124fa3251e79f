"""Rules for words that carry a condition to other states or parameters."""

from collections.abc import Sequence

from epiderive.kernel.argument import Argument, Hint
from epiderive.kernel.formula import Formula, all_of, implies
from epiderive.kernel.scope import Point
from epiderive.kernel.syntax import Tree


def moved(system: Argument, arguments: Sequence[Tree], at: Point, truth: bool, hint: Hint) -> Formula:
    """The condition, with one state or parameter given another value."""
    condition, name, value = arguments
    system.visited.append({**at, system.index(name): system.value(value, at)})
    return system.sufficient(condition, system.visited[-1], truth)


def everywhere(system: Argument, arguments: Sequence[Tree], at: Point, truth: bool, hint: Hint) -> Formula:
    """The condition holds at every feasible state."""
    (condition,) = arguments
    point = system.every_state(at) if truth else system.chosen_state("_there", at)
    return (implies if truth else all_of)(system.feasible(point), system.sufficient(condition, point, truth))


RULES = {"moved": moved, "everywhere": everywhere}
