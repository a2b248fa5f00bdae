"""Models as recursions without subtraction."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from ...aggregates import Collective
from ...aggregates.late import LateCount
from ...counts import Count
from ...counts.nested import Nested
from ...scalars import Exact, surely
from ...severities import BaseSeverity, Severity
from ...severities.ladder import Ladder
from .bound import INPUT_BITS
from .run import Run, Terms, convolved
from .scaled import Scaled, Unsuited

_MAX_ORDER = 100  # of the count's recursion: each order costs a convolution

Masses = Callable[[int], Scaled]


class _SeverityMasses:
    """The first masses of a severity, each fetched once."""

    def __init__(self, severity: BaseSeverity) -> None:
        self._severity, self._known = severity, Scaled.zeros(0)

    def __call__(self, points: int) -> Scaled:
        severity, known = self._severity, len(self._known)
        if severity.greatest is not None:
            points = min(points, severity.greatest + 1)
        if isinstance(severity, Severity):
            table = severity.masses_below(points)
            return Scaled.of(table.values()).placed(np.fromiter(table, np.int64), points)
        for first in range(known, points, 1 << 15):  # so that few balls are alive at once
            balls = severity.mass_balls(min(points - first, 1 << 15), INPUT_BITS, first)
            self._known = self._known.joined(Scaled.of(balls))
        return self._known.padded(points)


def _signed(count: Count, at_zero: Exact) -> LateCount | None:
    """The count's recursion for claims with that mass at zero, if the compound one has no subtraction."""
    if count.greatest is not None:
        return None
    late = LateCount.of(Collective(count, Severity({0: at_zero, 1: 1 - at_zero})))
    if late is None or not 0 < len(late.a) <= _MAX_ORDER or late.m > _MAX_ORDER:
        return None
    return late if late.stable() and surely(late.divisor() > 0) else None


def stages(count: Count, at_zero: Exact) -> list[LateCount]:
    """Recursions, each of which compounds the law that the one before gives. A nested count may need several."""
    if late := _signed(count, at_zero):
        return [late]
    if not isinstance(count, Nested):
        raise Unsuited
    return stages(count.inner, at_zero) + stages(count.outer, count.inner.pgf(at_zero))


def _mixtures(rows: Sequence[Sequence[Exact]], h: Scaled, points: int) -> list[Scaled]:
    """Σ_{y ≥ 1} row(y) h^{*y} for each row, all of one length but for those that are zero, which are empty."""
    sums, power = [Scaled.zeros(0)] * len(rows), h
    for y in range(max(map(len, rows))):
        power = convolved(h, power, points) if y else h
        for i, row in enumerate(rows):
            if y < len(row) and row[y] != 0:
                sums[i] = sums[i].plus(power.times(row[y]))
    return [total.padded(len(power)) if len(total) else total for total in sums]


def _terms(late: LateCount, masses: Masses, points: int) -> Terms:
    """Theorem 2 of Dhaene, Willmot and Sundt (2003), with c(x) + d(x)/s = [c(x) (s − x) + x c(x) + d(x)]/s."""
    head, forcing = late.terms()
    ends = [a + b * Fraction(1, y) for y, (a, b) in enumerate(zip(late.a, late.b, strict=True), 1)]
    inverse = Fraction(1) / late.divisor()
    rows = [[value * inverse for value in row] for row in (late.a, ends, forcing)]
    u, v, r, offset = _mixtures([*rows, head[1:]], masses(points), points)
    start, offset = Scaled.of([late.start()]), offset.plus(Scaled.of(head[:1]))
    if all(b == 0 for b in late.b):
        return Terms(start, r, None, u, offset, divided=False)
    v, r = (row.times(Scaled.indices(len(row))) for row in (v.padded(max(len(u), len(v))), r))
    return Terms(start, r, u if len(u) else None, v, offset)


def compound_run(recursions: list[LateCount], severity: BaseSeverity) -> Run:
    """The run for the pmf, from `stages`."""
    masses: Masses = _SeverityMasses(severity)
    greatest = severity.greatest
    for late in recursions:
        run = Run(partial(_terms, late, masses), greatest and greatest * max(len(late.a), late.m))
        masses, greatest = run.values, None
    return run


def ruin_run(ladder: Ladder, theta: Exact) -> Run:
    """(θ + P(L > 0)) ψ(m) = P(L > m) + Σ_{j ≥ 1} P(L = j) ψ(m − j), for the ladder height L."""
    claims, mean = ladder.claims, ladder.claims.moment(1)
    inverse = Fraction(1) / (theta * mean + (mean if ladder.shift else mean - claims.tail(0)))

    def terms(points: int) -> Terms:
        t, beyond = (Scaled.of(claims.tail_balls(points, order, INPUT_BITS)) for order in (1, 2))
        if ladder.shift:
            t, beyond = t.padded(points, before=1), Scaled.of([mean]).joined(beyond)
        r = beyond.times(inverse)
        return Terms(r[:1], r, None, t.times(inverse), Scaled.zeros(0), divided=False)

    return Run(terms, ladder.greatest)
