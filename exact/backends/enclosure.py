"""A certified number, and a sequence of them that is made on demand."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..fast.native import is_available
from ..scalars import Constant, ball, exact
from ..settings import cached_property, working_precision
from .printing import printed

EXTRA_DIGITS = 2
"""So many digits more are printed than are promised, so that printing costs none of those."""

_MANY = 20_000  # past so many values, the kernel prints its own arrays


def needed_bits(digits: int) -> int:
    """The correct bits that make every printed digit mean something."""
    return math.ceil((digits + EXTRA_DIGITS + 1) * math.log2(10)) + 2


def _as_ball(value: Any) -> Any:
    """A number of any usual kind as a ball at the working precision, or None."""
    from flint import arb

    if isinstance(value, Enclosure):
        return value.ball
    if isinstance(value, Integral):
        return arb(int(value))
    if isinstance(value, float | np.floating | Decimal):
        finite = value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)
        return ball(exact(value)) if finite else arb(float(value))
    if isinstance(value, Fraction | Constant):
        return ball(value)
    return arb(value) if isinstance(value, arb) or hasattr(value, "_mpf_") else None


def _operation(function: Callable[[Any, Any], Any], *, swap: bool = False) -> Callable[[Any, Any], Any]:
    def method(self: "Enclosure", other: Any) -> Any:
        wider = other if isinstance(other, Enclosure) and other.digits > self.digits else self
        with wider._precision():
            operand = _as_ball(other)
            if operand is None:
                return NotImplemented
            pair = (operand, self.ball) if swap else (self.ball, operand)
            if function is operator.truediv and pair[1].is_zero():
                raise ZeroDivisionError("division by zero")
            return Enclosure(function(*pair), wider.digits)

    return method


def _comparison(*signs: int) -> Callable[[Any, Any], Any]:
    def method(self: "Enclosure", other: Any) -> Any:
        with self._precision():
            operand = _as_ball(other)
        if operand is None:
            return NotImplemented
        if operand.is_nan() or self.ball.is_nan():
            return False
        if isinstance(other, float) and other and math.isfinite(other) and float(self) == other:
            return 0 in signs
        return (self.ball > operand) - (self.ball < operand) in signs

    return method


class Enclosure:
    """A real number that lies within `radius` of its printed value.

    It has `float()`, `format()` and arithmetic, which carries the radius along. `<` and `>` hold only where
    they are certain. `==` holds where the two cannot be told apart, and for the nearest float unless that is zero.

    >>> from truetail.exact import Compound, Poisson, Severity
    >>> value = Compound(Poisson(1000), Severity({1: 1})).pmf(1)[0]
    >>> print(value, value.radius, f"{value:.3e}", value > 0, float(value))
    5.0759588975494568e-435 3.5e-452 5.076e-435 True 0.0
    """

    __slots__ = ("ball", "digits")

    def __init__(self, ball: Any, digits: int) -> None:
        self.ball = ball
        """The arb of flint that holds the true value. It is narrower than `radius`, which covers printing too."""
        self.digits = digits
        """The digits that were asked for. A radius has 0, and prints as a bare bound."""

    def _precision(self) -> Any:

        return working_precision(needed_bits(self.digits) + 128)

    def strings(self) -> tuple[str, str]:
        """The value and its radius, as text."""
        return printed(self.ball, self.digits + EXTRA_DIGITS)

    @property
    def radius(self) -> "Enclosure":
        """A bound on the distance from the printed value to the true one. It too may lie below 1e-308."""
        from flint import arb

        with self._precision():
            return Enclosure(arb(self.strings()[1]), 0)

    @property
    def _mpf_(self) -> Any:
        """The midpoint, in the form by which mpmath accepts a foreign number."""
        from mpmath.libmp import from_float, from_man_exp

        if not self.ball.is_finite():
            return from_float(float(self))
        return from_man_exp(*map(int, self.ball.mid().man_exp()))

    __add__, __radd__ = _operation(operator.add), _operation(operator.add, swap=True)
    __sub__, __rsub__ = _operation(operator.sub), _operation(operator.sub, swap=True)
    __mul__, __rmul__ = _operation(operator.mul), _operation(operator.mul, swap=True)
    __truediv__, __rtruediv__ = _operation(operator.truediv), _operation(operator.truediv, swap=True)
    __pow__, __rpow__ = _operation(operator.pow), _operation(operator.pow, swap=True)
    __lt__, __le__, __eq__ = _comparison(-1), _comparison(-1, 0), _comparison(0)
    __gt__, __ge__ = _comparison(1), _comparison(0, 1)

    @property
    def real(self) -> "Enclosure":
        return self

    @property
    def imag(self) -> int:
        return 0

    def __floor__(self) -> int:
        return math.floor(Decimal(str(self)))

    def __ceil__(self) -> int:
        return math.ceil(Decimal(str(self)))

    def __neg__(self) -> "Enclosure":
        return Enclosure(self.ball.neg(exact=True), self.digits)

    def __pos__(self) -> "Enclosure":
        return self

    def __abs__(self) -> "Enclosure":
        return -self if self.ball.mid() < 0 else self

    def __bool__(self) -> bool:
        return not self.ball.contains(0)

    def __hash__(self) -> int:
        return hash(float(self))

    def __float__(self) -> float:
        return float(self.ball)

    def __int__(self) -> int:
        return int(Decimal(str(self)))

    def __round__(self, places: int | None = None) -> float:
        return round(float(self), places)

    def __format__(self, spec: str) -> str:
        return (
            format(Decimal(str(self)) if self.ball.is_finite() else float(self), spec) if spec else str(self)
        )

    def __str__(self) -> str:
        return self.strings()[0]

    def __repr__(self) -> str:
        value, radius = self.strings()
        return value if radius == "0" or not self.digits else f"{value} +/- {radius}"

    def __reduce__(self) -> tuple[Any, ...]:
        if not self.ball.is_finite():
            return _restored, (float(self), 0, self.digits)
        middle, radius = (tuple(map(int, part.man_exp())) for part in (self.ball.mid(), self.ball.rad()))
        return _restored, (middle, radius, self.digits)


Real.register(Enclosure)


def _restored(middle: Any, radius: Any, digits: int) -> Enclosure:
    from flint import arb

    return Enclosure(arb(middle) if radius in (0, (0, 0)) else arb(middle, radius), digits)


class Enclosures(Sequence[Enclosure]):
    """Balls, times an exact factor, as certified numbers. Each is made when it is asked for."""

    def __init__(self, balls: Sequence[Any], digits: int, factor: Fraction = Fraction(1)) -> None:
        self.balls, self.digits, self.factor = balls, digits, factor

    def _number(self, value: Any) -> Enclosure:
        number = Enclosure(value, self.digits)
        return number if self.factor == 1 or not value.is_finite() else number * self.factor

    def __len__(self) -> int:
        return len(self.balls)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return self._number(self.balls[index])

    def __iter__(self) -> Iterator[Enclosure]:
        return map(self._number, self.balls)

    @cached_property
    def printed(self) -> tuple[list[str], list[str]]:
        """The values as text, and their radii."""
        if len(self) > _MANY and self.factor == 1 and hasattr(self.balls, "decimal") and is_available():
            texts: tuple[list[str], list[str]] = self.balls.decimal(self.digits + EXTRA_DIGITS)
            return texts
        pairs = [number.strings() for number in self]
        return [value for value, _ in pairs], [radius for _, radius in pairs]

    @cached_property
    def radii(self) -> "Enclosures":
        """The radii of `printed`, as numbers."""
        from flint import arb

        with working_precision(needed_bits(self.digits)):
            return Enclosures([arb(text) for text in self.printed[1]], 0)

    def to_numpy(self) -> NDArray[np.float64]:
        """Each value as the nearest double."""
        if self.factor == 1 and hasattr(self.balls, "to_numpy"):
            return np.asarray(self.balls.to_numpy())
        return np.fromiter(map(float, self), dtype=np.float64, count=len(self))

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self.balls, list):  # an arb does not pickle
            return _gathered, (list(self), self.digits)
        return Enclosures, (self.balls, self.digits, self.factor)


def _gathered(numbers: list[Enclosure], digits: int) -> Enclosures:
    return Enclosures([number.ball for number in numbers], digits)
