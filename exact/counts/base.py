"""What a method may ask of a claim count."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ..exceptions import InputError
from ..scalars import Exact, brief, is_infinite, power, surely
from .near_zero import steadied

Coefficients: TypeAlias = tuple[tuple[Exact, ...], tuple[Exact, ...]]


class Singularity(NamedTuple):
    """A pgf's radius of convergence, and whether it is known to grow there at least as a simple pole does."""

    radius: Exact
    pole: bool = False


@dataclass(frozen=True, repr=False)
class Count(ABC):
    """The law of a claim count N, in exact scalars.

    A family defines `pgf_coefficient`, its support, and whichever of `panjer`, `sundt` and `ratio` it has.
    """

    @abstractmethod
    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        """P⁽ⁿ⁾(z)/n! for 0 ≤ z ≤ 1, where P(z) = E z^N. At z = 1 it may be `math.inf`."""

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        """`pgf_coefficient` for n = 0, ..., terms − 1. A family with a faster way overrides this."""
        return [self.pgf_coefficient(z, n) for n in range(terms)]

    @property
    def least(self) -> int:
        """The least n with p(n) > 0."""
        return 0

    @property
    def greatest(self) -> int | None:
        """The greatest n with p(n) > 0, or None if there is none."""
        return None

    def panjer(self) -> tuple[Exact, Exact] | None:
        """(a, b) with p(n) = (a + b/n) p(n−1) for all n ≥ 1: Panjer (1981)."""
        return None

    def sundt(self) -> Coefficients | None:
        """(a(1..k), b(1..k)) with p(n) = Σ (a(x) + b(x)/n) p(n−x) for all n ≥ 1: Sundt (1992)."""
        pair = self.panjer()
        return None if pair is None else ((pair[0],), (pair[1],))

    def late_sundt(self) -> tuple[Coefficients, int] | None:
        """((a(1..k), b(1..k)), m) with p(n) = Σ (a(x) + b(x)/n) p(n−x) for all n > m.

        This is Dhaene, Willmot and Sundt (2003), (7). The (a, b, 1) class returns `(((a,), (b,)), 1)`.
        A zero-modified count keeps its base's coefficients, with max(m, k) for m.
        """
        coefficients = self.sundt()
        return None if coefficients is None else (coefficients, 0)

    def ratio(self) -> Coefficients | None:
        """(a_0..a_k, b_0..b_k) with p(n) Σ b_i n^i = p(n−1) Σ a_i n^i for all n ≥ 1.

        This is Hesselager (1994), (1.4), multiplied out. The two lists have one length.
        """
        pair = self.panjer()
        return None if pair is None else ((pair[1], pair[0]), (Fraction(0), Fraction(1)))

    def singularity(self) -> Singularity | None:
        """Where the pgf stops converging, if that is known. The radius may be `math.inf`."""
        sundt, ratio = self.sundt(), self.ratio()
        if self.greatest is not None or (sundt is not None and all(a == 0 for a in sundt[0])):
            return Singularity(math.inf)
        if ratio is None:
            return None
        # Far out, p(n)/p(n−1) is the quotient of the two polynomials.
        a, b = next(((a, b) for a, b in reversed(list(zip(*ratio, strict=True))) if a != 0 or b != 0), (0, 0))
        if b == 0:
            return None
        pair = self.panjer()
        return Singularity(math.inf if a == 0 else b / a, pair is not None and surely(pair[1] >= 0))

    def pmf(self, n: int) -> Exact:
        """P(N = n)."""
        return self.pgf_coefficient(Fraction(0), n) if n >= 0 else Fraction(0)

    def pgf(self, z: Exact) -> Exact:
        """E z^N for 0 ≤ z ≤ 1."""
        return steadied(self.pgf_coefficient(z, 0), self, z, 0)

    def pgf_expansion(self, z: Exact, terms: int) -> list[Exact]:
        """`pgf_coefficients`, in a form that keeps its digits where z is tiny. Methods call this one."""
        return [steadied(c, self, z, n) for n, c in enumerate(self.pgf_coefficients(z, terms))]

    def factorial_moment(self, order: int) -> Exact:
        """E N(N−1)...(N−order+1), or `math.inf`."""
        value = self.pgf_coefficient(Fraction(1), order)
        return value if is_infinite(value) else value * math.factorial(order)

    def weighted_moments(self, z: Exact, order: int) -> list[Exact]:
        """E N^i z^N for i = 0, ..., order: the raw moments at z = 1, where they may be `math.inf`."""
        terms = [
            c if is_infinite(c) else c * power(z, j) for j, c in enumerate(self.pgf_expansion(z, order + 1))
        ]
        moments: list[Exact] = []
        onto = [1]  # onto[j] counts the maps from i things onto j, and n^i = Σ onto[j] C(n, j)
        for term in terms:
            moments.append(
                term if is_infinite(term) else sum(c * t for c, t in zip(onto, terms, strict=False))
            )
            onto = [j * (u + v) for j, (u, v) in enumerate(zip([0, *onto], [*onto, 0], strict=True))]
        return moments

    def _set(self, **checked: object) -> None:
        """Replace fields by their exact, checked values, from `__post_init__`."""
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        arguments = ", ".join(f"{field.name}={brief(getattr(self, field.name))}" for field in fields(self))
        return f"{type(self).__name__}({arguments})"


def checked_count(value: object, name: str) -> Count:
    """An argument that must be a count."""
    if not isinstance(value, Count):
        raise InputError(f"{name} must be a law such as poisson(5), not {brief(value)}")
    return value


def greatest_of_sum(terms: int | None, size: int | None) -> int | None:
    """The greatest random sum, from the most terms and the greatest size. None stands for no limit."""
    if terms == 0 or size == 0:
        return 0
    return None if terms is None or size is None else terms * size


def choose(top: Exact, n: int) -> Exact:
    """The binomial coefficient top (top−1) ... (top−n+1)/n!, for any scalar `top`."""
    if isinstance(top, int | Fraction):
        p, q = top.as_integer_ratio()
        if q == 1 and p >= 0:
            return Fraction(math.comb(p, n))
        return Fraction(math.prod(p - j * q for j in range(n)), q**n * math.factorial(n))
    return math.prod(top - j for j in range(n)) * Fraction(1, math.factorial(n))
