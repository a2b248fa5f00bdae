"""Compiled loops over arrays of numbers. docs/error-bound.md follows them operation by operation."""

from typing import Any

import numpy as np

from ....fast.jit import jit
from ..bound import GROUP, SETTLED, TILE, ZERO_EXPONENT
from .arithmetic import add, aligned, multiply, normal, tilted
from .intrinsics import fma, two_sum


@jit()
def add_into(a: Any, ae: Any, b: Any, be: Any, sign: float) -> None:
    """Replace a by a + sign × b, as far as b goes."""
    for i in range(len(be)):
        a[0, i], a[1, i], ae[i] = add((a[0, i], a[1, i], ae[i]), (sign * b[0, i], sign * b[1, i], be[i]))


@jit()
def multiply_into(a: Any, ae: Any, hi: float, lo: float, exponent: int, rise: float) -> None:
    """Multiply a[i] by the number (hi + rise × i, lo, exponent)."""
    for i in range(len(ae)):
        a[0, i], a[1, i], ae[i] = multiply((a[0, i], a[1, i], ae[i]), (hi + rise * i, lo, exponent))


@jit()
def multiply_each(a: Any, ae: Any, b: Any, be: Any) -> None:
    """Multiply a[i] by b[i]."""
    for i in range(len(ae)):
        a[0, i], a[1, i], ae[i] = multiply((a[0, i], a[1, i], ae[i]), (b[0, i], b[1, i], be[i]))


@jit()
def sum_groups(a: Any, ae: Any, totals: Any, te: Any) -> None:
    """Replace each group of a by its running sums, and write its total."""
    for group in range(len(te)):
        total = (0.0, 0.0, ZERO_EXPONENT)
        for i in range(group * GROUP, min(group * GROUP + GROUP, len(ae))):
            total = add(total, (a[0, i], a[1, i], ae[i]))
            a[0, i], a[1, i], ae[i] = total
        totals[0, group], totals[1, group], te[group] = total


@jit()
def carry_groups(a: Any, ae: Any, totals: Any, te: Any) -> None:
    """Add to each group of a the total of the group before."""
    for i in range(GROUP, len(ae)):
        k = i // GROUP - 1
        a[0, i], a[1, i], ae[i] = add((a[0, i], a[1, i], ae[i]), (totals[0, k], totals[1, k], te[k]))


@jit(inline=True)
def _raise_top(top: Any, exponents: Any, shift: int) -> None:
    for k in range(len(top)):
        top[k] = max(top[k], exponents[k] + shift)


@jit(inline=True)
def _add_terms(
    total: Any, rest: Any, top: Any, bh: Any, bl: Any, be: Any, hi: float, lo: float, e: int
) -> None:
    for k in range(len(top)):
        scale = aligned(be[k] + e - top[k])
        high, low = bh[k] * scale, bl[k] * scale
        product = hi * high
        total[k], lost = two_sum(total[k], product)
        rest[k] += lost + fma(lo, high, fma(hi, low, fma(hi, high, -product)))


@jit(inline=True)
def _add_sums(hi: Any, lo: Any, exponents: Any, total: Any, rest: Any, top: Any, floor: Any) -> None:
    for k in range(len(top)):
        wanted = 1.0 if floor[k] != SETTLED else 0.0
        term = normal(total[k] * wanted, rest[k] * wanted, top[k])
        hi[k], lo[k], exponents[k] = add((hi[k], lo[k], exponents[k]), term)


@jit()
def add_product(
    out: Any,
    oe: Any,
    origin: int,
    k0: int,
    floor: Any,
    a: Any,
    ae: Any,
    terms: Any,
    b: Any,
    be: Any,
    j0: int,
    j1: int,
    work: Any,
    top: Any,
) -> None:
    """Add Σ a[t] b[s − i], over the rising i = terms[t] with j0 ≤ s − i < j1, to out[s − origin].

    s runs from k0 along `floor`, and skips the settled points. `work` and `top` are room for a tile.
    """
    first, end = k0, k0 + len(floor)
    while first < end:
        if floor[first - k0] == SETTLED:
            first += 1
            continue
        last = first + 1
        for s in range(first + 1, min(first + TILE, end)):
            if floor[s - k0] != SETTLED:
                last = s + 1
            elif s > last + 16:
                break
        n = last - first
        for group in range(0, len(terms), GROUP):
            stop = min(group + GROUP, len(terms))
            if terms[group] + j0 >= last or terms[stop - 1] + j1 <= first:
                continue
            for k in range(n):
                work[0, k], work[1, k], top[k] = 0.0, 0.0, 2 * ZERO_EXPONENT
            for t in range(group, stop):
                i = terms[t]
                low, high = max(first, i + j0), min(last, i + j1)
                if low < high:
                    _raise_top(top[low - first : high - first], be[low - i :], ae[t])
            for t in range(group, stop):
                i = terms[t]
                low, high = max(first, i + j0), min(last, i + j1)
                if low < high:
                    k, j = low - first, low - i
                    sums = work[0, k:], work[1, k:], top[k : high - first]
                    _add_terms(*sums, b[0, j:], b[1, j:], be[j:], a[0, t], a[1, t], ae[t])
            at = first - origin
            _add_sums(out[0, at:], out[1, at:], oe[at:], work[0], work[1], top[:n], floor[first - k0 :])
        first = last


@jit(inline=True)
def _mix(out: Any, x: Any, p: Any, y: Any, q: Any) -> None:
    for k in range(len(out[2])):
        first, second = multiply((x[0][k], x[1][k], x[2][k]), p), multiply((y[0][k], y[1][k], y[2][k]), q)
        out[0][k], out[1][k], out[2][k] = add(first, second)


@jit()
def multiply_binomials(
    f: Any, fe: Any, powers: Any, p: Any, pe: Any, q: Any, qe: Any, work: Any, we: Any
) -> None:
    """Multiply f, which starts as 1 among zeros, by each p[i] + q[i] z^powers[i]. `work` is a tile."""
    length = 1
    for i in range(len(powers)):
        power, stay, move = powers[i], (p[0, i], p[1, i], pe[i]), (q[0, i], q[1, i], qe[i])
        last = length = min(length + power, len(fe))
        while last > 0:
            first = max(last - TILE, power if last > power else 0)
            back = first - power if first >= power else first
            here, before = (f[0, first:], f[1, first:], fe[first:]), (f[0, back:], f[1, back:], fe[back:])
            weight = move if first >= power else (0.0, 0.0, ZERO_EXPONENT)
            _mix((work[0], work[1], we[: last - first]), here, stay, before, weight)
            for k in range(last - first):
                here[0][k], here[1][k], here[2][k] = work[0, k], work[1, k], we[k]
            last = first


@jit()
def write_panel(
    out: Any,
    oe: Any,
    first: int,
    count: int,
    centre: int,
    unit: float,
    c: Any,
    scale: Any,
    tilt: int,
    roots: Any,
) -> None:
    """Write scale × Σ c[k] (unit d)^k, tilted at d, for d = s − centre. c has signs, and `unit` is a power of two."""
    for start in range(first, first + count, TILE):
        n = min(TILE, first + count - start)
        hi, lo = out[0, start : start + n], out[1, start : start + n]
        for k in range(c.shape[1] - 1, -1, -1):
            high, low = c[0, k], c[1, k]
            for i in range(n):
                u = np.float64(start - centre + i) * unit
                product = hi[i] * u
                rest = fma(lo[i], u, fma(hi[i], u, -product))
                total, lost = two_sum(product, high)
                hi[i], lo[i] = two_sum(total, lost + (rest + low))
        for i in range(n):
            value = multiply(normal(hi[i], lo[i], 0), (scale[0], scale[1], int(scale[2])))
            hi[i], lo[i], oe[start + i] = tilted(value, tilt, start - centre + i, roots)
