"""Plans that list the orbits which a claim's words are about."""

from collections.abc import Iterator

from epiderive.claims.encoding import encode_all
from epiderive.claims.plan import Plan, Task
from epiderive.claims.problem import Problem
from epiderive.claims.tactics.orbits.cases import fixed_values, occurrences, split
from epiderive.claims.tactics.orbits.everywhere import global_orbit
from epiderive.claims.tactics.orbits.setting import Orbit, setting_of
from epiderive.claims.tactics.orbits.story import told
from epiderive.claims.tactics.orbits.tubes import single_orbit
from epiderive.errors import Undecided
from epiderive.frozen import FrozenMap
from epiderive.model import Model, terms
from epiderive.numerics.results import Exact


def by_orbits(task: Task) -> Iterator[Plan]:
    problem, everywhere = task.problem, task.word == terms.globally_stable
    if (
        everywhere
        and not task.truth
        or task.word in (terms.converges(), terms.chaotic)
        and task.truth == (task.word == terms.chaotic)
    ):
        return
    cases = fixed_values(problem, task.example)
    for group in ([case] for case in cases) if task.example else [cases]:
        places = [place for case in group for place in _places(task, case)]
        if not all(split(problem.model, place)[0] is not None for place in places):
            continue
        if everywhere:
            places = [FrozenMap({x: v for x, v in place.items() if x not in problem.model.states}) for place in places]
        if plan := _plan(problem, places, group[0] if task.example else FrozenMap()):
            yield plan
    if isinstance(task.word, terms.limit):
        raise Undecided("limit(X) is found only at given values, for a solution that is shown to converge")


def _places(task: Task, known: Exact) -> list[Exact]:
    parts = (task.problem.statement, *task.problem.given)
    return [place for part in parts for place in occurrences(part, type(task.word), known)]


def _plan(problem: Problem, places: list[Exact], chosen: Exact) -> Plan | None:
    orbits: list[Orbit] = []
    for place in dict.fromkeys(places):
        if (orbit := _orbit(problem.model, place)) is None:
            return None
        orbits += [orbit] * all(orbit is not other for other in orbits)
    orbits.sort(key=lambda orbit: "steps" not in orbit.hint)  # the kernel takes the first that has the right values
    choices = encode_all({x: value for x, value in chosen.items() if x not in problem.values})
    return Plan({"orbits": [orbit.hint for orbit in orbits]}, choices, told(problem.model, orbits), brief=True)


def _orbit(model: Model, known: Exact) -> Orbit | None:
    """A proof for all starts, which other claims share, if it covers this start; else one for this start alone."""
    values, start = split(model, known)
    if values is None:
        return None
    setting = setting_of(model, values, start)
    orbit = global_orbit(setting)
    return orbit if start is None or orbit and orbit.covers(start) else single_orbit(setting, start)
