"""The constants of the compiled loops, made once."""

import math
from functools import cache
from typing import Any

import numpy as np

from .bound import MAX_TRANSFORM, TILT_BITS

PRIMES = tuple((2**25 - k) * 2**22 + 1 for k in (4, 8, 25, 49, 95, 109, 113, 122))
"""The greatest below 2^47 that have roots of unity of the order 2^22."""
LIMB = 44
SPAN = 1 << 10
"""The length of each of the two tables from which a root of unity is made."""

# The rows of `moduli`.
PRIME, RECIPROCAL, LIMBS, SCALES, FORWARD, INVERSE = 0, 1, 1, 5, 32, 32 + 2 * SPAN


def on_cache_lines(rows: int, width: int, fill: Any = np.zeros) -> Any:
    """A matrix that starts on a multiple of 64 bytes, so that no vector load is split."""
    memory = fill(rows * width + 8)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + rows * width].reshape(rows, width)


def pair(whole: int, bits: int) -> tuple[float, float]:
    """whole/2^bits as a sum of two doubles."""
    hi = float(whole)
    return math.ldexp(hi, -bits), math.ldexp(float(whole - int(hi)), -bits)


def _products(factors: list[int], times: Any, one: int) -> list[int]:
    """For each j, the product of the factors at the bits of j."""
    values = [one]
    for factor in factors:
        values += [times(value, factor) for value in values]
    return values


@cache
def roots_of_two() -> Any:
    """Rows (hi, lo) of half of 2^(j/1024), and then of half of 2^(j/1024²), for j below 1024."""
    bits, roots = 200, [2 << 200]
    for _ in range(TILT_BITS):
        roots.insert(0, math.isqrt(roots[0] << bits))
    halves = roots[TILT_BITS // 2 : -1], roots[: TILT_BITS // 2]
    values = [v for half in halves for v in _products(half, lambda x, y: x * y >> bits, 1 << bits)]
    return np.array([pair(value, bits + 1) for value in values])


def _column(p: int) -> list[int]:
    """The j-th root is ω^(j with its bits reversed). It is the product of one root for each half of those bits."""
    odd = next(g for g in range(2, p) if pow(g, p // 2, p) != 1)
    roots = [pow(odd, (p - 1) >> k + 2, p) for k in range(MAX_TRANSFORM.bit_length() - 2)]
    column = [0, 0, *(pow(2, LIMB * k, p) for k in (1, 2, 3))]
    column += [pow(math.prod(PRIMES) // p << k, -1, p) for k in range(FORWARD - SCALES)]
    for basis in (roots, [pow(root, -1, p) for root in roots]):
        for half in (basis[:10], basis[10:]):
            column += _products(half, lambda x, y: x * y % p, 1)
    return column


@cache
def moduli() -> Any:
    """A column for each prime: it, its reciprocal, and residues of at most half of it."""
    primes, residues = np.array(PRIMES, float), np.array(list(map(_column, PRIMES)), float).T
    table = on_cache_lines(*residues.shape)
    table[:] = residues - primes * (2 * residues > primes)
    table[PRIME], table[RECIPROCAL] = primes, 1 / primes
    return table
