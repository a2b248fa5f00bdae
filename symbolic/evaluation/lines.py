"""A statement for infinitely many indices, as lines along each of which one index runs without end."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ..language.tree import Node, Range, Statement
from .effort import TooLate, Unshown
from .evaluator import Evaluator, Indices, is_series
from .eventual.forms import Eventual, N
from .eventual.formulas import Place
from .eventual.freezing import latest
from .unknowns import Value

#: The key, among a statement's indices, of the power of z.
POWER = "z^"


@dataclass(frozen=True)
class Line:
    """The cases of a statement at the indices ``at``, and at every value of the index ``name`` from ``low`` on."""

    statement: Statement
    at: Indices
    name: str
    low: int

    @property
    def relation(self) -> str:
        """How the difference of the two sides is said to compare with 0."""
        return self.statement.relation.op

    def difference(self, evaluator: Evaluator, n: int) -> Value:
        """The left side less the right in one case; None where a guard fails."""
        evaluator.effort.spend()
        sides = evaluator.sides(self.statement, {**self.at, self.name: n})
        if sides is None:
            return None
        return sides[0](n) - sides[1](n) if self.name == POWER else sides[0] - sides[1]

    def guarded(self, evaluator: Evaluator) -> tuple[set[bool], int]:
        """Whether the guards hold from some index on: always, never or either; and that index."""
        truths, start = {True}, max(self.low, 0)
        for guard in self.statement.guards if self.name != POWER else ():
            difference = evaluator.formulas.difference(guard, Place(self.at, {self.name: N}))
            found, later = {True, False}, difference.start
            with suppress(Unshown, TooLate):
                found, later = difference.truth(guard.op)
            truths, start = {a and b for a in truths for b in found}, max(start, later)
            if truths == {False}:
                break
        return truths, start

    def form(self, evaluator: Evaluator) -> Eventual:
        """The eventual form of the difference, whatever the guards say."""
        if self.name != POWER:
            return evaluator.formulas.difference(self.statement.relation, Place(self.at, {self.name: N}))
        left, right = map(evaluator.operators.structure.form, evaluator.sides(self.statement, self.at) or ())
        return left - right


def is_endless(statement: Statement) -> bool:
    """Whether a statement has infinitely many cases."""
    coefficients = is_series(statement) and statement.relation.op == "="
    return coefficients or any(span.high is None for span in statement.ranges)


def deciding_ranges(evaluator: Evaluator, statement: Statement, spared: int) -> list[Range]:
    """The ranges, with an end to each index whose later values bring no new case, until ``spared`` are left."""
    ranges, names = list(statement.ranges), frozenset(span.name for span in statement.ranges)
    for position, span in enumerate(statement.ranges):
        count = sum(other.high is None for other in ranges) + is_series(statement)
        if span.high is not None or count <= spared or not span.low.free.isdisjoint(names):
            continue
        limits = [n for other in ranges[position + 1 :] for n in (other.low, other.high) if n]
        # A last range that starts at this index only loses cases as the index grows.
        limits = [n for n in limits if n is not ranges[-1].low or not _rises(n, span.name)]
        nodes = (statement.relation, *statement.guards)
        found = [evaluator.formulas.freezer.frozen(node, span.name, {}, names) for node in nodes]
        if not any(span.name in node.free for node in (*limits, *(node for node, _ in found))):
            last = latest(evaluator.value(span.low, {}), *(start for _, start in found))
            ranges[position] = replace(span, high=evaluator.formulas.freezer.literal(last or 0))
    return ranges


def _rises(node: Node, name: str) -> bool:
    return node.op == "symbol" or (
        node.op in "+-" and _rises(node.args[0], name) and name not in node.args[1].free
    )


def lines(evaluator: Evaluator, statement: Statement) -> Iterator[Line]:
    """All the cases of an endless statement. Raises Unshown if they do not lie on finitely many lines."""
    ranges = deciding_ranges(evaluator, statement, 1)
    endless = [span for span in ranges if span.high is None]
    finite = tuple(span for span in ranges if span.high is not None)
    limits = {name for span in finite for limit in (span.low, span.high) if limit for name in limit.free}
    names = [span.name for span in statement.ranges]
    if len(endless) + is_series(statement) > 1 or any(span.name in limits for span in endless):
        raise Unshown("a statement has two indices that run without end")
    if endless and not endless[0].low.free.isdisjoint(names[names.index(endless[0].name) :]):
        raise Unshown("an index hides a name that its limit uses")
    for at in evaluator.points(
        replace(statement, ranges=finite), lambda _, low, high: range(low, (high or 0) + 1)
    ):
        if endless:
            yield Line(statement, at, endless[0].name, evaluator.value(endless[0].low, at))
        elif (sides := evaluator.sides(statement, at)) is not None:
            yield Line(statement, at, POWER, min(0, *(side.low for side in sides)))
