"""Exact scalars to any precision, by ball arithmetic."""

from typing import Any

from ..exceptions import InputError
from ..settings import working_precision
from .kinds import Exact, ball
from .text import brief

MAX_EXTRA_BITS = 1 << 18


def enclose(value: Exact, bits: int) -> Any:
    """An arb that holds a rational or a constant, with at least `bits` correct leading bits.

    The working precision rises until cancellation is overcome. flint's own setting is left as it was.

    >>> from truetail.exact.scalars import exp
    >>> enclose(1 - exp(-exp(-200)), 40).str(10, radius=False)
    '1.383896527e-87'
    """

    extra = 32
    while extra <= MAX_EXTRA_BITS:
        with working_precision(bits + extra):
            result = ball(value)
        if result.is_finite() and result.rel_accuracy_bits() >= bits:
            return result
        extra *= 2
    raise InputError(f"{brief(value)} is not a real number that {MAX_EXTRA_BITS:,} bits can tell from zero")


def approximate(value: Exact, bits: int) -> tuple[int, int]:
    """Integers (m, e) with m 2^e within a relative 2^-bits of the value."""
    mantissa, exponent = enclose(value, bits + 1).mid().man_exp()
    return int(mantissa), int(exponent)
