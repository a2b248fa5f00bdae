"""Many mpmath numbers as arrays of whole numbers, so that they are scored together and made only on demand."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..backends import Number
from ..backends.enclosure import Enclosure, Enclosures
from ..certified.kernel.scaled import Scaled
from ..scalars import approximate
from ..settings import cached_property

_GUARD_BITS = 64
_FARTHEST = 2**40  # an exponent is taken to be no greater, where it has to fit a double
_LONGEST_DECIMAL = 5000
_bit_lengths = np.frompyfunc(int.bit_length, 1, 1)


def _whole(doubles: Any) -> Any:
    return doubles.astype(np.int64).astype(object)


def _clipped(exponents: Any, limit: int) -> NDArray[np.int64]:
    return np.asarray(np.clip(exponents, -limit, limit), np.int64)


def _parts(number: Any, mp: Any) -> tuple[int, int, float]:
    """(m, e, 0) for about m 2^e, or (0, 0, the number) if that is not finite. A float is taken at its binary value."""
    if isinstance(number, Decimal) and abs(number.adjusted()) > _LONGEST_DECIMAL:
        number = mp.mpf(str(number))
    if isinstance(number, float | np.floating) and not math.isfinite(number):
        return 0, 0, float(number)
    if isinstance(number, Decimal | Fraction | int | float | np.floating):
        top, bottom = number.as_integer_ratio()
        shift = max(mp.prec + _GUARD_BITS + bottom.bit_length() - top.bit_length(), 0)
        return (top << shift) // bottom, -shift, 0
    if isinstance(number, Enclosure) and number.ball.is_finite():
        mantissa, exponent = number.ball.mid().man_exp()
        return int(mantissa), int(exponent), 0
    if not hasattr(number, "_mpf_"):
        return *approximate(number, mp.prec + _GUARD_BITS), 0
    sign, mantissa, exponent, bits = number._mpf_
    return (
        (0, 0, float(number))
        if bits and not mantissa
        else (int(-mantissa if sign else mantissa), exponent, 0)
    )


@dataclass(frozen=True, eq=False, repr=False)
class MpArray(Sequence[Number]):
    """The numbers mantissa × 2^exponent + special, with 64 bits more than their context has.

    A mantissa is zero or has that many bits. `special` is zero, or else the number is not finite.

    >>> from mpmath import mp
    >>> numbers = MpArray.of([0.5, Fraction(-1, 4), math.inf], mp)
    >>> list(numbers.summed()), numbers.floats.tolist()
    ([mpf('0.5'), mpf('0.25'), mpf('+inf')], [0.5, -0.25, inf])
    """

    mantissa: NDArray[Any]
    exponent: NDArray[Any]
    special: NDArray[np.float64]
    mp: Any

    @classmethod
    def _normal(cls, mantissa: Any, exponent: Any, special: Any, mp: Any) -> "MpArray":
        spare = np.asarray(_bit_lengths(mantissa), np.int64) - (mp.prec + _GUARD_BITS)
        kept = (spare > -mp.prec - _GUARD_BITS) & (special == 0)
        mantissa = np.where(kept, mantissa >> np.maximum(spare, 0) << np.maximum(-spare, 0), 0)
        return cls(mantissa, np.where(kept, exponent + spare, 0), special, mp)

    @classmethod
    def of(cls, numbers: Iterable[Any], mp: Any) -> "MpArray":
        """From numbers of any backend, decimals or exact scalars."""
        if isinstance(numbers, MpArray):
            same = numbers.mp.prec == mp.prec
            return numbers if same else cls._normal(numbers.mantissa, numbers.exponent, numbers.special, mp)
        if isinstance(numbers, Enclosures) and isinstance(pairs := numbers.balls, Scaled):
            mantissa = (_whole(pairs.hi * 2.0**53) << 60) + _whole(pairs.lo * 2.0**113)
            top, bottom = numbers.factor.as_integer_ratio()
            shift = bottom.bit_length()
            exponent = pairs.exponent.astype(object) - (113 + shift)
            return cls._normal(mantissa * (top << shift) // bottom, exponent, np.zeros(len(pairs)), mp)
        parts = np.array([_parts(number, mp) for number in numbers], object).reshape(-1, 3)
        return cls._normal(parts[:, 0], parts[:, 1], parts[:, 2].astype(float), mp)

    @property
    def _bits(self) -> int:
        return int(self.mp.prec) + _GUARD_BITS

    def __len__(self) -> int:
        return len(self.special)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice | np.ndarray | list):
            return MpArray(self.mantissa[index], self.exponent[index], self.special[index], self.mp)
        return self.mp.mpf(float(self.special[index]) or (self.mantissa[index], self.exponent[index]))

    def __iter__(self) -> Iterator[Number]:
        return map(self.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return tuple(self) == tuple(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return repr(tuple(self))

    @cached_property
    def _leading(self) -> NDArray[np.float64]:
        """Each mantissa as a fraction from 1/2 to 1, or the number itself if it is zero or not finite."""
        return np.asarray((self.mantissa >> self._bits - 64).astype(float) * 2.0**-64 + self.special)

    @cached_property
    def floats(self) -> NDArray[np.float64]:
        """As doubles, which may underflow and overflow."""
        with np.errstate(over="ignore", under="ignore"):
            return np.asarray(np.ldexp(self._leading, _clipped(self.exponent + self._bits, 2000)))

    @property
    def signs(self) -> NDArray[np.float64]:
        """−1, 0 or 1, and NaN for a NaN."""
        return np.asarray(np.sign(self._leading))

    @property
    def is_finite(self) -> NDArray[np.bool_]:
        return np.asarray(self.special == 0)

    def logs(self, over: "MpArray | None" = None) -> NDArray[np.float64]:
        """log10 of each magnitude, or of its ratio to another. The exponents cancel as whole numbers."""
        leading, exponent = (1, -self._bits) if over is None else (over._leading, over.exponent)
        with np.errstate(all="ignore"):
            twos = _clipped(self.exponent - exponent, _FARTHEST)
            return np.asarray(np.log10(abs(self._leading / leading)) + twos * math.log10(2))

    def times(self, signs: Any) -> "MpArray":
        """Each number times −1, 0 or 1. A NaN stays one unless it is dropped by a zero."""
        signs = np.nan_to_num(signs, nan=1)
        special = np.where(signs == 0, 0, self.special) * signs
        return MpArray(self.mantissa * _whole(np.asarray(signs)), self.exponent, special, self.mp)

    def __add__(self, other: "MpArray") -> "MpArray":
        """The sums, each to the precision of its greater term."""
        left = np.where(self.mantissa == 0, other.exponent, self.exponent)
        right = np.where(other.mantissa == 0, left, other.exponent)
        top, most = np.maximum(left, right), 2 * self._bits
        a, b = (x.mantissa << 8 >> np.minimum(top - e, most) for x, e in ((self, left), (other, right)))
        with np.errstate(invalid="ignore"):
            return self._normal(a + b, top - 8, self.special + other.special, self.mp)

    def __sub__(self, other: "MpArray") -> "MpArray":
        return self + other.times(-1)

    def summed(self, *, backwards: bool = False) -> "MpArray":
        """The running sums, each with its own term. Terms 1e-400 times the greatest are lost."""
        if backwards:
            return self[::-1].summed()[::-1]  # type: ignore[no-any-return]
        present = self.exponent[self.mantissa != 0] if self.mantissa.any() else np.zeros(1, object)
        unit = max(present.min(), present.max() - 1400)
        shift = _clipped(self.exponent - unit, 1401)
        terms = self.mantissa * (shift >= 0) << np.maximum(shift, 0)
        with np.errstate(invalid="ignore"):
            totals = np.cumsum(terms)
            return self._normal(totals, np.full(len(self), unit, object), np.cumsum(self.special), self.mp)

    def placed(self, where: Any, length: int) -> "MpArray":
        """These numbers at the indices `where`, among zeros."""
        arrays = np.zeros(length, object), np.zeros(length, object), np.zeros(length)
        for array, own in zip(arrays, (self.mantissa, self.exponent, self.special), strict=True):
            array[where] = own
        return MpArray(*arrays, self.mp)
