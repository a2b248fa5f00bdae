"""Compiled operations on one number. docs/error-bound.md follows them operation by operation.

A number is (hi + lo) 2^exponent, with 1/2 ≤ hi < 1 and |lo| ≤ 2^-53 hi, or it is (0, 0, ZERO_EXPONENT).
An array of numbers is a matrix, with a row of hi above a row of lo, and a vector of exponents.
"""

from typing import Any

import numpy as np

from ....fast.jit import jit
from ..bound import FLOOR, TILT_BITS, ZERO_EXPONENT
from .intrinsics import exponent_of, fma, two_sum, two_to

Triple = tuple[float, float, int]
ROOTS = 1 << TILT_BITS // 2
"""The length of each of the two tables from which a fractional power of two is made."""


@jit(inline=True)
def normal(hi: float, lo: float, exponent: int) -> Triple:
    hi, lo = two_sum(hi, lo)
    shift = exponent_of(hi)
    factor = two_to(-shift)
    return hi * factor, lo * factor, exponent + shift if hi else ZERO_EXPONENT


@jit(inline=True)
def aligned(shift: int) -> Any:
    return two_to(shift) if shift >= FLOOR else 0.0


@jit(inline=True)
def add(a: Triple, b: Triple) -> Any:
    top = max(a[2], b[2])
    p, q = aligned(a[2] - top), aligned(b[2] - top)
    total, lost = two_sum(a[0] * p, b[0] * q)
    return normal(total, lost + (a[1] * p + b[1] * q), top)


@jit(inline=True)
def multiply(a: Triple, b: Triple) -> Any:
    product = a[0] * b[0]
    return normal(product, fma(a[1], b[0], fma(a[0], b[1], fma(a[0], b[0], -product))), a[2] + b[2])


@jit(inline=True)
def divide(a: Triple, s: float) -> Any:
    quotient = a[0] / s
    return normal(quotient, (fma(-quotient, s, a[0]) + a[1]) / s, a[2])


@jit(inline=True)
def rise(tilt: int, k: int) -> int:
    """⌊tilt k/2^TILT_BITS⌋, without the overflow of that product."""
    return (tilt >> TILT_BITS) * k + ((tilt & (1 << TILT_BITS) - 1) * k >> TILT_BITS)


@jit(inline=True)
def tilted(a: Triple, tilt: int, k: int, roots: Any) -> Any:
    """a 2^(tilt k/2^TILT_BITS). `roots` is the table of `tables.roots_of_two`."""
    part = (tilt & ROOTS * ROOTS - 1) * k & ROOTS * ROOTS - 1
    coarse, fine = np.uint64(part >> TILT_BITS // 2), np.uint64(ROOTS + (part & ROOTS - 1))
    factor = multiply((roots[coarse, 0], roots[coarse, 1], 1), (roots[fine, 0], roots[fine, 1], 1))
    return multiply(a, (factor[0], factor[1], factor[2] + rise(tilt, k)))
