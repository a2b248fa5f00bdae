"""Eventual forms of sums and products whose limits or terms move with an outer index n.

The term of a sum over x is split into products of factors in x, in n and in n − x, so that the sum is made of
partial sums, tails and convolutions.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from ...language.tree import BINDERS, RELATIONS, Kind, Node
from ..effort import Unshown
from ..members import member_names
from ..scalars import divide
from ..sequences import Terms
from ..unknowns import Value
from . import functions
from .forms import Eventual, N, constant
from .formulas import Formulas, Place
from .functions import require, whole_line
from .sums import tails

_MAX_PRODUCTS, _MAX_LENGTH = 64, 200
#: Operations that have a value wherever their arguments do.
_TOTAL = {"+", "-", "*", "neg", "abs", "min", "max", "floor", "exp", "binomial", "indicator", "at"}
_TOTAL |= {"number", "symbol", "member", *RELATIONS}


class Factor(NamedTuple):
    """A formula that multiplies, or that ``divides``."""

    node: Node
    divides: bool = False


class Product(NamedTuple):
    """A sign, and some factors."""

    sign: int
    factors: tuple[Factor, ...]


def repeated(formulas: Formulas, node: Node, place: Place) -> Eventual:
    """The form of a ``sum`` or a ``product``."""
    body, name = node.args[0], node.args[1].name
    low = formulas.form(node.args[2], place)
    high = None if node.args[3].op == "inf" else formulas.form(node.args[3], place)
    start = max(low.start, high.start if high else 0)
    empty, combine = (Eventual(), Eventual.__add__) if node.op == "sum" else (constant(1), Eventual.__mul__)
    slope, first = whole_line(low)
    if high is not None:
        faster, length = whole_line(high - low)
        if faster < 0:
            return empty.from_index(require(high - low, "<"))
        if not faster:
            if length > _MAX_LENGTH:
                raise Unshown("a sum has too many terms")
            for step in range(length + 1):
                index = low + constant(step) if slope else first + step
                empty = combine(empty, formulas.form(body, place.binding(name, index)))
            return empty.from_index(start)
        start = require(high - low, ">=")
    outer = Place(place.fixed, {key: form for key, form in place.moving.items() if key != name})
    inner = _Inner(formulas, name, outer, low, high)
    if node.op == "product":
        return inner.product(body).from_index(start)
    return sum(map(inner.sum, inner.split(body)), Eventual()).from_index(start)


@dataclass
class _Inner:
    """An index ``name`` that runs from ``low`` to ``high``, over a range that grows with n or has no end."""

    formulas: Formulas
    name: str
    place: Place
    low: Eventual
    high: Eventual | None

    def _role(self, node: Node) -> str:
        """What a formula changes with: ``n``, ``x``, ``n-x``, or ``both`` in some other way."""
        if self.name not in node.free:
            return "n"
        return "x" if not self.place.moves(node) else "n-x" if self._drifts(node) else "both"

    def _slopes(self, node: Node) -> tuple[Value, Value] | None:
        """The slopes in n and in x of an integer that is linear in them."""
        op, args, place = node.op, node.args, self.place
        if self.name not in node.free and not place.moves(node):
            return 0, 0
        if op == "symbol":
            return (0, 1) if node.name == self.name else (whole_line(place.moving[node.name])[0], 0)
        if op not in ("+", "-", "neg", "*") or node.kind is not Kind.INTEGER:
            return None
        first, last = self._slopes(args[0]), self._slopes(args[-1])
        if first is None or last is None:
            return None
        if op != "*":
            left, right = {"+": (1, 1), "-": (1, -1), "neg": (0, -1)}[op]
            return left * first[0] + right * last[0], left * first[1] + right * last[1]
        for factor, slopes in ((args[0], last), (args[1], first)):
            if self.name not in factor.free and not place.moves(factor):
                times = self.formulas.value(factor, place.fixed)
                return times * slopes[0], times * slopes[1]
        return None

    def _drifts(self, node: Node) -> bool:
        if (slopes := self._slopes(node)) is not None:
            return bool(slopes[0] == -slopes[1])
        return node.op not in BINDERS and all(map(self._drifts, node.args))

    def split(self, node: Node) -> list[Product]:
        """A formula as a sum of products, whose factors change with one thing where that can be."""
        op = node.op
        if self._role(node) != "both" or op not in ("+", "-", "neg", "*", "/", "^"):
            return [Product(1, (Factor(node),))]
        first, last = self.split(node.args[0]), self.split(node.args[-1])
        if op in ("+", "-", "neg"):
            signed = last if op == "+" else [Product(-sign, factors) for sign, factors in last]
            return signed if op == "neg" else first + signed
        if op == "/" and len(last) == 1 and not any(factor.divides for factor in last[0].factors):
            return _times(
                first, [Product(last[0].sign, tuple(Factor(f.node, True) for f in last[0].factors))]
            )
        if op == "^" and node.args[1].op == "number" and 0 < node.args[1].value <= 6:
            result = first
            for _ in range(int(node.args[1].value) - 1):
                result = _times(result, first)
            return result
        return _times(first, last) if op == "*" else [Product(1, (Factor(node),))]

    def _form(self, factors: list[Factor], place: Place) -> Eventual:
        forms = (self.formulas.form(node, place) ** (-1 if divides else 1) for node, divides in factors)
        return reduce(Eventual.__mul__, forms, constant(1))

    def _value(self, factors: list[Factor], at: dict[str, int]) -> Value:
        result = 1
        for node, divides in factors:
            value = self.formulas.value(node, at)
            result = divide(result, value) if divides else result * value
        return result

    def _in_x(self, factors: list[Factor], start: int) -> Terms:
        fixed, name = self.place.fixed, self.name
        origin = ("formula", lambda: self._form(factors, Place(fixed, {name: N})))
        return Terms(lambda x: self._value(factors, {**fixed, name: x}), None, start, origin)

    def _in_difference(self, factors: list[Factor]) -> Terms:
        """The factors as a sequence in n − x, from the least value that the sum reaches or that is not zero."""
        lines = {key: whole_line(form) for key, form in self._moving_in(factors).items()}

        def at(n: int) -> dict[str, int]:
            return {**self.place.fixed, **{key: a * n + b for key, (a, b) in lines.items()}, self.name: 0}

        if self.high is None:
            start = 1 - self._backwards(factors).start
        elif whole_line(self.high)[0] == 1:
            start = -whole_line(self.high)[1]
        else:
            raise Unshown("a sum is no convolution")
        origin = ("formula", lambda: self._form(factors, self.place.binding(self.name, 0)))
        return Terms(lambda n: self._value(factors, at(n)), None, start, origin)

    def sum(self, product: Product) -> Eventual:
        """The sum of one product."""
        roles: dict[str, list[Factor]] = {"n": [], "x": [], "n-x": [], "both": []}
        for factor in product.factors:
            roles[self._role(factor.node)].append(factor)
        structure, (slope, first) = self.formulas.structure, whole_line(self.low)
        if slope < 0:
            raise Unshown("a sum reaches ever further back")
        u = self._in_x(roles["x"], 0 if slope else first)
        if slope and (mixed := roles["n-x"] + roles["both"]):
            form = structure.form(u)
            if form.terms or not all(not divides and self._is_total(node, 0) for node, divides in mixed):
                raise Unshown("both ends of a sum move")
            total = Eventual((), max(require(self.low - constant(form.start), ">="), self.place.start))
        elif roles["both"] or (roles["n-x"] and self.high is None and self._backwards(roles["n-x"]).terms):
            total = self._entangled(u, roles["n-x"] + roles["both"], roles["x"])
        elif roles["n-x"]:
            total = structure.form(structure.operators.conv(u, self._in_difference(roles["n-x"])))
        else:
            total = self._between_limits(u)
        return (total * self._form(roles["n"], self.place)).scaled(product.sign)

    def _backwards(self, factors: list[Factor]) -> Eventual:
        """The form in x, at n = 0, of some factors in n − x. A convolution needs them to vanish in the end."""
        at = {
            **self.place.fixed,
            **{key: whole_line(form)[1] for key, form in self._moving_in(factors).items()},
        }
        return self._form(factors, Place(at, {self.name: N}))

    def _moving_in(self, factors: list[Factor]) -> dict[str, Eventual]:
        return {
            key: form for key, form in self.place.moving.items() if any(key in f.node.free for f in factors)
        }

    def _between_limits(self, u: Terms) -> Eventual:
        structure, read = self.formulas.structure, self.formulas.read
        slope, first = whole_line(self.low)
        form = structure.form(u) if slope else structure.whole(u)
        split = max(form.start, first) if not slope else form.start
        late = Terms(u, None, split, ("formula", lambda: form))
        if self.high is None and slope:
            return tails(form).moved(slope, first)
        sums = structure.operators.cum(late, 1)
        head = (
            -read(sums, self.low - constant(1))
            if slope
            else constant(structure.operators.add_up(u, first, split))
        )
        if self.high is None:
            return head + constant(structure.operators.total(late))
        reached = require((self.low if slope else self.high) - constant(split), ">=")
        return (head + read(sums, self.high)).from_index(reached)

    def _entangled(self, u: Terms, mixed: list[Factor], plain: list[Factor]) -> Eventual:
        """A sum that its factors in x bring to an end, or the sum of binomial(x, k) u(x) over all x."""
        form = self.formulas.structure.whole(u)
        if not all(not divides and self._is_total(node, u.low) for node, divides in mixed):
            raise Unshown("a term of a sum may be undefined")
        if not form.terms and form.start - u.low <= _MAX_LENGTH:
            parts = (
                self._form(plain + mixed, self.place.binding(self.name, x)) for x in range(u.low, form.start)
            )
            reached = require(self.high - constant(form.start), ">=") if self.high else 0
            return sum(parts, Eventual((), max(reached, self.place.start)))
        node = mixed[0].node
        if len(mixed) == 1 and self.high is None and u.low >= 0 and node.op == "binomial":
            top, bottom = node.args
            if top.op == "symbol" and top.name == self.name and self.name not in bottom.free:
                return self.formulas.read(self.formulas.about(u, 1), self.formulas.form(bottom, self.place))
        raise Unshown("the terms of a sum do not separate")

    def _is_total(self, node: Node, low: int) -> bool:
        """Whether a formula has a value for all n, and for all x from ``low``."""
        if node.op in ("^", "power"):
            order = node.args[1]
            natural = order.op == "number" or (order.op == "symbol" and order.name == self.name and low >= 0)
            return natural and self._is_total(node.args[0], low)
        if node.op == "sequence":  # one that is being defined must be read in a way that can be followed
            return not self.formulas.structure.whole(self.formulas.value(node, {})).shifts
        if node.op == "member":
            rows, structure = self.formulas.freezer.rows.get(node.name), self.formulas.structure
            members = map(
                self.formulas.freezer.sequence, member_names(node.name, len(node.args) + 1, rows or range(0))
            )
            if rows is None or any(structure.whole(member).shifts for member in members):
                return False
        return node.op in _TOTAL and all(self._is_total(part, low) for part in node.args)

    def product(self, body: Node) -> Eventual:
        """The product of factors in x alone, from a fixed index on."""
        slope, first = whole_line(self.low)
        if slope or self.high is None or self.place.moves(body):
            raise Unshown("a product has no known growth")
        structure, u = self.formulas.structure, self._in_x([Factor(body)], first)
        factor = structure.whole(u).moved(1, 1)
        products: Terms = structure.operators.in_order(
            lambda p, x: u(x) * (p(x - 1) if x > first else 1),
            ("formula", lambda: functions.running_product(factor.from_index(first), products)),
            start=first,
        )
        return self.formulas.read(products, self.high)


def _times(first: list[Product], second: list[Product]) -> list[Product]:
    if len(first) * len(second) > _MAX_PRODUCTS:
        raise Unshown("a formula has too many terms")
    return [Product(a.sign * b.sign, a.factors + b.factors) for a in first for b in second]
