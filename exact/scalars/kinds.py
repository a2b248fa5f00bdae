"""The kinds of exact scalar, and each as a ball or in sympy."""

from fractions import Fraction
from typing import Any, TypeAlias

Exact: TypeAlias = Any
"""A `Fraction`, a `Constant`, or a sympy expression. A moment that does not exist is `math.inf`."""


def is_symbolic(value: object) -> bool:
    """Whether the value is a sympy expression, found without importing sympy."""
    return hasattr(value, "free_symbols")


def ball(value: Exact) -> Any:
    """An arb that holds a rational or a constant, at flint's working precision."""
    from flint import arb, fmpq

    if isinstance(value, int | Fraction):
        return arb(fmpq(value.numerator, value.denominator))
    return value.ball()


def to_sympy(value: Exact) -> Any:
    """The same scalar in sympy."""
    import sympy

    return sympy.sympify(value, strict=True)
