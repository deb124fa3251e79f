"""The tokens of a formula in LaTeX. It is read as it prints: braces and spaces show nothing."""

import re
from collections.abc import Callable
from itertools import islice, takewhile

from epiderive.formats import grammar
from epiderive.formats.alphabet import SUBSCRIPTS, SUPERSCRIPTS
from epiderive.formats.expression import NUMBER, SPELLINGS
from epiderive.formats.grammar import Token, operator, too_deep
from epiderive.formats.latex import environments
from epiderive.formats.latex.macros import Lexeme, Stream, spelled
from epiderive.formats.latex.names import (
    ACCENTS,
    LETTERS,
    SWITCHES,
    TEXT,
    UPRIGHT,
    Name,
    script_key,
    script_label,
    solid,
)
from epiderive.formats.limits import DIGITS, NESTING
from epiderive.formats.typed.rows import DECIMAL_COMMA
from epiderive.formats.typed.tokens import (
    RELATIONS,
    SPACES,
    STOP_WORDS,
    VALUE_ENDS,
    bad,
    bracketed,
    kinds,
    outside_brackets,
)

Item = Name | Token


def _table(kind: str, value: str | None, commands: str) -> dict[str, tuple[str, str]]:
    return {command: (kind, command if value is None else value) for command in commands.split()}


_SYMBOLS = {
    **{mark: (kind, mark) for mark, kind in grammar.KINDS.items() if mark in "+-*/,<>"},
    **{mark: ("RELATION", plain) for mark, plain in SPELLINGS.items()},
    **_table("TIMES", "*", r"\cdot \times \ast \centerdot \bullet \* \cdotp"),
    **_table("TIMES", "/", r"\div"),
    **_table("_OPEN", "(", r"( \lparen"),
    **_table("_OPEN", "[", r"[ \lbrack"),
    **_table("_OPEN", "{", r"\{ \lbrace"),
    **_table("_CLOSE", ")", r") ] \} \rparen \rbrack \rbrace"),
    **_table("EQUALS", "=", "="),
    **_table("EQUALS", ":=", r"\coloneqq \coloneq \triangleq \equiv \doteq \eqqcolon \defeq ≡ ≔"),
    **_table("RELATION", "<=", r"\le \leq \leqslant \leqq"),
    **_table("RELATION", ">=", r"\ge \geq \geqslant \geqq"),
    **_table("RELATION", "<", r"\lt \ll"),
    **_table("RELATION", ">", r"\gt \gg"),
    **_table("RELATION", "!=", r"\ne \neq"),
    **_table("RELATION", "~", r"\approx \simeq \sim \cong"),
    **_table("RELATION", "in", r"\in \notin \propto ∈"),
    **_table("GAP", "", r"& \quad \qquad \hfill \enspace \enskip"),
    **_table("SPACE", "", r"~ \; \: \> \thickspace \medspace \space"),
    **_table("ROW", "", r"\cr \newline \par \linebreak"),
    **_table("STOP", None, ". ;"),
    **_table("STOP", ":", r": \colon"),
    **_table("DOTS", None, r"\dots \ldots \cdots \vdots \dotsb \dotsc \ddots … ⋯"),
    **_table("PROSE", "for", r"\forall"),
    **_table(
        "PROSE", "so", r"\Rightarrow \implies \iff \Leftrightarrow \Longrightarrow \Longleftrightarrow \therefore"
    ),
    **_table("PARTIAL", "d", r"\partial ∂"),
    **_table("BAD", "a sum or a product over an index is not read; write it out", r"\sum \prod ∑"),
    **_table("BAD", "integrals are not read; only ordinary differential equations", r"\int \iint \oint ∫"),
    **{rf"\{name}": ("FUNCTION", name) for name in grammar.FUNCTIONS if name.islower() and name not in ("sqrt", "abs")},
    **{rf"\arc{name}": ("FUNCTION", f"a{name}") for name in ("sin", "cos", "tan")},
    "\\ ": ("SPACE", ""),
    "\\\n": ("SPACE", ""),
}
_SIZES = {rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")}
_SIZES |= {r"\left", r"\right", r"\middle", r"\mleft", r"\mright"}
_SILENT = {
    rf"\{name}"
    for name in [",", "!", "/", "-", "displaystyle", "textstyle", "scriptstyle", "nonumber", "notag", "limits", "nolimits", "allowbreak", "displaybreak", "thinspace", "negthinspace", "mathstrut", "strut", "small", "footnotesize", "scriptsize", "normalsize", "large", "Large", "tiny", "hline", "boldmath", "qedhere", "noindent", "allowdisplaybreaks", "smallskip", "medskip", "bigskip", "nobreak", "centering", "IEEEnonumber", "IEEEyesnumber", "IEEEyessubnumber", "fi", "mathop", "mathord", "mathbin", "mathrel", "mathinner", "ensuremath", "boxed", "lefteqn", "smash", "mathclap", "shoveleft", "shoveright"]
} | {"$"}
_HIDING = {
    rf"\{name}"
    for name in ["tag", "label", "color", "phantom", "hphantom", "vphantom", "vspace", "noalign", "footnote", "eqref", "ref", "cite", "textcolor", "colorbox"]
}
_FRACTIONS = {rf"\{name}frac" for name in ("", "d", "t", "c", "s", "nice", "flat")}
_IN_NUMBERS = {*"0123456789.eE+-{,}", r"\,"}
_BARS = {"|", r"\vert", r"\lvert", r"\rvert"}
_MARKS = re.compile(
    r"(\*|\\ast|\\star|\\dagger|\\circ|\\bullet|\\diamond)+|\\(infty|max|min)|[-+01∞]|\(\w{1,2}\)|[A-Za-z]+,?(\*|\\ast)+|\w+(,\w+)+"
)


class Formula:
    """Reads one list of lexemes. `labels` gathers how each name was typed."""

    def __init__(self, lexemes: list[Lexeme], labels: dict[str, str], depth: int = 0) -> None:
        self.stream, self.labels, self.depth = Stream(lexemes), labels, depth
        self.items: list[Item] = []
        self.glued_at = -1

    def tokens(self) -> list[Token]:
        return self._flat(self._read())

    def _flat(self, items: list[Item]) -> list[Token]:
        return [token for item in items for token in (item.tokens(self.labels) if isinstance(item, Name) else [item])]

    def _inner(self, lexemes: list[Lexeme]) -> list[Item]:
        if self.depth >= NESTING and lexemes:
            return [bad(too_deep(0).cause, lexemes[0].at)]
        return Formula(lexemes, self.labels, self.depth + 1)._read()

    def _argument(self, at: int) -> list[Token]:
        """The next argument as one factor."""
        return bracketed(
            (token for token in self._flat(self._inner(self.stream.argument())) if token.type not in SPACES), at
        )

    def _read(self) -> list[Item]:
        while self.stream:
            lexeme = self.stream.pop()
            self._reader(lexeme.text)(lexeme)
        return self.items

    def _reader(self, text: str) -> Callable[[Lexeme], object]:
        if text.isascii() and text.isalpha():
            return self._letters
        if (
            "0" <= text <= "9"
            and len(text) == 1
            or text == "."
            and self.stream
            and self.stream.stack[-1].text in "0123456789"
        ):
            return self._number
        if text.isspace():
            return lambda lexeme: "\n" in text and self._add("SPACE", "", lexeme)
        if text.startswith((r"\begin{", r"\end{")):
            return self._environment
        for commands, reader in _READERS:
            if text in commands:
                return getattr(self, reader)
        return self._symbol

    def _add(self, kind: str, value: str, lexeme: Lexeme) -> None:
        self.items.append(Token(kind, value, lexeme.at))

    def _last(self) -> Item | None:
        """The last item, after dropping the narrow spaces that follow it."""
        while self.items and isinstance(self.items[-1], Token) and self.items[-1].type == "SPACE":
            self.items.pop()
        return self.items[-1] if self.items else None

    def _follows_value(self) -> bool:
        last = next((item for item in reversed(self.items) if isinstance(item, Name) or item.type != "SPACE"), None)
        return isinstance(last, Name) or last is not None and last.type in VALUE_ENDS

    def _run(self, pattern: str, first: str = "") -> str:
        while self.stream and re.fullmatch(pattern, self.stream.stack[-1].text):
            first += self.stream.pop().text
        return first

    def _symbol(self, lexeme: Lexeme) -> None:
        text, stream = lexeme.text, self.stream
        if text in _SILENT:
            return None
        if text in (":", "=") and stream.take("=" if text == ":" else ":"):
            text = r"\coloneqq"
        elif text in ("<", ">") and stream.next_is("="):
            text = {"<": r"\le", ">": r"\ge"}[text + stream.pop().text[:0]]
        elif text == "." and stream.next_is("."):
            text = r"\dots" + self._run(r"\.")[:0]
        elif text == "*" and stream.next_is("*"):
            stream.pop()
            return self._add("POWER", "^", lexeme)
        unknown = (
            "is not known; define it with \\newcommand, or remove it" if text[1:].isalpha() else "has no meaning here"
        )
        kind, value = _SYMBOLS.get(text, ("BAD", f"{text} {unknown}"))
        if kind == "PARTIAL" and stream.take("_"):  # \partial_t S
            time = self._inner(stream.argument())
            self.items += [
                Token(kind, value, lexeme.at),
                operator("/", lexeme.at),
                Token(kind, value, lexeme.at),
                *time,
            ]
        elif (
            kind == "SPACE"
            and self.items
            and self.items[-1] == Token("SPACE", "typed", getattr(self.items[-1], "at", 0))
        ):
            self._add("GAP", "", lexeme)
        else:
            self._add(kind, "typed" if kind == "SPACE" else value, lexeme)
        if kind == "FUNCTION" and stream.peek() == "{":
            self._function_group(lexeme)
        return None

    def _function_group(self, lexeme: Lexeme) -> None:
        inner = self._argument(lexeme.at)
        is_bracketed = (
            inner[1].type == "_OPEN"
            and len(outside_brackets(inner[1:-1], "_CLOSE")) == 1
            and inner[-2].type == "_CLOSE"
        )
        self.items += inner[1:-1] if is_bracketed else inner

    def _letters(self, lexeme: Lexeme) -> None:
        glued = self.glued_at == len(self.stream.stack) + 1 and lexeme.text.islower()
        stem = self._run("[A-Za-z0-9]", lexeme.text)
        if stem in grammar.FUNCTIONS and self.stream.peek() in ("(", r"\left", "[", r"\{", "{"):
            self.stream.push([Lexeme(rf"\{stem.lower()}" if stem.lower() != "abs" else r"\Abs", lexeme.at)])
        elif len(stem) > 3 and stem.lower() in STOP_WORDS or stem == "and":
            self._add("PROSE", stem, lexeme)
        else:
            self.items.append(Name("LETTERS", stem, stem, lexeme.at, glued=glued))

    def _greek(self, lexeme: Lexeme) -> None:
        name, digits = LETTERS[lexeme.text], self._run("[0-9]")
        self.items.append(Name("NAME", name + digits, rf"\{name}{digits}", lexeme.at))

    def _number(self, lexeme: Lexeme) -> None:
        ahead = takewhile(_IN_NUMBERS.__contains__, (part.text for part in reversed(self.stream.stack)))
        text = lexeme.text + "".join(islice(ahead, 2 * DIGITS)).replace(r"\,", "_")
        if text.isdigit():
            return self._add("NUMBER", self._run("[0-9]", lexeme.text), lexeme)
        typed = re.match(rf"\d{{1,3}}(?:_\d{{3}})+(?!\d)(?:\.\d+)?|\d+(?:\{{,\}}\d+)+|{NUMBER}", text)[0].rstrip(".")  # type: ignore[index]
        del self.stream.stack[len(self.stream.stack) - len(typed) + 1 :]
        if re.fullmatch(r"[1-9]\d{0,2}(\{,\}\d{3})+", typed) or typed.count(",") > 1:
            self._add(
                *(("BAD", DECIMAL_COMMA) if typed.count(",") == 1 else ("NUMBER", typed.replace("{,}", ""))), lexeme
            )
        else:
            self._add("NUMBER", typed.replace("{,}", ".").replace("_", ""), lexeme)

    def _row(self, lexeme: Lexeme) -> None:
        self._run(r"\*")
        if self.stream.peek() == "[" and re.match(
            r"\s*\[\s*-?[\d.]*\s*(?:[a-z]{2}|\\[a-z]+)\s*\]", spelled(self.stream.stack[:-30:-1])
        ):
            self.stream.option()
        self._add("ROW", "", lexeme)

    def _size(self, lexeme: Lexeme) -> None:
        if not self.stream.take(".") and self.stream.peek() == "{":  # \big{(}
            self.stream.push(self.stream.argument())

    def _hidden(self, lexeme: Lexeme) -> None:
        self.stream.take("*")
        self.stream.option()
        self.stream.argument()

    def _wide(self, lexeme: Lexeme) -> None:
        if lexeme.text.endswith("space"):
            self._hidden(lexeme)
        elif length := re.match(r"\s*-?[\d.]+\s*[a-z]{2}", spelled(self.stream.stack[:-12:-1])):
            del self.stream.stack[-len(length[0]) :]
        self._add("GAP", "", lexeme)

    def _typed_number(self, lexeme: Lexeme) -> None:
        self.stream.until("\\\\")
        self._add("ROW", "", lexeme)

    def _bar(self, lexeme: Lexeme) -> None:
        closes = lexeme.text == r"\rvert" or lexeme.text != r"\lvert" and self._follows_value() and self._bars_open()
        self.items += (
            [Token("_CLOSE", "|", lexeme.at)]
            if closes
            else [Token("FUNCTION", "Abs", lexeme.at), Token("_OPEN", "|", lexeme.at)]
        )

    def _bars_open(self) -> bool:
        bars = [item.type for item in self.items[-200:] if isinstance(item, Token) and item.value == "|"]
        return bars.count("_OPEN") > bars.count("_CLOSE")

    def _fraction(self, lexeme: Lexeme) -> None:
        self.items += bracketed(
            [*self._argument(lexeme.at), operator("/", lexeme.at), *self._argument(lexeme.at)], lexeme.at
        )

    def _over(self, lexeme: Lexeme) -> None:
        top, bottom = self._flat(self.items), self._flat(self._inner(self.stream.until("")))
        self.items = list(
            bracketed([*bracketed(top, lexeme.at), operator("/", lexeme.at), *bracketed(bottom, lexeme.at)], lexeme.at)
        )

    def _root(self, lexeme: Lexeme) -> None:
        degree, at = self.stream.option(), lexeme.at
        index = [Token("NUMBER", "2", at)] if degree is None else bracketed(self._flat(self._inner(degree)), at)
        exponent = bracketed([Token("NUMBER", "1", at), operator("/", at), *index], at)
        self.items += bracketed([*self._argument(at), operator("^", at), *exponent], at)

    def _group(self, lexeme: Lexeme) -> None:
        self._splice(self._inner(self.stream.until("}", "{")), lexeme)

    def _splice(self, inner: list[Item], lexeme: Lexeme) -> None:
        """Braces do not print, so a sum in braces next to a factor prints as one thing and may mean another."""
        tokens = [
            Token("NAME", "", 0) if isinstance(item, Name) else item
            for item in inner
            if isinstance(item, Name) or item.type not in SPACES
        ]
        if any(outside_brackets(tokens, "SIGN")) and not kinds(tokens) & (RELATIONS | {"ROW"}):
            last, following = self.items[-1] if self.items else None, self.stream.peek()
            before = isinstance(last, Token) and last.value in ("-", "*", "/") or self._follows_value()
            after = (
                following in LETTERS
                or following in _FRACTIONS
                or re.fullmatch(r"[A-Za-z(^/*]|\\cdot|\\times|\\left", following)
            )
            if before and tokens[0].type != "SIGN" or after and not (self.stream.stack[-1].text.count("\n")):
                self._add(
                    "BAD", "braces do not print, so it is ambiguous whether this sum is in brackets; write them", lexeme
                )
        self.items += inner

    def _annotated(self, lexeme: Lexeme) -> None:
        """A brace under or over a term, with its remark."""
        inner = self._inner(self.stream.argument())
        if self.stream.take("_") or self.stream.take("^"):
            self.stream.argument()
        self._splice(inner, lexeme)

    def _stacked(self, lexeme: Lexeme) -> None:
        remark, main = self.stream.argument(), self.stream.argument()
        mark = "".join(part.text for part in remark if not part.text.isspace())
        if mark in (".", r"\cdot", r"\bullet", r"\centerdot", r"\sim") and solid(main) != ["="]:
            self.stream.push(
                [
                    Lexeme(r"\tilde" if mark == r"\sim" else r"\dot", lexeme.at),
                    Lexeme("{", lexeme.at),
                    *main,
                    Lexeme("}", lexeme.at),
                ]
            )
        else:
            self._splice(self._inner(main), lexeme)

    def _switch(self, lexeme: Lexeme) -> None:
        rest = self.stream.until("")
        if len(solid(rest)) < 20:
            rest = [Lexeme(SWITCHES[lexeme.text], lexeme.at), Lexeme("{", lexeme.at), *rest, Lexeme("}", lexeme.at)]
        self.stream.push(rest)

    def _accent(self, lexeme: Lexeme) -> None:
        argument = self.stream.argument()
        if len(argument) == 1 and argument[0].text in ACCENTS.keys() | UPRIGHT:  # \dot\mathcal{S}
            argument += [Lexeme("{", lexeme.at), *self.stream.argument(), Lexeme("}", lexeme.at)]
        inner = [item for item in self._inner(argument) if isinstance(item, Name) or item.type != "SPACE"]
        name = inner[0] if inner else None
        if isinstance(name, Name) and (
            len(inner) == 1 or re.search(r"\([a-z]\)\s*$", spelled(argument)) and len(inner) == 4
        ):
            name.stem += self._run("[0-9]") if len(inner) == 1 and not name.scripts else ""
            if lexeme.text in ACCENTS:
                name.accent(lexeme.text)
            else:
                name.dots += lexeme.text.lower().count("d")
            self.items += inner
        elif ACCENTS.get(lexeme.text) == "bold":
            self._splice(inner, lexeme)
        else:
            self._add(
                *(("BAD", f"{lexeme.text} is read only on a single name") if lexeme.text in ACCENTS else ("RATE", "")),
                lexeme,
            )

    def _upright(self, lexeme: Lexeme) -> None:
        self.stream.take("*")
        argument = self.stream.argument()
        typed = (
            spelled(argument).replace(r"\_", "_")
            if "_" not in [part.text for part in argument] or lexeme.text in TEXT
            else ""
        )
        word = typed.strip(" \n~") if lexeme.text in UPRIGHT or len(typed.strip()) == 1 else typed
        if word in grammar.FUNCTIONS and self.stream.peek() in ("(", r"\left", "[", r"\{", r"\big", r"\bigl"):
            self._add("FUNCTION", word, lexeme)
        elif re.fullmatch(r"[A-Za-z]\w*", word, re.ASCII) and word not in STOP_WORDS and not self._is_remark(lexeme):
            label = rf"\{'mathit' if 'it' in lexeme.text else 'mathrm'}{{{word}}}".replace("_", r"\_")
            self.items.append(Name("WORD" if len(word) > 1 else "NAME", word, label, lexeme.at))
        elif lexeme.text in UPRIGHT and not STOP_WORDS & set(re.findall(r"(?<![\\\w])[a-z]+", spelled(argument))):
            self._splice(self._inner(argument), lexeme)
        else:
            self._prose(argument, lexeme)

    def _is_remark(self, command: Lexeme) -> bool:
        """Whether a word in text stands apart from the formula before it."""
        solid_items = [item for item in self.items[-20:] if isinstance(item, Name) or item.type not in SPACES]
        is_apart = bool(solid_items) and any(isinstance(item, Token) and item.type == "GAP" for item in self.items[-1:])
        ends_value = is_apart and (
            isinstance(solid_items[-1], Name) or solid_items[-1].type in VALUE_ENDS | {"_COMMA", "STOP"}
        )
        return (
            "inter" in command.text
            or command.text in TEXT
            and ends_value
            and self.stream.peek() in ("", "\\\\", "&", r"\label", r"\tag", r"\nonumber")
        )

    def _prose(self, argument: list[Lexeme], lexeme: Lexeme) -> None:
        """Words in a formula, which may hold formulas of their own."""
        stream = Stream(argument)
        while stream:
            words = spelled(stream.until("$")).strip()
            if words in _SYMBOLS:
                self._add(*_SYMBOLS[words], lexeme)
            else:
                self._add("PROSE" if words else "SPACE", words, lexeme)
            self.items += self._inner(stream.until("$"))

    def _small(self, lexeme: Lexeme) -> None:
        """A subscript or superscript typed with Unicode's small characters."""
        mark, table = ("_", SUBSCRIPTS) if lexeme.text in SUBSCRIPTS else ("^", SUPERSCRIPTS)
        typed = "".join(table[letter] for letter in self._run(f"[{''.join(table)}]", lexeme.text))
        self.stream.push([Lexeme(text, lexeme.at) for text in f"{mark}{{{typed}}}"])

    def _script_argument(self) -> list[Lexeme]:
        braced = self.stream.peek() == "{"
        argument = self.stream.argument()
        if not braced and argument and argument[0].text in UPRIGHT | TEXT | ACCENTS.keys() | _FRACTIONS:
            for _ in range(1 + (argument[0].text in _FRACTIONS)):
                argument += [Lexeme("{", argument[0].at), *self.stream.argument(), Lexeme("}", argument[0].at)]
        elif not braced and argument and argument[0].text.islower() and len(argument[0].text) == 1:
            self.glued_at = len(self.stream.stack)
        return argument

    def _subscript(self, lexeme: Lexeme) -> None:
        name, argument = self._last(), self._script_argument()
        key = script_key(argument)
        if isinstance(name, Name) and key and "_" not in name.scripts:
            name.scripts["_"] = key, script_label(argument)
        elif argument:
            is_index = re.search(r"\w[-+]\d", "".join(solid(argument)))
            self._add(
                "BAD",
                "an indexed family is not read; write each equation out" if is_index else "this subscript is not read",
                lexeme,
            )

    def _superscript(self, lexeme: Lexeme) -> None:
        name, argument = self._last(), self._script_argument()
        typed, key = "".join(solid(argument)), script_key(argument)
        if re.fullmatch(r"('|\\prime)+", typed):
            for _ in solid(argument):
                self._prime(lexeme)
        elif not isinstance(name, Name) or "^" in name.scripts or name.power is not None:
            self.items += [operator("^", lexeme.at), *bracketed(self._flat(self._inner(argument)), lexeme.at)]
        elif (
            key
            and "." not in spelled(argument)
            and (
                _MARKS.fullmatch(typed)
                or len(typed) > 1
                and typed.isalpha()
                and argument[0].text in TEXT | UPRIGHT | SWITCHES.keys()
            )
            and not (name.stem.endswith("e") and name.kind != "WORD" and typed[0] in "(01")
        ):
            name.scripts["^"] = key, script_label(argument)
        elif (
            key
            and "." not in spelled(argument)
            and all(part.isalnum() or part in LETTERS or part == "_" for part in solid(argument))
        ):
            name.scripts["^"], name.raised = (key, script_label(argument)), self._flat(self._inner(argument))
        else:
            name.power = [token for token in self._flat(self._inner(argument)) if token.type not in SPACES]

    def _prime(self, lexeme: Lexeme) -> None:
        if isinstance(name := self._last(), Name):
            name.primes += 1
        else:
            self._add("PRIME", "'", lexeme)

    def _environment(self, lexeme: Lexeme) -> None:
        name = lexeme.text.partition("{")[2].rstrip("*}")
        if lexeme.text.startswith(r"\end"):
            return self._add("ROW", "", lexeme)
        body = self._flat(self._inner(environments.body(self.stream, lexeme.text)))
        last = self._last()
        opens = isinstance(last, Token) and last[:2] == ("_OPEN", "{")
        if opens:
            self.items.pop()
        if self.stream.take(r"\right"):
            self.stream.push(
                []
                if self.stream.argument()[:1] and (opens or "EQUALS" in kinds(body))
                else [Lexeme(")", lexeme.at)] * isinstance(last, Token) * (getattr(last, "type", "") == "_OPEN")
            )
        self.items += environments.tokens(name, body, lexeme.at, braced=opens)
        return None


_READERS = (
    (LETTERS, "_greek"),
    ({"{"}, "_group"),
    ({"_", r"\_"}, "_subscript"),
    ({"^"}, "_superscript"),
    ({"'", r"\prime"}, "_prime"),
    ({"\\\\"}, "_row"),
    (_SIZES, "_size"),
    (_FRACTIONS, "_fraction"),
    (_HIDING, "_hidden"),
    ({r"\hspace", r"\mspace", r"\hskip", r"\kern", r"\mkern"}, "_wide"),
    ({r"\eqno", r"\leqno"}, "_typed_number"),
    (_BARS, "_bar"),
    ({r"\over"}, "_over"),
    ({r"\sqrt"}, "_root"),
    ({r"\underbrace", r"\overbrace"}, "_annotated"),
    ({r"\overset", r"\underset", r"\stackrel"}, "_stacked"),
    (SWITCHES, "_switch"),
    ({*ACCENTS, r"\dot", r"\Dot", r"\ddot", r"\dddot"}, "_accent"),
    (UPRIGHT | TEXT, "_upright"),
    ({*SUBSCRIPTS, *SUPERSCRIPTS}, "_small"),
)
