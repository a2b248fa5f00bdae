"""Arrays of double-double numbers with separate exponents, and one bound on their relative error."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...scalars import Exact, enclose, is_symbolic
from ...settings import working_precision
from . import bound
from .bound import ZERO_EXPONENT

_KEPT_BITS = 120


class Unsuited(Exception):
    """The kernel's bound does not cover this input."""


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
class Scaled(Sequence[Any]):
    """Numbers (hi + lo) 2^exponent, none negative, each within `radius` times itself of the truth.

    An item is an arb that holds the true value, made when it is asked for. A slice is a copy.

    >>> third = Scaled.of([Fraction(1, 3), 0])
    >>> third[0].str(20, radius=False), third[1], third.decimal(5)
    ('0.33333333333333333333', 0, (['3.3333e-1', '0'], ['5.1e-6', '0']))
    """

    parts: NDArray[np.float64]
    exponent: NDArray[np.int64]
    error: int
    """In the units of `bound`."""

    @classmethod
    def zeros(cls, length: int, error: int = 0) -> "Scaled":
        return cls(np.zeros((2, length)), np.full(length, ZERO_EXPONENT, np.int64), error)

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Scaled":
        """From exact scalars, or from arbs with `INPUT_BITS` correct bits."""
        his, los, exponents = [], [], []
        for mantissa, exponent in map(_leading_bits, values):
            if mantissa < 0 or abs(exponent) > bound.MAX_EXPONENT:
                raise Unsuited
            hi = float(mantissa)
            his.append(hi)
            los.append(float(mantissa - int(hi)))
            exponents.append(exponent)
        return cls._normal(np.array(his), np.array(los), np.array(exponents, np.int64), bound.INPUT)

    @classmethod
    def indices(cls, length: int) -> "Scaled":
        """0, 1, 2, ..., exactly."""
        return cls._normal(np.arange(float(length)), np.zeros(length), np.zeros(length, np.int64), 0)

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
    def radius(self) -> float:
        """The relative radius."""
        return bound.relative_radius(self.error)

    def within(self, limit: int) -> bool:
        """Whether no number but zero has an exponent past ± limit."""
        return bool(((abs(self.exponent) <= limit) | (self.hi == 0)).all())

    def __len__(self) -> int:
        return len(self.exponent)

    def __getitem__(self, index: Any) -> Any:
        from flint import arb

        if isinstance(index, slice | np.ndarray):
            return Scaled(self.parts[:, index].copy(), self.exponent[index].copy(), self.error)
        hi, lo = self.parts[:, index].tolist()
        if hi == 0:
            return arb(0)
        with working_precision(160):
            return (arb(hi) + arb(lo)) * arb(1, self.radius) * arb((1, int(self.exponent[index])))

    def placed(self, where: Any, length: int) -> "Scaled":
        """These numbers at the indices `where`, among zeros."""
        result = Scaled.zeros(length, self.error)
        result.parts[:, where], result.exponent[where] = self.parts, self.exponent
        return result

    def padded(self, length: int, before: int = 0) -> "Scaled":
        """A copy of that length, cut short or ending in zeros, with `before` zeros put first."""
        kept = max(min(len(self), length - before), 0)
        view = Scaled(self.parts[:, :kept], self.exponent[:kept], self.error)
        return view.placed(slice(before, before + kept), length)

    def joined(self, other: "Scaled") -> "Scaled":
        """These numbers, then the others."""
        parts, exponent = np.hstack([self.parts, other.parts]), np.hstack([self.exponent, other.exponent])
        return Scaled(parts, exponent, max(self.error, other.error))

    def _combined(self, other: "Scaled", sign: float, length: int, error: int) -> "Scaled":
        from .loops import combine

        result = self.padded(length)
        combine(result.parts, result.exponent, other.parts, other.exponent, sign)
        return Scaled(result.parts, result.exponent, error)

    def times(self, factor: "Scaled | Exact") -> "Scaled":
        """The products with one scalar, or with as many numbers as these."""
        other = factor if isinstance(factor, Scaled) else Scaled.of([factor])
        return self._combined(other, 0.0, len(self), self.error + other.error + bound.MULTIPLY)

    def plus(self, other: "Scaled") -> "Scaled":
        """The sums, where the shorter array goes on in zeros."""
        error = max(self.error, other.error) + bound.ADD
        return self._combined(other, 1.0, max(len(self), len(other)), error)

    def minus(self, other: "Scaled") -> "Scaled | None":
        """The differences, or None unless each is surely positive."""
        result = self._combined(other, -1.0, max(len(self), len(other)), 0)
        if not (result.hi > 0).all() or (lost := self.exponent - result.exponent).max() > 80:
            return None
        ratio = float(np.ldexp(self.hi / result.hi, lost).max())
        error = bound.difference_error(self.error, other.error, ratio)
        return None if error is None else Scaled(result.parts, result.exponent, error)

    def summed(self, *, backwards: bool = False, overwrite: bool = False) -> "Scaled":
        """The running sums, each with its own term. With `overwrite` they take these numbers' memory."""
        from .loops import accumulate

        result = self if overwrite else self[:]
        accumulate(result.parts, result.exponent, backwards)
        return Scaled(result.parts, result.exponent, self.error + bound.ADD * len(self))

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
            whole = self.times(Scaled.of(arb(10) ** -power for power in distinct.tolist())[which])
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
        return values, radii


def _scientific(whole: int, power: int) -> str:
    text = str(whole)
    return f"{text[0]}.{text[1:] or 0}e{power + len(text) - 1}"
