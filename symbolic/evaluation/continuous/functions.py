"""A formula as a function of one real variable, and integrals."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import NamedTuple

from flint import arb, fmpq

from ...language.continuous import variable, variables
from ...language.tree import Node, degree, number
from ..effort import Divergent, Undefined, Unusable
from ..scalars import SIGNS, certain_sign, divide, exp, power, real_power
from ..unknowns import Value
from . import bumps
from .bumps import NOUGHT, Bump, Shape, area, combined, exact, lines, window
from .numbers import Names, Numbers
from .random_sums import Growth, growth, random_sum

_ONE: Shape = {Bump(): 1}


class Span(NamedTuple):
    """The variable ``name`` between two points."""

    name: str
    low: fmpq = NOUGHT
    high: fmpq | None = None


@dataclass
class Functions(Numbers):
    """An instance that also gives each declared function, which is continuous from the left."""

    shapes: dict[str, Shape] = field(default_factory=dict)
    #: Whether every value so far is enclosed by its ball; and the functions that were found by iteration.
    enclosed: bool = True
    iterated: set[str] = field(default_factory=set)
    #: Whether the formula at hand is integrated to infinity.
    far: bool = False
    known: dict[tuple[object, ...], Shape] = field(default_factory=dict)

    def integral(self, node: Node, names: Names) -> Value:
        """An integral between numbers from 0, or to infinity."""
        low, high = (
            None if limit.op == "inf" else exact(self.number(limit, names)) for limit in node.args[2:]
        )
        if low is None or low < 0 or (high is not None and high < 0):
            raise Unusable("a limit of an integral is negative")
        sign, (low, high) = (1, (low, high)) if high is None or low <= high else (-1, (high, low))
        shape = self._far(node.args[0], Span(node.args[1].name, low, high), names) if low != high else {}
        return sign * (
            area(self._times(shape, window(NOUGHT, high))) - area(self._times(shape, window(NOUGHT, low)))
        )

    def function_at(self, function: Node, point: Value, names: Names) -> Value:
        """A declared function, a convolution or a random sum, at a positive number."""
        x = exact(point)
        if function.op == "conv":
            f, g = (self.function(part, names) for part in function.args)
            return area(self._times(f, bumps.moved(g, fmpq(-1), x)))
        if function.op == "function":
            return _at(self.shapes[function.name], x)
        # The first power has the value that was typed at a jump. The others are continuous from the left.
        inner = function.args[function.op == "compound"]
        if function.op == "power":
            weight: Value = int(self.number(function.args[1], names) == 1)
        else:
            weight = self.term(function.args[0], 1, names)
        rest = combined((1, self.function(function, names)), (-weight, self.function(inner, names)))
        first = self.number(Node("value", (inner, variable(""))), {**names, "": x}) if weight != 0 else 0
        return _at(rest, x) + weight * first

    def function(self, node: Node, names: Names) -> Shape:
        """A function on the whole of (0, ∞)."""
        node, names = self.opened(node, names)
        if node.op == "function":
            if self.far and node.name in self.iterated:
                raise Unusable("a function that was found by iteration is integrated to infinity")
            return self.shapes[node.name]
        key = (node, self.far, *(str(names.get(name)) for name in sorted(node.free)))
        if key not in self.known:
            self.known[key] = self._function(node, names)
        return self.known[key]

    def _function(self, node: Node, names: Names) -> Shape:
        op, args = node.op, node.args
        if op == "curve":
            return self._positive(self._shape(args[0], Span(args[1].name), names))
        if op == "conv":
            return self._convolved(*(self.function(part, names) for part in args))
        if op == "power":
            if (order := self.number(args[1], names)) < 1:
                raise Unusable("the convolution power 0 is no function")
            self.effort.spend(order)
            return reduce(self._convolved, [self.function(args[0], names)] * order)
        count, own = self.opened(args[0], names)
        terms = partial(self.term, count, names=own)
        if count.op == "seq":
            body, n = count.args
            try:
                bound: Growth | int = growth(
                    body, n.name, lambda part, k: self.number(part, {**own, n.name: k})
                )
            except Undefined:
                terms(1)
                raise Unusable("no bound on the terms of a count that is undefined at 0") from None
        elif count.op == "sequence" and not self.sequences[count.name].rule:
            bound = len(self.sequences[count.name].first)
        else:  # a guess from its first terms
            self.enclosed, ratio = False, 1 + abs(arb(terms(30)) / terms(29)) if terms(29) != 0 else 1
            bound = Growth(sum(abs(terms(k)) / arb(ratio) ** k for k in range(30)), ratio)
        return random_sum(terms, bound, self.function(args[1], names), self.far, self.effort)

    def _times(self, left: Shape, right: Shape) -> Shape:
        return bumps.multiplied(left, right, self.effort)

    def _positive(self, shape: Shape) -> Shape:
        """A shape that is 0 below 0. A power such as sqrt(x + 1) starts earlier."""
        return self._times(shape, _ONE) if any(bump.start < 0 for bump in shape) else shape

    def _convolved(self, left: Shape, right: Shape) -> Shape:
        return bumps.convolved(self._positive(left), self._positive(right), self.effort)

    def _far(self, node: Node, span: Span, names: Names) -> Shape:
        """The term of an integral."""
        before, self.far = self.far, self.far or span.high is None
        try:
            return self._shape(node, span, names)
        finally:
            self.far = before

    def _shape(self, node: Node, span: Span, names: Names) -> Shape:
        """A formula that has to be defined on a span. Outside that the result means nothing."""
        op, args, y = node.op, node.args, span.name
        self.effort.spend(3)
        if y not in variables(node):
            return combined((self.number(node, names), _ONE))
        if op == "variable":
            return {Bump(rise=fmpq(1)): 1}
        if op == "value":
            return self._taken(node, span, names)
        if op == "integral":
            (low, high), names = node.args[2:], {name: v for name, v in names.items() if name != y}
            return combined((1, self._up_to(node, high, y, names)), (-1, self._up_to(node, low, y, names)))
        if op == "sum" and args[3].op != "inf" and args[1].name != y:
            return combined(*((1, self._shape(args[0], span, own)) for own in self.over(node, names)))
        if op in ("^", "real^") and y not in variables(args[1]):
            return self._power(args[0], exact(self.number(args[1], names)), op == "^", span, names)
        if op == "/":
            return self._times(
                self._shape(args[0], span, names), self._power(args[1], fmpq(-1), True, span, names)
            )
        if op not in ("+", "-", "*", "neg", "exp", "abs", "min", "max", "indicator"):
            raise Unusable(f"a real variable under {op} has no closed integral")
        a, *rest = (self._shape(part, span, names) for part in (args[0].args if op == "indicator" else args))
        b = rest[0] if rest else combined((-1, a))
        if op in ("+", "-", "*", "neg"):
            return (
                b
                if op == "neg"
                else self._times(a, b)
                if op == "*"
                else combined((1, a), (1 if op == "+" else -1, b))
            )
        if op == "exp":
            pieces = lines(a, NOUGHT, None)
            return {Bump(start, end, rate=exact(slope)): exp(value) for start, end, slope, value in pieces}
        gap = combined((1, a), (-1, b))
        test = args[0].op if op == "indicator" else "<" if op == "min" else ">"
        where = combined(*((1, part) for part in _where(gap, test)))
        return where if op == "indicator" else combined((1, b), (1, self._times(gap, where)))

    def _power(self, node: Node, exponent: fmpq, whole: bool, span: Span, names: Names) -> Shape:
        base = self._shape(node, span, names)
        if whole and exponent >= 0:
            self.effort.spend(int(exponent))
            return reduce(self._times, [base] * int(exponent), _ONE)
        bump = next(iter(base), Bump())
        ends_later = bump.end is None or (span.high is not None and span.high <= bump.end)
        if len(base) == 1 and bump.start <= span.low and ends_later:
            scale = power(base[bump], int(exponent)) if whole else real_power(base[bump], exponent)
            return {Bump(bump.start, bump.end, *(part * exponent for part in bump[2:])): scale}
        if node.op == "*":
            with suppress(Undefined):  # both factors may be negative
                return self._times(*(self._power(part, exponent, whole, span, names) for part in node.args))
        parts = []
        for start, end, slope, value in lines(base, span.low, span.high):
            root = start - exact(value) / exact(slope) if slope != 0 else start
            if slope > 0 and root <= start:
                bump = Bump(root, end, exponent)
            elif slope < 0 and end is not None and end <= root:
                bump = Bump(start, root, NOUGHT, exponent)
            else:
                raise Unusable("the base of a power is not positive")
            if (start != span.low and root != start and slope > 0) or (
                end != span.high and root != end and slope < 0
            ):
                raise Unusable(bumps.SHIFTED_POWER)
            parts.append((real_power(abs(slope), exponent), {bump: 1}))
        return combined(*parts)

    def _taken(self, node: Node, span: Span, names: Names) -> Shape:
        """A function at a linear formula."""
        function, own = self.opened(node.args[0], names)
        if function.op == "curve" and node.args[1].op == "variable" and span.high is not None:
            return self._shape(function.args[0], span._replace(name=function.args[1].name), own)
        (_, _, slope, offset), *more = lines(self._shape(node.args[1], Span(span.name), names), NOUGHT, None)
        if more or slope == 0:
            raise Unusable("a function is taken at a formula that is not linear")
        top = 0 if slope < 0 else span.high
        if top is not None and slope * max(top, span.low) + offset <= 0:  # its formula is never reached
            return {}
        return self._times(bumps.moved(self.function(function, own), exact(slope), exact(offset)), _ONE)

    def _up_to(self, node: Node, limit: Node, x: str, names: Names) -> Shape:
        """An integral from 0 to a limit, as a function of x."""
        body, y = node.args[0], node.args[1].name
        runs = limit == variable(x)
        if not runs and x in variables(limit):
            raise Unusable("a limit of an integral is no plain variable")
        top = None if runs or limit.op == "inf" else exact(self.number(limit, names))
        if top is not None and top <= 0:
            if top < 0:
                raise Unusable("a limit of an integral is negative")
            return {}
        before, self.far = self.far, self.far or limit.op == "inf"
        try:
            parts = list(self._separated(body, "" if x == y else x, Span(y, NOUGHT, top), names, runs))
        finally:
            self.far = before
        if runs:
            return combined(*((1, self._times(a, self._convolved(b, c))) for a, b, c in parts))
        outer = dict.fromkeys(bump for a, _, _ in parts for bump in a)
        inner = (combined(*((a.get(bump, 0), b) for a, b, _ in parts)) for bump in outer)
        try:
            return {a: area(self._times(b, window(NOUGHT, top))) for a, b in zip(outer, inner, strict=True)}
        except Divergent:  # perhaps only at an x that is not asked for
            raise Unusable("an integral may diverge") from None

    def _separated(
        self, node: Node, x: str, span: Span, names: Names, runs: bool
    ) -> Iterator[tuple[Shape, Shape, Shape]]:
        """A formula as a sum of products of a function of x, one of y, and one of x − y if y ``runs`` to x."""
        op, args, y, used = node.op, node.args, span.name, variables(node)
        if x not in used:
            yield _ONE, self._shape(node, span, names), _ONE
        elif y not in used:
            yield self._shape(node, Span(x), names), _ONE, _ONE
        elif op in ("+", "-", "neg"):
            yield from self._separated(args[0], x, span, names, runs) if op != "neg" else ()
            for a, b, c in self._separated(args[-1], x, span, names, runs):
                yield combined((1 if op == "+" else -1, a)), b, c
        elif op == "*" or (op == "/" and not {x, y} <= variables(args[1])):
            second = args[1] if op == "*" else Node("/", (number(1), args[1]))
            others = list(self._separated(second, x, span, names, runs))
            for first in self._separated(args[0], x, span, names, runs):
                for other in others:
                    a, b, c = map(self._times, first, other)
                    yield a, b, c
        elif op == "^" and args[1].op == "number" and args[1].value > 1 and args[1].value < 5:
            yield from self._separated(
                reduce(lambda p, q: Node("*", (p, q)), args[:1] * int(args[1].value)), x, span, names, runs
            )
        elif op == "exp" and degree(args[0], {x, y}) == 1:
            start = self.number(node, {**names, x: 0, y: 0})
            a, b = self._shape(node, Span(x), {**names, y: 0}), self._shape(node, span, {**names, x: 0})
            yield combined((divide(1, start), a)), b, _ONE
        elif _has_only(node, Node("-", (variable(x), variable(y)))):
            if not runs:
                raise Unusable("a function of a difference is integrated past its start")
            yield _ONE, _ONE, self._shape(node, Span(x), {**names, y: 0})
        else:
            raise Unusable("the term of an integral is no product")


def _has_only(node: Node, difference: Node) -> bool:
    """Whether two variables occur only in their difference."""
    if node == difference or not variables(node) & variables(difference):
        return True
    return node.op not in ("variable", "integral") and all(_has_only(part, difference) for part in node.args)


def _where(shape: Shape, op: str) -> Iterator[Shape]:
    """The intervals on which a piecewise linear function compares with 0 as ``op`` says."""
    for start, end, slope, value in lines(shape, NOUGHT, None):
        if slope == 0:
            yield window(start, end) if certain_sign(value) in SIGNS[op] else {}
            continue
        root, sign = max(start, start - exact(value) / exact(slope)), certain_sign(slope)
        root = root if end is None else min(root, end)
        yield window(start, root) if -sign in SIGNS[op] else {}
        yield window(root, end) if sign in SIGNS[op] else {}


def _at(shape: Shape, x: fmpq) -> Value:
    """The limit from the left."""
    total = 0
    for (start, end, rise, fall, rate), scale in shape.items():
        if start < x and (end is None or x <= end):
            before = real_power(end - x, fall) if fall else 1
            total += scale * real_power(x - start, rise) * before * exp(rate * (x - start))
    return total
