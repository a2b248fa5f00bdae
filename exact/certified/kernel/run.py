"""A linear recursion without subtraction: the short lags step by step, and the long ones in blocks."""

from typing import Any

import numpy as np

from ... import progress
from ..series import Unsuited
from . import bound
from .bound import FEW_TERMS, LANES, NEAR, SPARSE, ZERO_EXPONENT
from .loops import stepping
from .product import Numbers, Sums
from .scaled import Scaled
from .tables import on_cache_lines

_CHUNK_TERMS = 1 << 25  # between two chances for Ctrl-C


def _whole_lanes(n: int) -> int:
    return -(-n // LANES) * LANES


def _is_dense(lags: Any) -> bool:
    span = lags[-1] - lags[0] + 1 if len(lags) else 0
    return bool(0 < span <= SPARSE * len(lags) and lags[-1] <= 64 * span)


def _step_cost(lags: Any) -> int:
    return int(lags[-1] - lags[0] + 1) if _is_dense(lags) else SPARSE * len(lags)


class _Near:
    """The coefficients at some lags in the two layouts that `stepping.advance` reads, and room for it to work in."""

    def __init__(self, rows: list[Scaled], lags: Any, steps: int) -> None:
        picked = [row[lags].padded(_whole_lanes(len(lags))) for row in rows]
        if not all(row.within(bound.MAX_COEFFICIENT_EXPONENT) for row in picked):
            raise Unsuited
        c, ce = np.vstack([row.parts for row in picked]), np.vstack([row.exponent for row in picked])
        shared, reach = _is_dense(lags), int(lags.max(initial=0))
        self.terms = _step_cost(lags) if shared else len(lags)
        top = ce.max(axis=1, initial=ZERO_EXPONENT)
        shift = ce[:, : len(lags)] - top[:, None]
        kept = shift >= bound.FLOOR
        dense = on_cache_lines(len(c), _whole_lanes(self.terms) if shared else 0)
        if shared:
            factor = np.ldexp(kept.astype(float), shift.clip(bound.FLOOR).astype(np.int32))
            dense[:, lags[0] - 1 - lags] = c[:, : len(lags)] * factor.repeat(2, axis=0)
        self.arrays = c, ce, lags, dense, top, (~kept & (c[::2, : len(lags)] > 0)).any(axis=1)
        window = np.zeros((len(c), LANES + shared * (reach + min(steps, max(reach, 4096)))))
        self.room = (
            np.empty((2, c.shape[1])),
            window,
            np.zeros(len(rows), np.int64),
            np.zeros(len(rows), bool),
        )


def solved(start: Scaled, r: Scaled, u: Scaled | None, v: Scaled, points: int, *, divided: bool) -> Scaled:
    """As `Engine.solved`.

    When a block of values is known, it passes its share to the next block of the same length, by one product. The
    lengths are the powers of two from `NEAR`, so each pair of a value and a later point is met once.
    """
    if points > bound.MAX_LENGTH:  # a backward sum may start far past the points that were asked for
        raise Unsuited
    given = [row for row in (v, u) if row is not None]
    length = min(max(map(len, given)), points)
    rows = [row.padded(length) for row in given]
    lags = np.flatnonzero(sum(row.hi[1:] for row in rows)) + 1
    is_split = _step_cost(lags) > FEW_TERMS
    size = NEAR if is_split else max(_CHUNK_TERMS // (len(rows) * _step_cost(lags) + 100), 256)
    near = _Near(rows, lags[lags < NEAR] if is_split else lags, size)
    f, fe = np.zeros((2 * len(rows), points)), np.full((len(rows), points), ZERO_EXPONENT, np.int64)
    f[:2, :1], fe[0, :1] = start.parts, start.exponent
    forcing = r.padded(points) if is_split else r
    far, weighted = Sums(forcing.numbers), -1 if u is None else 1
    for first in range(0, points, size):
        last = min(first + size, points)
        stepping.advance(
            f, fe, max(first, 1), last, *forcing.numbers, *near.arrays, weighted, divided, *near.room
        )
        progress.report("Computing", last, points)
        block = last & -last
        if is_split and abs(fe[0, first:last][f[0, first:last] > 0]).max(initial=0) > bound.MAX_EXPONENT:
            raise Unsuited
        for k, row in enumerate(rows if is_split and last < points else ()):
            known, ahead = range(last - block, last), range(last, min(last + block, points))
            far.add(Numbers(f[2 * k : 2 * k + 2], fe[k]), row.numbers, known, range(NEAR, length), ahead)
    step = bound.step_error(max(row.error for row in rows), near.terms) + far.error
    slope = max(row.slope for row in (r, *rows)) + -(-step // int(lags.min(initial=points)))
    parts, exponent = (f, fe[0]) if u is None else (f[:2].copy(), fe[0].copy())
    return Scaled(parts, exponent, max(start.error, r.error) + step, slope).checked()
