"""The search for a proof that the solution from one start tends to an equilibrium: a frame, and the steps in time."""

from functools import lru_cache
from typing import Any

import numpy as np
from flint import ctx, fmpq

from epiderive.claims.tactics.orbits.rounding import rounded
from epiderive.claims.tactics.orbits.setting import Orbit, Setting, Sink
from epiderive.kernel import Refused
from epiderive.kernel.enclosure import ORDER, enters
from epiderive.numerics.floats import Array, FloatField, in_floats
from epiderive.numerics.results import Exact

MOST_STEPS = 1500
_PACE = 0.8  # of the longest step, in units of the fastest time scale


@lru_cache(maxsize=64)
def single_orbit(setting: Setting, start: Exact) -> Orbit | None:
    from epiderive.numerics.ending import long_run

    floats, x = in_floats(setting.held_field), np.array([float(start[state]) for state in setting.model.states])
    ending = long_run(floats.field, x)[0]
    end = np.array(list(ending.state.values()))
    sinks = [sink for sink in setting.sinks if np.allclose(sink.floats, end, rtol=1e-4, atol=1e-7 * end.max())]
    if ending.kind != "equilibrium" or not sinks:
        return None
    for frame in _frames(setting, floats, sinks[0], x):
        pace = _pace(floats, frame, x, sinks[0].floats)
        for steps in (_path(floats, frame, x, sinks[0].floats, pace / k)[0] for k in (1, 2) if pace):
            proof = {"frame": _texts(frame), "steps": [str(rounded(step, 2)) for step in steps]}
            if len(steps) <= MOST_STEPS and (orbit := setting.orbit(sinks[0], proof, start)):
                return orbit
    return None


def _texts(frame: Array) -> list[list[str]]:
    return [[str(rounded(entry, 8)) for entry in row] for row in frame]


def _frames(setting: Setting, floats: FloatField, sink: Sink, start: Array) -> list[Array]:
    """Coordinates in which the symmetric part of the sink's Jacobian is negative and diagonal, scaled so that the
    kernel takes their unit ball for a basin. There is one with all states in the same unit, and one with their own."""
    from scipy.linalg import solve_continuous_lyapunov

    jacobian, found = floats.slopes(sink.floats), []
    if np.linalg.eigvals(jacobian).real.max() > -1e-9 * abs(jacobian).max():
        return []
    size = max(sink.floats.max(), start.max())
    for units in (np.full(len(start), size), np.where(sink.floats > 0, sink.floats, size / 100)):
        scaled = jacobian * units / units[:, None]
        frame = np.linalg.cholesky(solve_continuous_lyapunov(scaled.T, -np.eye(len(start)))).T
        similar = frame @ scaled @ np.linalg.inv(frame)
        frame = np.linalg.eigh(similar + similar.T)[1].T @ frame / np.linalg.norm(frame, 2) / units
        if scale := next((2.0**k for k in range(40) if _is_basin(setting, sink, frame * 2.0**k)), None):
            found.append(frame * scale * 1.5)
    return found


def _is_basin(setting: Setting, sink: Sink, frame: Array) -> bool:
    centre = [fmpq(*float(x).as_integer_ratio()) for x in sink.floats]
    proof: dict[str, Any] = {"frame": _texts(frame), "steps": []}
    try:
        with ctx.workprec(64):
            enters(setting.rates, setting.poles, centre, [(x, x) for x in centre], proof)
    except (Refused, ZeroDivisionError):
        return False
    return True


def _pace(floats: FloatField, frame: Array, start: Array, end: Array) -> float:
    """So slow that the Taylor polynomials' error outlasts its growth along the way; 0 if that takes too many steps."""
    steps, growth = _path(floats, frame, start, end, _PACE)
    pace = min(_PACE, 2 * float(np.exp(-(growth + np.log(1 + abs(frame @ (start - end)).sum())) / ORDER)))
    return pace if len(steps) * _PACE <= pace * MOST_STEPS else 0


@np.errstate(all="ignore")
def _path(floats: FloatField, frame: Array, x: Array, end: Array, pace: float) -> tuple[list[float], float]:
    """Runge-Kutta steps into the basin, and the integral of the kernel's bound on the growth of errors."""
    steps: list[float] = []
    growth, inverse = 0.0, np.linalg.inv(frame)
    while not abs(frame @ (x - end)).sum() < 0.7 and len(steps) <= MOST_STEPS:
        if not np.isfinite(jacobian := floats.slopes(x)).all():
            return [0.0] * (MOST_STEPS + 1), np.inf
        k1, similar = floats.rates(x), frame @ jacobian @ inverse
        bending = np.linalg.eigvals(floats.slopes(x + 1e-6 * k1) - jacobian)  # how fast the Jacobian itself changes
        h = float(rounded(pace / max(abs(np.linalg.eigvals(jacobian)).max(), np.sqrt(abs(bending).max() / 1e-6)), 2))
        symmetric = (similar + similar.T) / 2
        growth += h * max(0, (abs(symmetric).sum(axis=1) + 2 * np.minimum(symmetric.diagonal(), 0)).max())
        k2 = floats.rates(x + h / 2 * k1)
        k3 = floats.rates(x + h / 2 * k2)
        x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + floats.rates(x + h * k3))
        steps.append(h)
    return steps, growth
