"""The kernel's a-priori error bound, as docs/error-bound.md proves it.

An error is a whole number n, which says that computed = true × exp(θ) with |θ| ≤ n 2^-106. So errors add in
a product, the greatest counts in a sum of terms that are not negative, and the bound is never rounded.
"""

import math

UNIT = 2.0**-106
LANES = 32
"""The independent sums of a dot product."""
BLOCK = 64 * LANES
"""The terms after which the lanes are merged. It keeps the error linear in the length."""

MAX_EXPONENT = 1 << 46
MAX_COEFFICIENT_EXPONENT = 1 << 34
MAX_LENGTH = 1 << 26
"""With inputs, coefficients and lengths within these, no exponent comes near `ZERO_EXPONENT`."""
ZERO_EXPONENT = -(1 << 61)
SETTLED, UNKNOWN = -ZERO_EXPONENT, ZERO_EXPONENT // 4
"""The floors of a point that a product is to leave alone, and of one at which it has seen no term."""
FLOOR, CEILING = -450, 100
"""On a shared scale, a number with an exponent below the floor is dropped, and none passes the ceiling."""

INPUT_BITS = 108
INPUT, ADD, MULTIPLY, DIVIDE, SUBTRACT = 2, 4, 7, 5, 8

NEAR = 512
"""A recursion takes the lags below this step by step."""
FEW_TERMS = 2560
"""It takes all lags so, if a step then costs no more than so many terms."""
SPARSE = 8
"""A term with its own exponent costs about as much as this many on a shared scale."""

TILE = 256
"""The values that are worked on together, so that they stay in the nearest cache."""
GROUP = 32
"""The terms that a direct product or a running sum adds before it starts afresh."""
GROUP_SUM = GROUP**2 // 2 + 5 * GROUP + 10

TILT_BITS = 20
"""A tilt is a whole number t, and multiplies the k-th term by 2^(t k/2^TILT_BITS)."""
TILT = 2 * INPUT + 2 * MULTIPLY

FIXED_BITS = 176
"""A transform takes its factors as integers of so many bits."""
MAX_TRANSFORM = 1 << 21
TRANSFORM = 3 * TILT + 10 + INPUT + MULTIPLY


def dot_error(terms: int) -> int:
    """The error of a dot product of that many exact pairs, with whatever it drops or loses to underflow."""
    m = -(-min(terms, BLOCK) // LANES)
    return m * m // 2 + 15 * m + 96 + ADD * -(-terms // BLOCK)


def step_error(coefficients: int, terms: int) -> int:
    """What one step of the recursion adds, where its coefficients have the error `coefficients`."""
    return coefficients + MULTIPLY + dot_error(terms) + 2 * ADD + DIVIDE


def truncation_error(depth: int) -> int:
    """What a transform's integers lose, where all terms together are below 2^depth times the true sum."""
    return 1 << max(depth + 2 - FIXED_BITS + 106, 0)


def difference_error(first: int, second: int, ratio: float) -> int | None:
    """The error of A − B, where the computed A is at most `ratio` times the computed difference."""
    error = (first + second + SUBTRACT) * ratio * (1 + 2.0**-10)
    return math.ceil(error) if max(error, first, second) < 2.0**80 else None


def relative_radius(error: int) -> float:
    """A number ρ with |true − computed| ≤ ρ × computed."""
    return error * UNIT * (1 + 2.0**-20) if error < 1 << 80 else math.inf
