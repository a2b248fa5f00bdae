"""Assumed equations that give one term of a table in each of their cases, as Pascal's rule does."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from ..language.tree import Kind, Node, Range, Statement, degree, number
from .effort import Unshown
from .evaluator import Evaluator, Indices, is_series
from .lines import POWER, Line
from .unknowns import Value


@dataclass(frozen=True, eq=False)
class CellRule:
    """An equation in which ``target``, a term of the sequence or family ``name``, stands as a summand or a factor.

    The term's ``arguments`` determine the case. The ``ranges`` are the equation's and, for series, the power of z.
    """

    statement: Statement
    target: Node
    name: str
    arguments: tuple[Node, ...]
    ranges: tuple[Range, ...]

    @property
    def literal(self) -> Fraction | None:
        """The number that the target is said to be, if that is all that the equation says."""
        left, right = self.statement.relation.args
        return right.value if left is self.target and left.op == "at" and right.op == "number" else None

    @cached_property
    def pivots(self) -> list[tuple[str, int]]:
        """Indices, each with the position of an argument that is this index plus something in those before it."""
        unknown, found = {span.name for span in self.ranges}, []
        for position in 2 * list(range(len(self.arguments))):
            names = self.arguments[position].free & unknown
            if len(names) == 1 and _adds(self.arguments[position], name := min(names)):
                found.append((name, position))
                unknown.remove(name)
        return found

    def case(self, evaluator: Evaluator, place: tuple[int, ...]) -> Indices | None:
        """The indices at which the target has the arguments ``place``, if the equation is assumed there."""
        evaluator.effort.spend()
        at = self._solved(evaluator, place)
        if any(evaluator.value(node, at) != i for node, i in zip(self.arguments, place, strict=True)):
            return None
        if not all(_within(evaluator, span, at) for span in self.ranges):
            return None
        return at if all(evaluator.holds(guard, at) for guard in self.statement.guards) else None

    def difference(self, evaluator: Evaluator, at: Indices) -> Value:
        """The left side less the right, in one case."""
        sides: tuple[Value, Value] = evaluator.sides(self.statement, at) or (0, 0)
        left, right = sides
        return left(at[POWER]) - right(at[POWER]) if POWER in at else left - right

    def line(self, evaluator: Evaluator, leading: tuple[int, ...]) -> Line:
        """The cases that give the later terms of one member. Raises Unshown if they are not those of one line."""
        *_, last = self.arguments
        spans = [span for span in self.ranges if span.name in last.free and span.high is None]
        fixed = [span for span in self.ranges if span not in spans]
        others = [*self.arguments[:-1], *(n for span in fixed for n in (span.low, span.high) if n)]
        if len(spans) != 1 or any(spans[0].name in node.free for node in others):
            raise Unshown("an equation does not run along a member")
        at = {key: i for key, i in self._solved(evaluator, (*leading, 0)).items() if key != spans[0].name}
        here = tuple(evaluator.value(node, at) for node in self.arguments[:-1])
        if here != leading or not all(_within(evaluator, span, at) for span in fixed):
            raise Unshown("an equation is about other members")
        return Line(self.statement, at, spans[0].name, evaluator.value(spans[0].low, at))

    def _solved(self, evaluator: Evaluator, place: tuple[int, ...]) -> Indices:
        at: dict[str, int] = {}
        for name, position in self.pivots:
            at[name] = place[position] - evaluator.value(self.arguments[position], {**at, name: 0})
        return {span.name: at[span.name] for span in self.ranges}


def _within(evaluator: Evaluator, span: Range, at: Indices) -> bool:
    index = at[span.name]
    return bool(
        evaluator.value(span.low, at) <= index
        and (span.high is None or index <= evaluator.value(span.high, at))
    )


def cell_rules(assumptions: Collection[Statement], names: Collection[str]) -> list[CellRule]:
    """The rules for terms of ``names``, at most one from each equation, with the boundary conditions first."""
    rules = filter(None, (_rule(statement, names) for statement in assumptions))
    return sorted(rules, key=lambda rule: (rule.literal is None, rule.literal != 0, len(rule.ranges)))


def _rule(statement: Statement, names: Collection[str]) -> CellRule | None:
    indices = [span.name for span in statement.ranges]
    hides = any(
        not limit.free.isdisjoint(indices[position:])
        for position, span in enumerate(statement.ranges)
        for limit in filter(None, (span.low, span.high))
    )
    if statement.relation.op != "=" or statement.variable or hides or len(set(indices)) < len(indices):
        return None
    series = is_series(statement)
    ranges = (*statement.ranges, Range(POWER, number(0))) if series else statement.ranges
    found = []
    for target in statement.relation.args if series else _summands(statement.relation):
        if target.op == ("gf" if series else "at") and target.args[0].name in names:
            index = Node("symbol", name=POWER, kind=Kind.INTEGER) if series else target.args[1]
            rule = CellRule(statement, target, target.args[0].name, (*target.args[0].args, index), ranges)
            found += [rule] * (len(rule.pivots) == len(ranges))
    for rule in found:
        rivals = [other for other in found if other.name == rule.name]
        for order in permutations(range(len(rule.arguments))):
            if all(_offsets(rule, order) >= _offsets(other, order) for other in rivals):
                return rule
    return None


def _summands(node: Node) -> Iterator[Node]:
    """The parts in which a formula may be linear."""
    if node.op not in ("=", "+", "-", "neg", "*", "/"):
        yield node
        return
    for part in node.args[:1] if node.op == "/" else node.args:
        yield from _summands(part)


def _offsets(rule: CellRule, order: tuple[int, ...]) -> list[int]:
    """How far on a target lies, taking every name as one large number."""

    def offset(node: Node) -> int:
        if node.op in ("+", "-"):
            return offset(node.args[0]) + offset(node.args[1]) * (1 if node.op == "+" else -1)
        return int(node.value) if node.op == "number" else 1_000

    return [offset(rule.arguments[position]) for position in order]


def _adds(node: Node, name: str) -> bool:
    if node.op not in ("+", "-"):
        return node.op == "symbol" and node.name == name
    left, right = node.args
    if degree(left, {name}):
        return not degree(right, {name}) and _adds(left, name)
    return node.op == "+" and _adds(right, name)
