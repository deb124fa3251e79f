"""Equations and flows in plain text, as in an email."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from epiderive.formats import grammar, limits
from epiderive.formats.alphabet import GREEK, GREEK_NAMES, SUBSCRIPTS, SUPERSCRIPTS, ascii_name, plain_characters
from epiderive.formats.expression import NUMBER, SPELLINGS, check_letter_forms
from epiderive.formats.grammar import TextError, Token, operator
from epiderive.formats.typed.tokens import (
    NAMES,
    RELATIONS,
    STOP_WORDS,
    UNITS,
    VALUE_ENDS,
    Block,
    Spelling,
    bad,
    bracketed,
    check_extent,
    kinds,
    outside_brackets,
    shape,
)

_RAISED = "".join(SUPERSCRIPTS)
_LETTER = rf"[^\W{_RAISED}]"
_TOKEN = re.compile(
    rf"(?P<NUMBER>{NUMBER})|(?P<raised>[{_RAISED}]+)"
    rf"|(?P<WORD>(?![\d_]){_LETTER}(?:_\{{[\w, ]+\}}(?![\w])|{_LETTER}|[\u0300-\u0307])*)"
    r"|(?P<ARROW>-+>|=+>|→)|(?P<EQUALS>:=|==?|≡|≔)|(?P<DOTS>\.{3,}|[…⋯⋮]+)|(?P<GAP> {2,})|\*\*|[!<>]=|\S"
)
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar"}
_DOT = "\u0307"
_BRACKETS = {**dict.fromkeys("([{", "_OPEN"), **dict.fromkeys(")]}", "_CLOSE")}
_OTHERS = {**dict.fromkeys(".;:@", "STOP"), "'": "PRIME", "∂": "PARTIAL", **_BRACKETS}
_REFUSED = {"∑": "a sum over an index is not read; write it out", "∫": "integrals are not read"}
_COMMENT = re.compile(r"(?:#|//|(?<!\d)%|<--|←).*")
_MARGIN = re.compile(
    r"[ >|]*(?:(?:\(\d+\.?\d*[a-z]?\)|\d+[.)]|\([a-z]\)) +(?=[^=]*[A-Za-zΑ-ω][^=]*(?:=|->|→))"  # a quote, a number
    r"|[-*+] +(?=[^-+=]*(?:=|->|→))|[{⎧⎨⎩⎪] +)?"  # a bullet, a large brace
)


def plain_blocks(text: str) -> list[Block]:
    """Runs of lines that hold formulas. Flows become the equations that they imply."""
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), _without_backticks(text))
    check_letter_forms(text)
    text = plain_characters(text)
    check_extent((symbol[0], symbol.start()) for symbol in re.finditer(r"[-+*/^=()\[\]{}]|(?<=[-+*/^])\w", text))
    operands = {name for pair in re.findall(r"[-+*/=(] *(\w+)|\b(\w+) *(?=[*/=^'])", text) for name in pair}
    blocks: list[Block] = []
    flows, prose, is_open = _Flows(), "", False
    for line in re.finditer(r".*\n?", text):
        start = line.start() + _MARGIN.match(line[0]).end()  # type: ignore[union-attr]
        content = text[start : line.end()].rstrip()
        if not content:
            continue
        tokens = list(_tokens(content, start)) if is_open or re.search("[=≡≔→]|->", content) else []
        if flows.take(tokens, content):
            tokens = [Token("FLOWS", "", start)] * (len(flows.rows) == 1)
        elif not kinds(tokens) & {"EQUALS"} and not (
            is_open and _may_continue(blocks[-1].tokens, tokens, text[: line.start()][-3:])
        ):
            prose, is_open = f"{prose} {content}{'. ' if content[-1].isalnum() and len(content) > 40 else ' '}", False
            continue
        if not is_open:
            blocks.append(Block([], prose))
        blocks[-1].tokens += [*_with_prose(tokens, operands), Token("ROW", "", line.end())]
        prose, is_open = "", True
    for block in blocks:
        block.tokens = [
            part for token in block.tokens for part in (flows.equations() if token.type == "FLOWS" else [token])
        ]
    return _with_bare_differentials(blocks)


def _without_backticks(text: str) -> str:
    return re.sub(r"```.*|`", lambda mark: " " * len(mark[0]), text)


def _may_continue(above: list[Token], line: list[Token], before: str) -> bool:
    """Whether a line without an equals sign is a formula, and not prose, a rule or a signature."""
    words = [token for token in line if _is_wordy(token) or token.type == "WORD" and token.value.lower() in STOP_WORDS]
    if len(above) > 1 and above[-2].type in ("SIGN", "TIMES", "EQUALS", "_OPEN"):
        return True
    if not kinds(line) & (NAMES | {"NUMBER", "DOTS"}) or any(token.value == ":" for token in line):
        return False
    is_sentence = bool(re.search("n[ ]?n", shape(line))) and len(words) > 1
    if line[0].type in ("SIGN", "TIMES"):
        is_signature = (
            shape(line) == "-n"
            and line[1].value.istitle()
            and len(line[1].value) > 2
            and line[1].value not in GREEK_NAMES
        )
        return not (is_sentence or is_signature or shape(line).startswith("--"))
    return (
        not words
        and not before.endswith("\n\n")
        and not re.fullmatch("[n?,]+", shape(line))
        or "DOTS" in kinds(line[:1])
    )


def _tokens(text: str, start: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        kind, word, at = match.lastgroup, SPELLINGS.get(match[0], match[0]), start + match.start()
        if kind == "WORD":
            yield _word(word, at, is_called=text[match.end() :].lstrip().startswith("("))
        elif kind == "raised":
            yield operator("^", at)
            yield from bracketed(
                (token._replace(at=at) for token in _tokens("".join(map(SUPERSCRIPTS.__getitem__, word)), 0)), at
            )
        elif kind == "NUMBER" and word.endswith(".") and not text[match.end() :].lstrip().startswith(tuple("*/+-)")):
            yield from (Token("NUMBER", word[:-1], at), Token("STOP", ".", at + len(word) - 1))
        elif kind:
            yield Token(kind, "=" if word == "==" else word, at)
        elif word in _OTHERS:
            yield Token(_OTHERS[word], word, at)
        elif word in ("~", "∈"):
            yield Token("RELATION", "in" if word == "∈" else word, at)
        elif word == "√":
            yield Token("FUNCTION", "sqrt", at)
        elif word in grammar.KINDS:
            yield operator("^" if word == "**" else word, at)
        else:
            lost = "; characters may have been lost in saving, so save the file as UTF-8" * (word in "?\ufffd")
            yield bad(_REFUSED.get(word, f"{word!r} has no meaning here{lost}"), at)


def _word(typed: str, at: int, *, is_called: bool) -> Token:
    if is_called and typed in grammar.FUNCTIONS:
        return Token("FUNCTION", typed, at)
    if is_called and typed.lower() in ("sum", "int", "integral") or typed.startswith("Σ_"):
        return bad("sums over an index and integrals are not read", at)
    raw = re.sub("[{} ]", "", unicodedata.normalize("NFD", typed)).replace(",", "_")
    accents = [accent for mark, accent in _ACCENTS.items() if mark in raw]
    bare = raw.translate(dict.fromkeys(map(ord, [*_ACCENTS, _DOT])))
    key = ascii_name(bare)
    if not key.isascii():
        return bad(f"{typed} holds a letter that is neither Latin nor Greek; is the file saved as UTF-8?", at)
    if (
        bare != raw
        and re.match(rf"[A-Za-z{''.join(GREEK)}][\u0300-\u0307]+(?:[_\d{''.join(SUBSCRIPTS)}]|$)", raw) is None
    ):
        return bad(f"{typed} holds an accent; write * between its factors", at)
    key = re.sub("^[A-Za-z]+", lambda stem: "~".join([stem[0], *accents]), key)
    if _DOT in raw:
        return Token("RATE", key, at, "")
    if fused := re.fullmatch(r"d([A-Z]\w*?)_?dt", key):
        return Token("RATE", fused[1], at, "t")
    return Token("NAME" if accents else "WORD", key, at, Spelling(bare))


def _is_wordy(token: Token) -> bool:
    """A word of prose, by its looks."""
    if token.type != "WORD":
        return False
    raw = token.note.raw
    return bool(re.fullmatch("[A-Za-z][a-z]{3,}", raw)) and raw not in GREEK_NAMES and not raw.endswith(("max", "min"))


def _with_prose(tokens: list[Token], operands: set[str]) -> list[Token]:
    """Mark the words of a line that are not part of a formula. `operands` stand next to an operator somewhere."""
    marked = list(tokens)
    solid = [index for index, token in enumerate(tokens) if token.type != "GAP"]
    in_formula = False
    for previous, index, following in zip([None, *solid], solid, [*solid[1:], None], strict=False):
        token = tokens[index]
        before, after = (marked[place] if place is not None else Token("", "", 0) for place in (previous, following))
        if token.type == "BAD" and "letter" in token.value and not in_formula and after.type not in RELATIONS:
            marked[index] = Token("PROSE", "", token.at)
        elif (
            token.type == "WORD" and token.value not in UNITS and _is_prose(token, before, after, operands, in_formula)
        ):
            lone = (
                in_formula
                and before.type in VALUE_ENDS
                and token.value.lower() not in STOP_WORDS
                and not _is_sentence(after)
            )
            marked[index] = Token(
                "DOUBT" if lone and not (previous is not None and index - previous > 1) else "PROSE",
                token.value,
                token.at,
            )
        in_formula = token.type in RELATIONS or in_formula and marked[index].type not in ("PROSE", "STOP")
    return marked


def _is_sentence(after: Token) -> bool:
    return _is_wordy(after) or after.type == "WORD" and after.value in STOP_WORDS


def _is_prose(token: Token, before: Token, after: Token, operands: set[str], in_formula: bool) -> bool:
    word = token.value
    by_operator = before.type in ("SIGN", "TIMES", "POWER", "EQUALS") or after.type in (
        "TIMES",
        "POWER",
        "EQUALS",
        "PRIME",
    )
    if word in STOP_WORDS or word.istitle() and word.lower() in STOP_WORDS and len(word) > 2:
        return not by_operator and not (word in operands and len(word) == 2 and word != "is")
    if not _is_wordy(token) or by_operator:
        return False
    if not in_formula:
        return after.type in NAMES | {"RATE", "_COMMA", "STOP"} or before.type == "PROSE"
    if before.type == "_OPEN":
        return after.type == "_CLOSE" or _is_sentence(after)
    return before.type in VALUE_ENDS | {"PROSE", "DOUBT", "_COMMA", "STOP"} and word not in operands


class _Flows:
    """Lines `source -> target : rate`. Either end may be empty, and may be a sum such as S + I or 2 I."""

    _END = r"(?:(?:1\*?)?n(?:\+(?:1\*?)?n)*|1|\*|\?|)"

    def __init__(self) -> None:
        self.rows: list[list[Token]] = []
        self.terms: dict[str, list[Token]] = defaultdict(list)

    def take(self, line: list[Token], text: str) -> bool:
        tokens = [token for token in line if token.type != "GAP"]
        arrows = [index for index, token in enumerate(tokens) if token.type == "ARROW"]
        if len(arrows) != 1 or "EQUALS" in kinds(tokens):
            if len(arrows) > 1 and re.search(r"[>→] *\w* *: *\S", text) and (self.rows or "TIMES" in kinds(tokens)):
                raise TextError("write one flow a line: source -> target : rate", tokens[arrows[1]].at)
            return False
        marks = [
            index for index, token in enumerate(tokens) if token.value in (":", "@", ",", ";", "at", "rate", "with")
        ]
        start = max((mark + 1 for mark in marks if mark < arrows[0]), default=0)
        end = min((mark for mark in marks if mark > arrows[0]), default=len(tokens))
        ends = tokens[start : arrows[0]], tokens[arrows[0] + 1 : end]
        while end in marks:
            end += 1
        rate = tokens[end:-1] if tokens[-1].type in ("STOP", "_COMMA") else tokens[end:]
        if not (rate and all(re.fullmatch(self._END, shape(side)) for side in ends)):
            if self.rows or not any(map(_is_wordy, tokens)) and len(text) < 200 and "TIMES" in kinds(tokens):
                raise TextError("expected a flow: source -> target : rate", tokens[0].at)
            return False
        if (
            sum(map(_is_wordy, rate)) > 1
            and re.search("nn", shape(rate))
            or len(rate) == 1
            and _is_wordy(rate[0])
            and not self.rows
        ):
            return False
        self.rows.append(tokens)
        limits.check_states(len(self.terms))
        for sign, side in zip("-+", ends, strict=True):
            self._add(sign, side, rate)
        return True

    def _add(self, sign: str, side: list[Token], rate: list[Token]) -> None:
        at = rate[0].at
        term = bracketed(rate, at) if outside_brackets(rate, "SIGN") else rate
        for member in re.finditer(r"(1\*?)?n", shape(side)):
            count = [side[member.start()], operator("*", at)] if member[1] else []
            self.terms[side[member.end() - 1].value] += [operator(sign, at), *count, *term]

    def equations(self) -> Iterator[Token]:
        for state, terms in self.terms.items():
            at = terms[0].at
            yield from (Token("RATE", state, at, "t"), Token("EQUALS", "=", at), *terms, Token("ROW", "", at))


def _with_bare_differentials(blocks: list[Block]) -> list[Block]:
    """In a text with no other derivative, `dS = ...` is one, as in a program."""
    tokens = [token for block in blocks for token in block.tokens]
    if kinds(tokens) & {"RATE", "PRIME"} or any(token.value in ("dt", "dtau") for token in tokens):
        return blocks
    for block in blocks:
        for index, (token, following) in enumerate(zip(block.tokens, block.tokens[1:], strict=False)):
            if token.type == "WORD" and re.match("d[A-Z]", token.value) and following.type == "EQUALS":
                block.tokens[index] = Token("RATE", token.value[1:], token.at, "t")
    return blocks
