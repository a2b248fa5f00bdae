"""Σ c(n) h^{*n} for any weights c, as far as the terms matter."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..progress import tracked
from .chernoff import least_over, log_pgf
from .series import Engine, Series, raised

_MOST_STORED = 1 << 24  # terms of the powers that are kept
_FEW = 48  # terms, which are not worth cutting short


def stride(terms: int, points: int) -> int:
    """How many powers of the claims are kept."""
    return max(min(math.isqrt(terms) + 1, _MOST_STORED // points), 2)


def claims_needed(h: Series, points: int, bits: float) -> int:
    """About the least n for which n claims stay below `points` with a probability of 2^-bits at most."""
    claims = log_pgf(h.logs())

    def needed(theta: float) -> float:
        fall = -claims(-theta)
        return (bits + theta * points) / fall if fall > 0 else 1e300 / theta

    return math.ceil(min(least_over(needed, 1 / points)[0], 1e18)) + 1


def _horner(c: Series, h: Series, low: int, points: int, engine: Engine) -> tuple[Series, Series, int]:
    """The sum by Horner's rule in a power of h, with that power and its exponent: Paterson and Stockmeyer (1973)."""
    count, giant = stride(len(c), points), engine.of([1])

    def powers() -> Iterator[Series]:
        nonlocal giant
        for _ in tracked(range(count), "Multiplying"):
            yield giant
            giant = giant.times(h, points)

    combined, total = engine.combiner(powers(), count, points), engine.of([0])
    for n in tracked(range(0, len(c), count)[::-1]):
        room = max(points - n * low, 1)  # h^n, which multiplies all this, starts at n × low
        total = total.times(giant, room).plus(combined(c[n : n + count], min(room, count * (len(h) - 1) + 1)))
    return total.padded(points), giant, count


def composed(
    weights: Callable[[int], Series], most: int | None, ceiling: float, h: Series, points: int, engine: Engine
) -> Series:
    """The first terms of the sum, where `weights(n)` gives the first n weights, and none after c(most) counts.

    h sums to 1 at most. The terms from n on must add at most 2^ceiling times the chance that n claims stay within
    the point. They are left out once that is negligible everywhere. If `ceiling` is infinite, the sum must be finite.
    """
    h = h[:points]
    low = 0 if not h[0].is_zero() else h.least_step() or points
    limits = [] if most is None else [most + 1]
    every = min([*limits, (points - 1) // low + 1] if low else limits, default=None)
    bits, terms = engine.bits + ceiling + 64, 0
    while True:
        if every is not None and (every <= _FEW or ceiling == math.inf):
            terms = every
        else:
            terms = max(claims_needed(h, points, bits), 2 * terms)
            terms = terms if every is None or 5 * terms < 4 * every else every
        total, giant, count = _horner(weights(terms), h, low, points, engine)
        if terms == every:
            return total
        rest, logs = (
            raised(giant, terms // count, points).padded(points).summed().logs() + ceiling,
            total.logs(),
        )
        if (logs == -math.inf).any():  # no term can add to a point that no sum of claims reaches
            sums = engine.solved(engine.of([1]), engine.of([]), None, h.starting(0), points, divided=False)
            rest[sums.logs() == -math.inf] = -math.inf
        if (covered := total.covering(rest, engine.bits)) is not None:
            return covered
        least = float(np.min(logs, where=(rest > -math.inf) & (logs > -math.inf), initial=0))
        bits = max(engine.bits + ceiling + 64 - least, 2 * bits)
