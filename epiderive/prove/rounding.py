"""Short exact numbers near a float."""

from decimal import Decimal
from fractions import Fraction

from flint import fmpq


def rounded(number: float, digits: int) -> fmpq:
    """To that many significant digits."""
    return fmpq(*Decimal(f"{number:.{digits - 1}e}").as_integer_ratio())


def simple(number: float, digits: int) -> fmpq:
    """Likewise, but a fraction such as 2/3 if that is much nearer than the last digit."""
    fraction = Fraction(number).limit_denominator(4)
    unit = Fraction(10) ** (Decimal(number).adjusted() - digits + 1)
    is_near = fraction and abs(fraction - Fraction(number)) < unit / 100
    return fmpq(*fraction.as_integer_ratio()) if is_near else rounded(number, digits)
