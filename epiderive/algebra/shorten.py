"""Rational functions written as an author would: factored, nested, with known sums under their names."""

from collections.abc import Callable, Iterable, Mapping

import sympy as sp

from epiderive.algebra.calculus import symbols_of
from epiderive.algebra.names import length
from epiderive.algebra.ring import Ring, TooLarge, generators, rational
from epiderive.kernel.ratio import Poly, Ratio, variables

_MOST_TERMS = 1500
_SEARCH = 4000  # terms visited before the search turns greedy


def shortest(expressions: Iterable[sp.Expr]) -> sp.Expr:
    return min(expressions, key=length)


class Writer:
    """Writes elements of a ring. `sums` maps how a sum is shown to the sum; `negative` tells a factor to turn over."""

    def __init__(self, ring: Ring, sums: Mapping[sp.Expr, sp.Expr], negative: Callable[[sp.Expr], bool]) -> None:
        self.ring = ring
        self.negative = negative
        inside = frozenset().union(*map(symbols_of, ring.symbols))
        self.sums: list[tuple[sp.Expr, Poly]] = []
        for shown, body in sums.items():
            if symbols_of(body) <= inside and all(part in ring.index for part in generators([body])):
                value = ring.ratio(body)
                if value.bottom.is_one() and len(value.top) > 1:
                    self.sums.append((shown, value.top))
        self._known: dict[str, sp.Expr] = {}
        self._visited = 0

    def __call__(self, value: Ratio) -> sp.Expr:
        if len(value.top) + len(value.bottom) > _MOST_TERMS:
            raise TooLarge
        if not value:
            return sp.S.Zero
        self._visited = 0
        (top, above), (bottom, below) = self._factors(value.top), self._factors(value.bottom)
        return self._signed(top / bottom, above + [(factor, -k) for factor, k in below])

    def _product(self, polynomial: Poly) -> sp.Expr:
        if len(polynomial) <= 1:
            return self.ring.expanded(polynomial)
        return self._signed(*self._factors(polynomial))

    def _factors(self, polynomial: Poly) -> tuple[sp.Rational, list[tuple[sp.Expr, int]]]:
        number, factors = polynomial.factor()
        constant, found = rational(number), []
        for factor, k in factors:
            key = str(factor)
            if key not in self._known:
                self._known[key] = self._irreducible(factor)
            multiple, shown = self._known[key].as_coeff_Mul()
            if shown.is_Add and self._turns(shown):
                multiple, shown = -multiple, -shown
            constant *= multiple ** int(k)
            found.append((shown, int(k)))
        return constant, found

    def _turns(self, total: sp.Expr) -> bool:
        if any(total == shown for shown, _ in self.sums):
            return False
        return any(-total == shown for shown, _ in self.sums) or self.negative(total)

    def _signed(self, constant: sp.Rational, factors: list[tuple[sp.Expr, int]]) -> sp.Expr:
        """The product; a difference of unknown sign takes up a leading minus."""
        for i, (factor, k) in enumerate(factors):
            if constant < 0 and factor.is_Add and k % 2 and not self._turns(-factor):
                constant, factors[i] = -constant, (-factor, k)
        return sp.Mul(constant, *(factor**k for factor, k in factors))

    def _irreducible(self, polynomial: Poly) -> sp.Expr:
        for shown, body in self.sums:
            if len(body) == len(polynomial):
                multiple = polynomial.leading_coefficient() / body.leading_coefficient()
                if body * multiple == polynomial:
                    return sp.Mul(rational(multiple), shown, evaluate=not shown.is_Add or multiple == 1)
        self._visited += len(polynomial)
        splits = self._splits(polynomial) if len(polynomial) > 2 else []
        options = []
        for shown, quotient, rest in splits[:4]:
            if options and self._visited > _SEARCH:
                break
            options.append(shown * self._product(quotient) + self._product(rest))
        return shortest(options) if options else self.ring.expanded(polynomial)

    def _splits(self, polynomial: Poly) -> list[tuple[sp.Expr, Poly, Poly]]:
        """Ways to write it as divisor * quotient + rest without cancellation, those that save most first."""
        found = []
        for shown, body in self.sums:
            if quotient := _contained(polynomial, body):
                saving = len(quotient) * (len(body) - 1) * (polynomial.total_degree() + 1)
                found.append((saving, shown, quotient, polynomial - quotient * body))
        found = sorted(found, key=lambda split: -split[0])[:2]
        for i in variables(polynomial):
            rest = polynomial.subs({i: 0})
            if len(quotient := (polynomial - rest) / self.ring.context.gen(i)) > 1:
                found.append((len(quotient), self.ring.symbols[i], quotient, rest))
        return [split[1:] for split in sorted(found, key=lambda split: -split[0])]


def _contained(polynomial: Poly, divisor: Poly) -> Poly | None:
    """A quotient q, as large as a greedy choice gives, such that each term of q * divisor is part of one there is."""
    if any(needed > present for needed, present in zip(divisor.degrees(), polynomial.degrees(), strict=True)):
        return None
    left = {tuple(map(int, powers)): number for powers, number in polynomial.terms()}
    parts = [(tuple(map(int, powers)), number) for powers, number in divisor.terms()]
    quotient = {}
    for powers in left:
        shift = tuple(a - b for a, b in zip(powers, parts[0][0], strict=True))
        if not left[powers] or min(shift) < 0:
            continue
        places = [(tuple(a + b for a, b in zip(shift, part, strict=True)), number) for part, number in parts]
        shares = [left.get(place, 0) / number for place, number in places]
        if all(share > 0 for share in shares) or all(share < 0 for share in shares):
            quotient[shift] = min(shares, key=abs)
            for place, number in places:
                left[place] -= quotient[shift] * number
    return polynomial.context().from_dict(quotient) if quotient else None
