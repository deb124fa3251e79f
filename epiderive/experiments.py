"""`scan` and `simulate`: a model at given values, over a range of parameters or in time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from epiderive.errors import InputError, Undecided
from epiderive.frozen import FrozenMap
from epiderive.model import Model
from epiderive.model.exact import exact
from epiderive.model.faults import range_faults, suggestion
from epiderive.model.symbols import name_of, plain_symbol, renamed
from epiderive.numerics.field import Ranges, checked_values
from epiderive.numerics.results import Exact, PlaneScan, Scan, Trajectory
from epiderive.worker import DEFAULT_TIMEOUT, limited

Values = str | Mapping[Any, Any] | None
_MOST_SAMPLES = 10**7


def scan(
    model: Model, values: Values = None, *, vary: Mapping[Any, tuple[Any, Any]], timeout: float | None = DEFAULT_TIMEOUT
) -> Scan | PlaneScan:
    """Every bifurcation of a feasible equilibrium as one or two parameters run through closed ranges.

    `values` is the name of a value set or a mapping; `vary` is like `{"beta": (0.1, 2)}`. Elimination misses no
    point. Where it does not apply or runs out of time, continuation takes over, and the result says so.
    """
    from epiderive.numerics.scanning import scan_line, scan_plane

    ranges = _ranges(model, vary)
    fixed = checked_values(model, values, ranges)
    _check_admissible(model.plain, fixed, ranges)
    result = (scan_line if len(ranges) == 1 else scan_plane)(model.plain, fixed, ranges, timeout)
    return _for_caller(result, model)


def simulate(
    model: Model,
    values: Values = None,
    *,
    initial: Mapping[Any, Any] | None = None,
    until: Any = None,
    samples: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Trajectory:
    """A trajectory at evenly spaced times from 0, with numerical evidence of where it ends.

    `initial` adds to the model's own initial values; what is still missing is a small outbreak in the disease-free
    population. Without `until`, the horizon is long enough to show the ending.
    """
    from epiderive.numerics.simulation import ending_of, problem, trajectory

    if until is not None and not 0 < (until := float(_number(until, "the horizon"))) < 1e300:
        raise InputError("the horizon must be a positive number")
    if samples is not None and not (isinstance(samples, int) and 2 <= samples <= _MOST_SAMPLES):
        raise InputError(f"the number of samples must be a whole number from 2 to {_MOST_SAMPLES}")
    task = limited(timeout, problem, model.plain, checked_values(model, values), _initial(model, initial or {}))
    try:
        ending, horizon = limited(timeout, ending_of, task)
    except Undecided as reason:
        task, ending, horizon = replace(task, notes=(*task.notes, f"Where it ends is not known: {reason}.")), None, None
    result = replace(limited(timeout, trajectory, task, until, samples, horizon), ending=ending)
    for series in (result.times, *result.states.values()):
        series.flags.writeable = False
    return _for_caller(result, model)


def _for_caller(result: Any, model: Model) -> Any:
    return replace(renamed(replace(result, model=None), model.own_symbols), model=model)


def _number(value: Any, place: str) -> sp.Expr:
    try:
        number = exact(value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if not (isinstance(number, sp.Expr) and number.is_number and number.is_real):
        raise InputError(f"{place}: {value} is not a real number")
    return number


def _ranges(model: Model, vary: Mapping[Any, tuple[Any, Any]]) -> Ranges:
    if not isinstance(vary, Mapping) or len(set(map(name_of, vary))) not in (1, 2):
        raise InputError('vary one or two parameters, as in vary={"beta": (0.1, 2)}')
    found = {}
    for parameter, bounds in zip(model.value_set(dict.fromkeys(vary, 1)), vary.values(), strict=True):
        place = f"the range of {parameter}"
        if not isinstance(bounds, tuple | list) or len(bounds) != 2:
            raise InputError(f"{place} must be a pair (low, high)")
        low, high = (end if end.is_Rational else exact(float(end)) for end in (_number(x, place) for x in bounds))
        if not low < high:
            raise InputError(f"{place} is empty: {float(low):g} is not below {float(high):g}")
        found[plain_symbol(parameter)] = (low, high)
    return FrozenMap(found)


def _check_admissible(model: Model, values: Exact, ranges: Ranges) -> None:
    """A range may reach the edge of what is admissible, as in 0 to 1 for a rate, but not go beyond it."""
    for parameter, (low, high) in ranges.items():
        for value in (low + (high - low) / 10**9, high - (high - low) / 10**9):
            if faults := range_faults(model, {**values, parameter: value}):
                rule = faults[0].partition(" is outside the range ")[2]
                raise InputError(f"{parameter} from {float(low):g} to {float(high):g} leaves the range {rule}")


def _initial(model: Model, initial: Mapping[Any, Any]) -> Exact:
    states = {state.name: state for state in model.plain.states}
    for name in map(name_of, initial):
        if name not in states:
            raise InputError(f"initial: {name} is not a state{suggestion(name, states)}")
    plain = {own: symbol for symbol, own in model.own_symbols.items()}
    given = {states[name_of(key)]: exact(value).xreplace(plain) for key, value in initial.items()}
    return FrozenMap({**model.plain.initial, **given})
