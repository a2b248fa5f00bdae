"""A claim about functions on (0, ∞), rewritten as one about their Laplace transforms.

The transform takes x^n to n! z^(n+1), where z = 1/t. It is one to one from Taylor series onto power series with
no constant term, so an identity between the transforms says that two functions have the same Taylor series at
0. Functions that are analytic on [0, ∞) are then equal for all x > 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from math import factorial
from typing import NamedTuple

from ...language.claim import Claim
from ...language.continuous import variables
from ...language.parser import NAME
from ...language.text import formula
from ...language.tree import Kind, Node, Statement, number
from ..algebra.limits import Unjustified

MAX_TERMS = 200
_Z, _ZERO, _ONE = Node("z", kind=Kind.SERIES), number(0), number(1)


class _Factor(NamedTuple):
    """v^power exp(rate v) f(v) for one variable v, where f has the given transform, or is 1."""

    power: int = 0
    rate: Node | None = None
    transform: Node | None = None

    def times(self, other: _Factor) -> _Factor:
        if self.transform and other.transform:
            raise Unjustified("a product of two functions at one point has no rule for its transform")
        rate = _apply("+", self.rate, other.rate) if self.rate and other.rate else self.rate or other.rate
        return _Factor(self.power + other.power, rate, self.transform or other.transform)

    def transformed(self) -> Node:
        point = _apply("/", _Z, _apply("-", _ONE, _apply("*", self.rate, _Z))) if self.rate else _Z
        if self.transform is None:
            return _scaled(number(factorial(self.power)), _apply("^", point, number(self.power + 1)))
        result = _apply("substitute", self.transform, point) if self.rate else self.transform
        for _ in range(self.power):  # -d/dt is z^2 d/dz
            result = _apply("*", _apply("^", _Z, number(2)), _apply("deriv", result, _ONE))
        return result


class _Term(NamedTuple):
    """A number times factors in x, in y and in x − y."""

    scale: Node = _ONE
    x: _Factor = _Factor()
    y: _Factor = _Factor()
    difference: _Factor = _Factor()

    def times(self, other: _Term) -> _Term:
        factors = (self.x.times(other.x), self.y.times(other.y), self.difference.times(other.difference))
        return _Term(_scaled(self.scale, other.scale), *factors)


def is_continuous(claim: Claim) -> bool:
    """Whether a claim speaks of functions of a real variable."""
    return any(node.kind is Kind.FUNCTION for node in claim.nodes())


def transformed(claim: Claim) -> Claim:
    """The claim in which each function is the sequence of its transform's coefficients."""
    if not is_continuous(claim):
        return claim
    definitions = {
        name: replace(definition, body=_function(definition.body))
        if definition.body.kind is Kind.FUNCTION
        else definition
        for name, definition in claim.definitions.items()
    }
    starts = [Node("at", (_sequence(name), _ZERO)) for name in claim.functions]
    no_atoms = [Statement(Node("=", (start, _ZERO), kind=Kind.RELATION)) for start in starts]
    return replace(
        claim,
        goals=tuple(map(_statement, claim.goals)),
        assumptions=(*map(_statement, claim.assumptions), *no_atoms),
        definitions=definitions,
        sequences=(*claim.sequences, *claim.functions),
        functions=(),
    )


def provisos(claim: Claim, conditions: Sequence[str]) -> list[str]:
    """The conditions of a claim, from those of its transform."""
    found = [f"{name} is analytic on [0, inf)" for name in claim.functions]
    sums = (node for node in claim.nodes() if node.op == "compound" and node.kind is Kind.FUNCTION)
    found += dict.fromkeys(f"{formula(node.args[0])} grows at most geometrically" for node in sums)
    if any(_names_any(condition, claim) for condition in conditions):
        found.append("in what follows, a function's name stands for its transform in z = 1/t")
    return [*found, *conditions]


def _names_any(condition: str, claim: Claim) -> bool:
    defined = (name for name, d in claim.definitions.items() if d.body.kind is Kind.FUNCTION)
    return not {*claim.functions, *defined}.isdisjoint(NAME.findall(condition))


def _statement(statement: Statement) -> Statement:
    if not statement.variable:
        return statement
    sides = [_expand(side.args[0], "") for side in statement.relation.args]
    cleared = _Term(x=_Factor(max(0, *(-term.x.power for side in sides for term in side))))
    transforms = tuple(_total([term.times(cleared) for term in side]) for side in sides)
    return replace(statement, relation=replace(statement.relation, args=transforms))


def _function(node: Node) -> Node:
    """The transform of a function."""
    op, args = node.op, node.args
    if op == "function":
        return Node("gf", (_sequence(node.name),), kind=Kind.SERIES)
    if op == "defined":
        return replace(node, kind=Kind.SERIES)
    if op == "conv":
        return _apply("*", *map(_function, args))
    if op == "compound":
        whole = _apply("substitute", Node("gf", args[:1], kind=Kind.SERIES), _function(args[1]))
        return _apply("-", whole, Node("at", (args[0], _ZERO)))
    return _total(_expand(args[0], ""))


def _expand(node: Node, y: str) -> list[_Term]:
    """A formula as a sum of terms, where ``y`` is the variable of integration. No divisor is cancelled."""
    op, args = node.op, node.args
    if not variables(node):
        return [_Term(node)]
    if op == "variable":
        return [_placed(_Factor(1), node, y)]
    if op == "-" and [part.op for part in args] == ["variable"] * 2 and args[0].name != y == args[1].name:
        return [_Term(difference=_Factor(1))]
    if op == "value":
        return [_placed(_Factor(transform=_function(args[0])), args[1], y)]
    if op == "integral":
        terms = map(_integrated, _expand(args[0], args[1].name))
        return [_placed(term.x, args[3], y)._replace(scale=term.scale) for term in terms]
    first = _expand(args[0], y)
    if op == "exp":
        return [reduce(_Term.times, map(_exponential, first))]
    if op == "^":
        if not args[1].value:
            raise Unjustified("a formula in a real variable has the exponent 0")
        return reduce(_product, [first] * int(args[1].value))
    if op == "neg":
        return _product([_Term(number(-1))], first)
    second = _expand(args[1], y)
    if op == "/":
        (divisor,) = second
        scale = _ONE if divisor.scale == _ONE else _apply("/", _ONE, divisor.scale)
        second = [_Term(scale, _Factor(-divisor.x.power))]
    if op in ("*", "/"):
        return _product(first, second)
    return first + (second if op == "+" else _product([_Term(number(-1))], second))


def _placed(factor: _Factor, point: Node, y: str) -> _Term:
    if point.op == "-":
        return _Term(difference=factor)
    return _Term(y=factor) if point.name == y else _Term(x=factor)


def _integrated(term: _Term) -> _Term:
    product = _apply("*", term.y.transformed(), term.difference.transformed())
    return _Term(term.scale, term.x.times(_Factor(transform=product)))


def _exponential(term: _Term) -> _Term:
    """exp of a number, or of a number times one variable."""
    x, y, difference = (_Factor(rate=term.scale if part.power else None) for part in term[1:])
    linear = any(part.power for part in term[1:])
    return _Term(_ONE if linear else Node("exp", (term.scale,)), x, y, difference)


def _product(left: list[_Term], right: list[_Term]) -> list[_Term]:
    if len(left) * len(right) > MAX_TERMS:
        raise Unjustified(f"a formula in a real variable has over {MAX_TERMS} terms when multiplied out")
    return [a.times(b) for a in left for b in right]


def _total(terms: list[_Term]) -> Node:
    return reduce(_plus, (_scaled(term.scale, term.x.transformed()) for term in terms))


def _plus(left: Node, right: Node) -> Node:
    return _apply("-", left, right.args[0]) if right.op == "neg" else _apply("+", left, right)


def _scaled(scale: Node, node: Node) -> Node:
    """A product, with its sign in front and no factor 1."""
    if "neg" in (scale.op, node.op):
        rest = _scaled(scale.args[0], node) if scale.op == "neg" else _scaled(scale, node.args[0])
        return rest.args[0] if rest.op == "neg" else _apply("neg", rest)
    if node.op == "/" and node.args[0] == _ONE:
        return _apply("/", scale, node.args[1])
    if node == _ONE or scale == _ONE:
        return scale if node == _ONE else node
    return _apply("*", scale, node)


def _apply(op: str, *args: Node) -> Node:
    if op == "^" and args[1] == _ONE:
        return args[0]
    return Node(op, args, kind=Kind.SERIES if any(a.kind is Kind.SERIES for a in args) else Kind.REAL)


def _sequence(name: str) -> Node:
    return Node("sequence", name=name, kind=Kind.SEQUENCE)
