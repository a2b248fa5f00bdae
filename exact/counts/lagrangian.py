"""The basic Lagrangian counts of Hesselager (1997), and the generalized Poisson."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..backends import get_backend
from ..exceptions import InputError
from ..recursions.lagrangian import lagrangian_by_powers
from ..scalars import Exact, brief, exp, is_infinite, is_symbolic, parameter, power, surely
from .base import Count, Singularity, checked_count, choose
from .fixed_point import fixed_point
from .near_zero import steadied
from .nested import Nested
from .panjer import Binomial, Poisson
from .series import derived_series, sums_of


def _progeny_by_hand(c: Sequence[Exact], h: Sequence[Exact]) -> list[Exact]:
    """The series u(w) = (z + w) φ(u(w)), where `h` is z + w and `c` expands φ at u(0)."""
    backend = get_backend("symbolic" if any(map(is_symbolic, [*c, *h])) else "fraction")
    return lagrangian_by_powers([*map(backend.convert, c)], [*map(backend.convert, h[:2])], len(c), backend)[
        0
    ]


def _progeny_by_flint(c: Any, h: Any) -> Any:
    """The same series, by reversing w = u/φ(u) − z."""
    kind, root = type(c), h[0] * c[0]
    quotient = kind([root, 1], prec=c.prec) / c
    return kind([0, *quotient.coeffs()[1:]], prec=c.prec).reversion() + root


class Progeny(Count):
    """A count with the pgf P(z) = z φ(P(z)), where φ is the pgf of `offspring`."""

    offspring: Count

    def _adopt(self, offspring: Count) -> None:
        mean = offspring.factorial_moment(1)
        if is_infinite(mean) or surely(mean > 1):
            raise InputError(
                f"the offspring {offspring!r} have the mean {brief(mean)}; above 1 the Lagrangian count "
                "may be infinite, so the mean must be at most 1"
            )
        if offspring.least > 0:
            raise InputError("with exactly one offspring each, the Lagrangian count is infinite")
        self._set(offspring=offspring)

    @property
    def least(self) -> int:
        return 1

    @property
    def greatest(self) -> int | None:
        return 1 if self.offspring.greatest == 0 else None

    def _lagrange(self, a: Exact, b: Exact, n: int) -> Exact:
        """(2.3): 1/n times the probability of n − 1 in the offspring's n-fold sum, an (a, n b + (n−1) a) law."""
        if n == 0:
            return Fraction(0)
        if a == 0:
            weight = power(n * b, n - 1) / math.factorial(n - 1)
        elif surely(a < 0):
            weight = power(-a, n - 1) * choose(-n * (1 + b / a), n - 1)
        else:
            weight = power(a, n - 1) * choose(n * (2 + b / a) - 2, n - 1)
        return weight / n * power(self.offspring.pmf(0), n)

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        if z == 0 and (pair := self.offspring.panjer()):
            return self._lagrange(*pair, n)
        return self.pgf_coefficients(z, n + 1)[n]

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        if self.greatest == 1:
            return [z, Fraction(1), *[Fraction(0)] * terms][:terms]
        if z == 0 and self.offspring.panjer():
            return super().pgf_coefficients(z, terms)
        root = steadied(fixed_point(self.offspring, z), self, z, 0)
        if terms < 2 or (z == 1 and self.offspring.factorial_moment(1) == 1):
            return [root, *[math.inf] * terms][:terms]
        c = self.offspring.pgf_expansion(root, terms)
        if z != 0:
            c[0] = root / z
        h = [z, Fraction(1), *[Fraction(0)] * (terms - 2)]
        values = [root, *derived_series(self, z, [c, h], _progeny_by_flint, _progeny_by_hand)[1:]]
        if z != 0:
            return values
        # A family of n has n − 1 offspring in all, which gaps in their law may rule out.
        sizes = sums_of([n for n in range(1, terms) if c[n] != 0], [True] * terms, terms) << 1
        return [value if sizes >> n & 1 else Fraction(0) for n, value in enumerate(values)]

    def singularity(self) -> Singularity | None:
        pair = self.offspring.panjer()
        if self.greatest == 1 or pair is None:
            return super().singularity()
        a, b = pair
        if 2 * a + b == 0:  # Bernoulli offspring, and a geometric count
            return Singularity(1 - 1 / a, pole=True)
        tangent = 1 / (2 * a + b)  # where u/φ(u) is greatest, with φ from (2.16)
        pgf = exp(b * (tangent - 1)) if a == 0 else power((1 - a) / (1 - a * tangent), 1 + b / a)
        return Singularity(tangent / pgf)


@dataclass(frozen=True, repr=False)
class Lagrangian(Progeny):
    """N = 1 + N_1 + ... + N_M, where M has the law `offspring`: Hesselager (1997), (2.1) to (2.3).

    It needs E M ≤ 1 and P(M = 1) < 1, or N would be infinite with a positive probability. At E M = 1 every
    moment of N is infinite.

    >>> from truetail.exact import NegativeBinomial
    >>> Lagrangian(NegativeBinomial(1, 0.5)).pmf(2), Lagrangian(NegativeBinomial(1, 0.5)).factorial_moment(1)
    (Fraction(1, 8), inf)
    """

    offspring: Count

    def __post_init__(self) -> None:
        self._adopt(checked_count(self.offspring, "the offspring of lagrangian"))


@dataclass(frozen=True, repr=False)
class Borel(Progeny):
    """p(n) = (n lam)^(n−1) e^(−n lam)/n! for n ≥ 1, with 0 ≤ lam ≤ 1: Hesselager (1997), example (a).

    >>> Borel(0.5).pmf(3)
    3/8*exp(-3/2)
    """

    lam: Exact

    def __post_init__(self) -> None:
        self._set(lam=parameter(self.lam, "the Borel lam", least=0, most=1))
        self._adopt(Poisson(self.lam))


@dataclass(frozen=True, repr=False)
class Consul(Progeny):
    """p(k) = C(n k, k−1) p^(k−1) (1−p)^(n k−k+1)/k for k ≥ 1: Hesselager (1997), example (b).

    The offspring are binomial(n, p), with n p ≤ 1 and p < 1.

    >>> Consul(2, 0.5).pmf(2)
    Fraction(1, 8)
    """

    n: Exact
    p: Exact

    def __post_init__(self) -> None:
        offspring = Binomial(self.n, self.p)
        self._set(n=offspring.n, p=offspring.p)
        self._adopt(offspring)


@dataclass(frozen=True, repr=False)
class GenPoisson(Nested):
    """p(n) = theta (theta + n lam)^(n−1) e^(−theta − n lam)/n!, for theta ≥ 0 and 0 ≤ lam ≤ 1.

    It is a Poisson(theta) sum of Borel(lam) counts: Hesselager (1997), section 2.

    >>> GenPoisson(2, 0.5).pmf(2)
    3*exp(-3)
    """

    theta: Exact
    lam: Exact

    def __post_init__(self) -> None:
        theta = parameter(self.theta, "the generalized Poisson theta", least=0)
        lam = parameter(self.lam, "the generalized Poisson lam", least=0, most=1)
        self._set(theta=theta, lam=lam, outer=Poisson(theta), inner=Borel(lam))

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        if z != 0:
            return super().pgf_coefficient(z, n)
        mean = self.theta + n * self.lam
        return (self.theta * power(mean, n - 1) / math.factorial(n) if n else 1) * exp(-mean)

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        return [self.pmf(n) for n in range(terms)] if z == 0 else super().pgf_coefficients(z, terms)
