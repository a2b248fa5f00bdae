"""Generating functions P with P(1) = 1 whose logarithmic derivative is a rational function."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..scalars import Exact, ball, exp, named, power, series
from ..settings import working_precision
from .base import Coefficients

Polynomial = tuple[Exact, ...]
"""Coefficients from the constant term up."""


def to_flint(coefficients: Sequence[Fraction]) -> Any:
    """Rational coefficients as an `fmpq_poly`."""
    return series.polynomial(coefficients)


def from_flint(polynomial: Any) -> Polynomial:
    """The inverse of `to_flint`."""
    return tuple(Fraction(int(c.p), int(c.q)) for c in polynomial.coeffs())


def rational_product(factors: Sequence[Sequence[Fraction]], terms: int) -> Polynomial:
    """A product of polynomials, cut off after `terms`. It is formed in pairs, so that long operands are few."""
    level = [to_flint(factor) for factor in ([Fraction(1)], *factors)]
    while len(level) > 1:
        pairs = zip(level[::2], [*level[1::2], 1], strict=False)
        level = [(left * right).truncate(terms) for left, right in pairs]
    return from_flint(level[0])[:terms]


def value_at(polynomial: Polynomial, z: Exact) -> Exact:
    """A polynomial's value, by Horner's rule."""
    total: Exact = Fraction(0)
    for c in reversed(polynomial):
        total = total * z + c
    return total


def quotient(a: Sequence[Exact], b: Sequence[Exact]) -> tuple[Polynomial, Polynomial]:
    """The numerator and denominator of P'/P = Σ (x a(x) + b(x)) z^(x−1)/(1 − Σ a(x) z^x), for R_k[a, b]."""
    top = tuple(x * u + v for x, (u, v) in enumerate(zip(a, b, strict=True), 1))
    return top, (Fraction(1), *(-u for u in a))


def coefficients(top: Polynomial, bottom: Polynomial) -> Coefficients:
    """The inverse of `quotient`, for a denominator that is not zero at 0."""
    k = max(len(top), len(bottom) - 1, 1)
    top, below = (*top, *[Fraction(0)] * k), (*bottom[1:], *[Fraction(0)] * k)
    return (
        tuple(-below[i] / bottom[0] for i in range(k)),
        tuple((top[i] + (i + 1) * below[i]) / bottom[0] for i in range(k)),
    )


def _root_sum(factor: Polynomial, residue: Polynomial, z: Exact) -> Any:
    """Σ residue(w) log((w − z)/(w − 1)) over the roots w of `factor`, none of which lies in [0, 1]."""
    from flint import acb, acb_poly

    at, point = acb_poly([ball(c) for c in residue]), acb(ball(z))
    return sum(at(w) * ((w - point) / (w - 1)).log() for w, _ in to_flint(factor).complex_roots()).real


def _divide_modulo(top: Any, bottom: Any, modulus: Any) -> Any:
    common, inverse, _ = bottom.xgcd(modulus)
    return top * inverse // common % modulus


@dataclass(frozen=True)
class Integral:
    """The integral of a rational function with rational coefficients, by Hermite's reduction.

    It is `polynomial`, plus B/q^e for each (B, q, e) in `poles`, plus the sum of r(w) log(z − w) over the
    roots w of q for each (q, r) in `logarithms`. Every q is irreducible.
    """

    polynomial: Polynomial
    poles: tuple[tuple[Polynomial, Polynomial, int], ...]
    logarithms: tuple[tuple[Polynomial, Polynomial], ...]

    @classmethod
    def of(cls, numerator: Polynomial, denominator: Polynomial) -> "Integral":
        top, bottom = to_flint(numerator), to_flint(denominator)
        factors = [(to_flint(from_flint(q)), e) for q, e in bottom.factor()[1]]
        poles = []
        for q, multiplicity in factors:
            rest = bottom // q**multiplicity
            for e in range(multiplicity - 1, 0, -1):
                part = _divide_modulo(-top, e * q.derivative() * rest, q)
                top = (top + e * part * q.derivative() * rest) // q - part.derivative() * rest
                bottom //= q
                poles.append((from_flint(part), from_flint(q), e))
        residues = ((q, _divide_modulo(top, bottom.derivative(), q)) for q, _ in factors)
        logarithms = tuple((from_flint(q), from_flint(r)) for q, r in residues if r != 0)
        return cls(from_flint((top // bottom).integral()), tuple(poles), logarithms)

    def _rational_part(self, z: Exact) -> Exact:
        poles = sum(value_at(part, z) / power(value_at(q, z), e) for part, q, e in self.poles)
        return value_at(self.polynomial, z) + poles

    def exponential(self, z: Exact) -> Exact:
        """P(z), the exponential of the integral from 1 to z."""
        one = Fraction(1)
        if z == one:
            return one
        value = exp(self._rational_part(z) - self._rational_part(one))
        for q, r in self.logarithms:
            if len(r) == 1:
                value *= power(value_at(q, z) / value_at(q, one), r[0])
            else:
                value *= exp(named("log_root_sum", _root_sum, q, r, z))
        return value

    def singular_factors(self) -> set[Polynomial]:
        """The factors at whose roots P is not analytic."""
        branches = {q for q, r in self.logarithms if len(r) > 1 or r[0] < 0 or r[0].denominator > 1}
        return branches | {q for _, q, _ in self.poles}

    def degree(self) -> int | None:
        """The degree of P, or None if it is not a polynomial."""
        if self.polynomial or self.singular_factors():
            return None
        return int(sum((len(q) - 1) * r[0] for q, r in self.logarithms))

    def must_change_sign(self) -> bool:
        """Whether P is seen to have a negative coefficient, however far out.

        With none, a singularity nearest to 0 is positive (Pringsheim's theorem), and an entire P grows.
        """

        with working_precision(128):
            roots = [w for q in self.singular_factors() for w, _ in to_flint(q).complex_roots()]
            if not roots:
                return bool(self.polynomial) and self.polynomial[-1] < 0
            positive = [w.real for w in roots if w.imag == 0 and w.real > 0]
            return any(all(abs(w) < x for x in positive) for w in roots)


def has_root_in_unit_interval(polynomial: Polynomial) -> bool:
    """Whether a polynomial with rational coefficients vanishes in [0, 1], by its isolated roots."""

    if sum(polynomial) == 0 or polynomial[0] == 0:
        return True
    precision = 64
    while True:
        with working_precision(precision):
            real = [w.real for w, _ in to_flint(polynomial).complex_roots() if w.imag == 0]
            if not any(x.contains(0) or x.contains(1) for x in real):
                return any(0 < x < 1 for x in real)
        precision *= 2


def recentred(polynomial: Polynomial, z: Exact) -> Polynomial:
    """The coefficients of the polynomial in powers of the distance from z."""
    return tuple(
        value_at(tuple(math.comb(j, i) * c for j, c in enumerate(polynomial) if j >= i), z)
        for i in range(len(polynomial))
    )
