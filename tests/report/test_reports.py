"""Whole reports of real models."""

import pytest
import sympy as sp
from report.typesetting import assert_compiles, needs_tex

import epiderive as ed
from epiderive.cli import main
from epiderive.papers import KEYS

S, I, beta, gamma, mu, Lambda = sp.symbols("S I beta gamma mu Lambda")
SIR = ed.Model({S: Lambda - beta * S * I - mu * S, I: beta * S * I - (gamma + mu) * I}, name="SIR")


DERIVED = "model,region,r0,sensitivity,endemic,stability,bifurcation,values,positive,bounded"


@needs_tex
@pytest.mark.parametrize(
    ("name", "theorems"),
    [*((key, "no_backward") for key in KEYS), ("chitnis_malaria", ""), ("kribs_sis_vaccination", "endemic_unique")],
)
def test_reports_compile_within_the_page(name, theorems, tmp_path, monkeypatch):
    """With --only, no long formula is left out."""
    monkeypatch.setenv("EPIDERIVE_DEBUG", "1")
    words = ["analyze", name, "--only", f"{DERIVED},{theorems}", "--timeout", "10", "--jobs", "1", "--standalone"]
    assert main([*words, "-o", str(tmp_path / "whole.tex")]) == 0
    source = (tmp_path / "whole.tex").read_text()
    assert r"\begin{equation}" in source
    assert_compiles(source, tmp_path)


@needs_tex
def test_a_fragment_has_numbered_theorems_with_proofs(tmp_path):
    source = ed.latex(ed.analyze(SIR))
    assert source.count(r"\begin{theorem}") == source.count(r"\begin{proof}") == 9
    assert r"\mathcal{R}_0 = \frac{\beta \Lambda}{\mu (\gamma + \mu)}" in source
    assert_compiles(source, tmp_path)


def test_an_html_report_holds_its_pictures(tmp_path):
    path = tmp_path / "report.html"
    assert main(["analyze", "sir_demography", "--only", "model,r0,sensitivity,values", "-o", str(path)]) == 0
    page = path.read_text(encoding="utf-8")
    assert page.count('<img src="data:image/svg+xml') == page.count("src=") >= 4
    assert "<mfrac>" in page
    assert "://" not in page


def test_a_refutation_shows_witness_sides_and_correction():
    text = " ".join(str(ed.check(SIR, ed.Claim(sp.Eq(S, gamma / beta), at="endemic"))).split())
    assert "that at every endemic equilibrium, S = γ/β." in text
    assert "A counterexample is" in text
    assert "the left side is" in text
    assert "The right formula is (γ + μ)/β" in text


def test_results_typeset_themselves():
    analysis = ed.analyze(SIR)
    for result in (SIR, analysis.next_generation, analysis.endemic, analysis.linearization("endemic")):
        assert "<math" in result._repr_html_()
        assert r"\beta" in result._repr_latex_()


def test_results_in_functions_of_time_print_like_symbols():
    s, i = (sp.Function(name)(sp.Symbol("t")) for name in "SI")
    timed = ed.Model({state.subs({S: s, I: i}): rate.subs({S: s, I: i}) for state, rate in SIR.equations.items()})
    assert ed.latex(ed.analyze(timed).linearization("endemic"), timed) == ed.latex(
        ed.analyze(SIR).linearization("endemic"), SIR
    )
