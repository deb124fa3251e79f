"""TeX's own tokens, with the author's macros expanded and included files read in."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from epiderive.formats import limits
from epiderive.formats.alphabet import plain_characters
from epiderive.formats.grammar import TextError
from epiderive.formats.source import Source


class Lexeme(NamedTuple):
    """A command, an environment's mark, white space, one character, or a stretch of words."""

    text: str
    at: int
    depth: int = 0  # how many macros made it


_SKIPPED = "verbatim|Verbatim|comment|lstlisting|minted|tikzpicture|tikzcd|thebibliography|filecontents"
_LEXEME = re.compile(
    r"(?P<skip>%[^\n]*(?:\n *(?!\n))?"
    rf"|\\begin *\{{(?P<env>{_SKIPPED})\*?\}}.*?(?:\\end *\{{(?P=env)\*?\}}|\Z)"
    r"|\\verb\*?(?P<mark>[^A-Za-z\s])[^\n]*?(?P=mark)|\\(?:url|href)\{[^{}\n]*\})"
    r"|\\(?:begin|end)\s*\{[A-Za-z]+\*?\}|\\[A-Za-z]+|\\.|\s+|#+\d"
    rf"|(?P<endless>(?<![A-Za-z])[A-Za-z]{{{limits.TOKENS + 1}}})"
    r"|[a-z]{2,30}+(?:[ ,.]{1,2}[A-Za-z]{1,30}){3,}|.",
    re.DOTALL,
)
_DEFINERS = {"newcommand", "renewcommand", "providecommand", "DeclareRobustCommand", "DeclareMathOperator"}
_PRIMITIVE = -1  # the depth of a command saved by \let, which must not be expanded again
_COMMON = (
    "".join(rf"\def\{name}#1#2{{\frac{{d#1}}{{d#2}}}}" for name in ("dv", "odv", "od", "diff", "deriv", "derivative"))
    + "".join(rf"\def\{name}#1#2{{\frac{{\partial#1}}{{\partial#2}}}}" for name in ("pdv", "pd", "diffp"))
    + "".join(rf"\def\{name}{{\mathrm{{d}}}}" for name in ("d", "dd", "dif", "ud", "rmd", "mathd", "differential"))
    + r"\def\ddt{\frac{d}{dt}}\def\dt{dt}\def\qty{}\def\abs#1{\left|#1\right|}"
    + r"\def\num#1{#1}\def\SI#1#2{#1}\def\xspace{}"
    + r"\def\qq#1{\quad\text{ #1 }}\def\qand{\qq{and}}\def\qc{,\quad}\def\protect{}\def\relax{}\def\e{e}\def\rme{e}"
)


class _Macro(NamedTuple):
    arity: int
    default: list[Lexeme] | None  # of an optional first argument
    body: list[Lexeme]


def lexemes(text: str, start: int = 0) -> list[Lexeme]:
    found: list[Lexeme] = []
    for match in _LEXEME.finditer(plain_characters(text)):
        word = match[0]
        if len(found) > limits.DOCUMENT_TOKENS:
            raise too_long(start + match.start())
        if match["endless"]:
            raise TextError(f"a word has more than {limits.TOKENS} letters, which is the limit", start + match.start())
        if match["skip"]:
            found += [Lexeme("\n", start + match.start())] * (word[0] == "%" and "\n" in word)
        else:
            found.append(
                Lexeme("".join(word.split()) if word.startswith((r"\begin", r"\end")) else word, start + match.start())
            )
    return found


def too_long(at: int) -> TextError:
    return TextError(f"the document has more than {limits.DOCUMENT_TOKENS} symbols, which is the limit", at)


def by_character(items: Iterable[Lexeme]) -> list[Lexeme]:
    """With stretches of words, which are kept whole to save time, taken apart."""
    found: list[Lexeme] = []
    for item in items:
        is_stretch = len(item.text) > 1 and item.text[0].isalpha()
        found += (
            [item._replace(text=text, at=item.at + shift) for shift, text in enumerate(item.text)]
            if is_stretch
            else [item]
        )
    return found


class Stream:
    """Lexemes, taken from the front."""

    def __init__(self, items: Iterable[Lexeme]) -> None:
        self.stack = list(items)[::-1]

    def __bool__(self) -> bool:
        return bool(self.stack)

    def pop(self) -> Lexeme:
        return self.stack.pop()

    def push(self, items: list[Lexeme]) -> None:
        self.stack += reversed(items)

    def next_is(self, *texts: str) -> bool:
        return bool(self.stack) and self.stack[-1].text in texts

    def peek(self) -> str:
        """The next lexeme that is not white space."""
        return next((item.text for item in reversed(self.stack) if not item.text.isspace()), "")

    def ahead(self, count: int) -> str:
        """The text of the next few lexemes."""
        return spelled(self.stack[: -count - 1 : -1])

    def drop(self, count: int) -> None:
        del self.stack[max(0, len(self.stack) - count) :]

    def take(self, text: str) -> bool:
        """Pass over `text` if it comes next."""
        if self.peek() != text:
            return False
        while self.pop().text != text:
            pass
        return True

    def until(self, closer: str, opener: str = "") -> list[Lexeme]:
        """Everything up to the matching `closer`, which is passed over, or to the end."""
        found, depth = [], 0
        while self.stack:
            item = self.stack.pop()
            if item.text == closer and depth == 0:
                break
            depth += (item.text == opener) - (item.text == closer)
            found.append(item)
        return found

    def argument(self) -> list[Lexeme]:
        """A group's contents, or one lexeme."""
        if self.take("{"):
            return self.until("}", "{")
        while self.stack and self.stack[-1].text.isspace():
            self.pop()
        self.push(by_character([self.pop()] if self.stack else []))
        return [self.pop()] if self.stack else []

    def option(self) -> list[Lexeme] | None:
        return self.until("]", "[") if self.take("[") else None


def commands(names: str) -> set[str]:
    return {rf"\{name}" for name in names.split()}


def spelled(items: Iterable[Lexeme]) -> str:
    return "".join(item.text for item in items)


def expanded(items: list[Lexeme], source: Source) -> list[Lexeme]:
    return _Expander(source).expand(lexemes(_COMMON) + items)


class _Expander:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.macros: dict[str, _Macro] = {}
        self.budget, self.room = limits.MACRO_TOKENS, limits.DOCUMENT_TOKENS
        self.stream = Stream(())

    def expand(self, items: list[Lexeme]) -> list[Lexeme]:
        self.stream = stream = Stream(items)
        found = []
        while stream:
            item = stream.pop()
            if item.text[0] != "\\" or item.depth == _PRIMITIVE:
                found.append(item)
            elif item.text in self.macros:
                self._call(item)
            elif item.text == r"\end{document}":
                break
            elif not self._obey(item.text[1:], item):
                found.append(item)
        return found

    def _obey(self, name: str, item: Lexeme) -> bool:
        """Carry out a command that defines, includes or hides. False for any other."""
        stream = self.stream
        if name in _DEFINERS or name.endswith("DocumentCommand"):
            self._define(name)
        elif name in ("def", "gdef", "edef", "xdef"):
            command, pattern = spelled(stream.argument()), spelled(stream.until("{")).strip()
            body = stream.until("}", "{")
            self.macros.pop(command, None)
            if re.fullmatch(r"(#+\d)*", pattern):
                self.macros[command] = _Macro(len(re.findall(r"\d", pattern)), None, body)
        elif name == "let":
            command, _, meaning = spelled(stream.argument()), stream.take("="), stream.argument()
            saved = _Macro(0, None, [part._replace(depth=_PRIMITIVE) for part in meaning])
            self.macros[command] = self.macros.get(spelled(meaning), saved)
        elif name in ("newenvironment", "renewenvironment"):
            environment = spelled(stream.argument())
            self.macros[rf"\begin{{{environment}}}"] = self._macro()
            self.macros[rf"\end{{{environment}}}"] = _Macro(0, None, stream.argument())
        elif name in ("input", "include", "subfile", "usepackage"):
            self._include(name, item)
        elif name in ("iffalse", "ifmmode"):
            self._branch(keep_first=name == "ifmmode")
        else:
            return False
        return True

    def _macro(self) -> _Macro:
        count = spelled(self.stream.option() or ()).strip()
        default = self.stream.option()
        return _Macro(int(count) if re.fullmatch("[0-9]", count) else 0, default, self.stream.argument())

    def _define(self, definer: str) -> None:
        self.stream.take("*")
        name = self.stream.argument()
        command = spelled(name).strip()
        if definer.endswith("DocumentCommand"):
            pattern = spelled(self.stream.argument()).replace(" ", "")
            macro = _Macro(len(pattern), None, self.stream.argument())
            if set(pattern) - {"m"}:
                return
        else:
            macro = self._macro()
        if definer == "DeclareMathOperator":
            macro = macro._replace(body=[*lexemes(r"\operatorname{"), *macro.body, Lexeme("}", 0)])
        self.macros[command] = macro

    def _call(self, call: Lexeme) -> None:
        macro = self.macros[call.text]
        arguments = []
        if macro.default is not None:
            given = self.stream.option()
            arguments.append(macro.default if given is None else given)
        arguments += [self.stream.argument() for _ in range(macro.arity - len(arguments))]
        if call.depth >= limits.NESTING:
            raise TextError(f"the macro {call.text} is recursive, or nested more than {limits.NESTING} deep", call.at)
        body: list[Lexeme] = []
        for part in macro.body:
            if re.fullmatch(r"#[1-9]", part.text) and int(part.text[1]) <= len(arguments):
                body += arguments[int(part.text[1]) - 1]
            else:
                text = part.text[1:] if part.text.startswith("##") else part.text
                body.append(Lexeme(text, call.at, part.depth if part.depth == _PRIMITIVE else call.depth + 1))
            if len(body) > self.budget:
                break
        self.budget -= len(body) + 1
        if self.budget < 0:
            raise TextError(
                f"macros add more than {limits.MACRO_TOKENS} symbols, which is the limit; is {call.text} recursive?",
                call.at,
            )
        self.stream.push(body)

    def _include(self, command: str, item: Lexeme) -> None:
        is_package = command == "usepackage"
        self.stream.option()
        if self.stream.peek() == "{":
            names = spelled(self.stream.argument()).split("," if is_package else "\n")
        else:
            names = [spelled(self.stream.argument())]
            while self.stream and not self.stream.stack[-1].text.isspace():
                names[0] += self.stream.pop().text
        for name in map(str.strip, names):
            if included := self.source.include(name, ".sty" if is_package else ".tex"):
                found = lexemes(*included)
                self.room -= len(found)
                if self.room < 0:
                    raise too_long(item.at)
                self.stream.push([part for part in found if part.text != r"\end{document}"])
            elif not is_package:
                self.source.notice(f"{name} is not read: it is not a file in this file's folder", item.at)

    def _branch(self, *, keep_first: bool) -> None:
        branches: list[list[Lexeme]] = [[]]
        depth = 0
        while self.stream and ((item := self.stream.pop()).text != r"\fi" or depth):
            depth += (item.text.startswith(r"\if") and item.text not in (r"\iff", r"\ifthenelse")) - (
                item.text == r"\fi"
            )
            if item.text == r"\else" and not depth:
                branches.append([])
            else:
                branches[-1].append(item)
        self.budget -= len(branches[0]) * keep_first
        self.stream.push(branches[0] if keep_first else branches[1] if branches[1:] else [])
