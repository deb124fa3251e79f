"""What the equilibrium equations allow one to put into a formula, where all coordinates are positive."""

from collections.abc import Mapping

import sympy as sp

from epiderive.algebra.calculus import ZERO, symbols_of
from epiderive.algebra.linear import Rows
from epiderive.algebra.ring import Ring
from epiderive.algebra.signs import application
from epiderive.analysis.sheet import Sheet
from epiderive.kernel.ratio import Ratio, coefficients, variables


def diagonal_forms(sheet: Sheet, jacobian: Rows) -> dict[sp.Symbol, sp.Expr]:
    """J_xx - f_x/x, which equals J_xx there and is free of the rate of leaving x."""
    rates = sheet.model.rates
    return {x: sheet.short(row.get(x, ZERO) - rates[x] / x) for x, row in jacobian.items()}


def equilibrium_values(sheet: Sheet, ring: Ring, equations: Mapping[sp.Symbol, sp.Expr]) -> dict[int, Ratio]:
    """The equations of infected states, each solved for what gives the simplest evidently positive value.

    That may be a state, such as E = k I/sigma or S = k/beta, or an unspecified incidence.
    """
    values: dict[int, Ratio] = {}
    for state, rate in sorted(equations.items(), key=lambda pair: len(symbols_of(pair[1]))):
        equation = ring.ratio(rate).substitute(values).top
        options = []
        for i in variables(equation):
            symbol, parts = ring.symbols[i], coefficients(equation, i)
            hidden = any(symbol in symbols_of(other) for other in ring.symbols if other.args) and symbol not in equations
            if len(parts) == 2 and parts[0] and not hidden and (symbol in sheet.model.equations or application(symbol)):
                value = Ratio(-parts[0], parts[1])
                if sheet.signs.strict(ring.expanded(parts[1])) and sheet.signs.positive(ring.factored(value)):
                    options.append((symbol == state, symbol in equations, len(value.top) + len(value.bottom), i, value))
        if options:
            *_, i, value = min(options, key=lambda option: option[:4])
            values = {j: known.substitute({i: value}) for j, known in values.items()} | {i: value}
    return values
