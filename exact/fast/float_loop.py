"""The compiled loop of the float backends. Importing this imports numba."""

from typing import Any

import numpy as np

from .jit import jit

_BLOCK = 32


@jit()
def advance(
    backwards: Any,
    a: Any,
    b: Any,
    h: Any,
    forcing: Any,
    beyond: Any,
    state: Any,
    terms: Any,
    first: int,
    stop: int,
) -> None:
    """The steps from `first` to before `stop` of `floats.fill`, on f stored last value first.

    `state` holds the divisor, and the sum of the values past the coefficients. `terms` is room for a block.

    The sum runs left to right, so each addition waits for the last. The terms are formed by vector instructions
    a short block at a time, which the processor overlaps with that wait. Nothing is fused or reordered.
    """
    kind, k, last = backwards.dtype.type, len(a), len(backwards) - 1
    divisor, older = state[0], state[1]
    for s in range(first, stop):
        n, at = min(s, k), kind(s)
        past = backwards[last - s + 1 :]
        value = kind(-0.0) if n else kind(0.0)
        whole = n - n % _BLOCK
        for low in range(0, whole, _BLOCK):
            for j in range(_BLOCK):
                x = np.uint64(low + j)  # unsigned, or a test for a negative index would stop vectorising
                terms[j] = (b[x] / at + a[x]) * h[x] * past[x]
            for j in range(_BLOCK):
                value += terms[j]
        for j in range(whole, n):
            x = np.uint64(j)
            value += (b[x] / at + a[x]) * h[x] * past[x]
        if len(beyond) and s > k:
            older += past[k]
            value += beyond[0] / at * older
        if s <= len(forcing):
            value = forcing[s - 1] + value
        backwards[last - s] = value / divisor
    state[1] = older
