"""What a picture shows where the caller does not say."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from epiderive.frozen import FrozenMap
from epiderive.model import Model
from epiderive.model.symbols import plain_symbol, renamed
from epiderive.numerics.start import infected_or_none


def infected(model: Model) -> tuple[sp.Symbol, ...]:
    return renamed(infected_or_none(model.plain), model.own_symbols)


def infectious(model: Model) -> sp.Symbol:
    """The state that best stands for the disease: the first infected one named I or the like, else the first."""
    states = infected(model) or model.states[-1:]
    return next((state for state in states if state.name[0] in "Ii"), states[0])


def by_plain_symbols(*tables: Mapping[sp.Symbol, Any]) -> list[FrozenMap[sp.Symbol, Any]]:
    """Tables of a result by plain symbols, as the engine takes them."""
    return [FrozenMap((plain_symbol(symbol), value) for symbol, value in table.items()) for table in tables]
