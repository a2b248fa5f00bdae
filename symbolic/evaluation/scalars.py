"""Operations on numbers: exact wherever the result is rational, else on balls that enclose it."""

from __future__ import annotations

import math
from fractions import Fraction

from flint import arb, fmpq

from .effort import Undefined, Unmet, Unusable
from .surds import Surd
from .unknowns import Form, Value, known, settled

#: Bits of working precision for balls.
PRECISION = 384
MAX_BITS = 40_000
MAX_FACTORS = 3_000
_HUGE = arb(2) ** MAX_BITS

#: For each relation, the signs of left − right at which it holds.
SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def rational(value: int | Fraction) -> Value:
    """A Python number as a value."""
    return int(value) if value.denominator == 1 else fmpq(value.numerator, value.denominator)


def is_ball(value: Value) -> bool:
    """Whether ``value`` may be irrational, and so is held as an enclosure."""
    return isinstance(value, arb)


def is_inexact(value: Value) -> bool:
    """Whether ``value`` is a ball and nothing more."""
    return type(value) is arb


def bits(value: Value) -> int:
    """The size of a value's numerator or denominator, or of a ball's exponent."""
    kind = type(value)
    if kind is fmpq:
        return int(value.height_bits())
    if kind is Form:
        return max(bits(value.constant), *map(bits, value.weights.values()))
    if is_ball(value):
        return abs(int(value.abs_upper().man_exp()[1])) if value.is_finite() else MAX_BITS + 1
    return int(value.bit_length())


def bounded(value: Value) -> Value:
    """``value``, unless it is too large to go on with. A form is left to be looked at when it is solved."""
    kind = type(value)
    if kind is arb or kind is Surd:
        large = not -_HUGE < value < _HUGE
    else:
        large = kind is not Form and (value.height_bits() if kind is fmpq else value.bit_length()) > MAX_BITS
    if large:
        raise Unusable("a number grows too large")
    return value


def sign(value: Value) -> int | None:
    """−1, 0 or 1; None for a ball that holds zero and other numbers."""
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def certain_sign(value: Value) -> int:
    """The sign of a number, which must be known."""
    result = sign(value)
    if result is None:
        raise Unusable("a ball is too close to zero to have a sign")
    return result


def is_tight(left: Value, right: Value) -> bool:
    """Whether two overlapping balls are narrow enough to count as evidence of equality."""
    return bool((left - right).rad() * 2**50 < 1 + abs(left))


def holds(relation: str, left: Value, right: Value) -> bool:
    """Whether a relation holds, which must be certain."""
    return certain_sign(known(left - right)) in SIGNS[relation]


def divide(top: Value, bottom: Value) -> Value:
    """The quotient."""
    if type(bottom) is int and bottom:
        return top * fmpq(1, bottom)
    bottom = known(bottom)
    if certain_sign(bottom) == 0:
        raise Undefined("a divisor is zero")
    return top * (fmpq(1, bottom) if type(bottom) is int else 1 / bottom)


def power(base: Value, exponent: int) -> Value:
    """A power with an integer exponent; 0^0 is 1."""
    if exponent in (0, 1):
        return base if exponent else 1
    base = known(base)
    if exponent < 0:
        if certain_sign(base) == 0:
            raise Undefined("0 has a negative exponent")
        base, exponent = divide(1, base), -exponent
    if is_ball(base):
        return bounded(base ** bounded_count(exponent))
    if base in (0, 1, -1):
        return base if exponent % 2 else base * base
    if bits(base) * exponent > 2 * MAX_BITS:
        raise Unusable("a power is too large")
    return base**exponent


def real_power(base: Value, exponent: Value) -> Value:
    """A power of a positive number, or a positive power of 0."""
    base, exponent = known(base), known(exponent)
    if certain_sign(base) <= 0:
        if base == 0 and certain_sign(exponent) > 0:
            return 0
        raise Undefined("the base of a real power is not positive")
    if base == 1:
        return 1
    if not is_ball(exponent) and exponent.denominator == 1:
        return power(base, int(exponent.numerator))
    if not is_ball(base) and not is_ball(exponent) and exponent.denominator < 64:
        degree, base = int(exponent.denominator), fmpq(base)
        root = fmpq(base.p.root(degree), base.q.root(degree))
        if root**degree == base:
            return power(root, int(exponent.numerator))
    return exp(log(base) * exponent)


def exp(x: Value) -> Value:
    """The exponential."""
    x = known(x)
    if not abs(x) < MAX_BITS:
        raise Unusable("an exponential is too large")
    return 1 if x == 0 else arb(x).exp()


def log(x: Value) -> Value:
    """The natural logarithm."""
    x = known(x)
    if certain_sign(x) <= 0:
        raise Undefined("the argument of log is not positive")
    return 0 if x == 1 else arb(x).log()


def gamma(x: Value) -> Value:
    """The gamma function."""
    x = known(x)
    if not is_ball(x) and x.denominator == 1:
        if x <= 0:
            raise Undefined("factorial or gamma is at a pole")
        return math.factorial(bounded_count(int(x.numerator) - 1))
    bounded_count(abs(floor(x)))
    return bounded(arb(x).gamma())


def bounded_count(count: int) -> int:
    """A number of factors, or the order of an operator."""
    if count < 0:
        raise Undefined("an order is negative")
    if count > MAX_FACTORS:
        raise Unusable("an order is too large")
    return count


def stepped(x: Value, count: int, step: int) -> Value:
    """x (x + step) (x + 2 step) ..., with ``count`` factors."""
    result = 1
    for i in range(bounded_count(count)):
        result = bounded(result * (x + i * step))
    return result


def binomial(x: Value, k: int) -> Value:
    """falling(x, k)/k!, and 0 for k < 0."""
    if k < 0 or (type(x) is int and 0 <= x < k):
        return 0
    if type(x) is int and 0 <= x <= MAX_FACTORS:
        return math.comb(x, k)
    top, bottom = stepped(x, k, -1), math.factorial(k)
    return top // bottom if type(top) is int and type(x) is int else divide(top, bottom)


def floor(x: Value) -> int:
    """The greatest integer that is at most x."""
    x = known(x)
    whole = x if type(x) is int else bounded(x).floor().unique_fmpz() if is_ball(x) else x.floor()
    if whole is None:
        raise Unusable("a ball is too close to an integer to have a floor")
    return int(whole)


def natural(x: Value) -> int:
    """A term of an integer sequence. Raises Unmet if it is no integer from 0."""
    x = known(x)
    if is_ball(x):
        raise Unusable("a ball is not known to be an integer")
    if x.denominator != 1 or x < 0:
        raise Unmet("a term of an integer sequence is no integer from 0")
    return int(x.numerator)


def identity(x: Value) -> object:
    """A key that two numbers share only if they are equal, or are the same ball."""
    if type(x) is Surd:
        return x.text()
    return (x.mid().man_exp(), x.rad().man_exp()) if is_ball(bounded(x)) else x


def absolute(x: Value) -> Value:
    """The absolute value."""
    return abs(known(x))


def minimum(x: Value, y: Value) -> Value:
    """The lesser number."""
    x, y = known(x), known(y)
    return x if x <= y else y if y <= x else arb(x).min(arb(y))


def is_zero(value: Value) -> bool:
    """Whether ``value`` is zero whatever its unknowns turn out to be."""
    return bool(settled(value) == 0)


def midpoint(ball: Value) -> Fraction:
    """The centre of a ball."""
    mantissa, exponent = bounded(ball).mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def text(value: Value, digits: int = 20) -> str:
    """An exact number in full, or a ball as ``[centre +/- radius]``."""
    if type(value) is Surd:
        return value.text()
    return str(value.str(digits) if is_ball(value) else fmpq(value))
