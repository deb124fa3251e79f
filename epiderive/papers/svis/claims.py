"""The claims of the svis paper, as we rebuild them from a damaged copy."""

import sympy as sp

from epiderive.model import terms
from epiderive.model.phrases import coefficient_of, derivative, equal, is_equilibrium, jacobian_matrix
from epiderive.model.terms import characteristic, ddt, stable
from epiderive.papers.inventory import Inventory, Paper, roots_as_equilibria, written_out
from epiderive.papers.svis import A1, A2, A3, A4, A5, A6, A7, A8, MODEL, I, S, V, W, p
from epiderive.papers.svis.examples import examples
from epiderive.papers.svis.lyapunov import disease_free, endemic
from epiderive.papers.svis.notation import COEFFICIENTS, E0, NOTATION, R1, R2, At, Bt, P, c, lam

STATES = MODEL.states
J = jacobian_matrix(STATES)
(a11, a12, a13), (a21, a22, a23), (a31, a32, a33) = J.tolist()
LEVEL = (A1 + A2) / A4
READINGS = (
    "Our copy is heavily damaged: most subscripts, bars and tildes are lost, so every formula is a reconstruction.",
    "System (1) is rebuilt from its description, the steady states and the Jacobian, and was compared with the tables.",
    "The range of p is read as closed, since set (17) has p = 0; all eight rates are taken to be positive.",
    "The subscripts in sets (17) and (18) are lost and are taken in order; lost decimal points are restored.",
    "The figures are not in our copy; what they show is taken from captions and prose.",
)
ILLEGIBLE = {
    "sec2.region": "the region of initial conditions is missing from our copy",
    **dict.fromkeys(("eq9a", "eq9b", "eq9c"), "the subscripts of the coefficients in the hypothesis are lost"),
}
_RESTORED = "The subscripts are restored."


def stated() -> Paper:
    # With I > 0 every coordinate of an equilibrium is positive, so "endemic" is the paper's word too.
    paper = Inventory("svis", MODEL, NOTATION)
    _solutions(paper.under(section="The model", at="nonnegative"))
    _equilibria(paper.under(section="Equilibria"))
    _quintic(paper.under(section="Equilibria"))
    local = paper.under(section="Local stability")
    _jacobian(local.under("Section 4, Jacobian", step_of="thm4_1 thm4_2"))
    _local(local.under("Theorem 4.2, proof", at="endemic"))
    disease_free(paper.under(section="Global stability"))
    endemic(paper.under(section="Global stability"))
    examples(paper.under(section="Numerical analysis"))
    return paper.paper(READINGS, ILLEGIBLE)


def _solutions(paper: Inventory) -> None:
    says = "each non-negative start has one solution, which exists for all time and stays non-negative"
    paper.theorem("sec5.wellposed", terms.well_posed, where="Section 5", says=says)
    eps, t, W0 = sp.symbols("epsilon t W0")
    uniform = terms.bounded & terms.eventually(W <= LEVEL + eps)
    paper.theorem(
        "thm3_1", uniform, free=[eps], given=[eps > 0], where="Theorem 3.1", says="solutions are uniformly bounded"
    )

    proof = paper.under("Theorem 3.1, proof", step_of="thm3_1")
    proof.formula("eq2", equal(ddt(W) + A4 * W, A1 + A2), where="Eq. (2)")
    total = LEVEL * (1 - sp.exp(-A4 * t)) + W0 * sp.exp(-A4 * t)
    solves = equal(ddt(W), terms.diff(total, t)) & equal(terms.subs(total, t, 0), W0)
    says = "the printed formula for the total population solves its equation"
    proof.formula("thm3_1.W", solves, free=[t, W0], given=[equal(W, total)], says=says)
    says = "every solution approaches the plane M on which the total population is at its level"
    proof.theorem("thm3_1.M", terms.tends_to(W, LEVEL), says=says)
    says = "every solution lies in M from some finite time on"
    proof.theorem("thm3_1.M.finite", terms.eventually(equal(W, LEVEL)), reading_of="thm3_1.M", says=says)


def _equilibria(paper: Inventory) -> None:
    says = "there are at most two non-negative equilibria"
    trial = dict.fromkeys(MODEL.parameters, 1) | {A1: 9, p: 0}
    paper.theorem(
        "sec3.at_most_two", terms.equilibrium_count <= 2, where="Section 3", says=says, hints={"point": trial}
    )
    free, says = paper.under("Section 3, item 1", at=E0), "the printed disease-free state is"
    free.formula(
        "sec3.E0", is_equilibrium(STATES), values={p: 0}, says=f"without infected immigrants, {says} an equilibrium"
    )
    free.theorem("sec3.E0.general", is_equilibrium(STATES), generalizes="sec3.E0", says=f"{says} always an equilibrium")

    fourth = (A1 + A2 - A4 * (V + I)) / A4
    paper.formula("eq4", equal(S, fourth), at="endemic", where="Eq. (4)")
    paper.sign("eq4.sign", fourth > 0, at="nonnegative", given=[V + I > 0, V + I < LEVEL], where="After Eq. (4)")
    scan = "The definition of c is missing and that of the second constant is damaged; both are inferred."
    paper.formula("eq5", equal(V, A7 * S * (1 + I**2) / (At + Bt * I**2)), at="endemic", where="Eq. (5)", scan=scan)
    sixth = (1 + I**2) * (c * I - p * A2) * (At + Bt * I**2) / (I**2 * (A7 * A8 * (1 + I**2) + A3 * (At + Bt * I**2)))
    paper.formula("eq6", equal(S, sixth), at="endemic", where="Eq. (6)", scan=scan)
    paper.sign("eq6.sign", sixth > 0, given=[c * I > p * A2], where="After Eq. (6)")


def _quintic(paper: Inventory) -> None:
    degree = (
        sp.Ne(coefficient_of(P, I, 5), 0)
        & equal(derivative(P, *[I] * 6), 0)
        & sp.Implies(is_equilibrium(STATES), equal(P, 0))
    )
    says = "the endemic I is a root of a polynomial P of degree five"
    paper.formula("eq7.degree", degree, where="Eq. (7)", says=says)
    scan = "Signs and brackets are legible; the subscripts are restored, and the constant term is taken to come first."
    for power, (name, letter) in enumerate(zip(COEFFICIENTS, "abcdef", strict=True)):
        place = {"where": f"Eq. (8.{letter})", "says": f"the coefficient of degree {power} in P", "scan": scan}
        paper.formula(f"eq8.{name}", equal(coefficient_of(P, I, power), NOTATION[name]), **place)
    quintic = sum(name * I**power for power, name in enumerate(COEFFICIENTS))
    paper.formula("eq7.root", equal(quintic, 0), at="endemic", where="Eq. (7)", scan=scan)
    paper.sign("eq8.a0.sign", COEFFICIENTS[0] > 0, given=[p > 0], where="Eq. (8.a)")
    paper.sign("eq8.a5.sign", COEFFICIENTS[5] < 0, where="Eq. (8.f)")

    roots = roots_as_equilibria(MODEL, written_out(quintic, NOTATION), I)
    says = "with infected immigrants, the printed quintic has a positive root"
    scan = "The hypotheses (9.a) to (9.c) are lost, and are left out."
    paper.theorem(
        "eq9.root", terms.endemic_count >= 1, model=roots, given=[p > 0], where="Eqs. (9.a)-(9.c)", says=says, scan=scan
    )


def _jacobian(paper: Inventory) -> None:
    saturated, slope = I**2 / (1 + I**2), 2 * I / (1 + I**2) ** 2
    matrix = sp.Matrix(
        [
            [-A3 * saturated - A4 - A7, A6, A5 - A3 * S * slope],
            [A7, -A4 - A6 - A8 * saturated, -A8 * V * slope],
            [A3 * saturated, A8 * saturated, A3 * S * slope + A8 * V * slope - A4 - A5],
        ]
    )
    for index, pair in enumerate(zip(J, matrix, strict=True)):
        paper.formula(f"jac.a{index // 3 + 1}{index % 3 + 1}", equal(*pair), at="nonnegative")
    paper.sign("jac.signs", sp.And(*(x < 0 for x in (a11, a22, a23)), *(x > 0 for x in (a12, a21, a31, a32))))

    free = paper.under("Section 4", at=E0, values={p: 0}, step_of="thm4_1")
    free.formula("jac.E0", equal(J, [[-A4 - A7, A6, A5], [A7, -A4 - A6, 0], [0, 0, -A4 - A5]]))
    trace, determinant = a11 + a22, a11 * a22 - a12 * a21
    free.formula("eq10a", equal(trace, -(2 * A4 + A6 + A7)), where="Eq. (10a)")
    free.formula("eq10b", equal(determinant, A4 * (A4 + A6 + A7)), where="Eq. (10b)")
    third = equal(characteristic(lam), (lam**2 - trace * lam + determinant) * (lam + A4 + A5))
    free.formula(
        "eq10c", third, free=[lam], where="Eq. (10c)", says="the third eigenvalue at the disease-free equilibrium"
    )
    theorem, says = paper.under("Theorem 4.1", at=E0, step_of=""), "the disease-free state is"
    theorem.theorem("thm4_1", stable, values={p: 0}, says=f"without infected immigrants, {says} a stable equilibrium")
    theorem.theorem("thm4_1.general", stable, generalizes="thm4_1", says=f"{says} always a stable equilibrium")


def _local(paper: Inventory) -> None:
    d1, d2, d3 = map(terms.coefficient, (1, 2, 3))
    proof, minor = paper.under(step_of="thm4_2"), a12 * a21 - a11 * a22
    cross = (a11 * a31 + a21 * a32, a22 * a32 + a12 * a31)
    proof.formula("thm4_2.d1", equal(d1, -(a11 + a22 + a33)))
    proof.formula("thm4_2.d2", equal(d2, -minor + a33 * (a11 + a22) - (a13 * a31 + a23 * a32)), scan=_RESTORED)
    proof.formula(
        "thm4_2.d3",
        equal(d3, a33 * minor + a31 * (a13 * a22 - a12 * a23) + a32 * (a11 * a23 - a13 * a21)),
        scan=_RESTORED,
    )
    first, second = (A4 + rate * I**2 / (1 + I**2) for rate in (A3, A8))
    proof.formula("thm4_2.minor", equal(minor, -(first * second + A6 * first + A7 * second)))
    proof.sign("thm4_2.minor.sign", minor < 0)
    test = (a11 + a22) * (minor + d1 * a33) + (a13 * a31 + a23 * a32) * a33 + a13 * cross[0] + a23 * cross[1]
    proof.formula("thm4_2.Delta", equal(d1 * d2 - d3, test), scan=_RESTORED)

    by_s, by_v = 2 * A3 * S * I / (1 + I**2) ** 2, 2 * A8 * V * I / (1 + I**2) ** 2
    eleven_a = [by_s + by_v - A4 < A5, A5 < by_s]
    eleven = [R1 < (A3**2 - R1) * I**2, R2 < (A8**2 - R2) * I**2]
    proof.sign("thm4_2.a33_a13", (a33 < 0) & (a13 < 0), given=eleven_a)
    proof.sign("thm4_2.d.sign", (d1 > 0) & (d3 > 0), given=eleven_a)
    each = (sp.Implies(condition, value < 0) for condition, value in zip(eleven, cross, strict=True))
    proof.sign("thm4_2.cross", sp.And(*each), scan=_RESTORED)
    trace = a11 + a22
    parts = [
        trace * minor,
        -(trace**2) * a33,
        -trace * a33**2,
        a13 * a31 * a33,
        a23 * a32 * a33,
        a13 * cross[0],
        a23 * cross[1],
    ]
    proof.sign("thm4_2.Delta.sign", d1 * d2 - d3 > 0, given=[*eleven_a, *eleven], hints={"terms": parts})

    theorem = paper.under("Theorem 4.2", given=eleven)
    says = "under conditions (11a) to (11c), an endemic equilibrium is stable"
    scan = "A stray dash in (11a) is read as the remains of a death rate that is subtracted."
    terms_of_d3 = (a33 * minor, a31 * a13 * a22, -a31 * a12 * a23, a32 * a11 * a23, -a32 * a13 * a21)
    parts = [term / A4 for term in terms_of_d3]
    theorem.theorem("thm4_2", stable, given=eleven_a, says=says, scan=scan, hints={"terms": parts})
    says = "the same, with only the symbols of (11a) that survive in our copy"
    theorem.theorem("thm4_2.literal", stable, given=[by_s + by_v < A5, A5 < by_s], reading_of="thm4_2", says=says)
