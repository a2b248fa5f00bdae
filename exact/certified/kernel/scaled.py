"""Arrays of double-double numbers with separate exponents, and a bound on their relative error."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...scalars import Exact, enclose, is_symbolic
from ...settings import working_precision
from ..series import Logs, Series, Unsuited
from . import bound
from .bound import GROUP, ZERO_EXPONENT
from .loops import arrays
from .product import Numbers, Sums

_KEPT_BITS = 120


def _leading_bits(value: Any) -> tuple[int, int]:
    """(m, e) with m 2^e within a relative 2^-107 of an exact scalar, or of every point of an arb."""
    if not hasattr(value, "rel_accuracy_bits"):
        if isinstance(value, (Fraction, int)):
            p, q = value.as_integer_ratio()
            shift = _KEPT_BITS + q.bit_length() - p.bit_length()
            return ((p << shift) // q if shift >= 0 else (p >> -shift) // q), -shift
        if is_symbolic(value):
            raise Unsuited
        value = enclose(value, bound.INPUT_BITS)
    if value.rel_accuracy_bits() < bound.INPUT_BITS or not value.is_finite():
        raise Unsuited
    mantissa, exponent = value.mid().man_exp()
    extra = max(mantissa.bit_length() - _KEPT_BITS, 0)
    return int(mantissa) >> extra, int(exponent) + extra


@dataclass(frozen=True, eq=False)
class Scaled(Series):
    """Numbers (hi + lo) 2^exponent, none negative. The one at the index s has the error `error` + s × `slope`.

    An item is an arb that holds the true value, made when it is asked for. A slice is a copy.

    >>> third = Scaled.of([Fraction(1, 3), 0])
    >>> third[0].str(20, radius=False), third[1], third.decimal(5)
    ('0.33333333333333333333', 0, (['3.3333e-1', '0'], ['5.1e-6', '0']))
    """

    parts: NDArray[np.float64]
    exponent: NDArray[np.int64]
    error: int
    """In the units of `bound`."""
    slope: int = 0
    ones_from: int | None = None
    """The index from which a cdf is exactly 1."""

    @classmethod
    def zeros(cls, length: int, error: int = 0) -> "Scaled":
        return cls(np.zeros((2, length)), np.full(length, ZERO_EXPONENT, np.int64), error)

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Scaled":
        """From exact scalars, or from arbs with `INPUT_BITS` correct bits."""
        his, los, exponents, latest = [], [], [], None
        for value in values:
            if value is not latest:
                latest, (mantissa, exponent) = value, _leading_bits(value)
                if mantissa < 0 or abs(exponent) > bound.MAX_EXPONENT:
                    raise Unsuited
                hi = float(mantissa)
                lo = float(mantissa - int(hi))
            his.append(hi)
            los.append(lo)
            exponents.append(exponent)
        return cls._normal(np.array(his), np.array(los), np.array(exponents, np.int64), bound.INPUT)

    @classmethod
    def _normal(cls, hi: Any, lo: Any, exponent: Any, error: int) -> "Scaled":
        hi, shift = np.frexp(hi)
        return cls(np.stack([hi, np.ldexp(lo, -shift)]), np.where(hi, exponent + shift, ZERO_EXPONENT), error)

    @property
    def hi(self) -> Any:
        return self.parts[0]

    @property
    def lo(self) -> Any:
        return self.parts[1]

    @property
    def numbers(self) -> Numbers:
        return Numbers(self.parts, self.exponent)

    @property
    def worst(self) -> int:
        """The error of the last number, which covers the others."""
        return self.error + self.slope * max(len(self) - 1, 0)

    @property
    def radius(self) -> float:
        """A relative radius for every number."""
        return bound.relative_radius(self.worst)

    def within(self, limit: int) -> bool:
        """Whether no number but zero has an exponent past ± limit."""
        return bool(self.exponent.max(initial=0) <= limit and not self.hi[self.exponent < -limit].any())

    def checked(self) -> Self:
        """These numbers, unless they have left the range that the bound covers."""
        if not self.within(bound.MAX_EXPONENT) or self.radius > 2.0**-40:
            raise Unsuited
        return self

    def __len__(self) -> int:
        return len(self.exponent)

    def __getitem__(self, index: Any) -> Any:
        from flint import arb

        if isinstance(index, slice) and index.step is None:
            error = self.error + self.slope * index.indices(len(self))[0]
            return Scaled(self.parts[:, index].copy(), self.exponent[index].copy(), error, self.slope)
        if isinstance(index, slice | np.ndarray):
            return Scaled(self.parts[:, index].copy(), self.exponent[index].copy(), self.worst)
        hi, lo = self.parts[:, index].tolist()
        if hi == 0 or (self.ones_from is not None and index % len(self) >= self.ones_from):
            return arb(int(hi != 0))
        with working_precision(160):
            return (arb(hi) + arb(lo)) * arb(1, self.radius) * arb((1, int(self.exponent[index])))

    def logs(self) -> Logs:
        with np.errstate(divide="ignore"):
            logs: Logs = np.log2(self.hi) + self.exponent
        return logs

    def placed(self, where: Any, length: int) -> "Scaled":
        """These numbers at indices that are no less than their own, among zeros."""
        result = Scaled.zeros(length)
        result.parts[:, where], result.exponent[where] = self.parts, self.exponent
        return Scaled(result.parts, result.exponent, self.error, self.slope)

    def _head(self, length: int) -> "Scaled":
        return Scaled(self.parts[:, :length], self.exponent[:length], self.error, self.slope)

    def padded(self, length: int, before: int = 0) -> "Scaled":
        kept = max(min(len(self), length - before), 0)
        return self._head(kept).placed(slice(before, before + kept), length)

    def moved(self, first: int) -> "Scaled":
        """The error that a slice took on for its start goes back into the slope."""
        return replace(super().moved(first), error=max(self.error - self.slope * first, 0))

    def spaced(self, gap: int, points: int) -> "Scaled":
        kept = min(len(self), -(-points // gap))
        return self._head(kept).placed(slice(None, None, gap), (kept - 1) * gap + 1)

    def starting(self, first: Exact) -> "Scaled":
        result, head = self.padded(max(len(self), 1)), Scaled.of([first])
        result.parts[:, :1], result.exponent[:1] = head.parts, head.exponent
        least = int((self.hi[1:] > 0).argmax()) + 1 if len(self) > 1 else 1
        return Scaled(result.parts, result.exponent, head.error, self.slope + -(-self.error // least))

    def finished(self, ones_from: int | None = None) -> "Scaled":
        if ones_from is not None:
            self.parts[0, ones_from:], self.parts[1, ones_from:], self.exponent[ones_from:] = 0.5, 0, 1
        return replace(self, ones_from=ones_from)

    def _added(self, other: "Scaled", sign: float) -> "Scaled":
        result = self.padded(max(len(self), len(other)))
        arrays.add_into(*result.numbers, *other.numbers, sign)
        return result

    def plus(self, other: "Scaled") -> "Scaled":
        error, slope = max(self.error, other.error) + bound.ADD, max(self.slope, other.slope)
        return replace(self._added(other, 1.0), error=error, slope=slope)

    def minus(self, other: "Scaled") -> "Scaled | None":
        """The differences, or None unless each is surely positive."""
        result = self._added(other, -1.0)
        if not (result.hi > 0).all() or (lost := self.exponent - result.exponent).max() > 80:
            return None
        ratio = float(np.ldexp(self.hi / result.hi, lost).max())
        error = bound.difference_error(self.worst, other.worst, ratio)
        return None if error is None else Scaled(result.parts, result.exponent, error)

    def _multiplied(self, hi: float, lo: float, exponent: int, rise: float, error: int) -> "Scaled":
        result = self[:]
        arrays.multiply_into(result.parts, result.exponent, hi, lo, exponent, rise)
        return Scaled(result.parts, result.exponent, self.error + error + bound.MULTIPLY, self.slope)

    def scaled(self, factor: Exact) -> "Scaled":
        other = Scaled.of([factor])
        exponent = int(other.exponent[0]) if other.hi[0] else 0
        return self._multiplied(float(other.hi[0]), float(other.lo[0]), exponent, 0.0, other.error).checked()

    def weighted(self) -> "Scaled":
        return self._multiplied(0.0, 0.0, 0, 1.0, 0)

    def _pointwise(self, other: "Scaled") -> "Scaled":
        result = self[:]
        arrays.multiply_each(result.parts, result.exponent, other.parts, other.exponent)
        return Scaled(result.parts, result.exponent, self.worst + other.worst + bound.MULTIPLY)

    def times(self, other: "Scaled", points: int) -> "Scaled":
        length = max(min(points, len(self) + len(other) - 1), 0)
        left, sums = self.numbers, Sums(Scaled.zeros(length).numbers)
        sums.add(
            left, left if other is self else other.numbers, range(len(self)), range(len(other)), range(length)
        )
        return Scaled(
            *sums.out, self.error + other.error + sums.error, max(self.slope, other.slope)
        ).checked()

    def summed(self, *, backwards: bool = False) -> "Scaled":
        result = self[::-1] if backwards else self[:]
        error = (self.worst if backwards else self._mean_error()) + _sum_in_place(result)
        result = Scaled(result.parts, result.exponent, error)
        return result[::-1] if backwards else result

    def _mean_error(self) -> int:
        """The mean of the errors, weighted by the numbers. That of a first part is no more, as the errors rise."""
        if not self.slope or not self.hi.any():
            return self.error
        weights = np.ldexp(self.hi, (self.exponent - self.exponent.max()).clip(-200).astype(np.int32))
        mean = float((weights * np.arange(len(self))).sum() / weights.sum())
        return min(self.error + self.slope * math.ceil(1.01 * mean + 1), self.worst)

    def _covering(self, missing: Logs, bits: int) -> "Scaled":
        return replace(self, error=self.error + (1 << max(106 - bits, 0)))

    def to_numpy(self) -> NDArray[np.float64]:
        """As doubles, which may underflow to 0."""
        with np.errstate(under="ignore", over="ignore"):
            doubles: NDArray[np.float64] = np.ldexp(self.hi, self.exponent.clip(-2000, 2000).astype(np.int32))
        return doubles

    def decimal(self, digits: int) -> tuple[list[str], list[str]]:
        """Values with at most `digits` digits, and radii, as text. Each value ± its radius holds the truth."""
        from flint import arb

        positive = self.hi > 0
        logs = (np.log2(np.where(positive, self.hi, 1)) + self.exponent * positive) * math.log10(2)
        # The logarithm is rounded up: with a digit too many, the radius would not cover an item's own text.
        powers = np.floor(logs + (abs(logs) + 1) * 2.0**-49).astype(np.int64) - digits + 1
        distinct, which = np.unique(powers, return_inverse=True)
        with working_precision(200):
            whole = self._pointwise(Scaled.of(arb(10) ** -power for power in distinct.tolist())[which])
        hi = whole.to_numpy()
        lo = np.ldexp(whole.lo, whole.exponent * positive) + (hi - np.rint(hi))
        # In hundredths of the last place. The factor on lo covers the rounding of the line above.
        hundredths = np.floor(100.001 * (0.5 + hi * whole.radius + abs(lo) * 2.0**-52)) + 1
        values, radii = [], []
        for high, low, spread, power in zip(
            np.rint(hi).tolist(), np.rint(lo).tolist(), hundredths.tolist(), powers.tolist(), strict=True
        ):
            values.append(_scientific(int(high) + int(low), power) if high else "0")
            radii.append(_scientific(int(spread), power - 2) if high else "0")
        for index in range(len(self) if self.ones_from is None else self.ones_from, len(self)):
            values[index], radii[index] = "1", "0"
        return values, radii


def _scientific(whole: int, power: int) -> str:
    text = str(whole)
    return f"{text[0]}.{text[1:] or 0}e{power + len(text) - 1}"


def _sum_in_place(values: Scaled) -> int:
    """Running sums by groups, whose totals are summed in the same way. Returns the error that this adds."""
    totals = Scaled.zeros(-(-len(values) // GROUP))
    arrays.sum_groups(*values.numbers, *totals.numbers)
    if len(totals) <= 1:
        return bound.ADD * GROUP
    error = _sum_in_place(totals)
    arrays.carry_groups(*values.numbers, *totals.numbers)
    return error + bound.ADD * (GROUP + 1)
