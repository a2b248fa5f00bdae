"""Building formulas: arithmetic that folds literals, substitution, and new names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import chain, count

from ...language.claim import Claim
from ...language.limits import constant
from ...language.parser import NAME
from ...language.tree import BINDERS, Kind, Node, Statement, number
from ..algebra.limits import ensure

ZERO, ONE, Z = number(0), number(1), Node("z", kind=Kind.SERIES)
TRUE = Statement(Node("=", (ZERO, ZERO), kind=Kind.RELATION))


def literal(value: Fraction | int) -> Node:
    """A rational number."""
    top = number(value.numerator)
    return top if value.denominator == 1 else Node("/", (top, number(value.denominator)))


def natural(node: Node) -> int | None:
    """The value of a literal among 0, 1, 2, ..."""
    return int(node.value) if node.op == "number" and node.value.denominator == 1 else None


def apply(op: str, *args: Node) -> Node:
    """An operator on numbers or series. A factor 0 drops the other, and with it the need for that to be defined."""
    kinds, first, last = {part.kind for part in args}, args[0], args[-1]
    whole = kinds == {Kind.INTEGER} and op in ("+", "-", "*", "neg")
    node = Node(op, args, kind=Kind.SERIES if Kind.SERIES in kinds else Kind.INTEGER if whole else Kind.REAL)
    if not node.free and (value := constant(node, {})) is not None:
        return literal(value)
    if (op, last) in (("+", ZERO), ("-", ZERO), ("*", ONE), ("/", ONE), ("^", ONE), ("deriv", ZERO)):
        return first
    if (op, first) in (("+", ZERO), ("*", ONE)):
        return last
    if (op == "*" and ZERO in args) or (op, first) == ("/", ZERO):
        return ZERO
    if (op, last) in (("^", ZERO), ("exp", ZERO), ("gamma", ONE)):
        return ONE
    if (op, first) == ("-", ZERO):
        return apply("neg", last)
    if last.op == "neg" and op in ("neg", "+", "-"):
        return last.args[0] if op == "neg" else apply("-" if op == "+" else "+", first, *last.args)
    if op == "*" and "neg" in (first.op, last.op):
        return apply("neg", apply("*", *((*first.args, last) if first.op == "neg" else (first, *last.args))))
    return apply("/", first, last.args[1]) if op == "*" and last.op == "/" and last.args[0] == ONE else node


def added(nodes: Iterable[Node]) -> Node:
    """A sum."""
    return reduce(lambda left, right: apply("+", left, right), nodes, ZERO)


def times(*nodes: Node) -> Node:
    """A product."""
    return reduce(lambda left, right: apply("*", left, right), nodes, ONE)


def raised(base: Node, exponent: Node) -> Node:
    """A power, with any exponent."""
    return apply("^" if exponent.kind is Kind.INTEGER else "real^", base, exponent)


def compared(left: Node, op: str, right: Node = ZERO) -> Node:
    """A comparison."""
    return Node(op, (left, right), kind=Kind.RELATION)


def series_of(sequence: Node | str) -> Node:
    """The generating function of a sequence, or of a declared one with that name."""
    if isinstance(sequence, str):
        sequence = Node("sequence", name=sequence, kind=Kind.SEQUENCE)
    return Node("gf", (sequence,), kind=Kind.SERIES)


def replaced(node: Node, old: Node, new: Node) -> Node:
    """A formula with ``new`` for each part that is ``old``. Neither may use a name that the formula binds."""
    return new if node == old else replace(node, args=tuple(replaced(part, old, new) for part in node.args))


def _reached(node: Node) -> Iterator[Node]:
    """The parts of a formula outside the terms of its sums, which may be empty or hide a name."""
    yield node
    for part in node.args[2 * (node.op in BINDERS) :]:
        yield from _reached(part)


def defined_with(sides: Sequence[Node], others: Iterable[Node], names: Names) -> Node:
    """The left side of a goal, plus 0 times each other formula that it lacks: it then has their conditions."""
    left, present = sides[0], {node for side in sides for node in _reached(side)}
    summed = {node for side in sides for node in side.walk() if not node.free.isdisjoint(names.renamed)}
    for other in dict.fromkeys(others):
        if other not in present and other not in summed and (other.args or other.op == "defined"):
            ensure(other.free.isdisjoint(names.renamed), "a term of a sum is not shown to be defined")
            kind = Kind.SERIES if Kind.SERIES in (left.kind, other.kind) else Kind.REAL
            left = Node("+", (left, Node("*", (ZERO, other), kind=other.kind)), kind=kind)
    return left


def using(claim: Claim, wanted: Callable[[Node], bool]) -> frozenset[str]:
    """The definitions that have a certain kind of node, directly or through others."""
    found: set[str] = set()
    for name, definition in claim.definitions.items():
        if any(wanted(n) or (n.op == "defined" and n.name in found) for n in definition.body.walk()):
            found.add(name)
    return frozenset(found)


class Names:
    """Gives out names that a claim does not use, and so substitutes without capture."""

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        #: The name that was typed, for each one that `rebound` gave.
        self.renamed: dict[str, str] = {}
        self.taken = {node.name for node in claim.nodes()} | {*claim.definitions, *claim.families}
        self.taken |= {*claim.sequences, *claim.functions, *claim.integers, *claim.constants}
        self.taken |= {span.name for s in (*claim.assumptions, *claim.goals) for span in s.ranges}
        self.taken |= {name for definition in claim.definitions.values() for name in definition.parameters}

    def new(self, like: str) -> str:
        """A name that was not in use."""
        name = next(n for n in chain([like], (f"{like}_{i}" for i in count(1))) if n not in self.taken)
        self.taken.add(name)
        return name

    def put(self, node: Node, values: Mapping[str, Node]) -> Node:
        """A formula with values for some of its free symbols and variables."""
        if node.free.isdisjoint(values):
            return node
        if node.op in ("symbol", "variable"):
            return values[node.name]
        if node.op in BINDERS and any(node.args[1].name in {n, *v.free} for n, v in values.items()):
            node = self.rebound(node)
        return replace(node, args=tuple(self.put(part, values) for part in node.args))

    def rebound(self, node: Node) -> Node:
        """A sum, an integral or the like, with a new name for what it binds."""
        body, old, *limits = node.args
        new = replace(old, name=self.new(old.name))
        self.renamed[new.name] = self.renamed.get(old.name, old.name)
        return replace(node, args=(self.put(body, {old.name: new}), new, *limits))

    def as_typed(self, text: str) -> str:
        """A message with the names that the claim gives to its bound variables."""
        return NAME.sub(lambda found: self.renamed.get(found[0], found[0]), text)

    def unused(self, node: Node) -> list[Node]:
        """The arguments that `opened` drops. They have to be defined all the same."""
        definition = self.claim.definitions[node.name]
        pairs = zip(definition.parameters, node.args, strict=True)
        return [argument for name, argument in pairs if name not in definition.body.free]

    def opened(self, node: Node) -> Node:
        """The formula that a defined name stands for. No name that it uses may be bound around it."""
        definition = self.claim.definitions[node.name]
        return self.put(definition.body, dict(zip(definition.parameters, node.args, strict=True)))
