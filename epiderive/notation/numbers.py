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


def as_decimal(number: sp.Expr) -> Decimal | None:
    """The same number as a decimal of at most twenty digits, if it is one."""
    if not number.is_Rational or max(abs(number.p), number.q) > 10**40 or 10**140 % number.q:
        return None
    decimal = Context(prec=200).divide(int(number.p), int(number.q))
    return decimal if len(decimal.as_tuple().digits) <= 20 else None


def reads_as_decimal(number: sp.Rational) -> bool:
    """Whether a formula reads better with the decimal than with the fraction: 0.03, but 1/2 and 1/16."""
    decimal = as_decimal(number)
    if decimal is None or number.q < 10 or number.q % 5:
        return False
    return len(decimal.as_tuple().digits) < len(f"{abs(number.p)}{number.q}")


def decimal(number: Decimal) -> Box:
    """A non-negative decimal, with a power of ten when it is very small or very large."""
    exponent = number.adjusted()
    if not number or -6 < exponent < 7:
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
