"""How numbers are written. Exact ones stay exact; floats get six digits."""

import math
from decimal import Context, Decimal

import sympy as sp

from epiderive.notation.boxes import NOTHING, Binding, Box, glued, power, row


def digits(number: object) -> Box:
    text = str(number)
    parts = tuple(digits(text[start : start + 20]) for start in range(0, len(text), 20)) if len(text) > 20 else ()
    return Box(text, text, 0.52 * len(text), parts=parts)


def integer(number: int) -> Box:
    return digits(Decimal(number))  # str(int) refuses long numbers


def as_decimal(number: sp.Rational) -> Decimal | None:
    """The same number as a decimal, where that is no longer than the fraction: 0.03, but 1/2 and 1/16."""
    top, bottom = int(number.p), int(number.q)
    if bottom < 10 or bottom > 10**40 or abs(top) > 10**40 or 10**140 % bottom:
        return None
    decimal = Context(prec=200).divide(top, bottom)
    return decimal if len(decimal.as_tuple().digits) < len(f"{abs(top)}{bottom}") and bottom % 5 == 0 else None


def decimal(number: Decimal) -> Box:
    """A non-negative decimal, with a power of ten when it is very small or very large."""
    exponent = number.adjusted()
    if not number or -5 < exponent < 7:
        return digits(f"{number:f}")
    scale = power(digits(10), digits(exponent))
    mantissa = f"{number:e}".partition("e")[0]
    if mantissa == "1":
        return scale
    return row([glued(NOTHING, digits(mantissa), glued(Box(r" \times ", "×", 1.25), scale))], Binding.PRODUCT)


def rounded(number: float | sp.Float) -> Box:
    """A non-negative float."""
    if isinstance(number, float) and not math.isfinite(number):
        return Box(r"\infty", "∞", 1) if math.isinf(number) else Box(r"\text{undefined}", "undefined", 4.5)
    return decimal(Context(prec=6).normalize(Decimal(str(number))))
