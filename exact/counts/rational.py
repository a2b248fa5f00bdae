"""The counts with p(n) B(n) = p(n−1) A(n) for polynomials A and B: what they share, and the general one."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..exceptions import InputError
from ..recursions.operators import padded
from ..recursions.polynomials import falling_form, scaled_value, trimmed
from ..scalars import Exact, brief, is_infinite, power, rational
from ..scalars.hypergeometric import ratio_series
from ..scalars.series import coefficients, decay, fraction, polynomial
from ..settings import cached_property, working_precision
from .base import Coefficients, Count

MAX_DEGREE = 20
MAX_SUPPORT = 20_000
"""The most values that a bounded count of this class may take, and the latest start of a `Ratio`."""


def _rational(*values: Exact) -> bool:
    return all(isinstance(value, int | Fraction) for value in values)


def check_support(size: int, name: str) -> None:
    """Refuse a bounded count whose exact probabilities would take too long to list."""
    if size > MAX_SUPPORT:
        raise InputError(f"{name} takes {brief(size)} values, past the limit of {MAX_SUPPORT:,}")


@dataclass(frozen=True, repr=False)
class RationalCount(Count):
    """A count of Hesselager (1994), (1.4). It defines `ratio`, its support, and the sum of its series."""

    @abstractmethod
    def ratio(self) -> Coefficients: ...

    @abstractmethod
    def _first(self) -> Exact:
        """p(least)."""

    def _series(self, z: Exact, n: int) -> Exact:
        """Σ_j C(j, n) p(j) z^(j−n) over its first term. An unbounded count defines it."""
        raise NotImplementedError

    def _weights(self, last: int) -> list[Exact]:
        """p(n)/p(least) from n = least to at least `last`, which lies in the support."""
        known: list[Exact] = self.__dict__.get("_known", [Fraction(1)])
        if self.least + len(known) <= last:
            (a, b), known = self.ratio(), list(known)
            for n in range(self.least + len(known), last + 1):
                known.append(known[-1] * (scaled_value(a, n, 1) / scaled_value(b, n, 1)))
            self.__dict__["_known"] = known
        return known

    @cached_property
    def _scale(self) -> Exact:
        return self._first()

    def _mass(self, n: int) -> Exact:
        if n < self.least or (self.greatest is not None and n > self.greatest):
            return Fraction(0)
        return self._scale * self._weights(n)[n - self.least]

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        if z == 0:
            return self._mass(n)
        if self.greatest is None and not self._reducible(z):
            return self._summed(z, n)
        return self.pgf_coefficients(z, n + 1)[n]

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        if z == 0:
            self._mass(min(terms - 1, terms if self.greatest is None else self.greatest))
            return [self._mass(n) for n in range(terms)]
        if self.greatest is not None:
            return self._finite(z, terms, self.greatest)
        return self._reduced(z, terms) if self._reducible(z) else [self._summed(z, n) for n in range(terms)]

    def _finite(self, z: Exact, terms: int, greatest: int) -> list[Exact]:
        p = self.pgf_coefficients(Fraction(0), greatest + 1)
        if _rational(z, *p):
            shifted = polynomial(p)(polynomial([z, 1]))
            return [fraction(shifted[n]) for n in range(terms)]
        powers = [power(z, j) for j in range(len(p))]
        return [
            sum((math.comb(j, n) * p[j] * powers[j - n] for j in range(n, len(p))), Fraction(0))
            for n in range(terms)
        ]

    def _summed(self, z: Exact, n: int) -> Exact:
        first, total = max(n, self.least), self._series(z, n)
        if is_infinite(total):
            return total
        return math.comb(first, n) * power(z, first - n) * self._mass(first) * total

    def _reducible(self, z: Exact) -> bool:
        a, b = trimmed(self.ratio())
        return _rational(z, *a, *b) and b[-1] != z * a[-1]

    def _reduced(self, z: Exact, terms: int) -> list[Exact]:
        """The first k from their series, and the rest by Panjer and Willmot (1982), (9), expanded at z.

        All are then rational combinations of the same few constants, so that equal results have one form.
        """
        alpha, beta = falling_form(trimmed(self.ratio()))
        k, w = len(alpha) - 1, polynomial([z, 1])
        factors = [
            coefficients(w**i * (polynomial([alpha[i]]) - w * polynomial([beta[i]]))) for i in range(k + 1)
        ]
        values = [self._summed(z, n) for n in range(min(k, terms))]
        for n in range(terms - k):
            weights = dict.fromkeys(range(max(n - 1, 0), n + k + 1), Fraction(0))
            for i, factor in enumerate(factors):
                for j, c in enumerate(factor[: n + 1]):
                    weights[n - j + i] += c * math.perm(n - j + i, i)
            pivot = weights.pop(n + k)
            free = alpha[0] * self._mass(0) if n == 0 else Fraction(0)
            values.append((free - sum(c * values[j] for j, c in weights.items())) / pivot)
        return values


def _whole_roots(poly: Any) -> list[int]:
    return sorted(int(root.p) for root, _ in poly.roots() if root.q == 1 and root > 0)


def _sign_changes(poly: Any) -> set[int]:
    """Whole numbers that include both neighbours of every real root."""

    whole = poly.numer()
    with working_precision(64 + whole.height_bits()):
        floors = [int(root.real.mid().floor().unique_fmpz()) for root, _ in whole.complex_roots()]
    return {floor + offset for floor in floors for offset in (-1, 0, 1, 2)}


def _fault(a: Any, b: Any, first: int, last: int | None) -> str | None:
    """Why no distribution has the support from `first` to `last`, or None if one has."""
    inside = sorted(
        n for n in {first + 1} | _sign_changes(a * b) if n > first and (last is None or n <= last)
    )
    for n in inside:
        if b(n) == 0:
            return f"the denominator is zero at n = {brief(n)}"
        if a(n) / b(n) < 0:
            return f"p({brief(n)}) would be negative"
    if last is None and a.degree() >= b.degree():
        s = decay(a, b)
        if a.degree() > b.degree() or a[a.degree()] / b[b.degree()] > 1 or (s is not None and s <= 1):
            return "the probabilities would have an infinite sum"
    return None


def _support(a: Any, b: Any) -> tuple[int, int | None]:
    """A support can start only at 0 or at a root of B, and it ends just before the next root of A."""
    if b == 0:
        raise InputError("the ratio's denominator must not be zero for every n")
    if a == 0:
        return 0, 0
    ends = _whole_roots(a)
    spans = {first: next((n - 1 for n in ends if n > first), None) for first in [0, *_whole_roots(b)]}
    faults = {first: _fault(a, b, first, last) for first, last in spans.items()}
    for first, last in spans.items():
        if faults[first] is None:
            if last is not None and last + 1 in faults and faults[last + 1] is None:
                raise InputError(
                    f"the ratio is 0/0 at n = {brief(last + 1)}, so that many distributions have it"
                )
            return first, last
    raise InputError(f"the ratio gives no distribution: {faults[0]}")


def _listed(values: object, name: str) -> list[Fraction]:
    if isinstance(values, str | bytes | dict | set) or not hasattr(values, "__iter__"):
        raise InputError(f"the ratio's {name} must be a list of numbers such as [0, 1], not {brief(values)}")
    listed = [rational(value, f"each entry of the ratio's {name}") for value in values]
    if not 1 <= len(listed) <= MAX_DEGREE + 1:
        raise InputError(f"the ratio's {name} must list 1 to {MAX_DEGREE + 1} numbers, not {len(listed):,}")
    return listed


@dataclass(frozen=True, repr=False)
class Ratio(RationalCount):
    """p(n) = p(n−1) Σ a_i n^i / Σ b_i n^i for n ≥ 1: Hesselager (1994), (1.4), with rational coefficients.

    The support ends before the numerator's next whole root. It starts at 0 if that gives a distribution, and
    otherwise at the first whole root of the denominator that does. Lists that give none are refused, and so
    are those where 0/0 leaves the next probability open.

    >>> Ratio([3], [0, 1]).pmf(2)
    9/2*exp(-3)
    >>> late = Ratio([9, -6, 1], [0, -1, 1])
    >>> print(late.least, late.greatest, late.pmf(1))
    1 2 2/3
    """

    a: Sequence[Exact]
    b: Sequence[Exact]

    def __post_init__(self) -> None:
        lists = _listed(self.a, "a"), _listed(self.b, "b")
        size = max(map(len, lists))
        a, b = trimmed((padded(lists[0], size, Fraction(0)), padded(lists[1], size, Fraction(0))))
        self._set(a=tuple(a), b=tuple(b))
        if self.least > MAX_SUPPORT:
            raise InputError(f"the ratio's support starts at {brief(self.least)}, past {MAX_SUPPORT:,}")
        if self.greatest is not None:
            check_support(self.greatest - self.least + 1, "the ratio's count")

    @cached_property
    def _span(self) -> tuple[int, int | None]:
        return _support(polynomial(self.a), polynomial(self.b))

    @property
    def least(self) -> int:
        return self._span[0]

    @property
    def greatest(self) -> int | None:
        return self._span[1]

    def ratio(self) -> Coefficients:
        return tuple(self.a), tuple(self.b)

    def panjer(self) -> tuple[Exact, Exact] | None:
        a, b = polynomial(self.a) * polynomial([0, 1]), polynomial(self.b)
        line, rest = divmod(a, b)  # n A(n)/B(n) is a n + b in Panjer's class
        if self.least or rest != 0 or line.degree() > 1 or _whole_roots(b):
            return None
        return fraction(line[1]), fraction(line[0])

    def _first(self) -> Exact:
        return 1 / (
            self._series(Fraction(1), 0) if self.greatest is None else sum(self._weights(self.greatest))
        )

    def _series(self, z: Exact, n: int) -> Exact:
        j = polynomial([max(n, self.least), 1])
        return ratio_series(polynomial(self.a)(j) * j, polynomial(self.b)(j) * (j - n), z)

    def __repr__(self) -> str:
        a, b = (", ".join(map(brief, side)) for side in (self.a, self.b))
        return f"Ratio(a=[{a}], b=[{b}])"
