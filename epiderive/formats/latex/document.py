"""The formulas of a LaTeX or Markdown document, with the prose between them."""

import re
from itertools import dropwhile

from epiderive.formats.latex import environments
from epiderive.formats.latex.formulas import Formula
from epiderive.formats.latex.lexemes import Lexeme, Stream, by_character, commands, lexemes, spelled
from epiderive.formats.latex.macros import expanded
from epiderive.formats.source import Source
from epiderive.formats.typed.tokens import SECTION, Block, bad, check_extent

_HEADINGS = re.compile(
    r"\\(?:chapter|(?:sub)*section|appendix|(?:begin|end)\{(?:theorem|thm|lemma|lem|proof|proposition|prop|corollary|"
    r"remark|abstract|example|document)\*?\})"
)
_DELIMITERS = {r"\[": r"\]", r"\(": r"\)"}
_UNPRINTED = commands("ref eqref cref Cref autoref cite citep citet includegraphics deleted sout")
_MORE_FORMULA = re.compile(r"[A-Za-z\d]| *[-+*/] *\$| *[+*] *\w")
_MORE_VALUE = re.compile(
    r",\d{3}|(?:[ ~]|\\,)*(?:\\%|(?:--?|/|per |to )[ ~$]*\d|(?:thousand|[mb]illion|per ?cent)\b)"  # a scale, or a range
)
_ENTITIES = {"&amp;": "&", "&lt;": "<", "&gt;": ">", "&nbsp;": " ", "<br>": " ", "<br/>": " "}


def latex_blocks(source: Source, labels: dict[str, str], *, markdown: bool, bare: bool = False) -> list[Block]:
    """`bare`: lines outside any delimiters that look like formulas are taken as such."""
    text = _from_markdown(source.text) if markdown else source.text
    items = lexemes(text)
    if markdown:
        items = _with_sections(items, source.text)
    if bare:
        items = _delimited(items, text)
    return _Scanner(expanded(items, source), labels).scan()


def _blank(match: re.Match[str]) -> str:
    return re.sub(r"[^\n]", " ", match[0])


def _from_markdown(text: str) -> str:
    """Markdown as LaTeX of the same length: code and comments blanked, math fences as $$."""

    def fence(match: re.Match[str]) -> str:
        language, inner = match[3].strip(" {}=.").lower(), match[4]
        if language not in ("math", "latex", "tex", "katex", "mathjax", "") or not language and "\\" not in inner:
            return _blank(match)
        mark = "" if re.search(r"\$|\\\[(?!\d)|\\begin\{document", inner.replace("\\\\", "")) else "$$"
        return f"{mark.ljust(len(match[1]))}\n{inner}{mark.ljust(len(match[5]))}"

    text = re.sub(r"(?m)^(?: *>)+(?= |$)", _blank, text)
    text = re.sub(r"(?ms)^( *(`{3,}|~{3,})([^\n`]*))\n(.*?)(^ *\2+ *$|\Z)", fence, text)
    text = re.sub(r"\$`([^`\n]*)`\$", r"$ \1 $", text)
    text = re.sub(r"`(\$[^`]*\$)`", r" \1 ", text)
    text = re.sub(r"(?s)<!--.*?(?:-->|\Z)|`[^`\n]*`|\{#[\w:-]+\}|\(\\#[\w:-]+\)", _blank, text)
    text = re.sub("|".join(_ENTITIES), lambda entity: _ENTITIES[entity[0]].ljust(len(entity[0])), text)
    text = re.sub(r"(?<!\\)\$(?=\d[^$\n=\\^_]*(?:\n|\s\$|\Z))", " ", text)  # a price
    text = re.sub(r"(?<=\d)%|(?<=\d )%|%(?=[0-9A-F]{2})", " ", text)
    if re.search(r"\\\\(?:frac|dot|beta)", text) and not re.search(r"(?<!\\)\\(?:frac|dot|beta)", text):
        text = re.sub(r"\\\\(\\\\)?", lambda pair: "  \\\\" if pair[1] else " \\", text)  # every backslash is doubled
    return re.sub(r"(?m)^#{1,6} ", lambda heading: "#" * len(heading[0]), text)


def _with_sections(items: list[Lexeme], text: str) -> list[Lexeme]:
    """With a heading's first mark as \\section."""
    return [
        item._replace(text=r"\section") if item.text[0] == "#" and text[item.at - 1 : item.at] in ("", "\n") else item
        for item in items
    ]


def _delimited(items: list[Lexeme], text: str) -> list[Lexeme]:
    """Put \\[ and \\] round the lines that have an equals sign outside dollars, or follow one and are not prose."""
    starts, is_open = {}, False
    for line in re.finditer(r".*\n?", text):
        outside = re.sub(r"\$[^$]*\$", "", line[0]).strip()
        words = re.findall(r"(?<![\\{\w])[A-Za-z]{3,}", outside)
        continues = is_open and bool(outside) and len(words) < 2 and "$" not in line[0]
        is_formula = continues or "=" in outside and not re.search(r"command|\\def|\\use|\\[\[\]]", outside)
        if is_formula != is_open:
            starts[line.start()], is_open = r"\[" if is_formula else r"\]", is_formula
    marks = [Lexeme(mark, at) for at, mark in starts.items()]
    return sorted([*marks, *items], key=lambda item: item.at)


def _goes_on(formula: str, following: str) -> bool:
    """Whether what follows an inline formula belongs to it, as in `$p = 2$\\%`."""
    is_value = re.search(r"=[\s\d.]+$", formula)
    return bool(_MORE_FORMULA.match(following) or is_value and _MORE_VALUE.match(following))


class _Scanner:
    def __init__(self, items: list[Lexeme], labels: dict[str, str]) -> None:
        self.stream, self.labels = Stream(items), labels
        self.blocks: list[Block] = []
        self.prose: list[str] = []
        self.pending: list[str] = []  # the label of `subequations`

    def scan(self) -> list[Block]:
        stream = self.stream
        while stream:
            text = stream.pop().text
            if text == "$":
                self._dollars()
            elif text[0] != "\\":
                self.prose.append(text)
            elif text in _DELIMITERS:
                self._add(stream.until(_DELIMITERS[text]), display=text == r"\[")
            elif text.startswith(r"\begin{") and text[7:].rstrip("*}") in environments.DISPLAYS:
                self._add(environments.body(stream, text), display=True)
            elif text == r"\ensuremath":
                self._add(stream.argument(), display=False)
            elif text == r"\label":
                self.pending = [spelled(stream.argument())]
            elif text in _UNPRINTED:
                stream.option()
                stream.argument()
            else:
                self.prose.append(SECTION if _HEADINGS.fullmatch(text) else " ")
        return self.blocks

    def _dollars(self) -> None:
        stream = self.stream
        display = stream.next_is("$")
        if display:
            stream.pop()
        items: list[Lexeme] = []
        depth = 0
        while stream:
            item = stream.pop()
            depth += (item.text == "{") - (item.text == "}")
            if item.text == "$" and (stream.next_is("$") if display else depth <= 0):
                stream.drop(display)
                break
            if not display and item.text.count("\n") > 1:  # a stray dollar: no formula crosses a paragraph
                stream.push(list(dropwhile(lambda part: not part.text.startswith((r"\begin", r"\[")), items)))
                return
            items.append(item)
        self._add(items, display=display)
        if not display and len(items) > 1 and _goes_on(spelled(items), stream.ahead(12)):
            self.blocks[-1].tokens.append(bad("the formula seems to go on after the dollar sign", stream.stack[-1].at))

    def _add(self, items: list[Lexeme], *, display: bool) -> None:
        check_extent((item.text, item.at) for item in items if not item.text.isspace())
        prose = "".join(self.prose)
        names = [] if prose.strip("{} \n") else self.pending
        names = names + re.findall(r"\\label\s*\{([^{}]*)\}", spelled(items))
        if display or len(items) > 1:
            self.blocks.append(Block(Formula(by_character(items), self.labels).tokens(), prose, display, names))
            self.prose, self.pending = [], []
        else:
            self.prose.append("x")
