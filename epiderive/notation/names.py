"""How a name is written: `beta_hv` is a Greek letter with a subscript, `S_star` has a star."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from epiderive.notation.boxes import RAISED, SCRIPT, Binding, Box, listed
from epiderive.notation.escaping import GREEK, MATH, printable

LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_ACCENTS = {"hat": "\u0302", "bar": "\u0304", "tilde": "\u0303"}
_MARKS = {"star": "*", "dfe": "0", "prime": r"\prime"}
_NAME = re.compile(r"([^\W\d_]+)(\d*)((?:_[^\W_]+)*)(?:\^([^\W_]+|\*+|\([0-9]+\)))?")
_TOKEN = re.compile(r"\\[A-Za-z]+|\S")
_LETTERS = {*GREEK, "infty", "max", "min", "prime", "ast", "star", "dagger", "circ", "varkappa", "rm", "cal", "it"}
_STYLES = {
    "hat", "widehat", "bar", "overline", "underline", "tilde", "widetilde", "check", "breve", "vec", "dot", "mathcal",
    "mathrm", "mathit", "mathbf", "mathsf", "mathbb", "mathfrak", "boldsymbol",
}  # fmt: skip


def name_box(name: str, label: str = "") -> Box:
    """The name in its usual notation, or as `label` typed it if that is harmless LaTeX."""
    box = _usual(name)
    is_latex = not _NAME.fullmatch(name) and re.search(r"[\\{']", name)  # as in Symbol(r"\beta")
    if not label and is_latex and is_harmless(name):
        label, box = name, _usual(re.sub(r"\\(math[a-z]+|rm|cal|it)\b|[\\{} ]", "", name))
    label = re.sub(r"\\(text|textrm|textnormal|operatorname)\b", r"\\mathrm", label).strip()
    return Box(label, box.text, max(box.width, _width(label))) if is_harmless(label) else box


def literal(name: str) -> Box:
    """The name letter for letter."""
    latex = "".join(map(_character, name))
    box = Box(rf"\mathit{{{latex}}}" if len(name) > 1 else latex.strip(), printable(name), _width(latex))
    if box.width <= 10:
        return box
    return replace(box, parts=(literal(name[: len(name) // 2]), literal(name[len(name) // 2 :])))


def words(text: str) -> Box:
    """Upright words inside a formula."""
    upright = []
    for word in text.split() or [""]:
        box = literal(word)
        is_plain = word.isascii() and word.isalpha()
        upright.append(
            replace(box, latex=rf"\text{{{word}}}" if is_plain else box.latex.replace("mathit", "mathrm", 1))
        )
    return replace(listed(upright, Box(r"\ ", " ", 0.4)), binding=Binding.ATOM)


def _character(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    if character in GREEK.values():
        return MATH[character] + " "
    return r"\_" if character == "_" else rf"\mathrm{{U{ord(character):04X}}}"


def _usual(name: str) -> Box:
    match = _NAME.fullmatch(name)
    if not match or _width("".join(map(_character, name))) > 20:
        return literal(name)
    stem, digits, tail, upper = match.groups("")
    lower = [word for word in (digits, *tail.split("_")) if word]
    base = _stem(stem)
    if accent := next((word for word in lower if word in _ACCENTS), None):
        lower.remove(accent)
        base = Box(rf"\{accent}{{{base.latex}}}", base.text + _ACCENTS[accent], base.width)
    if not upper and lower and lower[-1] in _MARKS:
        upper = _MARKS[lower.pop()]
    scripts = [_subscript(lower), _superscript(upper)]
    latex = base.latex + "".join(latex for latex, _ in scripts)
    return Box(latex, base.text + "".join(text for _, text in scripts), _width(latex))


def _subscript(parts: list[str]) -> tuple[str, str]:
    """In LaTeX and in text."""
    if not parts:
        return "", ""
    separator = "," if any(a[-1].isdigit() and b[0].isdigit() for a, b in pairwise(parts)) else " "
    numbers = list(takewhile(str.isdecimal, parts))
    rest = "".join(f"_{GREEK.get(word, word)}" for word in parts[len(numbers) :])
    return f"_{{{separator.join(map(_script, parts))}}}", ",".join(numbers).translate(LOWERED) + rest


def _superscript(mark: str) -> tuple[str, str]:
    """In LaTeX and in text."""
    if not mark:
        return "", ""
    latex = f"^{{{_script(mark) if mark.isalnum() else mark}}}"
    if mark.strip("()").isdecimal() or "*" in mark:
        return latex, mark.translate(RAISED)
    return latex, "′" if mark == r"\prime" else f"^{mark}"


def _stem(stem: str) -> Box:
    stem = "lambda" if stem == "lamda" else stem  # sympy's spelling
    return literal(GREEK.get(stem, stem))


def _script(word: str) -> str:
    letters = "".join(map(_character, GREEK.get(word, word))).strip()
    return rf"\mathrm{{{letters}}}" if len(word) > 2 and word.isalpha() and word not in GREEK else letters


def _width(latex: str) -> float:
    width, scale = 0.0, 1.0
    for token in _TOKEN.findall(latex):
        if token in "_^":
            width, scale = width + 0.05, SCRIPT
        elif token not in "{}" and token[1:] not in _STYLES:
            width += scale * _letter_width(token)
    return width


def _letter_width(token: str) -> float:
    if token in "MW":
        return 1.05
    if token in "mw" or token.lstrip("\\")[:1].isupper():
        return 0.88
    return 1.9 if token[1:] in ("max", "min") else 0.58


def is_harmless(label: str) -> bool:
    """Whether a label is well-formed, and made only of letters, digits, accents, styles and scripts."""
    if len(label) > 120 or _width(label) > 12 or printable(label) != label:
        return False
    shape = re.sub("'+", "^a", "".join(map(_kind, _TOKEN.findall(label))))
    formula = r"(?:s?a(?:_s?a(?:\^s?a)?|\^s?a(?:_s?a)?)?)+"
    while (reduced := re.sub(rf"\{{{formula}\}}", "a", shape)) != shape:
        shape = reduced
    return re.fullmatch(formula, shape) is not None


def _kind(token: str) -> str:
    """`a` for what stands alone, `s` for a style that takes an argument, and `!` for what is not allowed."""
    if token in "{}_^'":
        return token
    if token[1:] in _STYLES:
        return "s"
    return "a" if token[1:] in _LETTERS or re.fullmatch(r"[A-Za-z0-9*,+\-()]", token) else "!"
