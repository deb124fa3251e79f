"""Rational functions written as an author would: factored, nested, with known sums under their names."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq

from epiderive.algebra.calculus import symbols_of
from epiderive.algebra.names import length
from epiderive.algebra.ring import Ring, TooLarge, generators, rational
from epiderive.kernel.ratio import Poly, Ratio

_MOST_TERMS = 600
_SEARCH = 250  # terms visited before the search turns greedy
_Terms = dict[tuple[int, ...], Any]


class _Product(NamedTuple):
    """A plan for a product. The search compares plans, and only the best becomes a sympy expression."""

    length: int
    number: Any
    factors: tuple[tuple["sp.Expr | tuple[_Product, ...]", int], ...]  # a tuple of products is their sum

    def times(self, other: "_Product", power: int = 1) -> "_Product":
        more = tuple((factor, k * power) for factor, k in other.factors)
        extra = abs(power) > 1
        return _Product(
            self.length + other.length + extra, self.number * fmpq(other.number) ** power, self.factors + more
        )


def _sum(*terms: _Product) -> _Product:
    inner = tuple(term for term in terms if term.number)
    return _Product(sum(term.length + (abs(term.number) != 1 or not term.length) for term in inner), 1, ((inner, 1),))


class Writer:
    """Writes elements of a ring. `sums` maps how a sum is shown to the sum; `negative` tells a factor to turn over."""

    def __init__(self, ring: Ring, sums: Mapping[sp.Expr, sp.Expr], negative: Callable[[sp.Expr], bool]) -> None:
        self.ring = ring
        self.negative = negative
        inside = frozenset().union(*map(symbols_of, ring.symbols))
        self.sums: list[tuple[_Product, Poly, _Terms]] = []
        for shown, body in sums.items():
            if symbols_of(body) <= inside and all(part in ring.index for part in generators([body])):
                value = ring.ratio(body)
                if value.bottom.is_one() and len(value.top) > 1:
                    self.sums.append((_Product(length(shown), 1, ((shown, 1),)), value.top, _terms(value.top)))
        self._known: dict[str, _Product] = {}
        self._visited = 0

    def __call__(self, value: Ratio) -> sp.Expr:
        if len(value.top) + len(value.bottom) > _MOST_TERMS:
            raise TooLarge
        self._visited = 0
        return _spread(self._built(self._product(value.top).times(self._product(value.bottom), -1), outermost=True))

    def _built(self, plan: _Product, outermost: bool = False) -> sp.Expr:
        """Factors of evident sign are made positive, and a difference of unknown sign takes up a leading minus."""
        number, spare = rational(plan.number), None
        factors: list[tuple[sp.Expr, int]] = []
        for factor, k in plan.factors:
            if isinstance(factor, tuple):
                terms = [self._built(term) for term in factor]
                factor = sp.Add(*terms)
                if any(term.could_extract_minus_sign() for term in terms):
                    if outermost and self.negative(factor):
                        number, factor = number * (-1) ** (k % 2), -factor
                    elif k % 2 and spare is None and not (outermost and self.negative(-factor)):
                        spare = len(factors)
            factors.append((factor, k))
        if number < 0 and spare is not None:
            number, factors[spare] = -number, (-factors[spare][0], factors[spare][1])
        return sp.Mul(number, *(factor if k == 1 else factor**k for factor, k in factors))

    def _monomial(self, powers: tuple[int, ...], number: Any) -> _Product:
        factors = tuple((self.ring.symbols[i], k) for i, k in enumerate(powers) if k)
        return _Product(sum(length(symbol) + (k > 1) for symbol, k in factors), number, factors)

    def _product(self, polynomial: Poly) -> _Product:
        if len(polynomial) <= 1:
            return self._monomial(*next(iter(_terms(polynomial).items()), ((), 0)))
        key = str(polynomial)
        if key not in self._known:
            number, factors = polynomial.factor()
            plan = _Product(0, number, ())
            for factor, k in factors:
                plan = plan.times(self._irreducible(factor) if len(factor) > 1 else self._product(factor), int(k))
            self._known[key] = plan
        return self._known[key]

    def _irreducible(self, polynomial: Poly) -> _Product:
        for shown, body, _ in self.sums:
            if len(body) == len(polynomial):
                multiple = polynomial.leading_coefficient() / body.leading_coefficient()
                if body * multiple == polynomial:
                    return shown._replace(number=multiple)
        self._visited += len(polynomial)
        terms = _terms(polynomial)
        options: list[_Product] = []
        is_short_sum = (
            len(terms) == 3 and polynomial.total_degree() == 1
        )  # mu + phi + theta reads better than k1 + theta
        for shown, quotient, rest in self._splits(polynomial, terms)[:3] if len(terms) > 2 and not is_short_sum else ():
            if options and self._visited > _SEARCH:
                break
            options.append(_sum(shown.times(self._product(quotient)), self._product(rest)))
        options = options or [_sum(*(self._monomial(*term) for term in terms.items()))]
        return min(options, key=lambda plan: plan.length)

    def _splits(self, polynomial: Poly, terms: _Terms) -> list[tuple[_Product, Poly, Poly]]:
        """Ways to write it as divisor * quotient + rest without cancellation, the most promising first."""
        ring, degrees = self.ring.context, [max(column) for column in zip(*terms, strict=True)]
        covers = []
        for shown, body, parts in self.sums:
            fits = all(k <= degrees[i] for part in parts for i, k in enumerate(part) if k)
            if fits and (quotient := _contained(terms, parts)):
                covers.append((len(quotient) * (len(parts) - 0.5), shown, quotient, body))
        found = []
        for _, shown, quotient, body in sorted(covers, key=lambda cover: -cover[0])[:2]:
            found.append((shown, ring.from_dict(quotient), polynomial - ring.from_dict(quotient) * body))
        counts = [sum(map(bool, column)) for column in zip(*terms, strict=True)]
        for i in sorted((i for i, count in enumerate(counts) if count > 1), key=lambda i: -counts[i])[:2]:
            rest = polynomial.subs({i: 0})
            found.append((self._product(ring.gen(i)), (polynomial - rest) / ring.gen(i), rest))
        return found


def _spread(fraction: sp.Expr) -> sp.Expr:
    """(a x + b)/x as a + b/x, where that is no longer."""
    factors = sp.Mul.make_args(fraction)
    sums = [factor for factor in factors if factor.is_Add]
    below = [factor for factor in factors if factor.is_Pow and factor.exp.is_Integer and factor.exp.p < 0]
    if len(sums) != 1 or length(fraction) > 120:
        return fraction
    below = [factor for factor in below if sums[0].has(factor.base)]
    if not below:
        return fraction
    terms = (_spread(sp.Mul(term, *below)) for term in sums[0].args)
    spread = sp.Mul(sp.Add(*terms), *(factor for factor in factors if factor is not sums[0] and factor not in below))
    return spread if length(spread) < length(fraction) else fraction


def _terms(polynomial: Poly) -> _Terms:
    return {
        tuple(map(int, powers)): number for powers, number in zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
    }


def _contained(terms: _Terms, divisor: _Terms) -> _Terms:
    """A quotient q, as large as a greedy choice gives, such that each term of q * divisor is part of one there is."""
    left, quotient = dict(terms), {}
    first = next(iter(divisor))
    needs = [(i, k) for i, k in enumerate(first) if k]
    for powers in terms:
        if not left[powers] or any(powers[i] < k for i, k in needs):
            continue
        shift = tuple(map(int.__sub__, powers, first))
        places = [(tuple(map(int.__add__, shift, part)), number) for part, number in divisor.items()]
        shares = [left[place] / number if place in left else 0 for place, number in places]
        if all(shares) and (min(shares) > 0 or max(shares) < 0):
            quotient[shift] = min(shares, key=abs)
            for place, number in places:
                left[place] -= quotient[shift] * number
    return quotient
