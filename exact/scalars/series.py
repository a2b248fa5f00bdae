"""Sums of positive terms whose ratio is a rational function of the index, with proved remainders.

Each series here is 1 + t_1 + t_2 + ..., with t_n = t_(n−1) z A(n)/B(n). A and B are flint polynomials.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..exceptions import InputError
from .kinds import Exact, ball

MAX_TERMS = 500_000


def polynomial(coefficients: Sequence[int | Fraction]) -> Any:
    """A flint polynomial from its coefficients, the constant first."""
    from flint import fmpq, fmpq_poly

    return fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients])


def fraction(value: Any) -> Fraction:
    """A flint rational as a `Fraction`."""
    return Fraction(int(value.p), int(value.q))


def coefficients(poly: Any) -> tuple[Fraction, ...]:
    """The inverse of `polynomial`."""
    return tuple(map(fraction, poly.coeffs()))


def decay(a: Any, b: Any) -> Fraction | None:
    """The s with A(n)/B(n) = 1 − s/n + O(1/n²), or None if the ratio does not tend to 1.

    The terms at z = 1 then fall like n^−s, and have a finite sum just if s > 1 (Gauss's test).
    """
    d = b.degree()
    if (a - b).degree() >= d or a.degree() != d:
        return None
    return fraction((b - a)[d - 1] / b[d]) if d else Fraction(0)


def _too_slow() -> InputError:
    return InputError(f"the series for this count needs more than {MAX_TERMS:,} terms")


def _size(poly: Any, u: Any) -> Any:
    """A bound on the polynomial's size over [0, u]."""
    return type(poly)([abs(c) for c in poly.coeffs()])(u)


def _reversed(poly: Any, degree: int) -> Any:
    """u^degree poly(1/u)."""
    return type(poly)([poly[degree - i] for i in range(degree + 1)])


def _geometric_sum(a: Any, b: Any, z: Any) -> Any:
    """Once every later ratio is at most ρ < 1, the remainder is at most ρ/(1 − ρ) times the last term."""
    from flint import arb, ctx, fmpq

    d = b.degree()
    top, bottom = _reversed(a, d) / b[d], _reversed(b, d) / b[d]
    term = total = arb(1)
    for n in range(1, MAX_TERMS):
        term *= z * (a(n) / b(n))
        total += term
        if n % 32 == 0 and (floor := 1 - _size(bottom - 1, fmpq(1, n))) > 0:
            rho = z * (_size(top, fmpq(1, n)) / floor)
            if rho < 1 and (rest := term * rho / (1 - rho)) < total.mid() * arb(2) ** -ctx.prec:
                return total + rest.union(arb(0))
    raise _too_slow()


def _telescope(a: Any, b: Any, order: int) -> tuple[Any, Any, Any]:
    """Polynomials (C, E, V) in u = 1/n, where the terms fall like a power of n.

    R(n) = C/u has R(n) − R(n+1) t_(n+1)/t_n = 1 + ε(n), with ε = E/(V (1+u)^(order−1)) of order u^order.
    """
    u, d, s = polynomial([0, 1]), b.degree(), decay(a, b)
    assert s is not None
    top, bottom = _reversed(a(u + 1), d) / b[d], _reversed(b(u + 1), d) / b[d]
    scale = bottom * (1 + u) ** (order - 1)
    c, residual = 0 * u, -u * scale
    for i in range(order + 1):
        image = (scale - top * (1 + u) ** (order - i)).left_shift(i)  # begins with (s + i − 1) u^(i+1)
        weight = -residual[i + 1] / image[i + 1]
        c, residual = c + weight * u**i, residual + weight * image
    return c, residual.right_shift(1), bottom


def _algebraic_sum(a: Any, b: Any) -> Any:
    """The sum of t_n (1 + ε(n)) from N on telescopes to t_N R(N), and the terms are positive."""
    from flint import arb, ctx, fmpq

    order = ctx.prec // 6 + 2
    c, error, bottom = _telescope(a, b, order)
    last = 16 * order
    while True:
        u = fmpq(1, last)
        floor = 1 - _size(bottom - 1, u)
        if floor > 0 and (epsilon := _size(error, u) / floor) * 2**ctx.prec < 1:
            break
        last *= 2
        if last > 4 * MAX_TERMS:
            raise _too_slow()
    term, total = arb(1), arb(0)
    for n in range(1, last + 1):
        total += term
        term *= a(n) / b(n)
    return total + term * (c(u) * last) / arb(1 - epsilon).union(arb(1 + epsilon))


def series_ball(a: Sequence[Fraction], b: Sequence[Fraction], z: Exact) -> Any:
    """An arb that holds the sum, which must converge and have positive terms, for 0 ≤ z ≤ 1."""
    top, bottom = polynomial(a), polynomial(b)
    if z == 1 and decay(top, bottom) is not None:
        return _algebraic_sum(top, bottom)
    return _geometric_sum(top, bottom, ball(z))


def rising(x: Exact, n: int) -> Exact:
    """x (x+1) ... (x+n−1)."""
    if isinstance(x, int | Fraction):
        p, q = x.as_integer_ratio()
        return Fraction(math.prod(range(p, p + n * q, q)), q**n)
    return math.prod((x + j for j in range(n)), start=Fraction(1))
