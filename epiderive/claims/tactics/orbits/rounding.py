"""Short exact numbers for a certificate."""

from decimal import Decimal

from flint import fmpq


def rounded(number: float, digits: int) -> fmpq:
    return fmpq(*Decimal(f"{number:.{digits - 1}e}").as_integer_ratio())
