"""The image of a claim about tables."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ....language.claim import Claim
from ....language.parser import NAME
from ....language.tree import Kind, Node, Range, Statement, number
from ...algebra.conditions import Condition
from ...algebra.limits import Unjustified, ensure
from ...cases import Case
from ..formulas import TRUE, ZERO, Names, Z, apply, compared, defined_with, natural, replaced, times, using
from ..laplace.signs import Signs
from .images import MARKS, Images
from .reading import BOTH, OUTER, Reader, Term, multiplied, positive_sum

_X, _Y = (0, OUTER), (1, OUTER)
_DIVISORS = {_X: [Term(weights=(_X,))], _Y: [Term(weights=(_Y,))]}
_DIVISORS[BOTH] = _DIVISORS[_X] + _DIVISORS[_Y]


class Bivariate:
    """Transforms one claim. An assumption about tables that has no series is left out."""

    def __init__(self, claim: Claim) -> None:
        self.images = Images(Names(claim))
        self.t = Node("symbol", name=self.images.names.new("t"))
        self.tabular = using(claim, lambda node: node.kind is Kind.TABLE)
        #: The formulas that the image of an assumption says to be defined, where the assumption does not.
        self.idle: dict[Statement, list[Node]] = {}
        try:
            goals = tuple(self._statements(goal, False)[0] for goal in claim.goals)
        except Unjustified as error:
            raise Unjustified(self.images.names.as_typed(str(error))) from None
        read = [self._assumption(statement) for statement in claim.assumptions]
        starts = []
        for part in list(self.images.sequences):
            if part[1:] != (0, 0):
                start = ZERO if any(part[1:]) else self.images.part((part[0], None, None))
                starts.append(
                    Statement(compared(Node("at", (self.images.part(part).args[0], ZERO)), "=", start))
                )
        self.image = replace(
            claim,
            goals=goals,
            assumptions=(*(own[0] for own in read), *starts, *(s for own in read for s in own[1:])),
            definitions={name: d for name, d in claim.definitions.items() if name not in self.tabular},
            sequences=(*claim.sequences, *self.images.sequences.values()),
            constants=(*claim.constants, self.t.name),
        )
        self.image = replace(self.image, assumptions=self._no_stronger(self.image))
        self.explanation = (
            "Clear the divisors, and multiply by factors that are zero outside the range. Then multiply by "
            f"{self.t.name}^x*z^(x + y), where x and y are the indices of the tables, and sum. A table h gives the "
            "sequence h_t, x*h(x, y) gives h_x, and row 0 gives h_ox. A convolution becomes a product, and a "
            "factor x or y acts as a derivative."
        )

    def _no_stronger(self, image: Claim) -> tuple[Statement, ...]:
        """The assumptions of an image, less those with an idle formula that the others do not show to be defined."""
        signs = Signs(image)
        for statement in image.assumptions if self.idle else ():
            if statement not in self.idle:
                signs.learn(statement)

        def is_safe(statement: Statement) -> bool:
            signs.statement = statement
            idle, known = (
                self.idle.get(statement, []),
                statement.free_names() | {s.name for s in statement.ranges},
            )
            return all(node.free <= known and signs.shows(node, "=", node) for node in idle)

        return tuple(statement if is_safe(statement) else TRUE for statement in image.assumptions)

    def _assumption(self, statement: Statement) -> list[Statement]:
        with suppress(Unjustified):
            return self._statements(statement, True)
        uses = any(
            n.kind is Kind.TABLE or n.name in self.tabular for top in statement.nodes() for n in top.walk()
        )
        return [TRUE if uses else statement]

    def _statements(self, statement: Statement, assumed: bool) -> list[Statement]:
        """The image of a statement; and for an assumed equation of tables, also that times x and times y."""
        reader, relation, axes = Reader(self.images, self.tabular), statement.relation, _axes(statement)
        if axes:
            sides, statement = _cleared(reader, statement, axes, assumed)
            pairs = [[reader.series(side) for side in sides]]
            pairs += [[self.images.weighted(side, axis) for side in pairs[0]] for axis in (0, 1) if assumed]
        else:
            pairs = [[reader.plain(side) for side in relation.args]]
        pairs[0][0] = defined_with(pairs[0], () if assumed else reader.met, reader.names)
        ranges = tuple(
            Range(s.name, reader.plain(s.low), s.high and reader.plain(s.high)) for s in statement.ranges
        )
        guards = tuple(map(reader.plain, statement.guards))
        relations = (compared(left, relation.op, right) for left, right in pairs)
        found = [Statement(replaced(r, MARKS[0], times(self.t, Z)), ranges, guards) for r in relations]
        for image in found if assumed and reader.idle else ():
            self.idle.setdefault(image, []).extend(reader.idle)
        return found

    def outstanding(self, case: Case, conditions: Sequence[Condition]) -> list[Condition]:
        """The conditions of a proof, all of which stay."""
        return list(conditions)

    def provisos(self, conditions: Sequence[str]) -> list[str]:
        """The conditions in terms of the tables. They have to be the same for every t."""
        for (table, *powers), name in self.images.sequences.items():
            if powers == [0, 0]:
                conditions = [re.sub(rf"\b{name}\(0\)", f"{table}(0, 0)", text) for text in conditions]
        used = {name for text in conditions for name in NAME.findall(text)}
        ensure(
            used.isdisjoint([self.t.name, *self.images.sequences.values()]), "it needs a condition on a table"
        )
        return list(conditions)


def _axes(statement: Statement) -> tuple[Range, Range] | None:
    """The ranges of the two indices at which an equation reads a table, if it does."""
    spans = {span.name: span for span in statement.ranges}
    for node in statement.relation.walk() if statement.relation.op == "=" else ():
        if node.op == "at" and node.args[0].op in ("row", "member", "defined") and node.args[0].args:
            x, y = (sorted(part.free & set(spans)) for part in (node.args[0].args[-1], node.args[1]))
            if len(x) == len(y) == 1 and x != y:
                return spans[x[0]], spans[y[0]]
    return None


def _cleared(
    reader: Reader, statement: Statement, axes: tuple[Range, Range], assumed: bool
) -> tuple[list[list[Term]], Statement]:
    """Both sides times what is zero outside the range and nowhere in it; and the statement less those indices.

    A divisor of a goal serves as such a factor too. The goal then says more on the edge, which is no harm.
    """
    x, y = (Node("symbol", name=span.name, kind=Kind.INTEGER) for span in axes)
    firsts = [natural(apply("+", span.low, ZERO)) for span in axes if span.high is None]
    starts = [first for first in firsts if first is not None and first <= 8]
    others = tuple(span for span in statement.ranges if span not in axes)
    guards = tuple(guard for guard in statement.guards if set(positive_sum(guard)) != {x, y})
    rest = Statement(TRUE.relation, others, guards)
    apart = all(node.free.isdisjoint([x.name, y.name]) for node in rest.nodes())
    ensure(len(starts) == 2 and apart, "no rule for this range of a table's indices")
    sides = [reader.terms(side, {x: _X, y: _Y}, starts[0]) for side in statement.relation.args]
    common: Counter[tuple[int, str]] = Counter()
    for term in (*sides[0], *sides[1]):
        common |= Counter(term.divisors)
    holed = guards != statement.guards
    defined = {_X: starts[0], _Y: starts[1], BOTH: holed or any(starts)}
    ensure(all(defined[divisor] for divisor in common), "the claim may be undefined on its own range")
    edges = [(index, j) for index, first in zip((_X, _Y), starts, strict=True) for j in range(first)]
    if edges or holed:
        reader.skip_first_terms()
    factor = [Term()]
    for index, j in edges + [(BOTH, 0)] * (holed and not edges):
        if assumed or j or index not in common:
            factor = multiplied(factor, _DIVISORS[index] + [Term(number(-j))] * bool(j))

    def whole(term: Term) -> list[Term]:
        terms = [term._replace(divisors=())]
        for divisor in (common - Counter(term.divisors)).elements():
            terms = multiplied(terms, _DIVISORS[divisor])
        return multiplied(terms, factor)

    return [[part for term in side for part in whole(term)] for side in sides], rest
