"""The meaning of a claim at one point, by sympy, mpmath and scipy alone. Nothing here uses the prover or the kernel."""

from functools import cache

import mpmath
import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from sympy.core.relational import Relational

from epiderive.model import terms

I = sp.Symbol("I")
_SIGNS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
_COUNTS = (terms.endemic_count, terms.equilibrium_count)


def every(truths):
    """Conjunction, with None for what cannot be told."""
    truths = list(truths)
    return False if False in truths else None if None in truths else True


def negation(truth):
    return None if truth is None else not truth


@cache
def compiled(formula, module="mpmath"):
    names = sorted(formula.free_symbols, key=str)
    function = sp.lambdify(names, formula, module, docstring_limit=0)
    return lambda point: function(*(point[name] for name in names))


class Formulas:
    """The words that stand for formulas, written out for a model with a concrete incidence."""

    def __init__(self, model, functions):
        self.model, self.functions, self.states = model, functions, model.states
        self.explicit = cache(self._explicit)
        self.field = sp.ImmutableMatrix([self.explicit(rate) for rate in model.rates.values()])
        self.jacobian = self.field.jacobian(self.states)

    def _explicit(self, formula):
        if formula in self.model.definitions:
            return self.explicit(self.model.definitions[formula])
        if not formula.args and formula != terms.R0:
            return formula
        parts = [self.explicit(part) for part in formula.args]
        for function, body in self.functions.items():
            if formula.func == function.func:
                return body.xreplace(dict(zip(function.args, parts, strict=True)))
        if isinstance(formula, terms.Quantity):
            return getattr(self, f"_{type(formula).__name__}")(*parts)
        return formula.func(*parts, **({"evaluate": False} if isinstance(formula, sp.Max | sp.Min | sp.Abs) else {}))

    def _ddt(self, formula):
        return sum(formula.diff(state) * rate for state, rate in zip(self.states, self.field, strict=True))

    def _diff(self, formula, name):
        return formula.diff(name)

    def _subs(self, formula, name, value):
        return formula.xreplace({name: value})

    def _jacobian(self, row, column):
        return self.jacobian[self.states.index(row), self.states.index(column)]

    def _characteristic(self, x):
        matrix = x * sp.eye(len(self.states)) - self.jacobian
        entries = sp.Matrix(*matrix.shape, lambda i, j: sp.Dummy())
        return entries.det().xreplace(dict(zip(entries, matrix, strict=True)))

    def _coefficient(self, k):
        entries = sp.Matrix(*self.jacobian.shape, lambda i, j: sp.Dummy())
        return entries.charpoly().all_coeffs()[k].xreplace(dict(zip(entries, self.jacobian, strict=True)))

    def _r0(self):
        """In the papers that use it, I alone infects. So R0 = 1 - det(F - V)/det(-V), F being the terms in S and V."""
        infected = [state for state in self.states if state.name in "EI"]
        others = [state for state in self.states if state not in infected]
        healthy = dict.fromkeys(infected, sp.S.Zero)
        rest = sp.solve([self.field[self.states.index(x)].xreplace(healthy) for x in others], others)
        block = sp.Matrix([[self._jacobian(x, y) for y in infected] for x in infected]).xreplace(healthy)
        transitions = block.xreplace(dict.fromkeys(others, 0))
        if len(infected) == 2:
            transitions[0, 1] = 0  # a general incidence need not vanish with S
        return 1 - (block.det() / transitions.det()).xreplace(rest)


class Direct(Formulas):
    """Truth at a point of exact numbers; or, less surely, at one of floats."""

    def value(self, formula, point):
        if formula in _COUNTS:
            found = self.equilibria(point)
            return sum(bool(formula == terms.equilibrium_count or there[I] > 0) for there in found)
        if isinstance(formula, terms.limit):
            return self.value(formula.args[0], point | self.end(point))
        if isinstance(formula, terms.subs) and formula.has(terms.limit):
            return self.value(formula.args[0], point | {formula.args[1]: self.value(formula.args[2], point)})
        formula = self.explicit(formula)
        if is_exact(point):
            return formula.xreplace(point)
        return compiled(formula)({name: mpmath.mpf(float(value)) for name, value in point.items()})

    def sign(self, left, right, point):
        """Of left - right; None where it is undefined."""
        with mpmath.workdps(40):
            try:
                a, b = self.value(left, point), self.value(right, point)
                if left.has(terms.limit):
                    return 0 if abs(a - b) < 1e-5 * (1 + abs(a)) else int(sp.sign(a - b))
                if is_exact(point) or left in _COUNTS:
                    return exact_sign(sp.sympify(a - b))
                # A float stands for all numbers that round to it, so the error is judged by shaking the point.
                shaken = {x: value * (1 + 1e-10 * np.sin(7.0 * k + 1)) for k, (x, value) in enumerate(point.items())}
                error = abs(self.value(left, shaken) - self.value(right, shaken) - (a - b))
            except ZeroDivisionError:
                return None
            if mpmath.im(a) or mpmath.im(b):
                return None
            return 0 if abs(a - b) <= 100 * error + 1e-25 * (1 + abs(a)) else int(mpmath.sign(mpmath.re(a - b)))

    def holds(self, condition, point):
        parts = condition.args
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And):
            return every(self.holds(part, point) for part in parts)
        if isinstance(condition, sp.Or):
            return negation(every(negation(self.holds(part, point)) for part in parts))
        if isinstance(condition, sp.Not):
            return negation(self.holds(parts[0], point))
        if isinstance(condition, sp.Implies):
            premise = self.holds(parts[0], point)
            return premise is False or negation(every([premise, negation(self.holds(parts[1], point))]))
        if isinstance(condition, sp.Equivalent):
            truths = {self.holds(part, point) for part in parts}
            return None if None in truths else len(truths) == 1
        if isinstance(condition, Relational):
            return self._relation(condition, point)
        return getattr(self, f"_{type(condition).__name__}")(point, *parts)

    def _relation(self, relation, point):
        left, right = relation.args
        if left.is_Matrix:
            equal = every(self.holds(sp.Eq(*pair, evaluate=False), point) for pair in zip(left, right, strict=True))
            return equal if relation.rel_op == "==" else negation(equal)
        sign = self.sign(left, right, point)
        return None if sign is None else sign in _SIGNS[relation.rel_op]

    def _rounds_to(self, point, quantity, printed, unit):
        number = sp.Float(self.value(quantity, point), 30) / unit
        return any(abs(digits - printed / unit) <= 1 for digits in (int(number), round(number)))

    def _proportional(self, point, first, second, x):
        ratios = (terms.subs(first / second, x, x + shift) for shift in (1, 2))
        return self.holds(sp.Eq(*ratios, evaluate=False), point)

    def _moved(self, point, condition, name, value):
        return self.holds(condition, point | {name: self.value(value, point)})

    def _everywhere(self, point, condition):
        """Only I occurs in the one condition of this kind."""
        return every(self.holds(condition, point | {I: value}) for value in (0.0, *np.geomspace(1e-3, 1e4, 30)))

    # Equilibria

    def rests(self, point):
        return self.holds(sp.Eq(self.field, 0 * self.field, evaluate=False), point)

    def equilibria(self, point):
        """The non-negative ones. Once I is known, the equations are linear in the other states."""
        values = {x: v if is_exact(point) else sp.Rational(float(v)).limit_denominator(10**7) for x, v in point.items()}
        rates = self.field.xreplace({x: v for x, v in values.items() if x not in self.states})
        others = [state for state in self.states if state != I]
        equations = [rate for state, rate in zip(self.states, rates, strict=True) if state != I]
        solved = {}
        if others:
            matrix, right = sp.linear_eq_to_matrix(equations, others)
            solved = dict(zip(others, matrix.LUsolve(right), strict=True))
        polynomial = sp.Poly(sp.numer(sp.cancel(rates[self.states.index(I)].xreplace(solved))), I)
        roots = (sp.Rational(low + high, 2) for (low, high), _ in polynomial.intervals(inf=0, eps=1e-40))
        found = ({I: root} | {x: formula.xreplace({I: root}) for x, formula in solved.items()} for root in roots)
        return [there for there in found if all(value >= 0 for value in there.values())]

    def _spectrum(self, point):
        matrix = np.array(compiled(self.jacobian, "numpy")(floats(point)), float)
        return np.linalg.eigvals(matrix), 1e-9 * np.abs(matrix).max()

    def _stable(self, point):
        eigenvalues, error = self._spectrum(point)
        return every([self.rests(point), None if abs(eigenvalues.real.max()) < error else eigenvalues.real.max() < 0])

    def _unstable(self, point):
        if (stable := self._stable(point)) is not None:
            return self.rests(point) and not stable
        # A simple zero eigenvalue: infection grows on the centre manifold if the quadratic coefficient is positive.
        return is_exact(point) and self._normal_form(point, None)[1] > 0 or None

    def _imaginary_pair(self, point):
        eigenvalues, error = self._spectrum(point)
        return any(abs(z.real) < 100 * error < z.imag for z in eigenvalues)

    def _chaos_nearby(self, point):
        eigenvalues, error = self._spectrum(point)
        return None if sum(abs(eigenvalues.real) < error) > 2 else False

    def _hopf(self, point, parameter):
        """The leading real part changes sign along the branch, which has the only endemic equilibria."""

        def growth(factor):
            there = floats(point) | {parameter: float(point[parameter]) * factor}
            return self._spectrum(there | max(self.equilibria(there), key=lambda x: x[I]))[0].real.max()

        return self._imaginary_pair(point) and growth(1 - 1e-6) * growth(1 + 1e-6) < 0

    def _normal_form(self, point, parameter):
        """With the null vectors v and w, v having I = 1 and w.v = 1: w.f_p, and w.D2f(v, v). None if J is regular."""
        eigenvalues, error = self._spectrum(point)
        if abs(eigenvalues).min() > 100 * error:
            return None
        at = floats(point)
        left, _, right = np.linalg.svd(np.array(compiled(self.jacobian, "numpy")(at), float))
        v = right[-1] / right[-1][self.states.index(I)]
        w = left[:, -1] / (left[:, -1] @ v)
        hessians = np.array([compiled(sp.ImmutableMatrix(sp.hessian(f, self.states)), "numpy")(at) for f in self.field])
        pull = compiled(self.field.diff(parameter), "numpy")(at).ravel() if parameter else 0 * w
        quantities = (w @ pull, np.einsum("i,ijk,j,k", w, hessians.astype(float), v, v))
        return [0 if abs(quantity) < 1e-8 else np.sign(quantity) for quantity in quantities]

    def _saddle_node(self, point, parameter):
        return bool((form := self._normal_form(point, parameter)) and form[0] and form[1])

    def _transcritical(self, point, parameter):
        return bool((form := self._normal_form(point, parameter)) and not form[0] and form[1])

    def _pitchfork(self, point, parameter):
        return bool((form := self._normal_form(point, parameter)) and not form[0] and not form[1])

    # Solutions, by simulation

    def path(self, point, until=1e5):
        values = {x: float(value) for x, value in point.items() if x not in self.states}
        start = [float(point[state]) for state in self.states]
        return _path(self.field, self.states, tuple(values.items()), tuple(start), until)

    def end(self, point):
        return dict(zip(self.states, np.where(abs(last := self.path(point)[:, -1]) < 1e-8, 0, last), strict=True))

    def _near(self, point, left, right):
        return bool(abs(float(self.value(left - right, point))) < 1e-4 * (1 + abs(float(self.value(right, point)))))

    def _tends_to(self, point, quantity, level):
        return self._near(floats(point) | self.end(point), quantity, level)

    def _converges(self, point, condition=sp.true):
        path, there = self.path(point), floats(point) | self.end(point)
        if not np.allclose(path[:, -1], path[:, -2], rtol=1e-4, atol=1e-7):
            return False
        if isinstance(condition, sp.And):
            return all(self._near(there, *part.args) for part in condition.args)
        return self.holds(condition, there)

    def _globally_stable(self, point):
        starts = ({x: float(point[x]) * k + k for x in self.states} for k in (0.01, 3))
        ends = (floats(point) | self.end(point | start) for start in starts)
        arrives = all(self._near(end, x, sp.Float(float(point[x]))) for end in ends for x in self.states)
        return every([self._stable(point), arrives])

    def _persists(self, point, quantity):
        return self.holds(quantity > 0, floats(point) | self.end(point))

    def _eventually(self, point, condition):
        """A total N with N' = mu (level - N) stays on its side of the level, and comes as near as one likes."""
        slope = sp.factor(self.explicit(terms.ddt(condition.lhs)) / self.explicit(condition.lhs - condition.rhs))
        if slope.has(*self.states):
            return self.holds(condition, floats(point) | self.end(point))
        return self.holds(condition, point)

    def _bounded(self, point):
        return bool(self.path(point).max() < 1e3 * (1 + max(floats(point).values())))

    def _well_posed(self, point):
        return bool(self.path(point).min() > -1e-7)

    def _invariant(self, point, condition=sp.true):
        """No state falls on its own face of the orthant, for some sizes of the others."""
        faces = (
            (dict.fromkeys(self.states, size) | {state: 0.0}, state) for state in self.states for size in (0.01, 1)
        )
        rates = [self.holds(terms.ddt(state) >= 0, floats(point) | there) for there, state in faces]
        return False if not all(rates) else True if condition is sp.true else None

    def _lipschitz(self, point):
        return not any(
            sp.degree(entry, x) > 0
            for entry in self.jacobian.xreplace({x: v for x, v in point.items() if x not in self.states})
            for x in self.states
        )

    def _chaotic(self, point):
        return None


@cache
def _path(field, states, values, start, until):
    rates = compiled(field.xreplace({x: sp.Float(value) for x, value in values}), "numpy")

    def slope(_, state):
        return rates(dict(zip(states, state, strict=True))).ravel()

    times = until * np.geomspace(1e-7, 1, 60)
    return solve_ivp(slope, (0, until), start, "LSODA", times, rtol=1e-9, atol=1e-14).y


def is_exact(point):
    return all(isinstance(value, sp.Basic) for value in point.values())


def floats(point):
    return {name: float(value) for name, value in point.items()}


def exact_sign(number):
    """Zero is told by algebra, and the sign of any other number by as many digits as it takes."""
    if number.is_Rational:
        return int(sp.sign(number))
    if len(roots := number.atoms(sp.CRootOf)) == 1:
        (root,), x = roots, sp.Dummy()
        if (formula := number.xreplace({root: x})).is_rational_function(x):
            value = sp.QQ.frac_field(x).from_sympy(formula)
            is_zero = sp.rem(value.numer.as_expr(), root.poly.as_expr().subs(root.poly.gen, x), x) == 0
            return 0 if is_zero else int(sp.sign(formula.xreplace({x: root.eval_approx(120)})))
    if number.has(sp.nan, sp.zoo) or sp.im(number.n(30)) != 0:
        return None
    if abs(number.n(60, maxn=200)) > 1e-45:
        return int(sp.sign(number.n(60)))
    return 0 if sp.expand(number) == 0 or sp.minimal_polynomial(number).is_Symbol else None
