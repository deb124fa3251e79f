"""Layouts, definitions and whole manuscripts. All the texts are made up."""

import pytest
import sympy as sp

SIR = "S: -beta*S*I/(S + I + R); I: beta*S*I/(S + I + R) - gamma*I; R: gamma*I"
S, I, R = r"\frac{dS}{dt}", r"\frac{dI}{dt}", r"\frac{dR}{dt}"
RATES = {S: r"-\beta \frac{SI}{N}", I: r"\beta \frac{SI}{N} - \gamma I", R: r"\gamma I"}
TOTAL = "where $N = S + I + R$."


def rows(equals="&=", between=" \\\\\n", start=""):
    return between.join(f"{start}{left} {equals} {right}" for left, right in RATES.items())


def environment(name, body, argument=""):
    return f"\\begin{{{name}}}{argument}\n{body}\n\\end{{{name}}}"


LAYOUTS = [
    environment("align*", rows()),
    environment("align", rows("& =", ", \\label{a}\\\\[1ex]\n") + ". \\\\"),
    environment("equation", environment("aligned", rows()), r"\label{eq}"),
    environment("equation*", environment("split", rows("=", start="&"))),
    environment("subequations", environment("align", rows(between=" \\\\\\\\\n"))),
    environment("eqnarray", rows("&=&", " \\nonumber \\\\\n")),
    environment("alignat", rows(), "{2}"),
    environment("IEEEeqnarray", rows("&=&"), "{rCl}"),
    environment("empheq", rows(), r"[left=\empheqlbrace]{align}"),
    environment("numcases", rows("="), "{}"),
    environment("gather", rows("=", ";\\\\")),
    environment("equation", environment("cases", rows("=")) + "."),
    environment("equation", r"(\mathrm{SIR}) \quad " + environment("dcases", rows())),
    environment("equation", r"\left\{" + environment("array", rows("&=&"), "{rcl}") + r"\right."),
    environment("equation", r"\left\lbrace \begin{matrix}" + rows("=") + r"\end{matrix} \right. \quad (1)"),
    environment("equation", r"\left. " + environment("aligned", rows()) + r"\right\} \label{x}"),
    environment(
        "equation", r"\left\{ {" + environment("array", "{" + rows("=", "}\\\\{") + "}", "{*{20}{l}}") + r"} \right."
    ),
    environment("equation", r"\boxed{" + environment("aligned", rows()) + "}"),
    environment("equation", rows("=", r", \qquad ")),
    environment("align", rows("&=", " & ")),
    environment("align", rows("&=", " && \\text{a class} \\\\")),
    environment("align", rows(between="\\\\ \\intertext{and then}")),
    "\n".join(environment("equation", f"{left} = {right} \\\\") for left, right in RATES.items()),
    "$$" + rows("=", "\n") + "$$",
    "$$" + rows("=", "$$\n\n$$") + "$$",
    "$" + rows("=", "$, $") + "$",
    "\\(" + rows("=", "\\) and \\(") + "\\)",
    "\\[" + rows("=").replace(" ", "\n") + "\\]",
    "\\[" + rows("=", " % a remark with $ and }\n \\\\") + "\\]",
    rows("=", "\n"),
    rows(),
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(files, layout):
    files.check(f"The model is\n{layout}\n{TOTAL}", ".tex", SIR)
    assert not files.notices


MARKDOWN = [
    "```math\n" + environment("aligned", rows()) + "\n```",
    "```math\n" + rows("=") + "\n```",
    "```latex\n" + environment("align", rows()) + "\n```",
    "$$\n" + environment("align", rows()) + "\n$$ {#eq-sir}",
    "> $$\n> " + rows("=", " \\\\\n> ") + "\n> $$",
    "- $" + rows("=", "$\n- $") + "$",
    "$`" + rows("=", "`$\n\n$`") + "`$",
    "| $" + rows("=", "$ |\n| $") + "$ |",
    "$$" + environment("aligned", rows("&amp;=")) + "$$",
    "It costs $5, or 20% more.\n\n```r\nout$S <- 1\n```\n\nUse `a$b`. 50% of $$" + rows("=") + "$$",
]


@pytest.mark.parametrize("layout", MARKDOWN)
def test_markdown(files, layout):
    files.check(f"# A model\n\n{layout}\n\n{TOTAL}\n", ".md", SIR)


def test_markdown_with_plain_equations(files):
    text = "# SIR\n\n```\nS' = -beta*S*I/N\nI' = beta*S*I/N - gamma*I\nR' = gamma*I\n```\n\nwhere `N = S + I + R`.\n"
    files.check(text, ".md", SIR)


SYSTEM = environment("align", rows())
FILLER = "\n\nThe disease spreads by contact, and those who recover stay immune for life. " * 40


@pytest.mark.parametrize(
    "text",
    [
        SYSTEM + r"where \[ N(t) := S(t) + I(t) + R(t). \]",
        SYSTEM + r"Here $\beta$ is the rate at which contacts occur and $S(t)+I(t)+R(t) = N$.",
        SYSTEM + r"with $N \equiv S+I+R = 1000$",
        r"The total is $N(t)=S(t)+I(t)+R(t)$." + FILLER + r"\section{Model}" + SYSTEM,
        SYSTEM + FILLER + r"\section{Analysis} Let $N = S + I + R$.",
        environment("align", rows() + r"\\ N &= S + I + R, \dot{N} = 0"),
        environment("align", rows() + r"\\ S + I + R &= N \\ \dot S + \dot I + \dot R &= 0"),
        SYSTEM + TOTAL + r"Adding them, \[ \frac{dN}{dt} = \frac{dS}{dt} + \frac{dI}{dt} + \frac{dR}{dt} = 0. \]",
        SYSTEM + TOTAL + r"Setting $\frac{dS}{dt} = 0$, $\frac{dI}{dt} = 0$ gives $\gamma = \beta S/N$ at equilibrium.",
        SYSTEM + TOTAL + r"When $\beta = \gamma$ nothing happens. We have $R_0 = \beta/\gamma$.",
    ],
)
def test_definitions_and_rows_that_only_look_like_equations(files, text):
    files.check(text, ".tex", SIR)


@pytest.mark.parametrize("row", ["R = N - S - I", "S + I + R = N", "N = S + I + R", r"R = N - S - I \\ N = S + I + R"])
def test_a_class_without_an_equation_is_given_by_the_total(files, row):
    text = rf"\[ \dot S = \omega R - \beta SI \\ \dot I = \beta SI - \gamma I \\ {row} \]"
    files.check(text, ".tex", "S: omega*(N - S - I) - beta*S*I; I: beta*S*I - gamma*I")


def test_a_total_with_a_missing_class_stays_a_parameter(files):
    text = r"\[ \dot S = -\beta SI/N \\ \dot I = \beta SI/N - \gamma I \] where $N = S + I + R$."
    files.check(text, ".tex", "S: -beta*S*I/N; I: beta*S*I/N - gamma*I")
    assert "N is a parameter" in files.notices


def test_totals_of_totals(files):
    text = r"\[ \dot S = -SV/N \\ \dot V = S/N_v \\ N = S + N_v \\ N_v = V + K \\ K = 2c \]"
    files.check(text, ".tex", "S: -S*V/(S + V + 2*c); V: S/(V + 2*c)")


def test_a_definition_may_hold_marked_names(files):
    text = r"\[ \dot I = \beta I - \gamma I \] where $\beta = \beta_0/(1 + I/\bar I)$ and $\gamma = 2\tilde\gamma c$."
    files.check(text, ".tex", "I: beta_0*I/(1 + I/I_bar) - 2*gamma_tilde*c*I")


def test_the_total_may_be_a_state(files):
    text = r"\[ \dot I = \beta (N - I) I/N - \gamma I \\ \dot N = \Lambda - \mu N \] and $N = S + I$"
    files.check(text, ".tex", "I: beta*(N - I)*I/N - gamma*I; N: Lambda - mu*N")


MANUSCRIPT = r"""
\documentclass{article}
\usepackage{amsmath,xspace}
\newcommand{\be}{\begin{equation}}
\def\ee{\end{equation}}
\newcommand{\der}[2][t]{\frac{\mathrm{d}#2}{\mathrm{d}#1}}
\newcommand{\K}[1]{\ensuremath{{\cal K}_{#1}}\xspace}
\newcommand*\foi{\lambda}
\DeclareRobustCommand{\_}[1]{_{\mathrm{#1}}}
\let\oldfrac\frac
\renewcommand{\frac}{\oldfrac}
\newenvironment{system}{\left\{\begin{aligned}}{\end{aligned}\right.}
\begin{document}
\begin{abstract} The disease dies out if $R_0<1$; treatment costs \$5 (10\% more). \end{abstract}
\section{Introduction}
Growth at first obeys $\dot I = rI$, and a system $\dot x = f(x)$ may have many equilibria.
% \[ \dot S = 1 \\ \dot I = 2 \]
\iffalse \[ \dot S = 3 \\ \dot I = 4 \] \fi
\section{The model}
The hosts number $N\_h(t) = S\_h(t) + I\_h(t)$. They are infected at the rate
\be \foi_h(t) = \frac{b\beta_h I_v(t)}{N_h(t)}. \ee
\be\label{eq:model}
\begin{system}
\der{S\_h} &= \Lambda - \foi_h S_h
              - \mu S_h + \gamma I_h,\\
\der{I\_h} &= \foi_h S_h - k_1 I_h,\\
\der{I_v} &= \foi_v\left(\K{v} -
             I_v\right) - \mu_v I_v,
\end{system}
\ee
where $k_1 = \mu + \gamma$ and $\foi_v = b\beta_v I_h/N_h$, with $S_h(0) = 990$, $I_h(0) = I_v(0) = 10$.
\section{Analysis}
\begin{theorem} Solutions are bounded. \end{theorem}
\begin{proof} We have \[ \der{N_h} = \Lambda - \mu N_h \] and $\der{S_h} \ge -(\foi_h + \mu)S_h$. \end{proof}
The infected subsystem is
\begin{align*} \der{I_h} &= \foi_h S_h - k_1 I_h, \\
\der{I_v} &= \foi_v\left(\K{v} - I_v\right) - \mu_v I_v. \end{align*}
At the endemic state $\Lambda = \foi_h^* S_h^* + \mu S_h^* - \gamma I_h^*$. Choose $\beta_h = \beta_h^*$, and let
\[ V = I_h - I_h^* \ln I_h. \] Then
\begin{align*} \dot V &= \left(1 - \frac{I_h^*}{I_h}\right)\dot I_h \\ &= \foi_h S_h - k_1 I_h \le 0. \end{align*}
One eigenvalue is $\lambda = -\mu$, and $\mu = 0$ is a special case.
\end{document}
\[ \dot S = 5 \\ \dot I = 6 \]
"""


def test_a_whole_manuscript(files):
    hosts = "b*beta_h*I_v*S_h/(S_h + I_h)"
    model = files.check(
        MANUSCRIPT,
        ".tex",
        f"S_h: Lambda - {hosts} - mu*S_h + gamma*I_h; I_h: {hosts} - (mu + gamma)*I_h;"
        "I_v: b*beta_v*I_h*(K_v - I_v)/(S_h + I_h) - mu_v*I_v",
    )
    assert list(model.initial.values()) == [990, 10, 10]
    assert not model.values


TWO_MODELS = (
    r"\section{SIR}" + environment("align", rows(), r"\label{eq:sir}") + TOTAL + r"\section{SIS}"
    r"\[ \dot S = \gamma I - \beta SI/N \] \[ \dot I = \beta SI/N - \gamma I \] where $N = S + I$."
)


def test_several_systems_are_listed(files):
    message = files.refusal(TWO_MODELS, ".tex")
    assert "2 systems" in message
    assert "1: line 2 (eq:sir): S, I, R" in message
    assert "no such system" in files.refusal(TWO_MODELS, ".tex", system=3)


def test_each_system_has_its_own_definitions(files):
    files.check(TWO_MODELS, ".tex", SIR, system="eq:sir")
    files.check(TWO_MODELS, ".tex", "S: gamma*I - beta*S*I/(S + I); I: beta*S*I/(S + I) - gamma*I", system=2)


def test_equations_with_prose_between_them_are_one_system(files):
    text = FILLER[:300].join(f"\\[ {left} = {right}. \\]" for left, right in RATES.items())
    files.check(text + TOTAL, ".tex", SIR)


def test_a_system_in_two_sections(files):
    text = r"""\section{Hosts} \[ \dot S = -aSV \\ \dot I = aSV - rI \]
    \section{Vectors} \[ \dot U = g - bUI - gU \\ \dot V = bUI - gV \]"""
    files.check(text, ".tex", "S: -a*S*V; I: a*S*V - r*I; U: g - b*U*I - g*U; V: b*U*I - g*V")


def test_values_in_a_second_block(files):
    text = SYSTEM + TOTAL + r"We take \[ \beta = 3\times10^{-1}\,\text{day}^{-1}, \quad \gamma = 1/7. \]"
    assert list(files.read(text, ".tex").values["default"].values()) == [sp.Rational(3, 10), sp.Rational(1, 7)]


def test_values_that_disagree_are_not_used(files):
    model = files.read(SYSTEM + TOTAL + r"We take $\gamma = 0.1$ and $\beta = 0.2$ or $\beta = 0.3$.", ".tex")
    assert not model.values
    assert "second value" in files.notices


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (r"\dot S = -aS \\ \dot I = aS \\ \dot I = bI", "second equation for I"),
        (r"\dot S = -aS \\ \frac{dI}{t} = aS", "this row is not read"),
        (r"\dot S = -aS \\ \ddot I = aS", "this row is not read"),
        (r"\dot S = -aS \\ \frac{d^2I}{dt^2} = aS", "this row is not read"),
        (r"\dot S = -aS \\ \frac{dI}{dt} + \frac{dI}{da} = aS", "this row is not read"),
        (r"\dot S_i = -a_iS_i, \quad i = 1, \dots, n", "indexed family"),
        (r"\dot S_1 = -aS_1 \\ \vdots \\ \dot S_n = aS_1", "indexed family"),
        (r"\dot S = -aS \\ a = bS \\ a = cS", "defined a second time"),
        (r"\dot S = -aS \\ a = b + 1 \\ b = 2a", "circular"),
        (r"\frac{d}{dt}\begin{pmatrix} S \\ I \end{pmatrix} = A", "no differential equation"),
        (r"D^\alpha S = -aS", "no differential equation"),
    ],
)
def test_no_row_is_passed_over(files, body, cause):
    assert cause in files.refusal(environment("align", body), ".tex")


def test_files_in_the_folder_are_included_and_no_others(files, tmp_path):
    files.folder = tmp_path / "paper"
    files.folder.mkdir()
    (files.folder / "system.tex").write_text(SYSTEM)
    (tmp_path / "outside.tex").write_text(r"$\gamma = 2\beta$")
    (files.folder / "link.tex").symlink_to(tmp_path / "outside.tex")
    text = rf"\input{{system}} {TOTAL} \input{{../outside}} \input{{{tmp_path}/outside.tex}} \input{{link}}"
    files.check(text, ".tex", SIR)
    assert files.notices.count("is not read") == 3
