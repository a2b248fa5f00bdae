"""Tables with two indices, and their bivariate convolutions, powers and compounds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from math import factorial

from .scalars import bounded_count, divide, is_zero
from .sequences import Terms, operand, single
from .series import SeriesOperators
from .unknowns import Value


def _zeros() -> Terms:
    return Terms(lambda _: 0, 0)


class Table:
    """A sequence for each index from 0 and, if there is one, before ``end``; zeros at the others.

    ``turn`` makes the table with its indices exchanged, out of the same operators.
    """

    def __init__(
        self, rule: Callable[[int], Terms], end: int | None = None, turn: Callable[[], Table] | None = None
    ) -> None:
        self.rule, self.end, self._turn = rule, end, turn
        self.rows: dict[int, Terms] = {}
        self.powers: dict[int, Table] = {}

    def __call__(self, i: int) -> Terms:
        if i not in self.rows:
            self.rows[i] = self.rule(i) if i >= 0 and (self.end is None or i < self.end) else _zeros()
        return self.rows[i]

    @cached_property
    def transposed(self) -> Table:
        """The table whose rows are this one's columns."""
        if self._turn is not None:
            return self._turn()
        ends = [None] if self.end is None else [self(i).end for i in range(self.end)]
        end = None if None in ends else max(filter(None, ends), default=0)
        return Table(lambda j: Terms(lambda i: self(i)(j), self.end), end)


@dataclass
class Bivariate:
    """The operators on tables, from those on their rows."""

    operators: SeriesOperators

    def conv(self, f: Table, g: Table) -> Table:
        """The sum of f(u, v) g(x − u, y − v)."""

        def row(x: int) -> Terms:
            first = 0 if g.end is None else max(0, x + 1 - g.end)
            rows = range(first, x + 1 if f.end is None else min(x + 1, f.end))
            self.operators.effort.spend(len(rows) + 1)
            pairs = ((operand(f(u)), operand(g(x - u))) for u in rows)
            return self.operators.plus(
                [self.operators.conv(a, b) for a, b in pairs if 0 not in (a.end, b.end)]
            )

        end = None if f.end is None or g.end is None else max(f.end + g.end - 1, 0)
        return Table(row, end, lambda: self.conv(f.transposed, g.transposed))

    def power(self, h: Table, n: int) -> Table:
        """The n-fold convolution."""
        if bounded_count(n) < 2:
            return (
                Table(lambda x: operand(h(x)), h.end, lambda: h.transposed)
                if n
                else Table(lambda _: single(1), 1)
            )
        if n not in h.powers:
            h.powers[n] = self.conv(self.power(h, n // 2), self.power(h, n - n // 2))
        return h.powers[n]

    def compound(self, p: Terms, h: Table) -> Table:
        """The sum of p(n) power(h, n)(x, y) over n."""
        operators = self.operators
        above = Table(lambda x: h(x) if x else Terms(h(0), h(0).end, 1), h.end)
        lower = Table(lambda x: h(x) if x else _zeros(), h.end)

        def term(x: int, y: int) -> Value:
            if p.end is not None:
                claims, end = (above, min(p.end, x + y + 1)) if is_zero(h(0)(0)) else (h, p.end)
                return operators.add_up(lambda n: p(n) * self.power(claims, n)(x)(y), 0, end)
            return operators.by_claims(p, h(0)(0), lambda k: self.power(above, k)(x)(y), x + y)

        def by_taylor(x: int, k: int) -> Terms:
            """The part of row x in which k claims lie below the first row."""
            rest = operators.compound(operators.deriv(p, k), operand(h(0)))
            return operators.conv(
                operators.conv(single(divide(1, factorial(k))), rest), self.power(lower, k)(x)
            )

        def row(x: int) -> Terms:
            same = cache(lambda: operators.plus([by_taylor(x, k) for k in range(x + 1)]))
            return Terms(lambda y: term(x, y), origin=("made", same))

        end = None if p.end is None or h.end is None else max(p.end - 1, 0) * max(h.end - 1, 0) + 1
        return Table(row, end, lambda: self.compound(p, h.transposed))
