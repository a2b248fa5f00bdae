"""How many Taylor coefficients decide an equation between sums of polynomials times exponentials.

Such a function solves a linear differential equation with constant coefficients, and the order of that equation
is bounded by its structure. If as many of its coefficients are zero, so is the function.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..language.continuous import variables
from ..language.tree import Node
from .effort import Unshown
from .evaluator import Evaluator, Indices
from .sequences import operand

_MAX_ORDER = 200


class _Orders(NamedTuple):
    """Products A(x) B(y) C(x − y), each as its three orders, whose terms are divided by at most x^pole."""

    products: list[tuple[int, int, int]]
    pole: int = 0

    def times(self, other: _Orders) -> _Orders:
        if len(self.products) * len(other.products) > _MAX_ORDER:
            raise Unshown("an equation between functions has too many terms")
        products = [(a * d, b * e, c * f) for a, b, c in self.products for d, e, f in other.products]
        return _Orders(products, self.pole + other.pole)

    @property
    def order(self) -> int:
        """For a function of x alone."""
        return sum(a for a, _, _ in self.products)


_NUMBER = _Orders([(1, 1, 1)])


@dataclass
class ExponentialType:
    """Bounds on orders, from those of the declared functions."""

    evaluator: Evaluator
    orders: Mapping[str, int]

    def deciding(self, relation: Node, at: Indices) -> int:
        """A power of the variable such that two sides are equal if they agree below it."""
        left, right = (self._formula(side.args[0], "", at) for side in relation.args)
        count = (left.order + right.order) * (max(left.pole, right.pole) + 1)
        if count > _MAX_ORDER:
            raise Unshown("an equation between functions has too high an order")
        return count

    def _function(self, node: Node, at: Indices) -> int:
        op, args, evaluator = node.op, node.args, self.evaluator
        if op == "function":
            return self.orders[node.name]
        if op == "curve":
            return self._formula(args[0], "", at).order
        if op == "defined":
            definition = evaluator.claim.definitions[node.name]
            values = (evaluator.value(argument, at) for argument in args)
            return self._function(definition.body, dict(zip(definition.parameters, values, strict=True)))
        if op == "conv":
            return self._function(args[0], at) + self._function(args[1], at)
        count = evaluator.operators.structure.series(operand(evaluator.value(args[0], at)))
        return max(int(count.top.degree()), int(count.bottom.degree()), 1) * self._function(args[1], at)

    def _formula(self, node: Node, y: str, at: Indices) -> _Orders:
        op, args = node.op, node.args
        if op == "exp" or not variables(node):
            return _NUMBER
        if op == "variable":
            return _placed(2, node, y)
        if op == "value":
            return _placed(self._function(args[0], at), args[1], y)
        if op == "integral":
            inner = self._formula(args[0], args[1].name, at)
            return _placed(sum(a * (b + c) for a, b, c in inner.products), args[3], y)._replace(
                pole=inner.pole
            )
        first = self._formula(args[0], y, at)
        if op == "neg":
            return first
        if op == "^":
            result = _NUMBER
            for _ in range(int(args[1].value)):
                result = result.times(first)
            return result
        second = self._formula(args[1], y, at)
        if op == "/":  # by a number times a power of x, whose order is above its degree
            return first._replace(pole=first.pole + second.order - 1)
        if op == "*":
            return first.times(second)
        return _Orders(first.products + second.products, max(first.pole, second.pole))


def _placed(order: int, point: Node, y: str) -> _Orders:
    return _Orders(
        [(1, 1, order) if point.op == "-" else (1, order, 1) if point.name == y else (order, 1, 1)]
    )
