"""What a recursion may ask of an arithmetic."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..exceptions import InputError
from ..scalars import Constant, Exact, brief, exact, is_infinite, is_symbolic

Number: TypeAlias = Any
"""A backend's own number. It has + − × ÷ with its kind and with small ints. Recursions never compare it."""

Vector: TypeAlias = NDArray[Any]


class Backend(ABC):
    """An arithmetic: a way to turn exact scalars into numbers, and to sum them."""

    name: str
    rounds: ClassVar[bool] = True
    digits: int | None = None
    """The decimal precision, where the user chooses it."""
    dtype: Any = object

    def convert(self, value: Exact) -> Number:
        """An exact scalar, or `math.inf`, as a number. It is rounded at most once."""
        if is_infinite(value):
            return self.infinity()
        if not isinstance(value, Fraction):
            value = exact(value)
        if is_symbolic(value):
            return self.from_sympy(value)
        return self.from_constant(value) if isinstance(value, Constant) else self.from_rational(value)

    def coefficient(self, value: Exact) -> Number:
        """As `convert`, for a scalar that a recursion multiplies in at every step."""
        return self.convert(value)

    @abstractmethod
    def from_rational(self, value: Fraction) -> Number: ...

    @abstractmethod
    def from_constant(self, value: Constant) -> Number: ...

    def from_balls(self, enclose: Callable[[int], list[Any]]) -> list[Number] | None:
        """Numbers from the arbs that `enclose(bits)` gives, or None if this backend needs exact scalars."""
        return None

    def from_sympy(self, value: Any) -> Number:
        raise InputError(f"{brief(value)} is a sympy expression, which only the symbolic backend takes")

    @abstractmethod
    def infinity(self) -> Number: ...

    @property
    def zero(self) -> Number:
        return self.from_rational(Fraction(0))

    @property
    def one(self) -> Number:
        return self.from_rational(Fraction(1))

    def context(self) -> AbstractContextManager[object]:
        """The settings under which this backend's numbers are combined. A model enters it around a run."""
        return nullcontext()

    def vector(self, numbers: Sequence[Number]) -> Vector:
        """Numbers as an array, whose arithmetic is theirs, element by element."""
        return np.fromiter(numbers, dtype=self.dtype, count=len(numbers))

    def sum(self, terms: Iterable[Number]) -> Number:
        """The sum, from left to right."""
        return reduce(add, terms, self.zero)

    def dot(self, left: Iterable[Number], right: Iterable[Number]) -> Number:
        """The sum of the products, from left to right, as far as the shorter sequence goes."""
        return self.sum(map(mul, left, right))

    def tidy(self, number: Number) -> Number:
        """The same number in a form that does not swell. A recursion applies it to what it stores."""
        return number

    def reaches(self, number: Number, level: Fraction) -> bool:
        """Whether a value of a distribution function is at least `level`. This decides quantiles."""
        return bool(number >= self.from_rational(level))

    def text(self, number: Number) -> str:
        """The number as text that neither rounds nor underflows."""
        return str(number)

    def to_float(self, number: Number) -> float:
        """The nearest double."""
        return float(number)

    def pack(self, number: Number) -> Any:
        """The number in a form that pickles, so that results can cross processes."""
        return number

    def unpack(self, packed: Any) -> Number:
        """The inverse of `pack`."""
        return packed

    def __reduce__(self) -> str | tuple[Any, ...]:
        """A backend with one precision pickles as the constant of its module, such as FLOAT64."""
        return self.name.upper() if self.digits is None else (type(self), (self.digits,))

    def __repr__(self) -> str:
        return self.name if self.digits is None else f"{self.name}({self.digits} digits)"
