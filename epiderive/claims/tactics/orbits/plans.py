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
from epiderive.numerics.start import infected_or_none

_NOT_BY_CONVERGENCE = ((terms.converges(), False), (terms.chaotic, True), (terms.globally_stable, False))


def by_orbits(task: Task) -> Iterator[Plan]:
    problem = task.problem
    cases = fixed_values(problem, task.example)
    if (task.word, task.truth) == (terms.globally_stable, False) and all(
        _attracts_all(problem, case) for case in cases
    ):
        raise Undecided(
            "every positive solution tends to the equilibrium"
        )  # which spares the search for one that does not
    if (task.word, task.truth) in _NOT_BY_CONVERGENCE:
        return
    for group in ([case] for case in cases) if task.example else [cases]:
        places = [place for case in group for place in _places(task, case)]
        at_values = all(split(problem.model, place)[0] is not None for place in places)
        if at_values and (plan := _plan(problem, places, group[0] if task.example else FrozenMap())):
            yield plan
        elif isinstance(task.word, terms.limit):
            raise Undecided(
                "the solution was not shown to converge" if at_values else "a limit needs a value for each parameter"
            )


def _attracts_all(problem: Problem, known: Exact) -> bool:
    """The claim's equilibrium is the only one of its kind, and is proved to attract every positive state."""
    values, infected = split(problem.model, known)[0], infected_or_none(problem.model)
    if values is None or problem.claim.at not in ("dfe", "endemic"):
        return False
    setting = setting_of(problem.model, values)
    own = [x for x in setting.equilibria if any(x.sign(state) for state in infected) == (problem.claim.at == "endemic")]
    return len(own) == 1 and any(sink.point is own[0] for sink in setting.sinks) and global_orbit(setting) is not None


def _places(task: Task, known: Exact) -> list[Exact]:
    """For `globally_stable` the claim's state is no start."""
    problem = task.problem
    places = [
        place for part in (problem.statement, *problem.given) for place in occurrences(part, type(task.word), known)
    ]
    starts = problem.model.states if task.word == terms.globally_stable else ()
    return [FrozenMap({x: value for x, value in place.items() if x not in starts}) for place in places]


def _plan(problem: Problem, places: list[Exact], chosen: Exact) -> Plan | None:
    orbits: list[Orbit] = []
    for place in dict.fromkeys(places):
        if (orbit := _orbit(problem.model, place)) is None:
            return None
        orbits += [orbit] * all(orbit is not other for other in orbits)
    orbits.sort(key=lambda orbit: "steps" not in orbit.hint)  # a limit is read off the first with the right values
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
