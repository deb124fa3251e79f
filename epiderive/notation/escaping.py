"""Users' text made harmless for pdflatex."""

import re
import unicodedata

GREEK = dict(zip(
    (
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
        "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega", "varepsilon", "vartheta", "varpi",
        "varrho", "varsigma", "varphi", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi",
        "Psi", "Omega", "ell",
    ),
    "αβγδεζηθικλμνξπρστυφχψωϵϑϖϱςϕΓΔΘΛΞΠΣΥΦΨΩℓ",
    strict=True,
))  # fmt: skip
"""From the name of a letter's LaTeX command to the letter."""

MATH = {letter: rf"\{name}" for name, letter in GREEK.items()} | {
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "±": r"\pm", "×": r"\times", "·": r"\cdot", "−": "-",
    "→": r"\to", "∞": r"\infty", "∂": r"\partial", "√": r"\surd", "<": "<", ">": ">", "|": "|", "°": r"^\circ",
    "\\": r"\backslash", "{": r"\{", "}": r"\}", "~": r"\sim", "∈": r"\in",
}  # fmt: skip
_TEXT = {character: rf"\{character}" for character in "#%&_"} | {
    "$": r"\textup{\symbol{36}}", "^": r"\^{}", '"': "''", "`": "{`}", "[": "{[}", "]": "{]}", "*": "{*}",
    "–": "--", "—": "---",
    "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\ldots{}", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}",
    "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ı": r"\i{}",
}  # fmt: skip
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc",
                    strict=True))  # fmt: skip


def printable(text: str) -> str:
    """On one line, and without the characters that steer a terminal or reverse the writing."""
    return "".join(character if character.isprintable() else " " for character in text)


def latex_text(text: str) -> str:
    """Text that prints as itself. A character that pdflatex's standard fonts lack prints as its code point."""
    words = re.split(r"( +)", unicodedata.normalize("NFC", printable(text)))
    return "".join(map(_word, words))


def _word(word: str) -> str:
    """A long word, such as an address, may break anywhere."""
    characters = list(map(_character, word))
    is_long = len(word) + 7 * sum("U+" in character for character in characters) > 24
    return (r"\allowbreak{}" if is_long else "").join(characters)


def _character(character: str) -> str:
    if character in MATH:
        return f"${MATH[character]}$"
    if character in _TEXT or character.isascii():
        return _TEXT.get(character, character)
    plain = unicodedata.normalize("NFKD", character)
    if plain[0].isascii() and plain[0].isalpha() and plain[1:] in _ACCENTS:
        return rf"\{_ACCENTS[plain[1:]]}{{{plain[0]}}}"
    if plain != character and all(part.isascii() or part in MATH for part in plain):
        return "".join(map(_character, plain))
    return f"{{[}}U+{ord(character):04X}{{]}}"
