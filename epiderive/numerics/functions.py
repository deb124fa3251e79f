"""Formulas as fast numerical functions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Literal

import sympy as sp

from epiderive.errors import InputError
from epiderive.model import Model
from epiderive.model.faults import suggestion
from epiderive.model.symbols import is_time_function, name_of


def lambdify(formula: Any, model: Model | None = None, *, module: Literal["numpy", "mpmath"] = "numpy") -> Any:
    """A function that evaluates an expression, a matrix or a mapping of expressions, such as a state.

    It takes values by name, as a mapping or as keywords, and ignores those it does not need. With `model`, the
    formula may use the model's definitions, and the function also takes the name of a value set.
    """
    if module not in ("numpy", "mpmath"):
        raise InputError(f"module must be 'numpy' or 'mpmath', not {module!r}")
    parts = list(formula.values()) if isinstance(formula, Mapping) else [formula]
    if not all(isinstance(part, sp.Basic | sp.MatrixBase) for part in parts):
        raise InputError("lambdify takes a sympy expression, a matrix or a mapping to expressions")
    if model is not None:
        timed = {state: sp.Symbol(name_of(state)) for state in model.states if is_time_function(state)}
        parts = [model.expand(part).xreplace(timed) for part in parts]
    symbols = sorted({symbol for part in parts for symbol in part.free_symbols}, key=name_of)
    function = compiled(parts, [symbols], module)

    def evaluate(values: str | Mapping[Any, Any] | None = None, /, **more: Any) -> Any:
        if isinstance(values, str):
            if model is None:
                raise InputError("give lambdify the model to use its value sets")
            values = model.value_set(values)
        given = {name_of(key): value for key, value in (values or {}).items()} | more
        if missing := [name for name in map(name_of, symbols) if name not in given]:
            raise InputError(f"no value for {', '.join(missing)}{suggestion(missing[0], more)}")
        results = function([_number(given[name_of(symbol)], module) for symbol in symbols])
        return dict(zip(formula, results, strict=True)) if isinstance(formula, Mapping) else results[0]

    return evaluate


def _number(value: Any, module: str) -> Any:
    if module == "numpy":
        import numpy as np

        return np.asarray(value, dtype=float)[()]
    import mpmath

    return mpmath.mpf(value.evalf(mpmath.mp.dps + 5)) if isinstance(value, sp.Expr) else mpmath.mpmathify(value)


def compiled(
    expressions: Iterable[Any], groups: Sequence[Sequence[sp.Symbol]], module: str = "numpy"
) -> Callable[..., Any]:
    """A function of one sequence for each group of symbols.

    sympy generates code and runs it, so every symbol is renamed, and only sympy's own functions are let through.
    """
    safe = {
        symbol: sp.Symbol(f"x{g}_{k}", real=True) for g, group in enumerate(groups) for k, symbol in enumerate(group)
    }
    expressions = list(expressions)
    for expression in expressions:
        foreign = (call for call in expression.atoms(sp.Function) if not _is_sympy(call))
        if unknown := sorted(map(str, {*foreign, *expression.atoms(sp.Symbol) - safe.keys()})):
            raise InputError(f"{unknown[0]} has no numerical value; put a formula in its place first")
    renamed = [expression.xreplace(safe) for expression in expressions]
    renamed = [sp.Matrix(part) if getattr(part, "is_Matrix", False) else part for part in renamed]
    if module == "numpy":  # numpy's functions refuse integers beyond 64 bits
        renamed = [
            part.xreplace({n: sp.Float(n, 20) for n in part.atoms(sp.Rational) if max(abs(n.p), n.q) > 2**53})
            for part in renamed
        ]
    arguments = [[safe[symbol] for symbol in group] for group in groups]
    return sp.lambdify(arguments, renamed, module, cse=partial(sp.cse, order="none", list=False), docstring_limit=0)


def _is_sympy(call: sp.Function) -> bool:
    return (type(call).__module__ or "").startswith("sympy.functions.")
