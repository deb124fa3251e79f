"""From sympy objects to typeset boxes."""

import copy
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from epiderive.model import Model
from epiderive.model.symbols import is_time_function, name_of
from epiderive.notation import boxes
from epiderive.notation.boxes import DOTS, MINUS, NOTHING, PLUS, Binding, Box, fenced, glued, listed, row, within
from epiderive.notation.names import literal, name_box
from epiderive.notation.numbers import as_decimal, decimal, integer, rounded
from epiderive.notation.order import Order, flattened, is_negative

_RELATIONS = {"==": ("=", "="), "!=": (r"\ne", "≠"), "<": ("<", "<"), ">": (">", ">"), "<=": (r"\le", "≤"),
              ">=": (r"\ge", "≥")}  # fmt: skip
_CONSTANTS = {sp.pi: Box(r"\pi", "π", 0.6), sp.E: Box(r"\mathrm{e}", "e", 0.5), sp.I: Box(r"\mathrm{i}", "i", 0.3),
              sp.oo: Box(r"\infty", "∞", 1)}  # fmt: skip
_NEGATIVE = Box("-", "-", 0.8)
EQUALS = boxes.relation("=", "=")


class Equal(tuple[Any, ...]):
    """a = b = c as it stands, for any formulas; sympy's Eq would try to decide it."""

    def __new__(cls, *members: Any) -> "Equal":
        return super().__new__(cls, members)


class Notation(Order):
    """Writes formulas in the notation of one model: its order of states, its labels and its functions."""

    def __init__(self, model: Model | None = None) -> None:
        super().__init__(model)
        self._labels = model.labels if model else {}
        self._arguments = {function.name: function.args for function in model.functions} if model else {}
        self._timed = {*model.states, *model.definitions} if model else set()
        self._names: dict[str, Box] = {}
        self._fraction = r"\frac"  # "/" writes fractions on one line
        self._most: int | None = None  # longer sums and products are shortened with dots
        taken: set[str] = set()
        for name in map(name_of, (*model.states, *model.definitions, *model.parameters) if model else ()):
            box = self.name(name)
            if taken & {box.latex, box.text}:  # beta1 and beta_1 must not look alike
                box = self._names[name] = replace(box if name in self._labels else literal(name), text=name)
            taken |= {box.latex, box.text}

    def latex(self, formula: Any) -> str:
        return self.box(formula).latex

    def text(self, formula: Any) -> str:
        return self.box(formula).text

    def lines(self, formula: Any, width: float) -> list[str]:
        """LaTeX in lines at most `width` em wide."""
        return boxes.lines(self.box(formula), width)

    def inline(self) -> "Notation":
        """The same notation with fractions on one line, for running text and exponents."""
        return self._with(_fraction="/")

    def abridged(self, formula: Any, room: float) -> Box:
        """The formula about `room` em wide at most, with dots for the middle of long sums and products."""
        is_huge = any(True for _ in islice(sp.preorder_traversal(formula), 5000, None))
        for most in (24, 8, 3) if is_huge else (None, 24, 8, 3):
            box = self._with(_most=most).box(formula)
            if box.width <= room:
                return box
        kept = []
        for piece in boxes.pieces(box, 20):
            if (room := room - piece.width) < 0 and kept:
                break
            kept.append(piece)
        return row([*kept, glued(Box(" ", " ", 0), DOTS)], box.binding)

    def _with(self, **settings: Any) -> "Notation":
        twin = copy.copy(self)
        vars(twin).update(settings)
        return twin

    def name(self, name: str) -> Box:
        if name not in self._names:
            self._names[name] = name_box(name, self._labels.get(name, ""))
        return self._names[name]

    def box(self, formula: Any) -> Box:
        """Any sympy object, number, tuple or mapping. The method for its class does the work."""
        if isinstance(formula, Box):
            return formula
        if isinstance(formula, sp.MatrixBase):
            return self._matrix(formula)
        if not isinstance(formula, sp.Basic):
            return self._python(formula)
        if formula in _CONSTANTS:
            return _CONSTANTS[formula]
        kinds = (AppliedUndef,) if isinstance(formula, AppliedUndef) else type(formula).__mro__
        methods = (getattr(self, f"_print_{kind.__name__.lstrip('_')}", None) for kind in kinds)
        return next(filter(None, methods))(formula)

    def _all(self, formulas: Iterable[Any]) -> list[Box]:
        return [self.box(formula) for formula in formulas]

    def _python(self, value: Any) -> Box:
        if isinstance(value, Equal):
            return self.chain(value, [EQUALS] * (len(value) - 1))
        if isinstance(value, Mapping):
            return listed(self._all(Equal(*pair) for pair in value.items()), Box(r",\; ", ", ", 0.8))
        if isinstance(value, tuple | list):
            return fenced(listed(self._all(value)), "(", ")")
        if isinstance(value, bool) or not isinstance(value, numbers.Number | Decimal):
            return words(str(value))
        if isinstance(value, numbers.Rational):
            return self.box(sp.Rational(int(value.numerator), int(value.denominator)))
        if isinstance(value, complex):
            return self.box(sp.Float(value.real) + sp.Float(value.imag) * sp.I) if value.imag else self.box(value.real)
        size = decimal(value.copy_abs()) if isinstance(value, Decimal) else rounded(abs(float(value)))  # type: ignore
        return _signed(value < 0, size)  # type: ignore[operator]

    # Arithmetic

    def _print_Symbol(self, symbol: sp.Symbol) -> Box:
        return self.name(symbol.name)

    def _print_Add(self, total: sp.Add) -> Box:
        is_vast = self._most and len(total.args) > 2000
        terms = self.terms(sp.Add(*total.args[:2000], evaluate=False) if is_vast else total)
        return self.sum([(False, DOTS) if term is None else self._term(term) for term in self._shortened(terms)])

    def sum(self, terms: Sequence[tuple[bool, Box]]) -> Box:
        """Terms in the order given, each with whether it is subtracted."""
        (negative, first), *rest = terms
        later = (glued(MINUS if minus else PLUS, within(box, Binding.PRODUCT)) for minus, box in rest)
        return row([_signed(negative, first), *later], Binding.SUM) if rest else _signed(negative, first)

    def _shortened(self, items: list[Any]) -> list[Any]:
        """None stands for those left out."""
        return (
            items
            if not self._most or len(items) <= self._most
            else [*items[: max(2, self._most // 4)], None, items[-1]]
        )

    def _print_Mul(self, term: sp.Expr) -> Box:
        return _signed(*self._term(term, alone=True))

    _print_Number = _print_Mul

    def _term(self, term: sp.Expr, alone: bool = False) -> tuple[bool, Box]:
        """Whether a product is negative, and its box without the sign."""
        if term is sp.nan:
            return False, words("undefined")
        number = abs(sp.Mul(*(factor for factor in flattened(term) if factor.is_Number)))
        negative, factors = self._turned(is_negative(term), [f for f in flattened(term) if not f.is_Number], alone)
        factors.sort(key=self._factor_key)
        top = self._product([factor for factor in factors if not _divides(factor)])
        bottom = self._product([_inverse(factor) for factor in factors if _divides(factor)])
        if not number.is_Rational:
            top.insert(0, rounded(number) if number.is_Float else _CONSTANTS[sp.oo])
        elif (short := as_decimal(number)) is not None:
            top.insert(0, decimal(short))
        else:
            top[:0] = [integer(number.p)] if number.p != 1 or not top else []
            bottom[:0] = [integer(number.q)] if number.q != 1 else []
        return negative, self.over(boxes.product(top), boxes.product(bottom)) if bottom else boxes.product(top)

    def _product(self, factors: list[sp.Expr]) -> list[Box]:
        return [DOTS if factor is None else self.box(factor) for factor in self._shortened(factors)]

    def _turned(self, negative: bool, factors: list[sp.Expr], alone: bool) -> tuple[bool, list[sp.Expr]]:
        """Change the sign of the sums among the factors where that reads better: -(p - 1) is 1 - p."""

        def turn(index: int) -> bool:
            base, exponent = sums[index]
            factors[index] = -base if exponent == 1 else sp.Pow(-base, exponent, evaluate=False)
            return bool(exponent % 2)

        powers = enumerate(factor.args if factor.is_Pow else (factor, sp.S.One) for factor in factors)
        sums = {index: power for index, power in powers if power[0].is_Add and power[1].is_Integer}
        for index in [index for index, (base, _) in sums.items() if self.is_backwards(base)]:
            negative ^= turn(index)
            del sums[index]
        for index, (base, exponent) in sums.items():
            if negative and exponent % 2 and self.may_turn(base) and (alone or sp.S.NegativeOne in base.args):
                negative ^= turn(index)
        return negative, factors

    def over(self, top: Box, bottom: Box) -> Box:
        return boxes.slashed(top, bottom) if self._fraction == "/" else boxes.fraction(top, bottom, self._fraction)

    def _print_Pow(self, power: sp.Pow) -> Box:
        if _divides(power):
            return self._print_Mul(power)
        if power.exp == sp.S.Half:
            return boxes.root(self.box(power.base))
        return boxes.power(self.box(power.base), self.inline().box(power.exp))

    def _print_Poly(self, polynomial: sp.Poly) -> Box:
        if len(polynomial.gens) > 1 or polynomial.is_zero:
            return self.box(polynomial.as_expr())
        return self.polynomial(polynomial.all_coeffs(), polynomial.gen)

    def polynomial(self, coefficients: Sequence[sp.Expr], variable: sp.Expr) -> Box:
        """By falling powers, the variable last in each term."""
        terms = []
        for degree, coefficient in zip(range(len(coefficients) - 1, -1, -1), coefficients, strict=True):
            if coefficient != 0:
                negative, box = self._term(coefficient)
                factors = [box] * (box.text != "1" or not degree) + [self.box(variable**degree)] * bool(degree)
                if len(factors) == 2 and "/" in box.text and not box.tall:
                    factors[0] = fenced(box)
                terms.append((negative, boxes.product(factors)))
        return self.sum(terms)

    def _matrix(self, matrix: sp.MatrixBase) -> Box:
        entries = self._with(_fraction=r"\dfrac")
        rows = [entries._all(line) for line in matrix.tolist()]
        flat = fenced(listed([fenced(listed(line), "[", "]") for line in rows]), "[", "]")
        if matrix.cols > 10 or matrix.rows > 20 or self._fraction == "/":  # pmatrix takes ten columns
            return flat
        gap = r" \\[2ex] " if any(box.tall for line in rows for box in line) else r" \\ "
        body = gap.join(" & ".join(_unbracketed(box.latex) for box in line) for line in rows)
        width = sum(max(box.width for box in column) + 1 for column in zip(*rows, strict=True)) + 1.2
        return replace(flat, latex=rf"\begin{{pmatrix}} {body} \end{{pmatrix}}", width=width, tall=True)

    # Functions

    def _print_Basic(self, application: sp.Basic) -> Box:
        name = type(application).__name__.lstrip("_")
        if not application.args:
            return words(name.replace("_", " ") if application.is_Function else str(application))
        upright = literal(name)
        upright = replace(upright, latex=upright.latex.replace("mathit", "operatorname", 1))
        return boxes.call(upright, self._all(application.args))

    def _print_Tuple(self, items: sp.Tuple) -> Box:
        return self._python(items.args)

    def _print_UnevaluatedExpr(self, wrapper: sp.Expr) -> Box:
        return self.box(wrapper.args[0])

    def _print_AppliedUndef(self, function: AppliedUndef) -> Box:
        if is_time_function(function) and function in self._timed:
            return self.name(function.name)
        return boxes.call(self.name(function.name), self._all(function.args))

    def _print_exp(self, function: sp.exp) -> Box:
        exponent = self.inline().box(function.args[0])
        if exponent.width > 8 or "e" in self._names:
            return self._print_Basic(function)
        return replace(boxes.power(Box("e", "e", 0.5), exponent), text=f"exp({exponent.text})")

    def _print_log(self, function: sp.log) -> Box:
        return boxes.call(Box(r"\ln", "ln", 1), self._all(function.args))

    def _print_Abs(self, function: sp.Abs) -> Box:
        return fenced(self.box(function.args[0]), "|", "|")

    def _print_MinMaxBase(self, function: sp.Expr) -> Box:
        name = type(function).__name__.lower()
        arguments = self._product(sorted(function.args, key=self._term_key))
        return boxes.call(Box(rf"\{name}", name, 2), arguments, r"\{", r"\}")

    def _print_ComplexRootOf(self, number: sp.CRootOf) -> Box:
        return boxes.call(self._subscripted(words("root"), number.index + 1), [self.box(number.poly)])

    def _print_Piecewise(self, function: sp.Piecewise) -> Box:
        cases = [
            self.chain([value, condition], [_joining("if")])
            if condition is not sp.true
            else row([self.box(value), Box(r"\ ", " ", 0.4), words("otherwise")])
            for value, condition in function.args
        ]
        return fenced(listed(cases, Box(r";\ ", "; ", 0.8)), r"\{", r"\}")

    def _print_Subs(self, substitution: sp.Subs) -> Box:
        inner, point = substitution.expr, dict(zip(substitution.variables, substitution.point, strict=True))
        if isinstance(inner, sp.Derivative):
            return self._print_Derivative(inner, point)
        return self.box(inner.xreplace(point))

    def _print_Derivative(self, derivative: sp.Derivative, point: Mapping[Any, Any] | None = None) -> Box:
        """F'(I) for a function of one variable, and F_S(S, I) for one of more."""
        function, variables = derivative.expr, derivative.variables
        if not (isinstance(function, AppliedUndef) and set(variables) <= set(function.args)):
            return self._leibniz(function, variables, Box(r"\partial ", "∂", 0.6))
        if function in self._timed:
            return self._print_ddt(derivative)
        head = self.name(function.name)
        if len(function.args) == 1:
            primes = Box("'" * len(variables), "′" * len(variables), 0.3 * len(variables))
            head = glued(NOTHING, fenced(head) if "^" in head.latex else head, primes)
        else:
            declared = self._arguments.get(function.name, function.args)
            head = self._subscripted(head, *(declared[function.args.index(variable)] for variable in variables))
        return boxes.call(head, [self.box(argument.xreplace(point or {})) for argument in function.args])

    def _subscripted(self, head: Box, *indices: Any) -> Box:
        index = listed(self.inline()._all(indices), Box(",", ",", 0.3))
        head = fenced(head) if "_" in head.latex else head
        return glued(NOTHING, head, Box(f"_{{{index.latex}}}", f"_{index.text}", boxes.SCRIPT * index.width))

    def _leibniz(self, quantity: sp.Expr, variables: Sequence[Any], d: Box) -> Box:
        bottom = row(glued(d, self.box(variable)) for variable in variables)
        top = d if len(variables) == 1 else boxes.power(d, integer(len(variables)))
        box = self.box(quantity)
        if box.binding == Binding.ATOM and not box.parts:
            return self.over(glued(top, box), bottom)
        return glued(self.over(top, bottom), fenced(box))

    # The words of the claim language

    def _print_r0(self, _: sp.Expr) -> Box:
        return Box(r"\mathcal{R}_0", "R0", 1.35)

    def _print_ddt(self, word: sp.Expr) -> Box:
        return self._leibniz(word.args[0], [Box("t", "t", 0.4)], Box("d", "d", 0.55))

    def _print_diff(self, word: sp.Expr) -> Box:
        return self._leibniz(word.args[0], word.args[1:], Box(r"\partial ", "∂", 0.6))

    def _print_jacobian(self, word: sp.Expr) -> Box:
        return self._subscripted(name_box("J"), *word.args)

    def _print_coefficient(self, word: sp.Expr) -> Box:
        return self._indexed("a", word)

    def _print_hurwitz(self, word: sp.Expr) -> Box:
        return self._indexed("Delta", word)

    def _indexed(self, stem: str, word: sp.Expr) -> Box:
        """a_2, unless the model has a name that looks the same."""
        box = name_box(f"{stem}_{word.args[0]}")
        is_taken = len(word.args) > 1 or any(box.latex == name.latex for name in self._names.values())
        return self._print_Basic(word) if is_taken else box

    def _print_real(self, word: sp.Basic) -> Box:
        return self.chain([word.args[0], words("real")], [Box(r"\ ", " ", 0.4)])

    def _print_rounds_to(self, word: sp.Basic) -> Box:
        quantity, number, unit = word.args
        if unit.is_Rational and (number / unit).is_Integer:
            number = Decimal(f"{number / unit}e{len(str(unit.p)) - len(str(unit.q))}")
        return self.chain([quantity, number], [boxes.relation(r"\approx", "≈")])

    # Relations and logic

    def chain(self, members: Sequence[Any], signs: Sequence[Box], binding: Binding = Binding.RELATION) -> Box:
        """a = b = c, with any signs between the members."""
        first, *rest = self._all(members)
        return row([first, *(glued(sign, box) for sign, box in zip(signs, rest, strict=True))], binding)

    def _print_Relational(self, relation: Relational) -> Box:
        return self.chain(relation.args, [_sign(relation.rel_op)])

    def conditions(self, conditions: Iterable[sp.Basic]) -> list[Box]:
        """Conditions that all hold, with two bounds on one quantity joined as 0 <= p <= 1."""
        waiting, found = list(conditions), []
        while waiting:
            first = waiting.pop(0)
            pairs = (pair for other in waiting for pair in ((first, other), (other, first)))
            low, high = next((pair for pair in pairs if _are_linked(*pair)), (None, None))
            if low is None or high is None:
                found.append(self.box(first))
                continue
            waiting.remove(high if low is first else low)
            signs = [_sign(bound.rel_op.replace(">", "<")) for bound in (low, high)]
            found.append(self.chain([low.lts, low.gts, high.gts], signs))
        return found

    def _print_And(self, condition: sp.And) -> Box:
        return self._connected(self.conditions(condition.args), _joining("and"))

    def _print_Or(self, condition: sp.Or) -> Box:
        return self._connected(self._all(condition.args), _joining("or"))

    def _print_Implies(self, condition: sp.Implies) -> Box:
        return self._connected(self._all(condition.args), Box(r" \implies ", " ⇒ ", 2.8))

    def _print_Equivalent(self, condition: sp.Equivalent) -> Box:
        return self._connected(self._all(condition.args), Box(r" \iff ", " ⇔ ", 3))

    def _print_Not(self, condition: sp.Not) -> Box:
        return glued(Box(r"\text{not}\ ", "not ", 2), within(self.box(condition.args[0]), Binding.ATOM))

    def _connected(self, members: Sequence[Box], sign: Box) -> Box:
        if len(members) == 1:
            return members[0]
        return self.chain(
            [within(box, Binding.RELATION) for box in members], [sign] * (len(members) - 1), Binding.LOGIC
        )


def words(text: str) -> Box:
    """Upright words inside a formula."""
    spelt = [literal(word) for word in text.split()] or [literal("")]
    upright = [replace(box, latex=rf"\mathrm{{{box.latex.replace('mathit', 'mathrm')}}}") if not box.text.isascii()
               or not box.text.isalpha() else replace(box, latex=rf"\text{{{box.text}}}") for box in spelt]  # fmt: skip
    return replace(listed(upright, Box(r"\ ", " ", 0.4)), binding=Binding.ATOM)


def _joining(word: str) -> Box:
    return Box(rf"\ \text{{{word}}}\ ", f" {word} ", 0.55 * len(word) + 0.8)


def _sign(operator: str) -> Box:
    return boxes.relation(*_RELATIONS[operator])


def _signed(negative: bool, box: Box) -> Box:
    return replace(glued(_NEGATIVE, within(box, Binding.PRODUCT)), binding=Binding.SUM) if negative else box


def _divides(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp < 0)


def _inverse(power: sp.Pow) -> sp.Expr:
    return power.base if power.exp == -1 else sp.Pow(power.base, -power.exp, evaluate=False)


def _unbracketed(latex: str) -> str:
    """After `\\\\`, LaTeX would read a square bracket as a length."""
    return "{}" + latex if latex.startswith("[") else latex


def _are_linked(low: sp.Basic, high: sp.Basic) -> bool:
    if not all(isinstance(bound, Relational) and bound.rel_op not in ("==", "!=") for bound in (low, high)):
        return False
    return bool(low.gts == high.lts and not low.gts.is_Number)
