"""Text to an unresolved tree. Nothing is looked up or evaluated here."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from . import spellings
from .tree import RELATIONS, ClaimError, Node

MAX_CHARACTERS = 10_000
MAX_NESTING = 40
MAX_HEIGHT = 120
MAX_DIGITS = 60

NAME = re.compile(r"[^\W\d_]\w*")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME.pattern})|(?P<mark>\*\*|[<>!=]=|[-+*/^(),<>=−·×≤≥≠∞])"
)
_SPELLINGS = {"**": "^", "==": "=", "−": "-", "·": "*", "×": "*", "≤": "<=", "≥": ">=", "≠": "!="}
KEYWORDS = ("for", "and")


class Token(NamedTuple):
    """A word of the text. ``type`` is ``number``, ``name``, ``end``, or the mark or keyword itself."""

    type: str
    text: str
    offset: int


class Sentence(NamedTuple):
    """Comparisons that are all stated, and the chains of comparisons after ``for``."""

    relations: list[Node]
    conditions: list[list[Node]]


def parse(text: str) -> Sentence:
    """Parse ``a = b``, a chain such as ``0 < p < 1``, or several joined by ``and``, with any ``for``."""
    if len(text) > MAX_CHARACTERS:
        raise ClaimError(f"a formula may have {MAX_CHARACTERS:,} characters, and this one has {len(text):,}")
    return _Parser(_tokens(text)).sentence()


def _tokens(text: str) -> list[Token]:
    tokens, position = [], 0
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        match = _TOKEN.match(text, position)
        mark, hint = spellings.foreign_mark(text, position) or (text[position], "")
        if match is None or len(mark) > 1:
            raise ClaimError(
                f"unexpected character{'s' * (len(mark) > 1)} {mark!r}{hint and '; '}{hint}", position
            )
        word = _SPELLINGS.get(match[0], match[0])
        if word == "∞":
            tokens.append(Token("name", "inf", position))
        else:
            plain = match.lastgroup == "mark" or word in KEYWORDS
            tokens.append(Token(word if plain else str(match.lastgroup), word, position))
        position = match.end()
    return [*tokens, Token("end", "", len(text.rstrip()))]


def _literal(token: Token) -> Node:
    digits, _, exponent = token.text.lower().partition("e")
    if len(token.text) > MAX_DIGITS or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise ClaimError(f"a number may have {MAX_DIGITS} digits", token.offset)
    return Node("number", value=Fraction(token.text), offset=token.offset)


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.position, self.nesting = tokens, 0, 0
        self.heights: dict[int, int] = {}

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *types: str) -> Token | None:
        if self.next.type not in types:
            return None
        self.position += 1
        return self.tokens[self.position - 1]

    def unexpected(self, wanted: str, hint: str | None = None) -> ClaimError:
        found = "the end of the formula" if self.next.type == "end" else repr(self.next.text)
        follows_value = self.position and self.tokens[self.position - 1].type in ("name", "number", ")")
        if follows_value and self.next.type in ("name", "number"):
            hint = spellings.for_word(self.tokens[self.position - 1].text) or hint or "write * for a product"
        hint = hint if hint and self.next.type == "for" else spellings.for_word(self.next.text) or hint
        return ClaimError(
            f"expected {wanted}, found {found}" + (f"; {hint}" if hint else ""), self.next.offset
        )

    def node(self, op: str, offset: int, *args: Node) -> Node:
        node = Node(op, args, offset=offset)
        self.heights[id(node)] = 1 + max(self.heights.get(id(argument), 0) for argument in args)
        if self.heights[id(node)] > MAX_HEIGHT:
            raise ClaimError(f"a formula may chain {MAX_HEIGHT} operations; name its parts in define", offset)
        return node

    def sentence(self) -> Sentence:
        relations, conditions = self.chain(), []
        while self.take("and"):
            relations += self.chain()
        if self.take("for"):
            if self.next.text in ("all", "every") and self.tokens[self.position + 1].type != ">=":
                self.position += 1
            conditions.append(self.chain(spellings.RANGE))
            while self.take(",", "and", "for"):
                conditions.append(self.chain(spellings.RANGE))
        if self.next.type != "end":
            comma = (
                "write 'for' before a range, and 'and' between statements" if self.next.type == "," else None
            )
            raise self.unexpected("the end of the formula", comma)
        return Sentence(relations, conditions)

    def chain(self, hint: str | None = None) -> list[Node]:
        left, relations = self.sum(), []
        while mark := self.take(*RELATIONS):
            right = self.sum()
            relations.append(self.node(mark.type, mark.offset, left, right))
            left = right
        if not relations:
            raise self.unexpected("a comparison such as = or >=", hint)
        return relations

    def left_to_right(self, operand: Callable[[], Node], *marks: str) -> Node:
        node = operand()
        while mark := self.take(*marks):
            node = self.node(mark.type, mark.offset, node, operand())
        return node

    def sum(self) -> Node:
        return self.left_to_right(lambda: self.left_to_right(self.signed, "*", "/"), "+", "-")

    def signed(self) -> Node:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise ClaimError(f"a formula may be nested {MAX_NESTING} deep", self.next.offset)
        if sign := self.take("-", "+"):
            node = self.node("neg", sign.offset, self.signed()) if sign.type == "-" else self.signed()
        else:
            node = self.applied()
            if mark := self.take("^"):
                node = self.node("^", mark.offset, node, self.signed())
        self.nesting -= 1
        return node

    def applied(self) -> Node:
        node = self.primary()
        while self.take("("):
            arguments = [self.argument()]
            while self.take(","):
                arguments.append(self.argument())
            if not self.take(")"):
                hints = dict.fromkeys((*RELATIONS, "and"), "write indicator(a < x)*indicator(x < b)")
                raise self.unexpected("',' or ')'", (hints | {"for": spellings.SUM}).get(self.next.type))
            node = self.node("call", node.offset, node, *arguments)
        return node

    def argument(self) -> Node:
        node = self.sum()
        mark = self.take(*RELATIONS)
        return self.node(mark.type, mark.offset, node, self.sum()) if mark else node

    def primary(self) -> Node:
        if token := self.take("number"):
            return _literal(token)
        if token := self.take("name"):
            return Node("name", name=token.text, offset=token.offset)
        if not self.take("("):
            raise self.unexpected("a number, a name or '('")
        node = self.sum()
        if not self.take(")"):
            hints = {",": f"arguments take no brackets of their own: {spellings.SUM}"}
            hints |= dict.fromkeys(RELATIONS, "write indicator(x < y) for a comparison as a number")
            raise self.unexpected("')'", hints.get(self.next.type))
        return node
