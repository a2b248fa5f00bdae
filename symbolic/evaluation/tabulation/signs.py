"""That a formula in several indices is defined in every case, which signs it has there, and what it reads."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

from ...language.tree import Kind, Node, Range, Statement
from ..effort import TooLate, Undefined, Unshown
from ..evaluator import Evaluator
from ..eventual.forms import Eventual
from ..scalars import SIGNS, is_ball, sign
from ..sequences import Terms
from ..unknowns import Value, known
from .regions import Linear
from .scopes import ANY, NOT_NEGATIVE, NOT_ZERO, POSITIVE, ZERO, Scope, Signs, negated, plus, times

_LINEAR = ("symbol", "+", "-", "neg", "*", "/")


class Reading(NamedTuple):
    """A term of the table ``name`` that a formula may read."""

    name: str
    place: tuple[Linear, ...]
    scope: Scope
    #: The factors that it is multiplied by, each as its signs where some facts hold.
    weights: tuple[Callable[[list[Linear]], Signs], ...] = ()


def require(signs: Signs, allowed: Signs) -> Signs:
    """Signs that must be among those ``allowed``."""
    if not signs <= allowed:
        raise Unshown("a formula may be undefined")
    return signs


@dataclass
class Analysis:
    """Each method raises Unshown unless its formula is shown to be defined throughout the scope.

    No term of the ``tables`` is evaluated. It may be a known ``literal``; if not, the reading is noted, and the
    term has the ``signs`` of its table.
    """

    evaluator: Evaluator
    tables: Collection[str]
    signs: Mapping[str, Signs]
    literal: Callable[[Reading], Fraction | None]
    readings: list[Reading] = field(default_factory=list)

    def cases(self, ranges: tuple[Range, ...], guards: tuple[Node, ...], scope: Scope) -> Scope:
        """A scope that holds every case of some ranges and guards, and perhaps more."""
        scope = scope.given()
        for span in ranges:
            index = scope.fresh()
            scope.facts.append(index - self.integer(span.low, scope))
            scope.facts.extend([self.integer(span.high, scope) - index] if span.high else [])
            scope = scope.binding(span.name, index)
        for guard in guards:
            self.number(guard, scope)
            if (gap := self._linear(guard, scope)) is not None and guard.op != "!=":
                signs = SIGNS[guard.op]
                scope.facts.extend(
                    gap.whole * side - (0 not in signs) for side in (1, -1) if -side not in signs
                )
        return scope

    def integer(self, node: Node, scope: Scope) -> Linear:
        """An integer as a linear form. A part that is not linear is a new unknown, with facts added to the scope."""
        if (found := self._linear(node, scope)) is not None:
            return found
        if node.op in ("+", "-"):
            left, right = (self.integer(part, scope) for part in node.args)
            return left + right if node.op == "+" else left - right
        signs, index = self.number(node, scope), scope.fresh()
        scope.facts.extend(index * side - (0 not in signs) for side in (1, -1) if -side not in signs)
        if node.op in ("min", "max"):
            scope.facts.extend(
                [(self.integer(a, scope) - index) * (1 if node.op == "min" else -1) for a in node.args]
            )
        if node.op == "floor" and (inner := self._linear(node.args[0], scope)) is not None:
            scope.facts.extend([inner - index, (index + 1 - inner).whole - 1])
        return index

    def _linear(self, node: Node, scope: Scope) -> Linear | None:
        if self._is_fixed(node, scope) and node.kind is not Kind.RELATION:
            value = known(self._value(node, scope.fixed))
            return None if is_ball(value) else Linear(Fraction(int(value.numerator), int(value.denominator)))
        if node.op == "symbol":
            return scope.moving[node.name]
        if node.op == "at" and node.args[0].name in self.tables:
            return self._given(node, scope)
        if node.op not in _LINEAR and node.kind is not Kind.RELATION:
            return None
        first = self._linear(node.args[0], scope)
        last = first if len(node.args) == 1 else self._linear(node.args[1], scope)
        if first is None or last is None:
            return None
        if node.op == "/":
            return first * (1 / last.constant) if last.constant and not last.weights else None
        if node.op == "*":
            return (
                first * last.constant
                if not last.weights
                else None
                if first.weights
                else last * first.constant
            )
        return first * -1 if node.op == "neg" else first + last if node.op == "+" else first - last

    def _given(self, node: Node, scope: Scope) -> Linear | None:
        """A term of a table, if it is one known number throughout."""
        place = tuple(self.integer(part, scope) for part in (*node.args[0].args, node.args[1]))
        signs = scope.signs(place[-1])
        if signs <= {-1}:
            return Linear()
        value = self.literal(Reading(node.args[0].name, place, scope.given(place[-1])))
        return None if value is None or (value and -1 in signs) else Linear(value)

    def reads_table(self, node: Node) -> bool:
        """Whether a formula depends on one of the tables."""
        return not self.evaluator.claim.depends_on(Statement(node)).isdisjoint(self.tables)

    def _is_fixed(self, node: Node, scope: Scope) -> bool:
        return node.free.isdisjoint(scope.moving) and not self.reads_table(node)

    def _value(self, node: Node, at: Mapping[str, Value]) -> Value:
        try:
            return self.evaluator.value(node, at)
        except Undefined:
            raise Unshown("a part of a formula is undefined") from None

    def number(self, node: Node, scope: Scope) -> Signs:
        """The signs of a number, or of the left side of a comparison less its right."""
        scope.effort.spend(4)
        if (form := self._linear(node, scope)) is not None:
            return scope.signs(form)
        if self._is_fixed(node, scope) and node.kind is not Kind.RELATION:
            return _signs_of(self._value(node, scope.fixed))
        names = node.free.intersection(scope.moving)
        if len(names) == 1 and not self.reads_table(node) and node.kind is not Kind.RELATION:
            with suppress(Unshown, TooLate):
                return self._along(node, min(names), scope)
        return self._by_parts(node, scope)

    def _along(self, node: Node, name: str, scope: Scope) -> Signs:
        """The signs of a formula in one index, from its first values and its eventual form."""
        index = scope.moving[name]
        low, high = scope.limits(index)
        if low is None or index.whole != index:
            raise Unshown("an index has no first value")
        later, end = (
            (frozenset[int](), high + 1) if high is not None else _late(self._form(node, name, scope))
        )
        scope.effort.spend(max(0, end - low))
        return later.union(*(_signs_of(self._value(node, {**scope.fixed, name: n})) for n in range(low, end)))

    def _form(self, node: Node, name: str, scope: Scope) -> Eventual:
        return self.evaluator.formulas.along(node, name, scope.fixed)

    def _by_parts(self, node: Node, scope: Scope) -> Signs:
        op, args = node.op, node.args
        if op in ("at", "coeff"):
            return self.term(args[0], self.integer(args[1], scope), scope)
        if op == "defined":
            return self.number(*self._unfolded(node, scope))
        if op in ("sum", "product") and args[3].op != "inf":
            inner = self.cases((Range(args[1].name, args[2], args[3]),), (), scope)
            signs = frozenset[int]() if inner.is_empty else self.number(args[0], inner)
            if op == "product":
                return times(signs, signs) | signs | POSITIVE
            length = self.integer(args[3], scope) - self.integer(args[2], scope)
            return plus(signs, signs) | (ZERO if -1 in scope.signs(length) else frozenset())
        if op == "*":
            return self._product(*(partial(self.number, part) for part in args), scope=scope)
        if op == "indicator":
            return frozenset(int(s in SIGNS[args[0].op]) for s in self.number(args[0], scope))
        rule = _RULES.get("-" if node.kind is Kind.RELATION else op)
        if rule is None:
            raise Unshown(f"{op} is taken of something that changes with several indices")
        return rule(*(self.number(part, scope) for part in args))

    def _product(self, *factors: Callable[[Scope], Signs], scope: Scope) -> Signs:
        """The signs of a product of two factors. What one reads is noted with the other as its weight."""
        found = []
        for own, other in zip(factors, factors[::-1], strict=True):
            first = len(self.readings)
            found.append(own(scope))
            weight = partial(self._where, other, scope)
            self.readings[first:] = [r._replace(weights=(*r.weights, weight)) for r in self.readings[first:]]
        return times(*found)

    def _where(self, factor: Callable[[Scope], Signs], scope: Scope, facts: list[Linear]) -> Signs:
        count = len(self.readings)
        try:
            return factor(scope.given(*facts))
        finally:
            del self.readings[count:]

    def _unfolded(self, node: Node, scope: Scope) -> tuple[Node, Scope]:
        definition, inner = self.evaluator.claim.definitions[node.name], scope.unnamed
        for name, argument in zip(definition.parameters, node.args, strict=True):
            if self._is_fixed(argument, scope):
                inner = inner.binding(name, known(self._value(argument, scope.fixed)))
            elif argument.kind is Kind.INTEGER:
                inner = inner.binding(name, self.integer(argument, scope))
            elif (form := self._linear(argument, scope)) is not None:
                inner = inner.binding(name, form)
            else:
                raise Unshown("a real argument is not linear in the indices")
        return definition.body, inner

    def term(self, node: Node, index: Linear, scope: Scope) -> Signs:
        """The signs of a term of a sequence, or of a coefficient of a series that has no negative power of z."""
        if node.kind in (Kind.INTEGER, Kind.REAL):
            signs = self.number(node, scope)
            return times(signs, frozenset(int(s == 0) for s in scope.signs(index)))
        if node.op == "defined":
            body, inner = self._unfolded(node, scope)
            return self.term(body, index, inner)
        if node.op == "z":
            return frozenset(int(s == 0) for s in scope.signs(index - 1))
        if node.op == "gf":
            inner = scope.given(index)
            return self.term(node.args[0], index, inner) | (ZERO if -1 in scope.signs(index) else frozenset())
        if node.op != "seq" and not self.reads_table(node):
            with suppress(Unshown, TooLate):
                found = [self._of_terms(f, index, scope) for f in self._versions(node, scope)]
                return frozenset[int]().union(*found)
        below = ZERO if -1 in scope.signs(index) else frozenset[int]()
        if node.op in ("sequence", "member"):
            place = (*(self.integer(part, scope) for part in node.args), index)
            if node.name not in self.tables:
                return ANY
            self.readings.append(Reading(node.name, place, scope.given(index)))
            return below | self.signs.get(node.name, ANY)
        if node.op == "seq":
            inner = scope.given(index).binding(node.args[1].name, index)
            return below if inner.is_empty else below | self.number(node.args[0], inner)
        return below | self._operated(node, index, scope)

    def _versions(self, node: Node, scope: Scope) -> Iterator[Terms]:
        """Every sequence that a formula stands for, if these are finitely many."""
        names, choices = sorted(node.free.intersection(scope.moving)), []
        for name in names:
            low, high = scope.limits(scope.moving[name])
            frozen, start = self.evaluator.formulas.freezer.frozen(node, name, scope.fixed, frozenset(names))
            if (
                low is None
                or scope.moving[name].whole != scope.moving[name]
                or (high is None and name in frozen.free)
            ):
                raise Unshown("a sequence changes with an index")
            choices.append(range(low, (max(low, start or 0) if high is None else high) + 1))
        return (
            self._value(node, {**scope.fixed, **dict(zip(names, at, strict=True))})
            for at in product(*choices)
        )

    def _of_terms(self, f: Terms, index: Linear, scope: Scope) -> Signs:
        low, high = scope.limits(index)
        if f.low < 0:
            raise Unshown("a series may have negative powers of z")
        later, end = _late(self.evaluator.operators.structure.whole(f))
        if high is not None and high < end:
            later, end = frozenset(), high + 1
        scope.effort.spend(max(end, 0))
        try:
            first = [_signs_of(f(n)) for n in range(max(low or 0, 0), end)]
        except Undefined:
            raise Unshown("a term of a sequence is undefined") from None
        below = frozenset[int]() if low is not None and low >= 0 else ANY if f.start is None else ZERO
        return later.union(below, *first)

    def _operated(self, node: Node, index: Linear, scope: Scope) -> Signs:
        """A term from 0 on of what an operator gives, which reads no later term of its operands."""
        op, first, last = node.op, node.args[0], node.args[-1]
        if op in ("+", "-", "neg"):
            return _RULES[op](*(self.term(part, index, scope) for part in node.args))

        def earlier(part: Node) -> Signs:
            n = scope.fresh()
            return self.term(part, n, scope.given(n, index - n))

        if op in ("conv", "*"):
            n = scope.fresh()
            factors = partial(self.term, first, n), partial(self.term, last, index - n)
            signs = self._product(*factors, scope=scope.given(n, index - n))
            return plus(signs, signs)
        if op == "/":
            require(self.term(last, Linear(), scope), NOT_ZERO)
            earlier(first), earlier(last)
            return ANY
        if op in ("cum", "diff", "power", "^"):
            require(self.number(last, scope), NOT_NEGATIVE)
            return NOT_NEGATIVE if earlier(first) <= NOT_NEGATIVE and op != "diff" else ANY
        if op == "compound":
            require(self.term(last, Linear(), scope), ZERO)
            return NOT_NEGATIVE if earlier(first) | earlier(last) <= NOT_NEGATIVE else ANY
        raise Unshown(f"{op} is taken of something that changes with several indices")


def _signs_of(value: Value) -> Signs:
    found = sign(known(value))
    return ANY if found is None else frozenset((found,))


def _late(form: Eventual) -> tuple[Signs, int]:
    """The signs of a form from some index on, and that index."""
    with suppress(Unshown, TooLate):
        return form.signs()
    return ANY, form.start


def _power(base: Signs, exponent: Signs) -> Signs:
    require(base, NOT_ZERO if -1 in exponent else ANY)
    return base | POSITIVE


def _real_power(base: Signs, exponent: Signs) -> Signs:
    return require(base, NOT_NEGATIVE if exponent <= POSITIVE else POSITIVE)


def _stepped(start: Signs, count: Signs, rises: bool) -> Signs:
    require(count, NOT_NEGATIVE)
    return start | POSITIVE if rises and start <= NOT_NEGATIVE else ANY


def _pairwise(choose: Callable[[int, int], int]) -> Callable[[Signs, Signs], Signs]:
    return lambda a, b: frozenset(choose(x, y) for x in a for y in b)


_RULES: dict[str, Callable[..., Signs]] = {
    "+": plus,
    "-": lambda a, b: plus(a, negated(b)),
    "neg": negated,
    "/": lambda a, b: times(a, require(b, NOT_ZERO)),
    "^": _power,
    "real^": _real_power,
    "binomial": lambda *_: ANY,
    "rising": lambda a, k: _stepped(a, k, True),
    "falling": lambda a, k: _stepped(a, k, False),
    "factorial": lambda a: require(a, NOT_NEGATIVE) and POSITIVE,
    "gamma": lambda a: require(a, POSITIVE),
    "exp": lambda _: POSITIVE,
    "log": lambda a: require(a, POSITIVE) and ANY,
    "abs": lambda a: frozenset(map(abs, a)),
    "min": _pairwise(min),
    "max": _pairwise(max),
    "floor": lambda a: a | ZERO,
}
