"""That some rules define their tables: each case is defined, gives one new term, and agrees with the other rules."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, permutations, product

from ...language.tree import Kind, Node, Statement
from ..cell_rules import CellRule
from ..effort import Unshown
from ..evaluator import Evaluator, is_series
from ..lines import POWER
from ..scalars import SIGNS
from .regions import Linear
from .scopes import ANY, NOT_NEGATIVE, NOT_ZERO, ZERO, Scope, Signs, negated, plus, times
from .signs import Analysis, Reading, require


@dataclass
class Consistency:
    """The first of the ``rules`` that applies gives a term. ``signs`` has what is shown of all terms of a table."""

    evaluator: Evaluator
    tables: Collection[str]
    rules: list[CellRule]
    signs: dict[str, Signs] = field(default_factory=dict)

    def show_defined(self, not_negative: Collection[str]) -> None:
        """Show that the rules define every term that they are about, from terms that come earlier in some order.

        The free terms of the ``not_negative`` tables are at least 0, and by induction all their terms may be so.
        """
        self.signs = dict.fromkeys(not_negative, NOT_NEGATIVE)
        while True:
            steps = [(rule, *self._step(rule)) for rule in self.rules]
            wrong = {rule.name for rule, signs, _, _ in steps if not signs <= self.signs.get(rule.name, ANY)}
            if not wrong:
                break
            self.signs = {name: signs for name, signs in self.signs.items() if name not in wrong}
        needs = [(rule.name, place, reading) for rule, _, place, readings in steps for reading in readings]
        reaches = _closure({(name, reading.name) for name, _, reading in needs})
        needs = [need for need in needs if (need[2].name, need[0]) in reaches]
        for group in {
            frozenset(b for a, b in reaches if a == name and (b, a) in reaches) for name, _, _ in needs
        }:
            if not _is_ordered([need for need in needs if need[0] in group], sorted(group)):
                raise Unshown("a term of a table may depend on itself")

    def overlaps(self) -> Iterator[tuple[CellRule, tuple[int, ...]]]:
        """The places at which a rule may apply after another has. Raises Unshown unless those that matter are few."""
        for first, second in combinations(self.rules, 2):
            if first.name != second.name:
                continue
            place, scope = self._region(first, Scope(self.evaluator.effort))
            limits = self._limits(second, place, scope)
            if all(low is not None and high is not None for low, high in limits):
                box = (range(low or 0, (high or 0) + 1) for low, high in limits)
                yield from ((second, at) for at in product(*box))
            elif not self._agrees(second, self._region(second, scope, place)[1]):
                raise Unshown("two rules give the same terms of a table")

    def _agrees(self, rule: CellRule, scope: Scope) -> bool:
        """Whether some cases of a rule follow from the numbers that the rules before it give."""
        before = replace(self, rules=self.rules[: self.rules.index(rule)])
        return (
            not is_series(rule.statement)
            and before._analysis().number(rule.statement.relation, scope) <= ZERO
        )

    def member_end(self, name: str, leading: tuple[int, ...]) -> int | None:
        """An index from which the rules give no term of a member but zeros."""
        ends = [0]
        for rule in self.rules:
            if rule.name == name and rule.literal != 0:
                scope = Scope(self.evaluator.effort)
                high = self._limits(rule, (*(Linear() + i for i in leading), scope.fresh()), scope)[-1][1]
                if high is None:
                    return None
                ends.append(high + 1)
        return max(ends)

    def show_holds(self, statement: Statement) -> None:
        """Show a comparison of numbers by the signs of its parts."""
        analysis = self._analysis()
        if is_series(statement):
            raise Unshown("an assumption is not shown for every index")
        scope = analysis.cases(statement.ranges, statement.guards, Scope(self.evaluator.effort))
        require(analysis.number(statement.relation, scope), frozenset(SIGNS[statement.relation.op]))

    def _analysis(self) -> Analysis:
        return Analysis(self.evaluator, self.tables, self.signs, self._literal)

    def _literal(self, reading: Reading) -> Fraction | None:
        """The number that one rule gives to every term that is read."""
        given = (rule for rule in self.rules if rule.name == reading.name and rule.literal is not None)
        return next((rule.literal for rule in given if self._covers(rule, reading)), None)

    def _covers(self, rule: CellRule, reading: Reading) -> bool:
        """Whether a rule applies to every term that is read."""
        analysis, scope = self._analysis(), reading.scope.unnamed.given()
        for name, position in rule.pivots:
            rest = analysis.integer(rule.arguments[position], scope.binding(name, 0))
            scope = scope.binding(name, reading.place[position] - rest)
        gaps = [
            analysis.integer(node, scope) - i for node, i in zip(rule.arguments, reading.place, strict=True)
        ]
        gaps += [gap * -1 for gap in gaps]
        for span in rule.ranges:
            gaps.append(scope.moving[span.name] - analysis.integer(span.low, scope))
            gaps += [analysis.integer(span.high, scope) - scope.moving[span.name]] if span.high else []
        guards = (analysis.number(guard, scope) <= set(SIGNS[guard.op]) for guard in rule.statement.guards)
        return all(-1 not in scope.signs(gap) for gap in gaps) and all(guards)

    def _region(
        self, rule: CellRule, scope: Scope, within: tuple[Linear, ...] = ()
    ) -> tuple[tuple[Linear, ...], Scope]:
        """The place of a rule's target, and its cases: all of them, or those whose target is at ``within``."""
        analysis = self._analysis()
        scope = analysis.cases(rule.ranges, rule.statement.guards, scope.unnamed)
        place = tuple(analysis.integer(node, scope) for node in rule.arguments)
        if any(map(analysis.reads_table, (*rule.arguments, *list(rule.statement.nodes())[1:]))):
            raise Unshown("a table decides where its own rule applies")
        gaps = [a - b for a, b in zip(place, within, strict=False)]
        return place, scope.given(*gaps, *(gap * -1 for gap in gaps))

    def _limits(
        self, rule: CellRule, place: tuple[Linear, ...], scope: Scope
    ) -> list[tuple[int | None, int | None]]:
        return list(map(self._region(rule, scope, place)[1].limits, place))

    def _step(self, rule: CellRule) -> tuple[Signs, tuple[Linear, ...], list[Reading]]:
        """The signs of the term that a rule gives, its place, and the terms that it is found from."""
        (place, scope), analysis = self._region(rule, Scope(self.evaluator.effort)), self._analysis()
        if scope.is_empty:
            return frozenset(), place, []
        if -1 in scope.signs(place[-1]) or any(scope.limits(i)[0] is None for i in place):
            raise Unshown("a rule reaches back before the start of its table")
        left, right = rule.statement.relation.args
        if not _holds(left, rule.target):
            left, right = right, left
        if POWER in scope.moving:
            return analysis.term(right, scope.moving[POWER], scope), place, analysis.readings
        signs = analysis.number(right, scope)
        while left is not rule.target:
            position = int(not _holds(left.args[0], rule.target))
            other = analysis.number(left.args[1 - position], scope) if left.op != "neg" else ZERO
            if left.op in ("*", "/"):
                signs = times(signs, require(other, NOT_ZERO))
            elif left.op == "+" or (left.op == "-" and not position):
                signs = plus(signs, negated(other) if left.op == "+" else other)
            else:
                signs = plus(other, negated(signs))
            left = left.args[position]
        return signs, place, analysis.readings

    def keeps_whole(self, name: str) -> bool:
        """Whether each rule gives a table integers from 0, if its other terms are."""
        sides = [(rule.target, rule.statement.relation.args) for rule in self.rules if rule.name == name]
        whole = all(
            target in pair and {side.kind for side in pair} == {Kind.INTEGER} for target, pair in sides
        )
        return whole and name in self.signs


def _holds(node: Node, target: Node) -> bool:
    return any(part is target for part in node.walk())


def _closure(pairs: set[tuple[str, str]]) -> set[tuple[str, str]]:
    while more := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs:
        pairs = pairs | more
    return pairs


def _is_ordered(needs: list[tuple[str, tuple[Linear, ...], Reading]], names: list[str]) -> bool:
    """Whether each reading comes before the term that needs it: by its arguments in some order, then by its name.

    A term may also read itself with the weight 0.
    """
    counts = {len(place) for _, target, reading in needs for place in (target, reading.place)}
    if len(counts) > 1:
        return False

    def precedes(
        need: tuple[str, tuple[Linear, ...], Reading], order: tuple[int, ...], ranking: list[str]
    ) -> bool:
        name, place, (other, read, scope, weights) = need
        for position in order:
            if -1 in scope.signs(gap := place[position] - read[position]):
                return False
            scope = scope.given(gap * -1)
        if scope.is_empty or ranking.index(other) < ranking.index(name):
            return True
        return any(weight(scope.facts) <= ZERO for weight in weights)

    orders = product(permutations(range(min(counts))), (names, names[::-1]))
    return any(all(precedes(need, *order) for need in needs) for order in orders)
