"""The engine in flint's balls, at any precision.

flint multiplies polynomials in blocks of like magnitude, exactly, so a product of series with no negative term
keeps the relative accuracy of its smallest coefficient. Its exp, inverse and composition subtract, and do not.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np

from ..backends.balls import Ball, Balls, accuracy
from ..progress import report
from ..recursions.operators import padded, tail_from_cdf
from ..scalars import Exact
from ..severities import BaseSeverity
from .series import Combiner, Engine, Logs, Series, log2_above, product

_BLOCK = 16  # so many values are found term by term


def _listed(polynomial: Any, points: int) -> list[Ball]:
    from flint import arb

    return padded(polynomial.truncate(points).coeffs(), points, arb(0))


@dataclass(frozen=True, eq=False)
class BallSeries(Series):
    """An arb_poly, with the length that it stands for."""

    polynomial: Any
    length: int
    balls: Balls

    def _like(self, terms: Any, length: int) -> "BallSeries":
        from flint import arb_poly

        return BallSeries(
            (arb_poly(terms) if isinstance(terms, list) else terms).truncate(length), length, self.balls
        )

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Ball]:
        return iter(_listed(self.polynomial, self.length))

    def __getitem__(self, index: Any) -> Any:
        places = range(self.length)[index]
        if isinstance(places, int):
            return self.polynomial[places]
        return self._like(self.polynomial.right_shift(places.start), len(places))

    def logs(self) -> Logs:
        return np.fromiter(map(log2_above, self), float, self.length)

    def padded(self, length: int, before: int = 0) -> "BallSeries":
        return self._like(self.polynomial.left_shift(min(before, length)), length)

    def spaced(self, gap: int, points: int) -> "BallSeries":
        kept = _listed(self.polynomial, min(self.length, -(-points // gap)))
        terms = [self.balls.zero] * ((len(kept) - 1) * gap + 1)
        terms[::gap] = kept
        return self._like(terms, len(terms))

    def starting(self, first: Exact) -> "BallSeries":
        return self._like(
            self.polynomial.right_shift(1).left_shift(1) + _ball(first, self.balls), max(self.length, 1)
        )

    def finished(self, ones_from: int | None = None) -> list[Ball]:
        return padded(list(self)[:ones_from], self.length, self.balls.one)

    def plus(self, other: "BallSeries") -> "BallSeries":
        return self._like(self.polynomial + other.polynomial, max(self.length, other.length))

    def scaled(self, factor: Exact) -> "BallSeries":
        return self._like(self.polynomial * _ball(factor, self.balls), self.length)

    def weighted(self) -> "BallSeries":
        return self._like(self.polynomial.derivative().left_shift(1), self.length)

    def times(self, other: "BallSeries", points: int) -> "BallSeries":
        length = max(min(points, self.length + other.length - 1), 0)
        return self._like(self.polynomial.truncate(length) * other.polynomial.truncate(length), length)

    def summed(self, *, backwards: bool = False) -> "BallSeries":
        way = -1 if backwards else 1
        return self._like(list(accumulate(list(self)[::way]))[::way], self.length)

    def _covering(self, missing: Logs, bits: int) -> "BallSeries":
        from flint import arb

        rest = [arb(0) if log == -math.inf else arb(0, (1, math.ceil(log))) for log in missing.tolist()]
        return self.plus(self._like(rest, self.length))


def _ball(value: Exact, balls: Balls) -> Ball:
    return value if hasattr(value, "rel_accuracy_bits") else balls.convert(value)


class BallEngine(Engine):
    """It works inside the context of its balls."""

    def __init__(self, balls: Balls, wanted: int) -> None:
        self.balls, self.bits, self.wanted, self.room = balls, balls.bits, wanted, balls.bits - wanted - 8

    def of(self, values: Iterable[Exact]) -> BallSeries:
        from flint import arb_poly

        terms = [_ball(value, self.balls) for value in values]
        return BallSeries(arb_poly(terms), len(terms), self.balls)

    def masses(self, severity: BaseSeverity, points: int) -> BallSeries:
        return self.of(severity.masses(points, self.balls))

    def solved(self, start: Any, r: Any, u: Any, v: Any, points: int, *, divided: bool = True) -> BallSeries:
        from flint import arb_poly

        if not divided:
            r, u, v = r.weighted(), v, v.weighted()
        return self.of(
            _solved(start[0], r.polynomial, arb_poly([]) if u is None else u.polynomial, v.polynomial, points)
        )

    def combiner(self, rows: Iterable[Any], count: int, points: int) -> Combiner:
        from flint import arb_poly

        kept = [row.polynomial for row in rows]

        def combined(weights: Series, length: int) -> Series:
            terms = (row.truncate(length) * weight for row, weight in zip(kept, weights, strict=False))
            return BallSeries(sum(terms, arb_poly([])), length, self.balls)

        return combined

    def policies(self, groups: Sequence[Sequence[tuple[int, Exact]]], points: int) -> list[Series]:
        def policy(index: int, q: Exact) -> Series:
            return self.of([1 - q, q]).spaced(index, points)

        return [product([policy(*each) for each in group], points) for group in groups]

    def complement(self, f: Series, moments: Sequence[Ball]) -> Series | None:
        return self.of(tail_from_cdf(list(f.summed()), moments, self.balls))

    def is_sharp(self, series: Series) -> bool:
        return accuracy(series, self.wanted) >= self.wanted


def _solved(start: Ball, r: Any, a: Any, c: Any, points: int) -> list[Ball]:
    """f(0) = start and s f(s) = r(s) + Σ_{x=1..s} (a(x) (s−x) + c(x)) f(s−x).

    Each half of a range passes its share to the next by one product, so the work is nearly linear in the points.
    """
    from flint import arb, arb_poly

    zero = arb(0)
    f, weighted, sums = [start] * points, [zero] * points, [zero] * points
    parts = [
        (w, _listed(w, _BLOCK + 1)[1:], values) for w, values in ((a, weighted), (c, f)) if w.length() > 1
    ]
    reach = max(a.degree(), c.degree(), 0)

    def fill(low: int, high: int) -> None:
        if high - low <= _BLOCK:
            for s in range(max(low, 1), high):
                total = sums[s]
                for _, near, values in parts:
                    total = sum(map(mul, near, reversed(values[max(low, s - reach) : s])), total)
                f[s] = (r[s] + total) / s
                weighted[s] = f[s] * s
            return
        middle = (low + high) // 2
        fill(low, middle)
        if high - low > 4096:
            report("Computing", middle, points)
        first, last = max(low, middle - reach), min(high, middle + reach)
        for weights, _, values in parts:
            share = arb_poly(values[first:middle]) * weights.truncate(last - first)
            for s in range(middle, last):
                sums[s] += share[s - first]
        fill(middle, high)

    fill(0, points)
    return f
