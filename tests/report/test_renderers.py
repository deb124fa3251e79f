import html
import re
from html.parser import HTMLParser

import pytest
import sympy as sp
from markdown_it import MarkdownIt
from report.typesetting import assert_compiles, needs_tex

from epiderive import Model
from epiderive.notation import Equal
from epiderive.report import render
from epiderive.report.document import Document, Items, Section, Styled, Table, Theorem, say, show

S, I, mu, gamma = sp.symbols("S I mu gamma")
AWKWARD = r"[50% R&D_1] $x$ <script>alert(1)</script> \input{secret} *a* {b} #c ~ ^^M é β 病 | `d` [e](f)"
LONG = sp.expand((S + I + mu + gamma) ** 4)


def with_text(text):
    odd = sp.Symbol(text)
    blocks = (
        say("{} and {}", text, odd),
        show(Equal(odd, odd**2)),
        Items((say("{}", text),)),
        Table((text, odd), ((Styled(text, "code"), text), (text, Styled(text, "strong")))),
        Theorem(text, (say("{}", text),), (say("{}", text),)),
    )
    return Document((Section(text, blocks),), Model({odd: -odd}), text, text)


def with_large_formulas():
    names = sp.symbols("beta_hv1:41")
    wide = sp.Matrix(6, 6, lambda i, j: (names[i] + names[j] * S) / (mu + gamma + names[i + j]))
    formulas = (
        LONG,
        LONG / (LONG + 1),
        sp.sqrt(LONG / mu),
        sp.exp(LONG),
        mu**LONG,
        sp.Mul(*(name + mu for name in names[:20])),
        sp.Max(LONG, mu * LONG),
        sp.Integer(7) ** 300 / 3**200,
        sp.expand((S + I + mu + gamma) ** 14),
        wide,
        sp.eye(14) * mu,
        sp.And(*(name > LONG.args[0] for name in names[:12])),
    )
    blocks = [block for formula in formulas for block in (say("In text {} and", formula), show(Equal(S, formula)))]
    table = Table(
        ("a", "b", "c"), tuple((str(row), "word " * 30, LONG.args[row] + sum(names[:9])) for row in range(30))
    )
    return Document((*blocks, show(*(Equal(name, mu + gamma) for name in names)), table))


@needs_tex
@pytest.mark.parametrize("standalone", [False, True])
@pytest.mark.parametrize("make", [lambda: with_text(AWKWARD), with_large_formulas], ids=["text", "formulas"])
def test_latex_compiles_within_the_page(make, standalone, tmp_path):
    source = render(make(), "latex", standalone=standalone)
    assert r"\input" not in source
    assert_compiles(source, tmp_path)


def tags(page):
    found = set()
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.update([tag, *(name for name, _ in attributes)])
    parser.feed(page)
    return found


def test_text_stays_text_in_html():
    page = render(with_text(AWKWARD), "html", standalone=True)
    assert page.count(html.escape(AWKWARD)) == 14
    assert not tags(page) & {"script", "link", "a", "src", "href"}


def test_html_typesets_every_command():
    page = render(with_large_formulas(), "html", standalone=True)
    assert {"math", "mfrac", "mtable", "msub"} <= tags(page)
    assert not re.search(r"\\[A-Za-z]", page)


def test_text_stays_text_in_markdown():
    page = MarkdownIt().enable("table").render(render(with_text(AWKWARD), "markdown"))
    assert page.count(html.escape(AWKWARD, quote=False)) == 13
    assert not tags(page) & {"script", "a", "em"}


def test_text_cannot_steer_the_terminal():
    assert "\x1b" not in render(with_text("a\x1b[2Jb"), "text")


def test_text_fits_the_terminal():
    assert max(map(len, render(with_large_formulas(), "text", columns=72).splitlines())) <= 72


def test_a_wide_matrix_keeps_every_entry():
    entries = sp.Matrix(3, 3, lambda i, j: sum(sp.symbols(f"x{i}{j}_1:7")))
    text = render(Document((show(Equal(sp.Symbol("J"), entries)),)), "text")
    assert "J₃₃ = " in text
    assert text.count("x") == 54


def test_a_line_does_not_begin_with_a_sign():
    formula = Equal(sp.Symbol("beta_hv"), sp.Rational(79911189551, 3856896000000) + mu * gamma)
    document = Document(tuple(say("{} {}.", "word " * count, formula) for count in range(20)))
    assert not re.search(r"^[=+]", render(document, "text", columns=80), re.MULTILINE)
    assert not re.search(r"\\allowbreak +[=+]", render(document, "latex"))


def test_dots_in_a_table_are_explained():
    assert "Dots stand for" in render(Document((Table(("a",), ((sp.expand(LONG**2),),)),)), "text")


def test_one_long_formula_does_not_put_the_short_ones_in_a_column():
    short = [Equal(name, mu) for name in sp.symbols("a b c d e f")]
    lines = render(Document((show(*short, Equal(S, LONG)),)), "text").splitlines()
    assert lines[0].count("= μ") == 6
