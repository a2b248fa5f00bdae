"""The gamma function and hypergeometric series, as exact scalars that are elementary where they can be."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from .constant import exp, log, named, power
from .kinds import Exact, ball
from .reading import surely
from .series import coefficients, decay, fraction, polynomial, rising, series_ball

_MAX_SHIFT = 5000  # a gamma function at a larger argument stays unevaluated


def _gamma_ball(x: Exact) -> Any:
    return ball(x).gamma()


def gamma(x: Exact) -> Exact:
    """Γ(x) away from its poles. A rational argument moves into (0, 1], so that quotients cancel.

    >>> gamma(5), gamma(Fraction(5, 2))
    (Fraction(24, 1), 3/4*gamma(1/2))
    """
    if not isinstance(x, int | Fraction) or not -_MAX_SHIFT <= x <= _MAX_SHIFT:
        return named("gamma", _gamma_ball, x)
    shift = math.ceil(x) - 1
    factor = rising(x - shift, shift) if shift >= 0 else 1 / rising(x, -shift)
    return factor if x - shift == 1 else factor * named("gamma", _gamma_ball, x - shift)


def _whole(x: Exact) -> bool:
    return isinstance(x, int | Fraction) and x.denominator == 1


def _gauss(a: Exact, b: Exact, c: Exact) -> Exact:
    """₂F₁(a, b; c; 1)."""
    if surely(c - a - b <= 0):
        return math.inf
    for n, other in ((a, b), (b, a)):
        if _whole(n) and 0 < n <= _MAX_SHIFT:
            return rising(c - n, int(n)) / rising(c - n - other, int(n))
    return gamma(c) * gamma(c - a - b) / gamma(c - a) / gamma(c - b)


def _hyper_ball(upper: Sequence[Exact], lower: Sequence[Exact], z: Exact) -> Any:
    if (len(upper), len(lower)) == (2, 1):
        (a, b), (c,) = upper, lower
        whole = {"ab": _whole(a - b), "ac": _whole(a - c), "bc": _whole(b - c), "abc": _whole(a + b - c)}
        return ball(z).hypgeom_2f1(ball(a), ball(b), ball(c), **whole)
    if (len(upper), len(lower)) == (1, 1):
        return ball(z).hypgeom_1f1(ball(upper[0]), ball(lower[0]))
    top, bottom = (
        math.prod((polynomial([x - 1, 1]) for x in side), start=polynomial([1]))
        for side in (upper, [*lower, 1])
    )
    return series_ball(coefficients(top), coefficients(bottom), z)


def hyper(upper: Sequence[Exact], lower: Sequence[Exact], z: Exact) -> Exact:
    """pFq(upper; lower; z), for an endless series of positive terms. ₂F₁ at 1 may be `math.inf`.

    >>> hyper([1], [1], 2), hyper([1, 2], [5], 1), hyper([1], [3], 2)
    (exp(2), Fraction(2, 1), hyper([1], [3], 2))
    """
    if z == 0:
        return Fraction(1)
    top, bottom = list(upper), []
    for x in lower:
        if x in top:
            top.remove(x)
        else:
            bottom.append(x)
    if not bottom and len(top) < 2:
        return power(1 - z, -top[0]) if top else exp(z)
    if (top, bottom) == ([1, 1], [2]) and z != 1:
        return -log(1 - z) / z
    if (len(top), len(bottom)) == (2, 1) and z == 1:
        return _gauss(top[0], top[1], bottom[0])
    return named("hyper", _hyper_ball, tuple(top), tuple(bottom), z)


def ratio_series(a: Any, b: Any, z: Exact) -> Exact:
    """Σ_n z^n Π_{j=1..n} A(j)/B(j) for flint polynomials, with every factor positive, and 0 ≤ z ≤ 1.

    The ratio A/B tends to at most 1. The sum is `math.inf` if it diverges.

    >>> ratio_series(polynomial([3]), polynomial([0, 1]), 1)
    exp(3)
    """
    if z == 0:
        return Fraction(1)
    common = a.gcd(b)
    a, b = a // common, b // common
    if z == 1 and (s := decay(a, b)) is not None and s <= 1:
        return math.inf
    upper, lower = ([1 - fraction(root) for root, times in p.roots() for _ in range(times)] for p in (a, b))
    if (len(upper), len(lower)) != (a.degree(), b.degree()):
        return named("ratio_series", series_ball, coefficients(a), coefficients(b), z)
    scale = fraction(a[a.degree()] / b[b.degree()])
    return hyper(sorted([*upper, Fraction(1)]), sorted(lower), scale * z)
