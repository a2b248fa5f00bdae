"""Numbers a + b√d, at which a quadratic in a constant is exactly zero."""

from __future__ import annotations

from flint import arb, fmpq, fmpz

from .unknowns import Subtracting, Value


def surd(a: Value, b: Value, d: int) -> Value:
    """a + b√d, for rational a and b, and a whole d > 1 that is no square."""
    return Surd(fmpq(a), fmpq(b), d) if b else a


class Surd(Subtracting, arb):  # type: ignore[misc]
    """A ball that knows its exact value, and keeps that through arithmetic with its like and with rationals."""

    def __init__(self, a: Value, b: Value, d: int) -> None:
        super().__init__(a + b * arb(d).sqrt())
        self.a, self.b, self.d = a, b, d

    def _parts(self, other: Value) -> tuple[Value, Value] | None:
        if type(other) in (int, fmpq, fmpz):
            return other, 0
        return (other.a, other.b) if type(other) is Surd and other.d == self.d else None

    def __add__(self, other: Value) -> Value:
        parts = self._parts(other)
        return surd(self.a + parts[0], self.b + parts[1], self.d) if parts else super().__add__(other)

    def __mul__(self, other: Value) -> Value:
        if (parts := self._parts(other)) is None:
            return super().__mul__(other)
        a, b = parts
        return surd(self.a * a + self.b * b * self.d, self.a * b + self.b * a, self.d)

    def __rtruediv__(self, other: Value) -> Value:
        norm = self.a**2 - self.b**2 * self.d
        return Surd(self.a / norm, -self.b / norm, self.d) * other

    def __pow__(self, exponent: Value) -> Value:
        if type(exponent) is not int or not 0 < exponent <= 64:
            return super().__pow__(exponent)
        return self if exponent == 1 else self ** (exponent - 1) * self

    def text(self) -> str:
        """As it would be typed."""
        root = f"sqrt({self.d})" if abs(self.b) == 1 else f"{abs(self.b)}*sqrt({self.d})"
        return f"{self.a} {'-+'[self.b > 0]} {root}" if self.a else "-" * (self.b < 0) + root

    __radd__ = __add__
    __rmul__ = __mul__
