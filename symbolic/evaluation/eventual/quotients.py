"""Quotients of polynomials with rational coefficients, and their signs and bounds on a half line."""

from __future__ import annotations

from flint import fmpq, fmpq_poly

from ..effort import TooLate, Unshown
from ..scalars import MAX_BITS
from ..unknowns import Value

#: The last index at which a formula may settle, since every index before it is evaluated.
LATEST = 4_000
MAX_DEGREE = 240
_ONE = fmpq_poly([1])


def linear(slope: Value, offset: Value) -> Value:
    """The polynomial slope n + offset."""
    return fmpq_poly([offset, slope])


def steady(polynomial: Value, start: int = 0) -> int:
    """An index, at least ``start``, from which a polynomial has the sign of its leading coefficient.

    >>> steady(linear(1, -5) * linear(2, -15))
    8
    """
    degree = polynomial.degree()
    if degree < 1:
        return start
    if degree == 1:
        return within_reach(max(start, int((-polynomial[0] / polynomial[1]).floor()) + 1))
    monic = polynomial / polynomial[degree]

    def is_past(n: int) -> bool:
        moved = monic(linear(1, n)).coeffs()
        return moved[0] > 0 and all(c >= 0 for c in moved)

    low, high = start - 1, start
    while not is_past(high):
        low, high = within_reach(high), 2 * high + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return within_reach(high)


def within_reach(index: int) -> int:
    """``index``, unless there are too many before it to evaluate."""
    if index > LATEST:
        raise TooLate
    return index


class Quotient:
    """A rational function in lowest terms, whose ``bottom`` is monic."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Value, bottom: Value = _ONE) -> None:
        top = top if type(top) is fmpq_poly else fmpq_poly([top])
        if top.degree() > MAX_DEGREE or top[0].height_bits() > MAX_BITS:
            raise Unshown("a polynomial is too large")
        if bottom is not _ONE and not bottom.is_one():
            if bottom.degree() > MAX_DEGREE:
                raise Unshown("a polynomial is too large")
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top // common, bottom // common
        self.top, self.bottom = top, bottom

    def __add__(self, other: Quotient) -> Quotient:
        return Quotient(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: Quotient) -> Quotient:
        if self is UNIT or other is UNIT:
            return other if self is UNIT else self
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, exponent: int) -> Quotient:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        size = max(top.numer().height_bits(), bottom.numer().height_bits(), top.denom().bit_length())
        if abs(exponent) * max(top.degree(), bottom.degree()) > MAX_DEGREE or abs(exponent) * size > MAX_BITS:
            raise Unshown("a polynomial is too large")
        return Quotient(top ** abs(exponent), bottom ** abs(exponent))

    def __call__(self, n: Value) -> Value:
        return self.top(n) / self.bottom(n)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def same(self, other: Quotient) -> bool:
        """Whether two quotients are one function."""
        return bool(self.top == other.top and self.bottom == other.bottom)

    def scaled(self, factor: Value) -> Quotient:
        """The quotient times a rational number."""
        result = Quotient(self.top * factor)
        result.bottom = self.bottom if factor else _ONE
        return result

    def moved(self, slope: Value, offset: Value) -> Quotient:
        """The quotient at slope n + offset."""
        inner = linear(slope, offset)
        return Quotient(self.top(inner), self.bottom(inner))

    @property
    def degree(self) -> int:
        """The power of n that it grows like."""
        return int(self.top.degree() - self.bottom.degree())

    @property
    def lead(self) -> Value:
        """The factor of that power."""
        return self.top.leading_coefficient()

    @property
    def is_constant(self) -> bool:
        """Whether it is a number."""
        return bool(self.top.degree() < 1 and self.bottom.degree() < 1)

    def steady(self, start: int = 0) -> int:
        """An index, at least ``start``, from which it is finite and has the sign of `lead`."""
        return steady(self.bottom, steady(self.top, start))

    def bounds(self, n: int) -> tuple[Value, Value] | None:
        """The least and the greatest that it can be from n on; None if n is too early to tell.

        With both parts expanded about n, it is a weighted mean of the ratios of their coefficients.
        """
        inner = linear(1, n)
        top, weights = self.top(inner), self.bottom(inner).coeffs()
        if self.degree > 0 or not all(weight > 0 for weight in weights):
            return None
        ratios = [top[i] / weight for i, weight in enumerate(weights)]
        return min(ratios), max(ratios)


UNIT = Quotient(fmpq(1))
INDEX = Quotient(linear(1, 0))


def run_of(polynomial: Value, count: int) -> Quotient:
    """The product of p(k) over k < n + count, divided by that over k < n."""
    if abs(count) * polynomial.degree() > MAX_DEGREE:
        raise Unshown("a product is shifted too far")
    product = _ONE
    for step in range(min(count, 0), max(count, 0)):
        product *= polynomial(linear(1, step))
    return Quotient(product) if count >= 0 else Quotient(_ONE, product)
