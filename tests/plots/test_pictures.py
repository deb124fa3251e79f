"""What each picture holds, and its files."""

import shutil
import subprocess
from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

import epiderive as ed
from epiderive import plots

S, I, beta, gamma, p, q = sp.symbols("S I beta gamma p q")
SIR = ed.Model({S: 1 - beta * S * I - S, I: beta * S * I - gamma * I}, values={"base": {beta: 6, gamma: 2}})
BACKWARD = ed.Model({I: I * (p - 2 + q * I - I**2)}, infected=[I], values={"base": {p: 1, q: 1}})


@pytest.fixture(scope="module")
def trajectory():
    return ed.simulate(SIR, timeout=None)


def labelled(ax, name):
    return [line.get_xydata() for line in ax.lines if line.get_label() == name]


def texts(ax):
    return {patch.get_label(): patch.get_path().get_extents() for patch in ax.patches if "$" in str(patch.get_label())}


def test_time_series_draws_on_the_callers_axes(trajectory):
    ax = Figure().add_subplot()
    assert plots.time_series(trajectory, ["I"], ax=ax) is ax
    assert np.array_equal(labelled(ax, "$I$")[0][:, 1], trajectory[I]) and len(ax.lines) == 1
    with pytest.raises(ed.InputError, match="not a state"):
        plots.time_series(trajectory, ["X"], ax=ax)


def test_time_series_takes_a_single_state(trajectory):
    assert len(labelled(plots.time_series(trajectory, I, ax=plots.canvas()), "$I$")) == 1


def test_phase_portrait_marks_the_equilibria(trajectory):
    ax = plots.phase_portrait(trajectory, ax=plots.canvas())
    assert labelled(ax, "stable equilibrium")[0][0] == pytest.approx([1 / 3, 1 / 3])
    assert labelled(ax, "unstable equilibrium")[0][0] == pytest.approx([1, 0])


def test_bifurcation_diagram_follows_the_branches():
    """The endemic branch is p = 2 - I + I^2, stable above its fold at I = 1/2."""
    ax = plots.plot(ed.scan(BACKWARD, vary={p: (1, 3)}, timeout=None), ax=plots.canvas())
    for name, side in (("stable", 1), ("unstable", -1)):
        (rate, size) = next(line for line in labelled(ax, name) if line[:, 1].any()).T
        assert rate == pytest.approx(2 - size + size**2) and (side * (size - 0.5) > -1e-6).all()
    assert labelled(ax, "fold")[0][0] == pytest.approx([1.75, 0.5]) and labelled(ax, "transcritical, backward")


def test_regions_are_named_by_what_is_stable():
    ax = plots.plot(ed.scan(BACKWARD, vary={p: (1, 3), q: (0.5, 1.5)}, timeout=None), ax=plots.canvas())
    assert {text.get_text() for text in ax.get_legend().get_texts()} == {
        "fold", "branch point", "disease-free stable", "endemic stable", "disease-free and endemic stable",
    }  # fmt: skip


def test_sensitivity_bars():
    ax = plots.sensitivity_bars(SIR, ax=plots.canvas())
    assert [tick.get_text() for tick in ax.get_yticklabels()] == [r"$\beta$", r"$\gamma$"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([1, -1])


@pytest.mark.parametrize("name", ["svirs", "sidarthe", "chitnis_malaria"])
def test_no_two_labels_of_a_flow_diagram_overlap(name):
    model = ed.load(name)
    boxes = texts(plots.flow_diagram(model, ax=plots.canvas()))
    assert len(boxes) > 2 * len(model.states)
    assert not any(first.overlaps(second) for first, second in combinations(boxes.values(), 2))


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_files_are_the_same_every_time(tmp_path, suffix, start):
    plots.save(plots.plot(SIR, ax=plots.canvas()), tmp_path / f"flows.{suffix}")
    written = (tmp_path / f"flows.{suffix}").read_bytes()
    assert written.startswith(start) and written == plots.picture(plots.plot(SIR, ax=plots.canvas()), suffix.lower())


def test_an_unknown_suffix_writes_nothing(tmp_path):
    with pytest.raises(ed.InputError, match="png, svg or pdf"):
        plots.save(plots.canvas(), tmp_path / "picture.bmp")
    assert not list(tmp_path.iterdir())


def odd_names():
    state, rate = sp.Symbol(r"a$\input{x}%"), sp.Symbol("<b>&_^")
    return ed.Model({state: rate - state}, values={"base": {rate: 1}}, labels={rate.name: r"\write18{ls}"})


def test_names_stay_text():
    for subject in (odd_names(), ed.simulate(odd_names(), timeout=None)):
        assert b"<b>" not in plots.picture(plots.plot(subject, ax=plots.canvas()), "svg")
    assert not any(command in plots.flow_tikz(odd_names()) for command in (r"\input", r"\write", "%"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_tikz_compiles_and_fits_the_page(tmp_path):
    body = "\n\n".join(r"\noindent" + plots.flow_tikz(model) for model in (ed.load("sidarthe"), odd_names()))
    preamble = r"\documentclass{article}\usepackage{amsmath,tikz}\begin{document}"
    (tmp_path / "flows.tex").write_text(preamble + body + r"\end{document}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "flows"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout
