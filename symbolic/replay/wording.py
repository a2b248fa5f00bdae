"""Terms as formulas of the claim language, and conditions in words. Nothing here decides whether a step holds."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from ..language.claim import Claim
from ..language.text import formula
from ..language.tree import Kind, Node, number
from .algebra.conditions import Comparison, Condition, Convergence
from .algebra.facts import Facts
from .algebra.terms import ONE, ZERO, Atom, Term, Z, factors, gf, lifted
from .calculus.convergence import covers

#: A longer integer is shown by its first digits.
_DIGITS = 200
_NAMES = {"at": "coeff", "power": "^", "inverse": "/"}


def name(text: str) -> Node:
    """A symbol, or anything else that is to be printed as it stands."""
    return Node("symbol", name=text)


def joined(op: str, nodes: Iterable[Node]) -> Node:
    """A sum or a product. A term with a minus sign is subtracted."""

    def join(left: Node, right: Node) -> Node:
        return Node("-", (left, right.args[0])) if (op, right.op) == ("+", "neg") else Node(op, (left, right))

    nodes = list(nodes)
    if op == "+" and nodes and nodes[0].op == "neg":
        nodes[0] = _negated(nodes[0].args[0])
    return reduce(join, nodes) if nodes else number(int(op == "*"))


def _negated(node: Node) -> Node:
    """A product with a minus sign on its first factor, where it needs no brackets."""
    if node.op in ("*", "/"):
        return Node(node.op, (_negated(node.args[0]), node.args[1]))
    return Node("neg", (node,))


class Wording:
    """Writes the terms of one claim."""

    def __init__(self, claim: Claim) -> None:
        self.taken = {node.name for node in claim.nodes()} | {
            *claim.sequences,
            *claim.integers,
            *claim.constants,
        }
        self.letters = [letter for letter in "mjlikxrnqpeduvwy" if letter not in self.taken]

    def text(self, term: Term) -> str:
        """A term, as it could be typed."""
        return formula(self.node(term))

    def node(self, term: Term, times: Term = ONE) -> Node:
        """A term, factored; or the product of two."""
        (first, parts), (second, more) = factors(term), factors(times)
        scale, parts = first * second, (*parts, *more)
        sides: dict[bool, list[Node]] = {True: [], False: []}
        for side, whole in ((True, str(abs(scale.p))), (False, str(scale.q))):
            short = f"{whole[:20]}...({len(whole)} digits)"
            sides[side] += (
                [] if whole == "1" else [number(int(whole)) if len(whole) < _DIGITS else name(short)]
            )
        for part, count in sorted(parts, key=lambda pair: _rank(pair[0])):
            if scale < 0 and count % 2 and any(c < 0 for c in part.top.values()):
                part, scale = -part, -scale
            inner = part.atom
            if inner and inner.op in ("reciprocal", "inverse"):
                node, count = self.node(inner.args[0]), -count
                node = Node("factorial", (node,)) if inner.op == "reciprocal" else node
            else:
                node = self.atom(inner) if inner else self.polynomial(part)
            sides[count > 0].append(node if abs(count) == 1 else Node("^", (node, number(abs(count)))))
        top = joined("*", sides[True])
        top = Node("/", (top, joined("*", sides[False]))) if sides[False] else top
        return Node("neg", (top,)) if scale < 0 else top

    def polynomial(self, term: Term) -> Node:
        """A sum of monomials, with the constant last unless it alone is positive."""
        parts = sorted(
            term.monomials(), key=lambda pair: (pair[1] == 1) == any(c > 0 for m, c in term.top.items() if m)
        )
        parts.sort(key=lambda pair: pair[0] < 0)
        return joined("+", (self.node(monomial * lifted(scale)) for scale, monomial in parts))

    def atom(self, part: Atom) -> Node:
        """One atom."""
        if part.name[:1] in ("%", "_"):
            letters = self.letters[1:-3] if part.name[0] == "_" else self.letters[-3:]
            place = int(part.name[1:])
            return name(letters[place] if place < len(letters) else f"{'jk'[part.name[0] == '%']}_{place}")
        if part.name or part.op == "z":
            return name(part.name.rstrip("'")) if part.name else Node("z")
        if (
            part.op == "series"
            and part.args[2] == 1
            and part.args[1] in (0, 1)
            and not self.is_named(part.args[0])
        ):
            return Node("total" if part.args[1] == 0 else "mean", (self.sequence(gf(part.args[0])),))
        if part.op == "series":
            series = self.series(part.args[0], part.args[1])
            return series if part.args[2] == Z else Node("substitute", (series, self.node(part.args[2])))
        if part.op == "whole":
            return self.node(part.args[0])
        if part.op == "implicit":
            return Node("lagrange", (self.node(part.args[0]),))
        if part.op == "member":
            return Node("member", tuple(map(self.node, part.args[1:])), self.atom(part.args[0].atoms[0]).name)
        if part.op in ("tail", "tails"):
            tail = Node("tail", (self.sequence(part.args[0]), self.node(part.args[1])))
            return Node("at", (tail, self.node(part.args[2]))) if part.op == "tail" else tail
        if part.op == "at" and (sequence := self.sequence(part.args[0])).op != "seq":
            return Node("at", (sequence, self.node(part.args[1])))
        if part.op == "step":
            return Node("indicator", (self.relation(part.args[0], ">="),))
        op = "seq" if part.op == "terms" else _NAMES.get(part.op, part.op)
        return Node(op, tuple(map(self.node, part.args)), kind=Kind.REAL)

    def is_named(self, base: Term) -> bool:
        """Whether a base that is no declared sequence has a letter."""
        return False

    def series(self, base: Term, order: Term) -> Node:
        """A derivative of the series of a base."""
        part = base.atoms[0]
        series = self.atom(part) if part.op == "whole" else Node("gf", (self.atom(part),))
        return series if order == 0 else Node("deriv", (series, self.node(order)))

    def sequence(self, series: Term) -> Node:
        """The sequence of a series' coefficients."""
        for times in range(3):
            part = (series * (1 - Z) ** times).atom
            if part and part.op == "series" and part.args[1:] == (ZERO, Z):
                inner = part.args[0].atoms[0]
                plain = self.sequence(inner.args[0]) if inner.op == "whole" else self.atom(inner)
                return Node("cum", (plain, number(times))) if times else plain
        index = name(self.letters[0] if self.letters else "m_0")
        return Node("seq", (Node("coeff", (self.node(series), index)), index))

    def relation(self, term: Term, op: str) -> Node:
        """``term op 0``, with the constant on the right and no needless minus sign."""
        left = term - lifted(term.constant)
        if all(scale < 0 for scale in left.top.values()) and left != 0:
            return Node(op.replace(">", "<"), (self.polynomial(-left), self.node(lifted(term.constant))))
        expanded = left.denominator == 1 and (left != term or [k for _, k in factors(left)[1]] == [1])
        plain = self.polynomial(left) if expanded else self.node(left)
        return Node(op, (plain, self.node(left - term)))

    def conditions(self, facts: Facts, conditions: Iterable[Condition]) -> list[str]:
        """Each condition that no other implies, under facts that hold throughout."""
        kept: list[Condition] = []
        for new in dict.fromkeys(conditions):
            if not any(_implies(facts, old, new) for old in kept):
                kept = [*(old for old in kept if not _implies(facts, new, old)), new]
        words = (self._comparison(c) if isinstance(c, Comparison) else self._convergence(c) for c in kept)
        return list(dict.fromkeys(text + self._ranges(c) for text, c in zip(words, kept, strict=True)))

    def _ranges(self, condition: Condition) -> str:
        return "".join(
            f", for {self.text(index)} from {self.text(low)}" + (f" to {self.text(high)}" if high else " on")
            for index, low, high in condition.ranges
        )

    def _comparison(self, condition: Comparison) -> str:
        plain = formula(self.relation(condition.term, condition.op))
        return f"{condition.words} {condition.op} 0" if condition.words else plain

    def _convergence(self, need: Convergence) -> str:
        part = need.base.atoms[0]
        subject = formula(self.sequence(gf(need.base)))
        subject = f"the coefficients of {formula(self.atom(part))}" if part.op == "whole" else subject
        order = None if need.order is None else self.text(need.order)
        if need.point == ONE and not need.majorant:
            moments = {"0": "the total", "1": "the mean", None: "every moment"}
            return f"{moments.get(order, f'moment {order}')} of {subject} converges absolutely"
        derivatives = {"0": "", None: ", with all its derivatives,"}.get(
            order, f", with its derivative {order},"
        )
        place = self.text(need.point)
        if need.majorant:
            inner, point = need.majorant
            place = (
                f"the sum of the absolute values of the terms of {self.text(inner)} at z = {self.text(point)}"
            )
        return f"the series of {subject}{derivatives} converges absolutely at {place}"


def _rank(factor: Term) -> tuple[bool, int]:
    """Numbers before series; and symbols, then brackets, then functions."""
    plain = factor.atom is not None and not factor.atom.args
    return factor.series and not plain, 0 if plain else 2 if factor.atom else 1


def _implies(facts: Facts, first: Condition, second: Condition) -> bool:
    """Only for convergence. Two comparisons may have one term in their cases, and differ as the claim writes them."""
    if not (isinstance(first, Convergence) and isinstance(second, Convergence)):
        return False
    own = second in facts.conditions and first.point != second.point  # the facts may rest on it
    return not own and covers(facts, first, second)
