"""Tails and quantiles from a run of the pmf."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ...scalars import Exact, ball
from ...settings import working_precision
from .run import Run
from .scaled import Scaled


def complement(run: Run, points: int, mean: Exact | None) -> Scaled | None:
    """1 − F(s), or given the mean, the stop-loss transform mean + Σ_{i < s} F(i) − s."""
    cdf = run.values(points).summed(overwrite=True)
    if not cdf[-1] < 1:
        return None
    if mean is None:
        ones: Scaled = Scaled.of([1])[np.zeros(points, np.int64)]
        return ones.minus(cdf)
    sums: Scaled = Scaled.of([mean]).joined(cdf).summed(overwrite=True)[:-1]
    return sums.minus(Scaled.indices(points))


def _remainder(run: Run, end: int, order: int) -> Any:
    """An upper bound on Σ_{j ≥ end} j^(order−1) f(j), or None, for a recursion whose terms end before `end`."""
    from flint import arb

    run.extend(end)
    terms, k = run.terms, run.ends or 1
    totals = [row[1:].summed()[-1] for row in terms.channels]
    rho = totals[0] / (end if terms.divided else 1) + sum(totals[1:])
    if not rho < 1:
        return None
    greatest = run.values(end, end - k).summed()[-1]
    return k * greatest * arb(end + k) ** (order - 1) * math.factorial(order - 1) / (1 - rho) ** order


def backward_tail(run: Run, points: int, order: int, *, inclusive: bool = False) -> Scaled | None:
    """Λ^order f, one index earlier if `inclusive`, by running on until the rest is negligible."""
    if run.ends is None:
        return None
    k, end = run.ends, max(points, run.ends + 1) + order
    while end < 8 * points + 200 * k + 100_000:
        end += max(end // 16, 2 * k, 256)
        rest = _remainder(run, end, order)
        # Every tail that is asked for is at least the sum of f from this index on.
        if rest is not None and rest * 2**107 <= run.values(end, points - 1 + order).summed()[-1]:
            tail = run.values(end, order - inclusive)
            for _ in range(order):
                tail = tail.summed(backwards=True, overwrite=True)
            return Scaled(tail.parts, tail.exponent, tail.error + 1).padded(points)
    return None


@dataclass(frozen=True)
class Crossing:
    """The least index at which the cdf reaches a level, with arbs in lattice units.

    `cdf` is F(index), `sf` is 1 − F(index), and `shortfall` is E (index − S)+ = Σ_{i < index} F(i).
    """

    index: int
    cdf: Any
    sf: Any
    shortfall: Any


def crossing(run: Run, level: Fraction, limit: int) -> Crossing | None:
    """None if the enclosures cannot tell the cdf from the level, or it is not reached in `limit` points."""
    from flint import arb

    with working_precision(160):
        p, total, end = ball(level), arb(0), 0
        while not total > p:
            if end >= limit or not total < p:
                return None
            first, end = end, min(end + max(end // 32, 512), limit)
            total += run.values(end, first).summed()[-1]
        cdf = run.values(end).summed(overwrite=True)
        index = bisect_left(cdf, True, key=lambda value: value > p)
        if index == end or not cdf[index] > p or (index and not cdf[index - 1] < p):
            return None
        shortfall = cdf[:index].summed()[-1] if index else arb(0)
        return Crossing(index, cdf[index], 1 - cdf[index], shortfall)
