"""A pgf at a point so near 0 that its formula cancels, as P(z) − p(0) and log(1 − θz) do.

A claim size far from zero can have a mass of 1e-80000 there. The power series has no negative term, and at such
a point its first few terms give every digit.
"""

import math
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, Protocol

from ..scalars import Constant, Exact, ball, enclose, named
from ..settings import working_precision

_TINY_BITS = 4096  # a formula that loses no more is left to a rising precision
_MOST_TERMS = 64


class Law(Protocol):
    """What the series needs of a count."""

    @property
    def least(self) -> int: ...

    @property
    def greatest(self) -> int | None: ...

    def pmf(self, n: int) -> Exact: ...


@lru_cache(maxsize=64)
def is_tiny(z: Exact) -> bool:
    """Whether z is an irrational so small that a subtraction beside 1 would cost thousands of bits."""
    if not isinstance(z, Constant):
        return False
    with working_precision(64):
        return bool(enclose(z, 2) < ball(2) ** -_TINY_BITS)


def _series_ball(formula: Constant, count: Law, z: Exact, n: int, first: int) -> Any:
    """With z this small, C(j, n) z^(j−n) falls as j rises. The p(j) sum to 1, so its next value bounds the rest."""
    from flint import ctx

    point, total, start = ball(z), ball(0), max(n, first, count.least)
    for j in range(start, start + _MOST_TERMS):
        total += math.comb(j, n) * ball(count.pmf(j)) * point ** (j - n)
        rest = math.comb(j + 1, n) * point ** (j + 1 - n)
        if j == count.greatest or rest * 2**ctx.prec < total:
            return total + rest.union(0) * (j != count.greatest)
    return ball(formula)


def steadied(formula: Exact, count: Law, z: Exact, n: int, first: int = 0) -> Exact:
    """The value of `formula`, which is Σ C(j, n) p(j) z^(j−n) over j ≥ `first`, in a form that does not cancel."""
    if not (isinstance(formula, Constant) and is_tiny(z)):
        return formula
    if count.greatest is not None and max(n, first) > count.greatest:
        return Fraction(0)
    with working_precision(256):
        trial = ball(formula)
    if trial.is_finite() and trial.rel_accuracy_bits() > 32:
        return formula
    return named("pgf_series", partial(_series_ball, formula), count, z, n, first)
