"""Points that meet a claim's hypotheses, found by Newton's method from a shaken start."""

from collections.abc import Mapping

import numpy as np
import sympy as sp
from papers.direct import I, compiled, every

from epiderive.model import terms


def fixed_values(entry):
    return {} if entry.claim.values is None else dict(entry.model.value_set(entry.claim.values))


def locus(entry):
    """The conditions that `at`, `assume` and `region` put on a point."""
    model, at = entry.model, entry.claim.at
    found = [*(c for c in model.admissible if not c.has(*model.states)), *model.region]
    if isinstance(at, Mapping):
        return found + [sp.Eq(x, at[x], evaluate=False) if x in at else x > 0 for x in model.states]
    found += [x >= 0 if at else x > 0 for x in model.states]
    if at in ("dfe", "endemic", "equilibrium"):
        found += [sp.Eq(terms.ddt(x), 0, evaluate=False) for x in model.states]
    return found + {"dfe": [sp.Eq(I, 0)], "endemic": [I > 0]}.get(at, [])


def _equations(direct, conditions):
    for condition in conditions:
        if isinstance(condition, sp.Eq) and not condition.has(terms.endemic_count):
            pairs = zip(*condition.args, strict=True) if condition.lhs.is_Matrix else [condition.args]
            yield from (direct.explicit(left) - direct.explicit(right) for left, right in pairs)
        elif condition == terms.stable:
            yield from direct.field
        elif isinstance(condition, terms.moved) and condition.has(terms.stable):
            inner = _equations(direct, condition.args[:1])
            yield from (equation.xreplace({condition.args[1]: condition.args[2]}) for equation in inner)


class Sampler:
    def __init__(self, direct, conditions, start, fixed):
        self.direct, self.conditions = direct, conditions
        self.fixed = {name: float(value) for name, value in fixed.items()}
        self.names = [name for name in start if name not in fixed]
        self.start = np.array([float(start[name]) for name in self.names])
        self.residual = compiled(sp.Tuple(0, *_equations(direct, conditions)), "numpy")

    def _point(self, x):
        return self.fixed | dict(zip(self.names, x, strict=True))

    def _settled(self, x):
        """The shortest Newton steps in relative changes, with the Jacobian from differences."""
        scale = np.maximum(abs(x), 1e-3)

        def residual(x):
            return np.array(self.residual(self._point(x)), float)

        for _ in range(25):
            here = residual(x)
            if not here.any():
                break
            jacobian = np.array([(residual(x + 1e-7 * step) - here) / 1e-7 for step in np.diag(scale)]).T
            if not np.isfinite(jacobian).all():
                return None
            sizes = np.maximum(abs(jacobian).max(axis=1), 1e-9)
            step = np.linalg.lstsq(jacobian / sizes[:, None], here / sizes, rcond=1e-9)[0]
            x = x - step * scale
            if abs(step).max() < 1e-14:
                break
        return np.where(abs(x) < 1e-11, 0.0, x)

    def near(self, direction):
        """A point as far from the start in this direction as the conditions allow, or None."""
        shift = np.resize(direction, len(self.names))
        return self._along(shift) or self._along(np.where(self.start == 1, -abs(shift), shift))  # 1 may end a range

    def _along(self, shift):
        for reach in (2, 0.5, 0.05, 0.002):
            for lift in (abs(shift) * reach / 4, 0):  # a zero may be the end of a range, or be wanted
                with np.errstate(all="ignore"):
                    x = self._settled(np.where(self.start == 0, lift, self.start * np.exp(reach * shift)))
                if x is not None and self._meets(self._point(x)):
                    return self._point(x)
                if self.start.all():
                    break
        return None

    def _meets(self, point):
        return all(every([self.direct.holds(condition, point)]) for condition in self.conditions)
