"""The series of tables, and what a factor x or y, or keeping one row or column, does to them."""

from __future__ import annotations

from ....language.tree import Kind, Node
from ..formulas import ONE, ZERO, Names, Z, apply, compared, series_of, times

#: The variables of the two axes. The first becomes t z at the end.
MARKS = (Node("w", kind=Kind.SERIES), Z)
#: A declared table, and for each axis the power of its index as a weight; or None where only index 0 is kept.
Part = tuple[str, int | None, int | None]


def composed(series: Node, place: Node, order: Node = ZERO) -> Node:
    """A derivative of a series that has nothing to do with tables, at a series or at a number."""
    kind = Kind.SERIES if place.kind is Kind.SERIES else Kind.REAL
    return Node("substitute", (apply("deriv", series, order), place), kind=kind)


class Images:
    """Holds the unknown sequence of each part of a declared table."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.sequences: dict[Part, str] = {}

    def part(self, part: Part) -> Node:
        """The series of a part."""
        name, x, y = part
        if x is None and y is None:
            return Node("at", (self.part((name, 0, 0)).args[0], ZERO))
        if part not in self.sequences:
            marks = "".join(
                "o" + axis if k is None else axis * k for axis, k in zip("xy", (x, y), strict=True)
            )
            self.sequences[part] = self.names.new(f"{name}_{marks or 't'}")
        return series_of(self.sequences[part])

    def weighted(self, node: Node, axis: int) -> Node:
        """The series of a table times its index on one axis."""
        op, args = node.op, node.args
        if node.kind is not Kind.SERIES or node in MARKS:
            return node if node == MARKS[axis] else ZERO
        if op == "gf":
            name, *powers = self._part_of(node)
            if (power := powers[axis]) is None:
                return ZERO
            powers[axis] = power + 1
            return self.part((name, powers[0], powers[1]))
        if op == "substitute":
            series, order = args[0].args if args[0].op == "deriv" else (args[0], ZERO)
            return times(composed(series, args[1], apply("+", order, ONE)), self.weighted(args[1], axis))
        inner = [self.weighted(part, axis) for part in args]
        if op == "^":  # at the exponent 0 there is no negative power
            lower = apply("-", args[1], Node("indicator", (compared(args[1], ">"),), kind=Kind.INTEGER))
            lower = apply("-", args[1], ONE) if args[1].op == "number" else lower
            return times(args[1], apply("^", args[0], lower), inner[0])
        if op == "*":
            return apply("+", times(inner[0], args[1]), times(args[0], inner[1]))
        if op == "/":
            return apply("/", apply("-", inner[0], times(node, inner[1])), args[1])
        return apply(op, *inner)

    def edge(self, node: Node, axis: int) -> Node:
        """The series of the terms of a table whose index on one axis is 0."""
        if node.kind is not Kind.SERIES or node in MARKS:
            return ZERO if node == MARKS[axis] else node
        if node.op == "gf":
            name, *powers = self._part_of(node)
            if powers[axis]:
                return ZERO
            powers[axis] = None
            return self.part((name, powers[0], powers[1]))
        if node.op == "substitute":
            return composed(node.args[0], self.edge(node.args[1], axis))
        return apply(node.op, *(self.edge(part, axis) for part in node.args))

    def _part_of(self, series: Node) -> Part:
        return next(part for part, name in self.sequences.items() if name == series.args[0].name)
