"""The search for a proof that all solutions tend to one equilibrium."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from epiderive.analysis.populations import groups
from epiderive.claims.tactics.orbits.boxes import MOST_COEFFICIENTS, Bounds, Chart, coefficient_count
from epiderive.claims.tactics.orbits.lyapunov import Family
from epiderive.claims.tactics.orbits.setting import Orbit, Setting
from epiderive.kernel.enclosure import Box, combined, stays_positive
from epiderive.kernel.orbit import enclosed
from epiderive.kernel.ratio import Ratio
from epiderive.model import Model
from epiderive.numerics.start import infected_or_none

_ROUNDS = (2, 2, 6, 20)  # of tightening, before each search for a function


def charts(model: Model) -> list[Chart]:
    """In each, the total of every population stands for one of its states; the last is that of the states themselves.

    Infected states come first, so that a product with one is expanded with the other factor at rest.
    """
    infected = infected_or_none(model)
    order = sorted(model.states, key=lambda state: state not in infected)
    populations = [sorted(group, key=lambda state: state in infected) for group in groups(model) if len(group) > 1]

    def chart(totals: Sequence[Sequence[object]], k: int) -> Chart:
        replaced = [group[k % len(group)] for group in totals]
        rows = [*([state] for state in order if state not in replaced), *totals]
        return tuple(tuple(int(state in row) for state in model.states) for row in rows)

    return [chart(populations, k) for k in range(max(map(len, populations), default=0))] + [chart([], 0)]


def _logarithmic(field: Sequence[Ratio], around: Box) -> list[list[int]]:
    """Sets of coordinates for Volterra terms: those that are a factor of their rate, none, and every positive one."""
    own = [j for j, rate in enumerate(field) if not rate.top.subs({j: 0})] if all(map(bool, field)) else []
    every = [j for j, (low, _) in enumerate(around) if low > 0 or j in own]
    return [list(chosen) for chosen in dict.fromkeys(map(tuple, (own, every)))]


@lru_cache(maxsize=64)
def global_orbit(setting: Setting) -> Orbit | None:
    if len(setting.sinks) != 1 or not stays_positive(setting.own_rates):
        return None
    bounds, every = Bounds(setting.rates), charts(setting.model)
    families: dict[Chart, list[Family]] = {}
    for attempt, rounds in enumerate(_ROUNDS):
        moved = False
        for _ in range(rounds):
            if not any([bounds.tighten(chart) for chart in (every if attempt else every[:1])]):
                break
            moved = True
        for chart in dict.fromkeys([every[0], every[-1]] if attempt else every[:1]) if moved or attempt == 1 else ():
            if any(high is None for _, high in bounds.box(chart)):
                continue
            if chart not in families:
                families[chart] = list(_families(setting, bounds, chart))
            for function in (found for family in families[chart] for found in family.candidates(bounds.box(chart))):
                stages = [*bounds.stages, [list(map(list, chart)), []]]
                if orbit := setting.orbit(setting.sinks[0], {"stages": stages} | function):
                    return orbit
    return None


def _families(setting: Setting, bounds: Bounds, chart: Chart) -> Iterator[Family]:
    system, field = setting.system, bounds.field(chart)
    if sum(coefficient_count(rate, bounds.box(chart)) for rate in field) > MOST_COEFFICIENTS / 4:
        return
    around = [enclosed(system, y) for y in combined(chart, [system.read(text, {}) for text in setting.sinks[0].texts])]
    for chosen in _logarithmic(field, around):
        yield Family(field, around, chosen)
