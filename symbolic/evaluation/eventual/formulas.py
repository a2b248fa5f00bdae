"""The eventual form of a formula of the claim language, on one instance."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...language.tree import Definition, Kind, Node
from ..effort import Undefined, Unshown
from ..scalars import binomial, is_ball, is_zero
from ..sequences import Terms, operand
from ..unknowns import Value, known
from . import functions, generating
from .forms import Eventual, N, constant, defined
from .freezing import Freezer
from .functions import require, whole_line
from .operators import Structure
from .quotients import Quotient

_RULES: dict[str, Callable[..., Eventual]] = {
    "+": operator.add,
    "-": operator.sub,
    "neg": operator.neg,
    "*": operator.mul,
    "/": lambda a, b: a * b**-1,
    "^": functions.power,
    "real^": functions.real_power,
    "binomial": functions.binomial,
    "rising": functions.rising,
    "falling": functions.falling,
    "factorial": lambda a: functions.gamma(a + constant(1)),
    "gamma": functions.gamma,
    "exp": functions.exp,
    "log": functions.log,
    "abs": functions.absolute,
    "min": functions.minimum,
    "max": lambda a, b: -functions.minimum(-a, -b),
    "floor": functions.floor,
}


@dataclass(frozen=True)
class Place:
    """The indices in force: those that are ``fixed``, and those that are ``moving`` with n."""

    fixed: Mapping[str, int]
    moving: Mapping[str, Eventual] = field(default_factory=dict)

    def binding(self, name: str, index: int | Eventual) -> Place:
        """The place with one more index, which hides any other of its name."""
        if isinstance(index, Eventual):
            return replace(self, moving={**self.moving, name: index})
        return Place({**self.fixed, name: index}, {key: n for key, n in self.moving.items() if key != name})

    @property
    def start(self) -> int:
        """The index from which all that moves has its form."""
        return max((form.start for form in self.moving.values()), default=0)

    def moves(self, node: Node) -> bool:
        """Whether a formula changes with n."""
        return not node.free.isdisjoint(self.moving)


@dataclass
class Formulas:
    """Derives forms. ``value`` evaluates what does not move, and ``repeated`` takes on sums and products."""

    value: Callable[[Node, Mapping[str, int]], Value]
    definitions: Mapping[str, Definition]
    structure: Structure
    repeated: Callable[[Formulas, Node, Place], Eventual]
    freezer: Freezer

    def along(self, node: Node, name: str, at: Mapping[str, int]) -> Eventual:
        """The form of a formula in the index ``name``. Raises Unshown if there is no rule for it."""
        try:
            return self.form(node, Place(at, {name: N}))
        except Undefined:
            raise Unshown("a part of a formula is undefined") from None

    def form(self, node: Node, place: Place) -> Eventual:
        """The form of a formula that is a number."""
        op, args = node.op, node.args
        if not place.moves(node):
            return constant(self.value(node, place.fixed))
        self.structure.operators.effort.spend(8)
        if op == "symbol":
            return place.moving[node.name]
        if op not in _RULES and (late := self._late(node, place)):
            return self.form(late[0], place).from_index(late[1])
        if op in _RULES:
            return _RULES[op](*(self.form(part, place) for part in args))
        if op == "indicator":
            return functions.indicator(args[0].op, self.difference(args[0], place))
        if op in ("at", "coeff"):
            return self._term(args[0], self.form(args[1], place), place)
        if op in ("sum", "product"):
            return self.repeated(self, node, place)
        if op == "defined":
            body, inner = self._unfolded(node, place)
            return self.form(body, inner).from_index(inner.start)
        if op == "substitute":
            return self._derivatives_at(args[0], args[1], place)
        raise Unshown(f"{op} is taken of something that changes with the index")

    def _late(self, node: Node, place: Place) -> tuple[Node, int] | None:
        """A formula without a moving choice among the members of a family, and the n from which it may stand in."""
        if self.freezer.rows and any(part.op in ("member", "defined", "row") for part in node.walk()):
            for name in sorted(node.free.intersection(place.moving)):
                frozen, start = self.freezer.frozen(node, name, place.fixed, frozenset(place.moving))
                if start is not None:
                    with suppress(Unshown):
                        return frozen, require(place.moving[name] - constant(start), ">=")
        return None

    def difference(self, relation: Node, place: Place) -> Eventual:
        """The form of the left side less the right."""
        return self.form(relation.args[0], place) - self.form(relation.args[1], place)

    def _unfolded(self, node: Node, place: Place) -> tuple[Node, Place]:
        definition, inner = self.definitions[node.name], Place({})
        for name, argument in zip(definition.parameters, node.args, strict=True):
            moves = place.moves(argument)
            index = self.form(argument, place) if moves else known(self.value(argument, place.fixed))
            inner = inner.binding(name, index)
        return definition.body, inner

    def _term(self, node: Node, index: Eventual, place: Place) -> Eventual:
        """A sequence or a series at an index."""
        if node.kind in (Kind.INTEGER, Kind.REAL):
            return self.form(node, place) * functions.indicator("=", index)
        if not place.moves(node):
            return self.read(self.value(node, place.fixed), index)
        if node.op == "defined":
            body, inner = self._unfolded(node, place)
            return self._term(body, index, inner).from_index(inner.start)
        if late := self._late(node, place):
            return self._term(late[0], index, place).from_index(late[1])
        fixed = index.polynomial(0)
        if node.op == "row" and fixed is not None and fixed[0] >= 0 and not place.moves(node.args[0]):
            column = self.value(node.args[0], place.fixed).transposed(int(fixed[0]))
            return self.read(column, self.form(node.args[1], place)).from_index(index.start)
        if node.op == "member" and node.name not in self.freezer.rows:
            return defined(index, *(self.form(part, place) for part in node.args))
        if node.op == "seq":
            if index.truth("<")[0] == {True}:
                return Eventual((), require(index, "<"))
            inner = place.binding(node.args[1].name, index if fixed is None else int(fixed[0]))
            return self.form(node.args[0], inner).from_index(require(index, ">="))
        if node.op == "power" and fixed is not None and not place.moves(node.args[0]):
            h, count = operand(self.value(node.args[0], place.fixed)), self.form(node.args[1], place)
            return self._power_at(h, count, int(fixed[0])).from_index(max(index.start, require(count, ">=")))
        raise Unshown("a sequence changes with the index")

    def read(self, f: Terms, index: Eventual) -> Eventual:
        """One sequence at an index that may move."""
        if (fixed := index.polynomial(0)) is not None:
            return constant(f(int(fixed[0]))).from_index(index.start)
        if f.start is not None and (index - constant(f.start)).truth("<")[0] == {True}:
            return Eventual((), require(index - constant(f.start), "<"))
        form = self.structure.form(f)
        straight = index.polynomial(1) is not None
        if straight and whole_line(index)[0] > 0:
            return form.moved(*whole_line(index)).from_index(index.start)
        start = require(index - constant(form.start), ">=")
        if form.shifts:
            raise Unshown("a sequence that is being defined is read too far ahead")
        return defined().from_index(start) if form.terms else Eventual((), start)

    def _power_at(self, h: Terms, count: Eventual, s: int) -> Eventual:
        """power(h, count)(s), by the number k of claims above 0."""
        above, total = Terms(h, h.end, 1), Eventual()
        for k in range(s + 1):
            chance = self.structure.operators.power(above, k)(s)
            if not is_zero(chance):
                zeros = functions.power(constant(known(h(0))), count - constant(k))
                total += (functions.binomial(count, constant(k)) * zeros).scaled(chance)
        return total

    def _derivatives_at(self, series: Node, point: Node, place: Place) -> Eventual:
        """deriv(F, k)(w) for a k that moves: k! times the coefficient of z^k in F(w + z)."""
        if series.op != "deriv" or place.moves(series.args[0]) or place.moves(point):
            raise Unshown("a series changes with the index")
        if series.args[0].kind is not Kind.SERIES:
            raise Unshown("a number is differentiated")
        f = self.structure.operators.regular(self.value(series.args[0], place.fixed))
        order = self.form(series.args[1], place)
        taylor = self.read(self.about(f, known(self.value(point, place.fixed))), order)
        return (taylor * functions.gamma(order + constant(1))).from_index(require(order, ">="))

    def about(self, f: Terms, w: Value) -> Terms:
        """The sequence whose k-th term is the sum of binomial(n, k) f(n) w^(n − k)."""
        form = self.structure.whole(f)
        if not form.terms:
            add_up = self.structure.operators.add_up
            return Terms(
                lambda k: add_up(lambda n: f(n) * binomial(n, k) * w ** (n - k), k, form.start), form.start
            )
        if is_ball(w):
            raise Unshown("a series is expanded about an irrational point")
        moved: Quotient = generating.about(self.structure.series(f), w)
        terms = Terms(lambda k: generating.coefficients(moved, k + 1)[k])
        terms.origin = ("formula", lambda: self.structure.from_series(moved, terms))
        return terms
