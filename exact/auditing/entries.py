"""The numbers under audit, and how far rounding for print may have moved each."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..exceptions import InputError
from ..scalars import brief, rational

_OWN_PLACE = 5  # a number with this many digits shows by itself where it was rounded


class Entry(NamedTuple):
    """A number as it was given. A gap is NaN."""

    value: Decimal | Fraction | float
    where: str
    """Its row, for a message."""
    binary: str = ""
    """The float format that held it, if one did. `value` is then the shortest decimal that identifies it."""

    @property
    def finite(self) -> bool:
        return not isinstance(self.value, float)

    @property
    def number(self) -> Any:
        """A float's own binary value, and a decimal as it is written."""
        if not (self.binary and self.finite):
            return self.value
        return float(self.value) if self.binary == "float64" else np.dtype(self.binary).type(str(self.value))


def entry(item: object, where: str) -> Entry:
    """What an element of an array, a list or a pandas object stands for."""
    if isinstance(item, float) and math.isfinite(item):
        return Entry(Decimal(float.__repr__(item)), where, "float64")
    if item is None or item is np.ma.masked or str(item).strip().lower() in ("", "na", "<na>"):
        return Entry(math.nan, where)
    if isinstance(item, numbers.Rational) or (isinstance(item, str) and "/" in item):
        return Entry(rational(item, where), where)
    try:
        value = Decimal(str(item))
    except InvalidOperation:
        raise InputError(f"{where} holds {brief(item)}, which is not a number") from None
    if not value.is_finite():
        return Entry(math.nan if value.is_nan() else float(value), where)
    return Entry(value, where, np.asarray(item).dtype.name if isinstance(item, float | np.floating) else "")


def printed_digits(entries: Sequence[Entry]) -> int:
    """The most significant digits that any of the decimals has."""
    return max((len(e.value.as_tuple().digits) for e in entries if isinstance(e.value, Decimal)), default=0)


def last_places(entries: Sequence[Entry]) -> list[int | None]:
    """The power of ten to which each entry was rounded, or None if it shows no sign of rounding.

    Writers drop trailing zeros, so a short number is given the digits, or else the decimal places, of the
    longest in its column. Floats count as rounded only if none of them uses the digits of its format.

    >>> last_places([entry(text, "") for text in ("0.5", "0.123", "0.004", "0")])
    [-3, -3, -3, -3]
    >>> last_places([entry(number, "") for number in (0.5, 1 / 3)])
    [None, None]
    """
    decimals = [e.value for e in entries if isinstance(e.value, Decimal)]
    spelt = [value.as_tuple() for value in decimals]
    digits = max((len(parts.digits) for parts in spelt), default=0)
    finest, following = min((int(parts.exponent) for parts in spelt), default=0), iter(spelt)
    formats = {e.binary for e in entries if e.binary}
    if any(digits > np.finfo(name).precision for name in formats) or (finest >= -1 and not any(decimals)):
        return [None] * len(entries)

    def place(value: Decimal) -> int:
        _, figures, exponent = next(following)
        if len(figures) >= _OWN_PLACE:
            return int(exponent)
        return max(finest, value.adjusted() - digits + 1) if value else finest

    return [place(e.value) if isinstance(e.value, Decimal) and finest < 0 else None for e in entries]


def least_normal(entries: Sequence[Entry]) -> float:
    """Where the range of the entries' format ends. Text is taken for doubles unless it reaches below them."""
    if any(isinstance(e.value, Decimal) and e.value and e.value.adjusted() < -324 for e in entries):
        return 0.0
    formats = {e.binary for e in entries if e.binary} or {"float64"}
    return max(float(np.finfo(name).smallest_normal) for name in formats)
