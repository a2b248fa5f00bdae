"""What users type, read exactly and checked."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..exceptions import InputError
from .constant import Constant
from .kinds import Exact, is_symbolic
from .text import brief

MAX_TEXT = 100_000
"""The most characters in a number, and its largest decimal exponent."""

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?(?P<exponent>[0-9]+))?")


def rational(value: object, name: str = "a value") -> Fraction:
    """A number or its text as a rational. A float means the decimal that it prints as.

    >>> rational(0.1), rational("2.5e-3"), rational("1/3")
    (Fraction(1, 10), Fraction(1, 400), Fraction(1, 3))
    """
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    text = str(value) if isinstance(value, str | numbers.Real | Decimal) else ""
    if len(text) > MAX_TEXT:
        raise InputError(f"{name} has more than {MAX_TEXT:,} characters")
    parts = []
    for part in text.split("/", 1):
        match = _DECIMAL.fullmatch(part.strip())
        if match is None:
            raise InputError(f"{name} must be a finite number such as 0.25 or 1/4, not {brief(value)}")
        if Decimal(match["exponent"] or 0) > MAX_TEXT:
            raise InputError(f"{name} has an exponent past {MAX_TEXT:,}: {brief(value)}")
        parts.append(Fraction(Decimal(match[0])))
    if parts[1:] == [0]:
        raise InputError(f"{name} divides by zero: {brief(value)}")
    return parts[0] / math.prod(parts[1:])


def exact(value: Any, name: str = "a value") -> Exact:
    """As `rational`, but a constant or a finite sympy expression passes as it is."""
    if isinstance(value, Constant):
        return value
    if is_symbolic(value) and not value.is_Number:
        if value.is_number and not value.is_real:
            raise InputError(f"{name} must be a finite real number, not {brief(value)}")
        return value
    return rational(value, name)


def integer(value: object, name: str, *, least: int = 0, most: int | None = None) -> int:
    """A whole number within limits."""
    number = rational(value, name)
    if number.denominator != 1 or number < least:
        raise InputError(f"{name} must be a whole number from {least}, not {brief(number)}")
    if most is not None and number > most:
        raise InputError(f"{name} must be at most {most:,}, not {brief(number)}")
    return number.numerator


def surely(relation: Any) -> bool:
    """Whether a comparison is known to hold. One that depends on a free symbol is not."""
    return not getattr(relation, "is_Relational", False) and bool(relation)


def parameter(
    value: object,
    name: str,
    *,
    least: int | None = None,
    above: int | None = None,
    most: int | None = None,
    below: int | None = None,
) -> Exact:
    """An exact parameter within its range. A symbol is refused only if it is known to lie outside.

    >>> parameter(1.5, "p", above=0, most=1)
    Traceback (most recent call last):
    truetail.exact.exceptions.InputError: p must be above 0 and at most 1, not 1.5
    """
    number = exact(value, name)
    if (
        (least is not None and surely(number < least))
        or (above is not None and surely(number <= above))
        or (most is not None and surely(number > most))
        or (below is not None and surely(number >= below))
    ):
        limits = {"at least": least, "above": above, "at most": most, "below": below}
        wanted = " and ".join(f"{words} {limit}" for words, limit in limits.items() if limit is not None)
        raise InputError(f"{name} must be {wanted}, not {brief(number)}")
    return number


def is_infinite(value: object) -> bool:
    """Whether an exact scalar is `math.inf`, the mark of a moment that does not exist."""
    return isinstance(value, float) and value == math.inf
