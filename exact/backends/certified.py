"""The default backend, whose every value has a rigorous radius."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..scalars import Constant, enclose, integer
from .base import Backend, Number
from .enclosure import EXTRA_DIGITS, Enclosure, needed_bits
from .multiprecision import MAX_DIGITS

DEFAULT_DIGITS = 15


class CertifiedBackend(Backend):
    """Enclosures with at least `digits` significant digits. A model chooses the route that reaches them."""

    name = "certified"
    digits: int

    def __init__(self, digits: int | None = None) -> None:
        self.digits = (
            DEFAULT_DIGITS if digits is None else integer(digits, "digits", least=1, most=MAX_DIGITS)
        )
        self.bits = needed_bits(self.digits)
        self.working_digits = self.digits + EXTRA_DIGITS + 1

    def from_rational(self, value: Fraction) -> Number:
        return Enclosure(enclose(value, self.bits), self.digits)

    def from_constant(self, value: Constant) -> Number:
        return Enclosure(enclose(value, self.bits), self.digits)

    def from_balls(self, enclose: Callable[[int], list[Any]]) -> list[Number]:
        return [Enclosure(value, self.digits) for value in enclose(self.bits)]

    def infinity(self) -> Number:
        from flint import arb

        return Enclosure(arb.pos_inf(), self.digits)
