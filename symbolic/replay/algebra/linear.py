"""Linear inequalities, decided by Fourier–Motzkin elimination. Each monomial counts as one unknown."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import gcd, lcm
from typing import NamedTuple

from .limits import ensure, spend
from .terms import Term

MAX_ROWS = 150


class _Row(NamedTuple):
    """The sum of ``scales`` times unknowns, plus ``constant``, is at least 0. ``sources`` has a bit for each input."""

    scales: dict[int, int]
    constant: int
    strict: bool
    sources: int


def infeasible(inequalities: Sequence[tuple[Term, bool]]) -> int:
    """Whether polynomials cannot all be at least 0, and above 0 where the flag says so.

    The answer has a bit set for each inequality that it takes to show that, and is 0 if it is not shown.
    """
    spend(len(inequalities) ** 2)
    ensure(all(len(t.below) == 1 and not t.series for t, _ in inequalities), "no polynomial in numbers")
    return _eliminated(tuple(inequalities))


@lru_cache(maxsize=50_000)
def _eliminated(inequalities: tuple[tuple[Term, bool], ...]) -> int:
    places = {m: i for i, m in enumerate(sorted({m for term, _ in inequalities for m in term.top if m}))}
    integers = {i for m, i in places.items() if all(part.integer and count > 0 for part, count in m)}
    new: list[_Row] = []
    rows: dict[object, _Row] = {}
    for number, (term, strict) in enumerate(inequalities):
        unit = lcm(*(int(c.q) for c in term.top.values()))
        scales = {places[m]: int((c * unit).p) for m, c in term.top.items() if m}
        new.append(_Row(scales, int((term.constant * unit).p), strict, 1 << number))
    for done in range(len(places) + 1):
        for row in (_reduced(row, integers) for row in new):
            if not row.scales and (row.constant < 0 or (row.strict and row.constant == 0)):
                return row.sources
            old = rows.get(key := frozenset(row.scales.items()))
            if row.scales and (old is None or (row.constant, old.strict) < (old.constant, row.strict)):
                rows[key] = row
        if not 0 < len(rows) <= MAX_ROWS:
            break
        sides = Counter(i if c > 0 else ~i for row in rows.values() for i, c in row.scales.items())
        unknown = min((sides[i] * sides[~i], max(i, ~i)) for i in sides)[1]
        holding = [rows.pop(key) for key, row in list(rows.items()) if unknown in row.scales]
        pairs = ((a, b) for a in holding if a.scales[unknown] > 0 for b in holding if b.scales[unknown] < 0)
        # By Chernikov's rule, a row from more inputs than this follows from the others.
        new = [_sum(a, b, unknown) for a, b in pairs if (a.sources | b.sources).bit_count() <= done + 2]
    return 0


def _sum(lower: _Row, upper: _Row, unknown: int) -> _Row:
    a, b = -upper.scales[unknown], lower.scales[unknown]
    both = (
        (i, a * lower.scales.get(i, 0) + b * upper.scales.get(i, 0)) for i in {*lower.scales, *upper.scales}
    )
    constant = a * lower.constant + b * upper.constant
    return _Row(
        {i: c for i, c in both if c}, constant, lower.strict or upper.strict, lower.sources | upper.sources
    )


def _reduced(row: _Row, integers: set[int]) -> _Row:
    """A row in lowest terms, and rounded if its unknowns are integers."""
    whole = bool(row.scales) and integers.issuperset(row.scales)
    divisor = gcd(*row.scales.values(), 0 if whole else row.constant) or 1
    scales = row.scales if divisor == 1 else {i: c // divisor for i, c in row.scales.items()}
    return _Row(
        scales, (row.constant - (whole and row.strict)) // divisor, row.strict and not whole, row.sources
    )
