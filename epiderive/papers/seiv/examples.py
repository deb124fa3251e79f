"""The claims of the seiv paper about its two special cases."""

from dataclasses import replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from epiderive.model import Model, terms
from epiderive.model.phrases import (
    characteristic_coefficients,
    coefficient_of,
    equal,
    routh_hurwitz,
)
from epiderive.model.terms import printed, stable, unstable
from epiderive.papers.inventory import Inventory, roots_as_equilibria, written_out
from epiderive.papers.seiv import BILINEAR, NONLINEAR, A, E, I, S, V, beta1, mu, omega, p, reduced, sigma
from epiderive.papers.seiv.notation import BRANCH, CONDITIONS, R0, Qe, X, a, b, c, d1, d2, d3, notation

ONE = equal(terms.endemic_count, 1)


def _incidence(model: Model) -> sp.Expr:
    return model.equations[E].coeff(I)


def special(paper: Inventory, model: Model) -> Inventory:
    """For claims about one incidence. It is not negative, so Eq. (7) is the next-generation number."""
    return replace(paper, notation=notation(_incidence(model)) | {R0: terms.R0}).under(model=model)


def stable_when_reduced(model: Model) -> Boolean:
    """Every eigenvalue of the Jacobian of system (13) has a negative real part."""
    rates = reduced(model).rates
    return routh_hurwitz(characteristic_coefficients([[terms.diff(rate, x) for x in rates] for rate in rates.values()]))


def examples(paper: Inventory) -> None:
    nonlinear, bilinear = special(paper, NONLINEAR), special(paper, BILINEAR)
    _quadratic(nonlinear.under("Example 1"))
    _first(nonlinear.under("Example 1", values="set1"))
    _second(nonlinear.under("Example 2", values="set2"))
    _bilinear(bilinear)


def _quadratic(paper: Inventory) -> None:
    threshold = A * sigma * beta1 / (b * c * mu) * (1 - p + p * omega / a)
    paper.formula("example1.R0.formula", equal(R0, threshold))
    for name, power in ((d1, 2), (d2, 1), (d3, 0)):
        says = f"the coefficient of degree {power} in the equation for the infected I"
        paper.formula(f"example1.{name}", equal(coefficient_of(Qe, I, power), paper.notation[name]), says=says)
    paper.sign("example1.d1.negative", d1 < 0)
    paper.sign("example1.d3.sign", sp.Implies(R0 < 1, d3 < 0) & sp.Implies(R0 > 1, d3 > 0))

    # A claim at every positive state is one for every positive I.
    discriminant = d2**2 - 4 * d1 * d3
    paper.theorem("example1.roots.d2_negative", sp.Ne(Qe, 0), given=[R0 < 1, d2 < 0])
    polynomial = a * mu * (sigma * _incidence(NONLINEAR).subs(S, BRANCH[S]) - b * c)
    roots = roots_as_equilibria(NONLINEAR, written_out(polynomial, paper.notation), I)
    counted = replace(paper, notation={**paper.notation, R0: threshold, Qe: polynomial}).under(model=roots)
    says = "if R0 < 1 and the middle coefficient is positive, a positive discriminant is what gives two positive roots"
    two = sp.Equivalent(equal(terms.endemic_count, 2), discriminant > 0)
    counted.theorem("example1.roots.two", two, given=[R0 < 1, d2 > 0], says=says)
    paper.theorem("example1.roots.otherwise", sp.Ne(Qe, 0), given=[R0 < 1, d2 > 0, discriminant <= 0])
    radical = -(2 * d1 * I + d2)  # the square root, in the printed formula for I
    only = sp.Implies(equal(Qe, 0), equal(radical**2, discriminant) & (radical >= 0))
    says = "if R0 > 1, the printed root is the only positive one"
    counted.theorem("example1.roots.unique", (terms.endemic_count >= 1) & only, given=[R0 > 1], says=says)


def _conditions(paper: Inventory, name: str) -> None:
    for key in ("20", "21", "22"):
        paper.sign(f"{name}.cond{key}", CONDITIONS[key], at="endemic", says=f"condition ({key}) holds in this example")


def _first(paper: Inventory) -> None:
    paper.number("example1.R0", printed(R0, "7.4216"))
    _conditions(paper, "example1")
    says = "there is one infected equilibrium, and it is stable in the reduced system"
    paper.theorem("example1.stable", ONE & stable, model=reduced(NONLINEAR), at="endemic", says=says)


def _second(paper: Inventory) -> None:
    paper.number("example2.R0", printed(R0, "2.868"))
    paper.sign("example2.cond_i", CONDITIONS["i"], at="endemic", says="condition (i) holds in this example")
    others = {name: value for name, value in NONLINEAR.values["set2"].items() if name != sigma}
    varied = paper.under(model=reduced(NONLINEAR), values=others, at="endemic", exists=True)
    says = "conditions (i) and (ii) hold where the progression rate is about 2.070701"
    varied.number("example2.cond_ii", CONDITIONS["i"] & CONDITIONS["ii"], given=[printed(sigma, "2.070701")], says=says)
    says = "a complex pair crosses the imaginary axis at a progression rate between 2 and 2.5"
    varied.theorem("example2.hopf", terms.hopf(sigma), given=[sigma > 2, sigma < sp.Rational(5, 2)], says=says)
    says = "at a progression rate of 2.5, solutions that start near the infected equilibrium are chaotic"
    scan = "The paper gives no start; ours is the equilibrium with its coordinates rounded to three digits."
    start = {"model": reduced(NONLINEAR), "values": others | {sigma: 2.5}, "at": {S: 34700, V: 144000, I: 464}}
    paper.trend("example2.chaos", terms.chaotic, **start, where="Example 2, Fig. 4", says=says, scan=scan)


def _bilinear(paper: Inventory) -> None:
    general = paper.under("Section 4", at="dfe")
    general.formula("bilinear.cond8", equal(X, 0))
    general.theorem("bilinear.P0", sp.Implies(R0 < 1, stable) & sp.Implies(R0 > 1, unstable))
    # The disease-free equilibrium always exists, so this says that the infected one does too.
    meets = sp.Implies(I > 0, sp.And(*(CONDITIONS[key] for key in ("20", "21", "22")), stable))
    says = "for bilinear incidence, if R0 > 1 there is one infected equilibrium; it meets (20) to (22) and is stable"
    paper.theorem("bilinear.P1", ONE & meets, at="equilibrium", given=[R0 > 1], where="Conclusion", says=says)

    third = paper.under("Example 3", values="set3")
    third.number("example3.R0", printed(R0, "0.64"))
    third.theorem("example3.stable", stable, at="dfe")

    fourth = paper.under("Example 4", values="set4")
    fourth.number("example4.R0", printed(R0, "1.1111"))
    _conditions(fourth, "example4")
    says = "there is one infected equilibrium, and it is stable in both systems"
    fourth.theorem("example4.stable", ONE & stable_when_reduced(BILINEAR) & stable, at="endemic", says=says)
    for state, digits in {S: "0.84", V: "0.1129", E: "0.194", I: "0.0277"}.items():
        fourth.number(f"example4.P1.{state}", printed(state, digits), at="endemic")
