"""Ball arithmetic at one precision, and the one loop that raises it."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ..exceptions import InputError
from ..scalars import Constant, ball, enclose
from ..settings import working_precision
from .base import Backend, Number

Ball: TypeAlias = Any
"""An arb of flint: a midpoint, and a radius within which the true value lies."""

GUARD_BITS = 64
MAX_EXTRA_BITS = 1 << 19
_MAX_STORED_BITS = 1 << 33  # a gigabyte for one list of values


class Balls(Backend):
    """arb at a fixed precision. Any recursion that runs on it encloses its true values."""

    name = "arb"

    def __init__(self, bits: int) -> None:
        self.bits = bits

    def from_rational(self, value: Fraction) -> Number:
        return ball(value)

    def from_constant(self, value: Constant) -> Number:
        return enclose(value, self.bits)

    def from_balls(self, enclose: Callable[[int], list[Any]]) -> list[Number]:
        return enclose(self.bits)

    def infinity(self) -> Number:
        from flint import arb

        return arb.pos_inf()

    def context(self) -> AbstractContextManager[object]:

        return working_precision(self.bits)

    def dot(self, left: Iterable[Number], right: Iterable[Number]) -> Number:
        if isinstance(left, np.ndarray) and isinstance(right, np.ndarray) and len(left) and len(right):
            return np.dot(left[: len(right)], right[: len(left)])
        return super().dot(left, right)


def accuracy(values: Iterable[Ball], most: int) -> int:
    """The fewest correct leading bits among the values, up to `most`. An exact zero or infinity has them all."""
    return min(
        (most if value.is_exact() and not value.is_nan() else _bits(value) for value in values), default=most
    )


def _bits(value: Ball) -> int:
    return int(value.rel_accuracy_bits()) if value.is_finite() else 0


def sharpened(attempt: Callable[[Balls], list[Ball]], bits: int, what: str) -> list[Ball]:
    """The balls of `attempt`, at a precision that rises until each has `bits` correct leading bits.

    `attempt` must give a true zero as an exact one, since no precision makes a ball around zero sharp.

    >>> [third] = sharpened(lambda balls: [balls.convert(10**99) + balls.convert("1/3") - 10**99], 40, "a sum")
    >>> third.str(10, radius=False)
    '0.3333333333'
    """
    extra = GUARD_BITS
    while True:
        balls = Balls(bits + extra)
        with balls.context():
            values = attempt(balls)
        reached = accuracy(values, bits)
        if reached >= bits:
            return values
        if reached > 2:
            extra += max(bits - reached + 32, extra // 4)
        else:  # the loss mostly grows with the index, so the first value with no digit left foretells it
            lost = next(i for i, value in enumerate(values) if accuracy([value], bits) <= 2)
            extra = (bits + extra) * min(2 + len(values) // (lost + 1), 8)
        if extra > MAX_EXTRA_BITS or extra * len(values) > _MAX_STORED_BITS:
            raise InputError(
                f"{what} still loses too many digits at {balls.bits:,} bits; "
                "ask for fewer points, or use another method or the fraction backend"
            )
