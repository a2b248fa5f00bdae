"""Statements with several indices that run without end, on instances where a finite box of cases decides them.

That is so if each term is constant in each index from some point on, and the indices otherwise meet only in sums
and in comparisons such as j >= i + 1. Any case then has the values of one whose large indices are moved close together.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..language.tree import RELATIONS, Kind, Node, Statement
from .effort import Unshown
from .evaluator import Evaluator, is_series
from .eventual.forms import Eventual

_POINTWISE = {"+", "-", "*", "/", "neg", "^", "abs", "min", "max", "indicator", *RELATIONS}


def deciding_box(evaluator: Evaluator, statement: Statement) -> int:
    """An index such that a statement holds if it holds wherever no index is larger. Raises Unshown if none is known."""
    names = [span.name for span in statement.ranges]
    if is_series(statement) or len(set(names)) < len(names):
        raise Unshown("a statement has two indices that run without end")
    box = _Box(evaluator, frozenset(names))
    for position, span in enumerate(statement.ranges):
        for limit in filter(None, (span.low, span.high)):
            if not limit.free.isdisjoint(names[position:]):
                raise Unshown("an index hides a name that a limit uses")
            box.compare(Node("symbol", name=span.name, kind=Kind.INTEGER), limit)
    # No index is below −len(names) × gap, so a sum of indices is large once one of them is well past that.
    settled = max(map(box.settled, (statement.relation, *statement.guards)))
    return settled + (len(names) + 1) ** 2 * (box.gap + 1)


@dataclass
class _Box:
    """``gap`` is the largest number by which indices are compared or shifted."""

    evaluator: Evaluator
    names: frozenset[str]
    gap: int = 0

    def _linear(self, node: Node) -> tuple[list[str], list[str], int]:
        """The indices that are added, those that are subtracted, and the rest."""
        if node.kind is Kind.INTEGER and node.free.isdisjoint(self.names):
            return [], [], self.evaluator.value(node, {})
        if node.op == "symbol" and node.name in self.names:
            return [node.name], [], 0
        if node.op not in ("+", "-"):
            raise Unshown("two indices meet in a way that is not followed")
        (plus, minus, first), (more, less, second) = map(self._linear, node.args)
        if node.op == "-":
            more, less, second = less, more, -second
        return plus + more, minus + less, first + second

    def compare(self, left: Node, right: Node) -> None:
        """Take in a comparison of an index with a number or with another index."""
        plus, minus, rest = self._linear(Node("-", (left, right)))
        if len(plus) > 1 or len(minus) > 1:
            raise Unshown("two indices meet in a way that is not followed")
        self.gap = max(self.gap, abs(rest))

    def settled(self, node: Node) -> int:
        """A value past which no index changes a formula, but through comparisons."""
        used = node.free & self.names
        if not used:
            return 0
        if node.op in RELATIONS and all(side.op in ("symbol", "number", "+", "-") for side in node.args):
            try:
                self.compare(*node.args)
            except Unshown:
                return max(map(self.settled, node.args))
            return 0
        if len(used) == 1 and node.op not in RELATIONS:
            return _constant_from(self.evaluator.formulas.along(node, min(used), {}))
        if node.op in _POINTWISE:
            return max(map(self.settled, node.args))
        if node.op == "at" and node.args[0].free.isdisjoint(self.names):
            plus, minus, rest = self._linear(node.args[1])
            if not minus and len(set(plus)) == len(plus):
                form = self.evaluator.operators.structure.form(self.evaluator.value(node.args[0], {}))
                return _constant_from(form) + abs(rest)
        raise Unshown("two indices meet in a way that is not followed")


def _constant_from(form: Eventual) -> int:
    if form.polynomial(0) is None:
        raise Unshown("a term does not settle")
    return form.start
