"""The compiled product of integer sequences, exact by transforms modulo eight primes at once.

A row of a matrix holds one integer, as a residue in each lane. A cyclic product of the length 2 H falls into
independent halves, modulo z^H − 1 and z^H + 1. docs/error-bound.md bounds the residues at each step.
"""

import math
from typing import Any

import numpy as np

from ....fast.jit import jit
from ..bound import SETTLED, TILE
from ..tables import FORWARD, INVERSE, LIMB, LIMBS, PRIME, PRIMES, RECIPROCAL, SCALES, SPAN, pair
from . import arithmetic
from .intrinsics import two_sum, two_to
from .lanes import add, fma, fms, fnma, load, mul, spread, store, sub, total

_ROUNDER = 1.5 * 2.0**52  # adding it rounds a number below 2^51 to a whole one
_BASE = 2.0**LIMB
_LEAF = 256  # rows that stay in the nearest cache
_MODULUS_BITS = math.prod(PRIMES).bit_length()
_MODULUS_HI, _MODULUS_LO = pair(math.prod(PRIMES), _MODULUS_BITS)
_NOISE = 2.0**14  # in the last of five limbs


@jit(inline=True)
def _quotient(a: Any, reciprocal: Any) -> Any:
    return sub(fma(a, reciprocal, spread(_ROUNDER)), spread(_ROUNDER))


@jit(inline=True)
def _reduced(a: Any, m: Any) -> Any:
    return fnma(_quotient(a, m[1]), m[0], a)


@jit(inline=True)
def _times(a: Any, b: Any, m: Any) -> Any:
    high = mul(a, b)
    return add(fnma(_quotient(high, m[1]), m[0], high), fms(a, b, high))


@jit(inline=True)
def _root(table: Any, way: int, j: int, m: Any) -> Any:
    low = load(table, way + (j & SPAN - 1))
    return low if j < SPAN else _times(low, load(table, way + SPAN + j // SPAN), m)


@jit(inline=True)
def _write_limbs(limbs: Any, k: int, number: Any, shift: int) -> None:
    """The number times 2^shift, rounded down by less than 2."""
    scale = two_to(number[2] + shift) if number[2] + shift >= 2 else 0.0
    hi, lo = number[0] * scale, number[1] * scale
    for limb in range(3, 0, -1):
        up, down = two_to(LIMB * limb), two_to(-LIMB * limb)
        high, low = np.rint(hi * down), np.rint(lo * down)
        hi, lo, limbs[limb, k] = hi - high * up, lo - low * up, high + low
    limbs[0, k] = np.floor(hi) + np.floor(lo)


@jit()
def encode(
    x: Any,
    low: int,
    high: int,
    a: Any,
    ae: Any,
    first: int,
    count: int,
    tilt: int,
    shift: int,
    table: Any,
    roots: Any,
    limbs: Any,
) -> None:
    """Write the rows from `low` to `high` of each half of x, for `count` numbers of a from `first`.

    The k-th is tilted at k, and multiplied by 2^shift. `limbs` is room for a tile.
    """
    m, half = (load(table, PRIME), load(table, RECIPROCAL)), len(x) // 2
    for start in range(low, high, TILE):
        size = min(TILE, high - start)
        for at in (start, start + half):
            n = max(min(size, count - at), 0)
            hi, lo, e = a[0, first + at :], a[1, first + at :], ae[first + at :]
            for k in range(0 if tilt else n):
                _write_limbs(limbs, k, (hi[k], lo[k], e[k]), shift)
            for k in range(n if tilt else 0):
                _write_limbs(limbs, k, arithmetic.tilted((hi[k], lo[k], e[k]), tilt, at + k, roots), shift)
            for k in range(n):
                value = spread(limbs[0, k])
                for limb in range(1, 4):
                    value = add(value, _times(spread(limbs[limb, k]), load(table, LIMBS + limb), m))
                other = spread(0.0) if at == start else load(x, start + k)
                store(x, start + k, add(other, value))
                store(x, start + half + k, value if at == start else sub(other, value))
            for k in range(n, size if at == start else n):
                store(x, start + k, spread(0.0))
                store(x, start + half + k, spread(0.0))


@jit(inline=True)
def _forward(x: Any, first: int, last: int, size: int, table: Any, m: Any) -> None:
    """Split each block of that size between the rows `first` and `last` in four."""
    n, j = size // 4, first // size
    for start in range(first, last, size):
        w0 = _root(table, FORWARD, 2 * j, m)
        w, w1 = _root(table, FORWARD, j, m), _root(table, FORWARD, 2 * j + 1, m)
        j += 1
        for i in range(start, start + n):
            x0, x1 = load(x, i), load(x, i + n)
            x2, x3 = _times(load(x, i + 2 * n), w, m), _times(load(x, i + 3 * n), w, m)
            a0, a1 = add(x0, x2), _times(add(x1, x3), w0, m)
            a2, a3 = sub(x0, x2), _times(sub(x1, x3), w1, m)
            store(x, i, add(a0, a1))
            store(x, i + n, sub(a0, a1))
            store(x, i + 2 * n, add(a2, a3))
            store(x, i + 3 * n, sub(a2, a3))


@jit(inline=True)
def _inverse(x: Any, first: int, last: int, size: int, table: Any, m: Any) -> None:
    """Undo `_forward`, but for a factor 4."""
    n, j = size // 4, first // size
    for start in range(first, last, size):
        w0 = _root(table, INVERSE, 2 * j, m)
        w, w1 = _root(table, INVERSE, j, m), _root(table, INVERSE, 2 * j + 1, m)
        j += 1
        for i in range(start, start + n):
            y0, y1, y2, y3 = load(x, i), load(x, i + n), load(x, i + 2 * n), load(x, i + 3 * n)
            a0, a1 = add(y0, y1), _times(sub(y0, y1), w0, m)
            a2, a3 = add(y2, y3), _times(sub(y2, y3), w1, m)
            store(x, i, _reduced(add(a0, a2), m))
            store(x, i + n, add(a1, a3))
            store(x, i + 2 * n, _times(sub(a0, a2), w, m))
            store(x, i + 3 * n, _times(sub(a1, a3), w, m))


@jit()
def multiply_half(x: Any, y: Any, is_square: bool, which: int, table: Any) -> None:
    """Replace one half of x by its product with that of y, times its length. For a square, y is x."""
    m, half = (load(table, PRIME), load(table, RECIPROCAL)), len(x) // 2
    first, top = which * half, 4
    while 4 * top <= half:
        top *= 4
    for factor in range((1 if is_square else 2) if top < half else 0):
        z, w = y if factor else x, load(table, FORWARD + which)
        for i in range(first, first + top):
            u, v = load(z, i), _times(load(z, i + top), w, m)
            store(z, i, add(u, v))
            store(z, i + top, sub(u, v))
    leaf = min(top, _LEAF)
    for start in range(first, first + half, leaf):  # depth first: a block is split as its first leaf comes up
        for factor in range(1 if is_square else 2):
            size = top
            while size >= 4:
                if start & size - 1 == 0:
                    _forward(y if factor else x, start, start + max(size, leaf), size, table, m)
                size //= 4
        end, size = start + leaf, 4
        for i in range(start, end):
            store(x, i, _times(_reduced(load(x, i), m), load(y, i), m))
        while size <= top and end & size - 1 == 0:
            _inverse(x, end - max(size, leaf), end, size, table, m)
            size *= 4
    for i in range(first, first + top if top < half else first):
        u, v = load(x, i), load(x, i + top)
        store(x, i, add(u, v))
        store(x, i + top, _times(sub(u, v), load(table, INVERSE + which), m))


@jit(inline=True)
def _fraction(limbs: Any, k: int) -> tuple[float, float]:
    """The five limbs less the nearest whole number, in units of the last, as a sum of two doubles."""
    hi = lo = carry = 0.0
    weight = 1.0
    for place in range(4, -1, -1):
        limb = limbs[place, k] + carry
        carry = np.rint(limb * (1 / _BASE))
        hi, lost = two_sum((limb - carry * _BASE) * weight, hi)
        lo, weight = lo + lost, weight * _BASE
    return hi, lo


@jit()
def decode(
    x: Any,
    order: int,
    low: int,
    high: int,
    out: Any,
    oe: Any,
    origin: int,
    floor: Any,
    tilt: int,
    shift: int,
    table: Any,
    roots: Any,
    limbs: Any,
    we: Any,
) -> None:
    """Add the k-th integer of x, untilted and over 2^shift, to out[origin + k], for low ≤ k < high.

    x has 2^order rows. `floor` starts at `low`, and marks the points to skip. `limbs` and `we` are room for a tile.
    """
    m, half, scale = (load(table, PRIME), load(table, RECIPROCAL)), len(x) // 2, load(table, SCALES + order)
    modulus = (_MODULUS_HI, _MODULUS_LO, _MODULUS_BITS - 5 * LIMB - shift)
    for start in range(low, high, TILE):
        n, floors, wh, wl = min(TILE, high - start), floor[start - low :], limbs[5], limbs[6]
        for k in range(n):  # the limbs of Σ y/p, by long division
            u, v = load(x, start + k & half - 1), load(x, half + (start + k & half - 1))
            y = _times(sub(u, v) if start + k & half else add(u, v), scale, m)
            for place in range(5):
                y = mul(y, spread(_BASE))
                quotient = _quotient(y, m[1])
                limbs[place, k], y = total(quotient), fnma(quotient, m[0], y)
        for k in range(n):
            hi, lo = _fraction(limbs, k)
            kept = 1.0 if (hi >= _NOISE) & (floors[k] != SETTLED) else 0.0
            wh[k], wl[k], we[k] = arithmetic.multiply(
                arithmetic.normal(abs(hi) * kept, lo * kept, 0), modulus
            )
        for k in range(n if tilt else 0):
            wh[k], wl[k], we[k] = arithmetic.tilted((wh[k], wl[k], we[k]), -tilt, start + k, roots)
        sh, sl, se = out[0, origin + start :], out[1, origin + start :], oe[origin + start :]
        for k in range(n):
            sh[k], sl[k], se[k] = arithmetic.add((sh[k], sl[k], se[k]), (wh[k], wl[k], we[k]))
