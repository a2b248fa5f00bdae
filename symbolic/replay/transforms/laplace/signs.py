"""The side conditions of the transform, which the checker's laws of signs settle from the assumptions."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ....language.claim import Claim
from ....language.text import formula
from ....language.tree import Node, Range, Statement
from ...algebra.conditions import Wanted
from ...algebra.limits import Unjustified
from ...cases import Case, granting, is_domain
from ..formulas import TRUE, ZERO, apply, compared


class Signs:
    """What is known of numbers, on the ranges of one ``statement``. Nothing here rests on a condition."""

    def __init__(self, claim: Claim) -> None:
        self.known, self.statement = replace(claim, assumptions=()), TRUE
        #: The range of each index of a sum, outermost first. No two have one name.
        self.ranges: dict[str, Range] = {}
        self._cases: dict[Statement, Case] = {}

    def declare(self, constant: str = "", sequence: str = "") -> None:
        """Take in a new symbol."""
        known = self.known
        constants, sequences = (*known.constants, constant), (*known.sequences, sequence)
        self.known = replace(known, constants=constants) if constant else replace(known, sequences=sequences)
        self._cases.clear()

    def learn(self, assumption: Statement) -> None:
        """Take in an assumption about numbers."""
        more = replace(self.known, assumptions=(*self.known.assumptions, assumption))
        if not assumption.ranges and not Case(more, TRUE).facts.conditions:
            self.known = more
            self._cases.clear()

    def spans(self, node: Node) -> list[Range]:
        """The ranges of the indices of sums on which a formula depends, outermost first."""
        ranges, names = list[Range](), set(node.free)
        for span in reversed(self.ranges.values()):
            if span.name in names:
                ranges.insert(0, span)
                names |= span.low.free | (span.high or ZERO).free
        return ranges

    def shows(self, node: Node, op: str, other: Node = ZERO, if_defined: bool = False) -> bool:
        """Whether a comparison is defined and holds, for all values of the indices in it; or holds if defined."""
        relation = compared(node, op, other)
        ranges = (*self.statement.ranges, *self.spans(relation))
        place = Statement(TRUE.relation, ranges, self.statement.guards)
        case = self._cases.setdefault(place, Case(self.known, place))
        with suppress(Unjustified, Wanted):
            allowed = is_domain if if_defined else lambda _: False
            found, facts = granting(case.facts, partial(case.relation, relation), allowed)
            return not case.facts.conditions and facts.proves(*found)
        return False

    def is_defined_with(self, node: Node, other: Node) -> bool:
        """Whether a number is defined wherever another is."""
        if self.shows(node, "=", node):
            return True
        ranges = (*self.statement.ranges, *self.spans(compared(node, "=", other)))
        place = Statement(TRUE.relation, ranges, self.statement.guards)
        case = Case(self.known, place)
        with suppress(Unjustified, Wanted):
            _, facts = granting(case.facts, partial(case.relation, compared(other, "=")), bool)
            granting(facts, partial(case.relation, compared(node, "=")), lambda _: False)
            return not case.facts.conditions
        return False

    def same(self, left: Node, right: Node) -> bool:
        """Whether two numbers are equal, if they are defined."""
        return left == right or self.shows(apply("-", left, right), "=")

    def need(self, node: Node, op: str, other: Node, purpose: str) -> None:
        """Stop unless a comparison is shown."""
        if not self.shows(node, op, other):
            raise Unjustified(f"{formula(compared(node, op, other))} is not shown, and is needed {purpose}")

    def is_fixed(self, *nodes: Node) -> bool:
        """Whether formulas use no index of the statement or of a sum."""
        indices = {*self.ranges, *(span.name for span in self.statement.ranges)}
        return all(node.free.isdisjoint(indices) for node in nodes)
