"""The root of x = z φ(x), which starts the recursion of Hesselager (1997) where claims can be zero."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from ..exceptions import InputError
from ..scalars import Exact, ball, enclose, exact_text, exp, is_symbolic, named, power
from .base import Count


def _dyadic(value: Any) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _root_ball(offspring: Count, z: Exact) -> Any:
    """Newton's method finds the root, and a change of sign on its two sides proves the ball."""
    from flint import arb, ctx

    x, scale, unit = Fraction(0), ball(z), Fraction(1, 2**ctx.prec)
    if scale < ball(unit):  # φ(0) ≤ φ(x) ≤ φ(0) + x, since the mean is at most 1
        least = scale * ball(offspring.pmf(0))
        return least.union(least / (1 - scale))
    for _ in range(ctx.prec):
        value, slope = map(ball, offspring.pgf_coefficients(x, 2))
        step = (scale * value - ball(x)) / (1 - scale * slope)
        if not step > 0:  # by convexity the steps are positive, until rounding hides them
            break
        before, x = x, min(_dyadic(ball(x) + step), Fraction(1))
        if x == before:
            break
    slack = 2**8
    while x and slack * unit < 1:
        low, high = x * (1 - slack * unit), min(x * (1 + slack * unit), Fraction(1))
        if scale * ball(offspring.pgf(low)) > ball(low) and scale * ball(offspring.pgf(high)) < ball(high):
            return ball(low).union(ball(high))
        slack *= slack
    return arb(0).union(arb(1))


def _lambert_ball(argument: Exact) -> Any:
    return ball(argument).lambertw()


def _closed_form(offspring: Count, z: Exact) -> Exact | None:
    pair = offspring.panjer()
    if offspring.greatest is not None and offspring.greatest <= 1:
        return z * offspring.pmf(0) / (1 - z * offspring.pmf(1))
    if pair is not None and pair[0] == 0:
        return -named("LambertW", _lambert_ball, -pair[1] * z * exp(-pair[1])) / pair[1]
    if offspring.greatest == 2:
        p0, p1, p2 = (z * offspring.pmf(n) for n in range(3))
    elif pair is not None and pair[1] == 0:
        p0, p1, p2 = z * (1 - pair[0]), Fraction(0), pair[0]
    else:
        return None
    return (1 - p1 - power((1 - p1) ** 2 - 4 * p0 * p2, Fraction(1, 2))) / (2 * p2)


@lru_cache(maxsize=256)
def fixed_point(offspring: Count, z: Exact) -> Exact:
    """The one x in [0, 1] with x = z φ(x), for 0 ≤ z ≤ 1: the limit in Hesselager (1997), (2.11).

    φ is the pgf of the offspring, with φ(0) > 0 and a mean of at most 1. The root has a closed form where the
    equation is linear or quadratic or the offspring are Poisson. Else the nearest rational of moderate size is
    tried exactly, and failing that the root is a constant that can be enclosed to any precision.

    >>> from truetail.exact import Binomial
    >>> fixed_point(Binomial(3, Fraction(1, 3)), Fraction(108, 125))
    Fraction(1, 2)
    """
    if z == 0 or z == 1:
        return z
    if (closed := _closed_form(offspring, z)) is not None:
        return closed
    if is_symbolic(z) or is_symbolic(offspring.pmf(0)):
        raise InputError(
            f"x = z P(x) has no closed form for the offspring {offspring!r}; give numbers for the symbols"
        )
    root = named("progeny_pgf", _root_ball, offspring, z)
    bits = min(64 + 4 * len(exact_text(z) + repr(offspring)), 1024)
    near = enclose(root, 2 * bits + 64)
    guess = _dyadic(near).limit_denominator(2**bits) if near > 2.0**-1024 else Fraction(0)
    return guess if z * offspring.pgf(guess) == guess else root
