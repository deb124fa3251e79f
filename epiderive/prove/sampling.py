"""Floating-point search for points that meet inequalities. It only proposes.

Values are kept as a sign and a logarithm, so that any scale can be reached. The margin of a polynomial is the
logarithm of its positive terms over its negative ones, which is nearly linear far from the origin.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import log
from typing import Any

import numpy as np

from epiderive.kernel.facts import Facts
from epiderive.kernel.formula import SIGNS, Formula, Join
from epiderive.kernel.ratio import Poly
from epiderive.kernel.scope import Key
from epiderive.prove.budget import Budget
from epiderive.prove.shapes import size

Array = Any
Sample = tuple[Array, Array]  # logarithms of the sizes, and whether each value is negative; one row a point
_SMALL = np.log([1, 1, 1, 2, 2, 3, 4, 5, 10, 1 / 2, 1 / 2, 1 / 3, 1 / 4, 1 / 10])
_CAP = 50.0


class Sampler:
    """`computed` holds the variables that are functions of the others."""

    def __init__(self, facts: Facts, computed: Mapping[int, Key], budget: Budget, seed: int = 0) -> None:
        self.width, self.computed, self.budget = len(facts.names), computed, budget
        self.random = np.random.default_rng(seed)
        signs = [facts.variable_signs[i] for i in range(self.width)]
        self.negative = np.array([0.4 if {-1, 1} <= s else float(-1 in s) for s in signs])
        self._tables: dict[int, tuple[Poly, Array, Array, Array]] = {}

    def _sides(self, polynomial: Poly, sample: Sample) -> tuple[Array, Array, Array]:
        """The sums of the positive and of the negative terms, both divided by exp of the third result."""
        if id(polynomial) not in self._tables:
            powers = np.zeros((self.width, len(polynomial)))
            listed = np.array([list(map(int, row)) for row in polynomial.monoms()], ndmin=2).T[: self.width]
            powers[: len(listed)] = listed
            numbers = polynomial.coeffs()
            sizes = np.array([log(abs(int(n.p))) - log(int(n.q)) for n in numbers])
            self._tables[id(polynomial)] = (polynomial, powers, sizes, np.array([n < 0 for n in numbers]))
        _, powers, sizes, negative = self._tables[id(polynomial)]
        self.budget.spend(30 + len(sample[0]) * len(sizes) / 40)
        terms = sample[0] @ powers + sizes
        negative = (sample[1] @ powers + negative) % 2 > 0.5 if sample[1].any() else negative
        scale = terms.max(axis=1)
        terms = np.exp(terms - scale[:, None])
        return (terms * ~negative).sum(axis=1), (terms * negative).sum(axis=1), scale

    def sign_margin(self, polynomial: Poly, sample: Sample) -> Array:
        above, below, _ = self._sides(polynomial, sample)
        return np.clip(np.log(above + 1e-300) - np.log(below + 1e-300), -_CAP * 10, _CAP * 10)

    def _value(self, polynomial: Poly, sample: Sample) -> Array:
        if not polynomial:
            return np.zeros(len(sample[0]))
        above, below, scale = self._sides(polynomial, sample)
        return (above - below) * np.exp(scale)

    def complete(self, sample: Sample) -> Sample:
        for index, (kind, order, (argument,)) in self.computed.items():
            x = self._value(argument.top, sample) / self._value(argument.bottom, sample)
            x = np.log(x) if kind == "log" else x
            logarithm = x if kind == "exp" else np.log(x) / order if kind == "root" else np.log(abs(x))
            sample[0][:, index] = np.clip(np.nan_to_num(logarithm), -600, 600)
            sample[1][:, index] = (kind in ("log", "is")) & (x < 0)
        return sample

    def margin(self, formula: Formula, sample: Sample) -> Array:
        """Positive where the formula holds; the more negative, the further from holding."""
        if isinstance(formula, Join):
            parts = np.array([self.margin(part, sample) for part in formula.parts]).reshape(-1, len(sample[0]))
            if not formula.every:
                return parts.max(axis=0, initial=-_CAP)
            least = parts.min(axis=0, initial=_CAP)
            return np.where(least > 0, least, np.minimum(parts, 0).sum(axis=0))
        margins = np.array([self.sign_margin(factor.polynomial, sample) for factor, _ in formula.factors])
        sign = np.prod([np.sign(m) ** k for m, (_, k) in zip(margins, formula.factors, strict=True)], axis=0)
        distance = abs(margins).min(axis=0)
        if formula.signs == SIGNS["=="]:
            return np.where(distance < 1e-13, 1e-13, -_CAP)
        signed = np.where(np.isin(sign, list(formula.signs)), distance, -distance)
        return signed + (1e-13 if 0 in formula.signs else -1e-13)

    def _drawn(self, logarithms: Array) -> Sample:
        return logarithms, self.random.random(logarithms.shape) < self.negative

    def points(self, items: Sequence[Formula], effort: int) -> Iterator[Sample]:
        """Points where the items seem to hold, as samples of one row: small numbers first, then ever wider."""
        goal = Join(True, tuple(items))
        count = int(np.clip(4e5 * (1 + 3 * effort) / (size(goal) + 1), 60, 400 * (1 + 3 * effort)))
        starts = []
        for spread in (0, 1.5, 4, 9, 25)[: 4 + min(effort, 1)]:
            shape = (count, self.width)
            logarithms = self.random.normal(0, spread, shape) if spread else self.random.choice(_SMALL, shape)
            logarithms[0] = 0
            with np.errstate(all="ignore"):
                sample = self.complete(self._drawn(logarithms))
                margins = np.nan_to_num(self.margin(goal, sample), nan=-np.inf)
            good = np.flatnonzero(margins > 0)
            for k in good[np.argsort(abs(sample[0][good]).sum(axis=1) + 20 * (margins[good] < 1e-6), kind="stable")][
                :3
            ]:
                yield sample[0][[k]], sample[1][[k]]
            starts += [(sample[0][[k]], sample[1][[k]]) for k in np.argsort(-margins, kind="stable")[: 1 + 2 * effort]]
        for start in starts:
            if (found := self.climb(goal, start, max(count // 12, 24), 25 + 35 * effort)) is not None:
                yield found

    def climb(self, goal: Formula, best: Sample, count: int, steps: int) -> Sample | None:
        """Hill climbing, with steps of many lengths in few or many coordinates."""
        score, stalled, previous = -np.inf, 0, np.zeros_like(best[0])
        for _ in range(steps):
            shape = (count, self.width)
            lengths = np.exp(self.random.uniform(max(-9, min(np.log(abs(score) + 1e-9), 0) - 3), 1, (count, 1)))
            changed = self.random.random(shape) < self.random.uniform(0.1, 1.2, (count, 1))
            onward = previous * self.random.choice([0, 0, 1, 2], (count, 1))
            logarithms = np.clip(best[0] + self.random.normal(size=shape) * lengths * changed + onward, -150, 150)
            flips = (self.random.random(shape) < 0.03) & (self.negative == 0.4)
            with np.errstate(all="ignore"):
                sample = self.complete((logarithms, best[1] ^ flips))
                margins = np.nan_to_num(self.margin(goal, sample), nan=-np.inf)
            k = int(margins.argmax())
            stalled = 0 if margins[k] > score + 0.02 * abs(margins[k]) else stalled + 1
            if margins[k] > score:
                previous = sample[0][[k]] - best[0]
                score, best = margins[k], (sample[0][[k]], sample[1][[k]])
            if score > 1e-2 or stalled > steps // 4:
                break
        return best if score > 1e-11 else None

    def between(self, polynomial: Poly, above: Sample, below: Sample) -> Sample:
        """A point near a zero of the polynomial, on a path from where it is positive to where it is negative."""
        with np.errstate(all="ignore"):
            for _ in range(50):
                ends = [np.exp(side[0]) * (1 - 2 * side[1]) for side in (above, below)]
                crossing = above[1] != below[1]
                mean = (ends[0] + ends[1]) / 2 + 1e-300
                logarithms = np.where(crossing, np.log(abs(mean)), (above[0] + below[0]) / 2)
                middle = self.complete((logarithms, np.where(crossing, mean < 0, above[1])))
                above, below = (middle, below) if self.sign_margin(polynomial, middle)[0] > 0 else (above, middle)
        return above
