"""Compiled estimates of a product's size, from the exponents alone.

A floor is a whole number e with 2^e at most the sum that a point ends with. Only `peak` and `lay_floor` are
relied on by the error bound. A poor answer from the rest costs time.
"""

from typing import Any

import numpy as np

from ....fast.jit import jit
from ..bound import SETTLED, TILT_BITS, UNKNOWN, ZERO_EXPONENT
from .arithmetic import rise

_STEEPEST = 2.0**62  # of a tilt, which also rises by 2^54 at most along a block


@jit()
def peak(e: Any, sign: int, tilt: int, offset: int) -> tuple[int, int]:
    """The greatest sign × (e[k] + rise(offset + k)), and the first k that has it."""
    top = 2 * ZERO_EXPONENT
    for k in range(len(e)):
        top = max(top, sign * (e[k] + rise(tilt, offset + k)))
    for start in range(0, len(e), 64):
        found, part = 0, e[start : start + 64]
        for k in range(len(part)):
            found += sign * (part[k] + rise(tilt, offset + start + k)) == top
        for k in range(len(part) if found else 0):
            if sign * (part[k] + rise(tilt, offset + start + k)) == top:
                return top, start + k
    return top, 0


@jit()
def span(e: Any, sign: int, tilt: int, least: int) -> tuple[int, int]:
    """The shortest range that holds every k with sign × (e[k] + rise(k)) > least."""
    first, last = 0, len(e)
    while first < last and sign * (e[first] + rise(tilt, first)) <= least:
        first += 1
    while first < last and sign * (e[last - 1] + rise(tilt, last - 1)) <= least:
        last -= 1
    return first, last


@jit()
def best_tilt(a: Any, b: Any, floor: Any, offset: int, enough: int) -> int:
    """A tilt that brings the greatest term nearly as close to the floors as any does, or within `enough` bits.

    That distance is convex in the tilt. Each try gives a line below it, and the next try is where two lines meet.
    """
    last, steepest = len(floor) - 1, min(_STEEPEST, _STEEPEST * 2.0**12 / (len(a) + len(b)))
    falling = float(a[0] + b[0] - floor[last]), float(-offset - last)
    rising = float(a[-1] + b[-1] - floor[0]), float(len(a) + len(b) - 2 - offset)
    tilt, best, least, bottom = 0, 0, SETTLED, -np.inf
    for _ in range(24):
        (x, i), (y, j), (z, k) = peak(a, 1, tilt, 0), peak(b, 1, tilt, 0), peak(floor, -1, tilt, offset)
        if x + y + z < least:
            best, least = tilt, x + y + z
        line = float(a[i] + b[j] - floor[k]), float(i + j - k - offset)
        falling, rising = (line, rising) if line[1] < 0 else (falling, line)
        if least <= enough or least <= bottom + 4 or line[1] == 0 or rising[1] <= falling[1]:
            break
        meeting = (falling[0] - rising[0]) / (rising[1] - falling[1])
        bottom = falling[0] + meeting * falling[1]
        tilt = int(min(max(meeting * 2.0**TILT_BITS, -steepest), steepest))
    return best


@jit(inline=True)
def _hull(e: Any, corners: Any) -> int:
    """Write the corners of the least concave function above e, and return their number."""
    n = 0
    for k in range(len(e)):
        if e[k] == ZERO_EXPONENT or (0 < k < len(e) - 1 and e[k - 1] == e[k] == e[k + 1]):
            continue
        while n > 1:
            i, j = corners[n - 2], corners[n - 1]
            if float(e[j] - e[i]) * (k - j) > float(e[k] - e[j]) * (j - i):
                break
            n -= 1
        corners[n] = k
        n += 1
    return n


@jit(inline=True)
def _through(floor: Any, offset: int, fixed: int, index: int, e: Any, first: int, last: int) -> None:
    """Raise the floors to the terms of one factor, with the exponent `fixed` at `index`, times e[first:last]."""
    first, last = max(first, offset - index), min(last, offset - index + len(floor))
    if first < last:
        part, others = floor[first + index - offset :], e[first:last]
        for k in range(len(others)):
            part[k] = max(part[k], others[k] + fixed - 3)


@jit()
def lay_floor(floor: Any, roof: Any, offset: int, a: Any, b: Any, left: Any, right: Any) -> None:
    """Raise each floor to a few of its terms, and write about the greatest that a term there could be.

    a and b neither start nor end in a zero. The terms are those along the sum of their hulls, and those of the
    first, the greatest and the last number of each. `left` and `right` are room for the corners.
    """
    m, n, p, q = _hull(a, left), _hull(b, right), 0, 0
    while p < m - 1 or q < n - 1:
        i, j, i1, j1 = left[p], right[q], left[min(p + 1, m - 1)], right[min(q + 1, n - 1)]
        if j1 == j or (i1 > i and float(a[i1] - a[i]) * (j1 - j) > float(b[j1] - b[j]) * (i1 - i)):
            _through(floor, offset, b[j], j, a, i, i1 + 1)
            p, length, gain = p + 1, i1 - i, a[i1] - a[i]
        else:
            _through(floor, offset, a[i], i, b, j, j1 + 1)
            q, length, gain = q + 1, j1 - j, b[j1] - b[j]
        for k in range(max(0, offset - i - j), min(length + 1, offset + len(floor) - i - j)):
            roof[i + j + k - offset] = a[i] + b[j] + int(gain / length * k)
    for i in (0, peak(a, 1, 0, 0)[1], len(a) - 1):
        _through(floor, offset, a[i], i, b, 0, len(b))
    for j in (0, peak(b, 1, 0, 0)[1], len(b) - 1):
        _through(floor, offset, b[j], j, a, 0, len(a))


@jit()
def count_notches(floor: Any) -> int:
    """How many floors are unknown, or far below both of their neighbours."""
    count = int(floor[0] <= UNKNOWN) + int(floor[-1] <= UNKNOWN)
    before, here, after = floor[:-2], floor[1:-1], floor[2:]
    for k in range(len(here)):
        count += (here[k] <= UNKNOWN) | (here[k] + 24 < min(before[k], after[k]))
    return count
