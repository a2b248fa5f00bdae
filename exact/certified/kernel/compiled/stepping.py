"""The compiled recursion, one value after another. docs/error-bound.md follows it operation by operation."""

from typing import Any

import numpy as np

from ....fast.jit import jit
from ..bound import BLOCK, CEILING, LANES, ZERO_EXPONENT
from .arithmetic import add, aligned, divide, multiply, normal
from .intrinsics import lane_dot, two_sum

ENOUGH = 2.0**-200
"""A sum on the shared scale that is this large has lost nothing that matters."""
PATIENCE = 16
"""The least number of steps between two changes of the shared scale."""


@jit(inline=True)
def _dot(a: Any, row_a: int, i: int, b: Any, row_b: int, j: int, n: int) -> tuple[float, float]:
    hi = lo = 0.0
    for k in range(0, n, BLOCK):
        total, correction = lane_dot(a, row_a, i + k, b, row_b, j + k, min(BLOCK, n - k))
        total, correction = two_sum(total, correction)
        hi, lost = two_sum(hi, total)
        hi, lo = two_sum(hi, lost + (lo + correction))
    return hi, lo


@jit(inline=True)
def _aligned_dot(
    c: Any, ce: Any, lags: Any, n: int, f: Any, fe: Any, channel: int, s: int, scratch: Any
) -> Any:
    """Σ c[k] f[s − lags[k]] over k < n, with each term on its own exponent. `c` is padded to whole lanes."""
    top, row = 2 * ZERO_EXPONENT, 2 * channel
    for k in range(n):
        top = max(top, ce[channel, k] + fe[channel, np.uint64(s - lags[k])])
    for k in range(n):
        at = np.uint64(s - lags[k])
        scale = aligned(ce[channel, k] + fe[channel, at] - top)
        scratch[0, k], scratch[1, k] = f[row, at] * scale, f[row + 1, at] * scale
    padded = (n + LANES - 1) // LANES * LANES
    for k in range(n, padded):
        scratch[0, k] = scratch[1, k] = 0.0
    hi, lo = _dot(c, row, 0, scratch, 0, 0, padded)
    return normal(hi, lo, top)


@jit(inline=True)
def _rescale(f: Any, fe: Any, channel: int, first: int, s: int, window: Any) -> tuple[int, bool]:
    """Copy f[first:s] to the window on one scale. Returns its exponent, and whether anything was dropped."""
    top, dropped, row = ZERO_EXPONENT, False, 2 * channel
    for at in range(first, s):
        top = max(top, fe[channel, at])
    for at in range(first, s):
        scale = aligned(fe[channel, at] - top)
        dropped |= scale == 0 and f[row, at] != 0
        window[row, LANES + at - first] = f[row, at] * scale
        window[row + 1, LANES + at - first] = f[row + 1, at] * scale
    return top, dropped


@jit()
def advance(
    f: Any,
    fe: Any,
    first: int,
    last: int,
    r: Any,
    re: Any,
    c: Any,
    ce: Any,
    lags: Any,
    dense: Any,
    dense_exponent: Any,
    dense_dropped: Any,
    weighted: int,
    divided: bool,
    scratch: Any,
    window: Any,
    scale: Any,
    dropped: Any,
) -> None:
    """Write f(first), ..., f(last − 1): r(s) plus one dot product for each channel, over s if `divided`.

    The channel `weighted` holds s f(s), and any other holds f(s). `c` lists each channel's coefficients at
    the rising `lags`. `dense`, unless it is empty, lists them at every lag, falling to the least, on one scale.
    The last four arguments are room to work in. `window` starts with a lane of zeros.
    """
    channels, count, width = len(ce), len(lags), dense.shape[1]
    least, reach = (lags[0], lags[-1]) if count else (1, 0)
    room = window.shape[1] - LANES
    origin, rescaled, usable, stale = 0, first - PATIENCE, False, True
    n = 0
    for s in range(first, last):
        while n < count and lags[n] <= s:
            n += 1
        if s - origin >= room:
            usable, stale = False, True
        if width and stale and s - rescaled >= PATIENCE:
            origin, rescaled, usable, stale = max(s - reach, 0), s, True, False
            for channel in range(channels):
                scale[channel], lost = _rescale(f, fe, channel, origin, s, window)
                dropped[channel] = lost or dense_dropped[channel]
        value = (r[0, s], r[1, s], re[s]) if s < len(re) else (0.0, 0.0, ZERO_EXPONENT)
        for channel in range(channels if n else 0):
            if usable:
                span, row = (min(s, reach) - least + LANES) // LANES * LANES, 2 * channel
                hi, lo = _dot(
                    dense, row, width - span, window, row, LANES + s - origin - least + 1 - span, span
                )
                if hi >= ENOUGH or not dropped[channel]:
                    value = add(value, normal(hi, lo, scale[channel] + dense_exponent[channel]))
                    continue
                stale = True
            value = add(value, _aligned_dot(c, ce, lags, n, f, fe, channel, s, scratch))
        if divided:
            value = divide(value, float(s))
        for channel in range(channels):
            hi, lo, exponent = multiply(value, (float(s), 0.0, 0)) if channel == weighted else value
            row = 2 * channel
            f[row, s], f[row + 1, s], fe[channel, s] = hi, lo, exponent
            if usable and exponent - scale[channel] > CEILING:
                usable, stale = False, True
            if usable:
                factor = aligned(exponent - scale[channel])
                dropped[channel] |= factor == 0 and hi != 0
                window[row, LANES + s - origin], window[row + 1, LANES + s - origin] = (
                    hi * factor,
                    lo * factor,
                )
