"""A tree as LaTeX, in the papers' notation. It needs only amsmath.

Γ, Δ and Λ always mean `cum`, `diff` and `tail`. The gamma function, and a user's names for those three
letters, are spelled out.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from .text import ATOM, binding, decimal
from .tree import Node, Range, Statement

_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
GREEK = f"{_CAPITALS} {_CAPITALS.lower()} alpha beta epsilon zeta eta iota kappa mu nu rho tau upsilon chi".split()
_MARKS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_OPERATORS = {"cum": r"\Gamma", "diff": r"\Delta", "tail": r"\Lambda"}
_ORDERS = {"power": "*{}", "rising": r"\overline{{{}}}", "falling": r"\underline{{{}}}", "deriv": "({})"}
_TEMPLATES = {
    "z": "z",
    "inf": r"\infty",
    "/": r"\frac{{{0}}}{{{1}}}",
    "binomial": r"\binom{{{0}}}{{{1}}}",
    "abs": r"\left|{0}\right|",
    "floor": r"\left\lfloor {0}\right\rfloor",
    "indicator": r"\mathbf{{1}}[{0}]",
    "stoploss": r"\overline{{{0}}}",
    "seq": r"\left({1} \mapsto {0}\right)",
    "gf": r"\mathcal{{G}}[{0}]",
}
_ESCAPES = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def one_line(text: str) -> str:
    """Text with single spaces, and no control character."""
    return "".join(c for c in re.sub(r"\s+", " ", text) if c.isprintable())


def escape(text: str) -> str:
    """Users' text as LaTeX text, on one line."""
    return "".join(_ESCAPES.get(c, c) for c in one_line(text))


def unescape(latex: str) -> str:
    """The text that `escape` was given."""
    characters = {escaped: c for c, escaped in _ESCAPES.items()}
    return re.sub("|".join(map(re.escape, characters)), lambda match: characters[match[0]], latex)


def greek_word(letter: str) -> str:
    """``lambda`` for λ and ``Pi`` for Π. Other text is returned as it is."""
    match unicodedata.name(letter, "").split() if len(letter) == 1 else ():
        case ["GREEK", case, "LETTER", name]:
            word = name.replace("LAMDA", "LAMBDA")
            word = word.lower() if case == "SMALL" else word.title()
            return word if word in GREEK else letter
    return letter


def _split(name: str) -> tuple[str, str]:
    match = re.fullmatch(r"([^\W\d_]+)_?(\w*)", name)
    return (match[1], match[2]) if match else (name, "")


def name_latex(name: str, verbatim: Collection[str] = ()) -> str:
    r"""A name with Greek letters and a subscript, or as it was typed if it is among the ``verbatim``.

    >>> print(name_latex("alpha0"), name_latex("f_X"), name_latex("lam"), name_latex("rate"))
    \alpha_{0} f_{X} \lambda \mathit{rate}
    """
    if name in verbatim:
        return rf"\mathtt{{{escape(name)}}}"
    stem, subscript = _split(name)
    stem = "lambda" if stem == "lam" else greek_word(stem)
    if stem in GREEK and (subscript or "\\" + stem not in _OPERATORS.values()):
        stem = "\\" + stem
    elif len(stem) > 1:
        stem = rf"\mathit{{{escape(stem)}}}"
    return f"{stem}_{{{escape(subscript)}}}" if subscript else stem


def lookalikes(names: Collection[str], indexed: Collection[str] = ()) -> frozenset[str]:
    """The names that could be taken for another, or for an ``indexed`` name with its subscript.

    >>> sorted(lookalikes({"a1", "a_1", "b", "g_i"}, indexed={"g"}))
    ['a1', 'a_1', 'g_i']
    """
    forms, stems = Counter(map(name_latex, set(names))), set(map(name_latex, indexed))
    return frozenset(
        name
        for name in names
        if forms[name_latex(name)] > 1 or (_split(name)[1] and name_latex(_split(name)[0]) in stems)
    )


@dataclass(frozen=True)
class Typesetter:
    """Prints the formulas of one claim, whose `lookalikes` are ``verbatim``."""

    verbatim: frozenset[str] = frozenset()

    def name(self, name: str) -> str:
        """One name."""
        return name_latex(name, self.verbatim)

    def statement(self, statement: Statement) -> str:
        """A statement, with its ranges in brackets after it."""
        conditions = [*map(self._range, statement.ranges), *map(self.formula, statement.guards)]
        conditions += [f"{self.name(statement.variable)} > 0"] if statement.variable else []
        ranges = r" \qquad (" + r",\ ".join(conditions) + ")" if conditions else ""
        return self.formula(statement.relation) + ranges

    def formula(self, node: Node) -> str:
        """One formula."""
        node = _bare(node)
        op, args = node.op, tuple(map(_bare, node.args))
        if op in _TEMPLATES:
            return _TEMPLATES[op].format(*map(self.formula, args))
        if op == "number":
            return decimal(node)
        if op == "neg":
            return "-" + self._factor(args[0])
        if op == "*":
            return self._product(*args)
        if op in ("^", "real^"):
            return f"{self._base(args[0])}^{{{self.formula(args[1])}}}"
        if binding(node) <= 1:
            right = self._factor(args[1]) if op in ("+", "-") else self.formula(args[1])
            return f"{self.formula(args[0])} {_MARKS.get(op, op)} {right}"
        if op in ("sum", "product"):
            index, low, high = map(self.formula, args[1:])
            sign = r"\sum" if op == "sum" else r"\prod"
            return f"{sign}_{{{index}={low}}}^{{{high}}} {self._factor(args[0])}"
        if op == "integral":
            name, low, high = map(self.formula, args[1:])
            return rf"\int_{{{low}}}^{{{high}}} {self._factor(args[0])}\,d{{{name}}}"
        return self._function(node, args)

    def _product(self, first: Node, second: Node) -> str:
        left = self._bracketed(first, binding(first) < 2 or _is_open(first))
        right, last = self._factor(second), _rightmost(first)
        call = bool(last.name) and right.startswith((r"\left(", "("))  # not a(x + 1)
        digits = right[0].isdigit() or (last.op == "number" and right.startswith(r"\frac"))  # not 2½
        return left + (r" \cdot " if call or digits else r"\,") + right

    def _function(self, node: Node, args: tuple[Node, ...]) -> str:
        op = node.op
        if op == "table":
            return self.name(args[0].name)
        if op == "row" or (op == "at" and args[0].op == "row"):
            table, *indices = args if op == "row" else (*args[0].args, args[1])
            return f"{self.formula(table)}({', '.join(map(self.formula, indices))})"
        if op in ("at", "value", "substitute"):
            return f"{self._bracketed(args[0], binding(args[0]) < ATOM)}({self.formula(args[1])})"
        if op in _OPERATORS:
            order = self.formula(args[1])
            operand = self._bracketed(args[0], binding(args[0]) < ATOM or args[0].op == "power")
            return _OPERATORS[op] + ("" if order == "1" else f"^{{{order}}}") + f" {operand}"
        if op in ("conv", "compound"):
            sides = (self._bracketed(side, binding(side) < ATOM or side.op in _OPERATORS) for side in args)
            return "(" + (" * " if op == "conv" else r" \vee ").join(sides) + ")"
        if op == "factorial":
            return self._base(args[0]) + "!"
        if op == "coeff":
            return f"[z^{{{self.formula(args[1])}}}]{self._base(args[0])}"
        if op in _ORDERS:
            order = self._bracketed(args[1], op == "power" and binding(args[1]) < ATOM)
            primes = op == "deriv" and order in ("1", "2", "3")
            return self._base(args[0]) + ("'" * int(order) if primes else f"^{{{_ORDERS[op].format(order)}}}")
        parts = [self.formula(argument) for argument in args]
        if not node.name:
            return rf"\operatorname{{{op}}}\left({', '.join(parts)}\right)"
        head = self.name(node.name)
        head = f"{{{head}}}" if parts and "_" in head else head
        return f"{head}_{{{','.join(parts)}}}" if parts else head

    def _bracketed(self, node: Node, needed: bool) -> str:
        return rf"\left({self.formula(node)}\right)" if needed else self.formula(node)

    def _factor(self, node: Node) -> str:
        return self._bracketed(node, binding(node) < 2 or _is_signed(node))

    def _base(self, node: Node) -> str:
        bare = ("number", "z", "at", "value", "gf", "conv", "compound", "binomial")
        operated = node.op == "at" and node.args[0].op in _OPERATORS
        return self._bracketed(node, operated or not (node.name or node.op in bare))

    def _range(self, span: Range) -> str:
        name, low = self.name(span.name), self.formula(span.low)
        return (
            rf"{name} \ge {low}" if span.high is None else rf"{low} \le {name} \le {self.formula(span.high)}"
        )


def _bare(node: Node) -> Node:
    return node.args[0] if node.op == "curve" else node


def _rightmost(node: Node) -> Node:
    return _rightmost(node.args[-1]) if node.op in ("*", "neg") else node


def _is_signed(node: Node) -> bool:
    return node.op == "neg" or (node.op == "*" and _is_signed(node.args[0]))


def _is_open(node: Node) -> bool:
    """Whether a factor written after the formula would seem to be a part of it."""
    return _rightmost(node).op in ("sum", "product", "coeff")
