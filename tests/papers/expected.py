"""The claims that are not proved, without the paper's key. Model-labelled; `test_verdicts` confirms each by a second
method."""

from functools import cache

import epiderive as ed

REFUTED = {
    "svirs": """
        sec2.lipschitz thm1.region.eps0 eq4.E0.general eq6.S1 eq6.V1 eq7.D1 eq7.D2 eq7.root eq7.D1.sign
        eq7.D4.sign.general eq8a.sufficient eq8.necessary eq8.iff thm2.jacobian.general thm2.general thm4.square thm4
        thm4.converse thm5.dW2 thm5.squares thm5.negative thm5.pointwise thm6.K.x thm6.K.y thm6.D2f.2 thm6.D2f.3
        thm6.WD2f thm6.WD2f.nonzero thm6 thm6.no_pitchfork fig7.R fig4.E0_unstable fig5.E1_unstable fig7.E1_unstable
        sec8.gamma.general
    """,
    "svis": """
        thm3_1.M.finite sec3.at_most_two sec3.E0.general eq8.a1 eq8.a2 eq8.a3 eq8.a4 eq8.a5 eq7.root thm4_1.general
        thm4_3.rest thm4_3.square thm4_3.negative thm4_3 eq15.Plog thm4_4.squares thm4_4 fig1.E0 fig1.thresholds
        table3.row2
    """,
    "sir": """
        equilibria.two thm3.1.transcritical thm3.1.jacobian thm3.1.lambdaI thm3.1.lambdaI_psi thm3.1.zero_eigenvalue
        thm3.1.v.model thm3.1.w.model thm3.1.Df_alpha thm3.1.wDv.printed_matrix thm3.1.wDv.model thm3.1.D2f.1
        thm3.1.D2f.2 thm3.1.D2f.3 thm3.1.wD2f thm4.1.jacobian thm4.1.T thm4.1.D thm4.1.L.positive thm4.1.D.negative
        thm4.1.mustar.exists eq4.Psi eq4.drho1 thm4.1.dOm1 thm4.1.dOm2 thm4.1.dOm3
    """,
    "seiv": "invariance.any_F thm3.2.ii eq24 chaos.near_hopf example1.roots.otherwise example2.cond_ii example4.P1.E",
    "svir": """
        endemic.k eq6.A3 eq6 thm1.jacobian thm1.charpoly_E0 hurwitz.line3 example2.R0 example2.R0_gt_1
        example2.endemic_exists example2.Estar.S example2.Estar.V example2.Estar.I example2.Estar.R example2.trend
    """,
}
VACUOUS = {
    "svis": "thm4_2.literal",
    "sir": "thm4.1.mustar.eigenvalues thm4.1.mustar.transversality",
    "seiv": "thm2.3.bilinear thm2.3.example1_F",
}
UNDECIDED = {
    "svirs": "thm5 sec8.no_cycles",
    "svis": "thm4_4.allI",
    "seiv": "thm2.2 example2.chaos bilinear.P1",
}


def expected(name):
    key, _, rest = name.partition(".")
    lists = {"refuted": REFUTED, "vacuous": VACUOUS, "undecided": UNDECIDED}
    return next((verdict for verdict, listed in lists.items() if rest in listed.get(key, "").split()), "proved")


@cache
def decided(model, claim):
    """In this process, and once however many tests ask."""
    return ed.check(model, claim, timeout=None)
