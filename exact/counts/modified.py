"""Counts made from another by changing its mass at zero, or by taking one claim away."""

from dataclasses import dataclass
from fractions import Fraction

from ..exceptions import InputError
from ..recursions.polynomials import shifted_coefficients
from ..scalars import Exact, is_infinite, parameter
from ..settings import cached_property
from .base import Coefficients, Count, Singularity, checked_count


class Rescaled(Count):
    """A count with p(0) = p0, whose other probabilities are `factor` times those of `count`."""

    count: Count
    p0: Exact

    def _check(self, name: str) -> None:
        if checked_count(self.count, f"the count of {name}").greatest == 0 and self.p0 != 1:
            raise InputError(f"{name} needs a count that can be above zero, and {self.count!r} cannot")

    @cached_property
    def factor(self) -> Exact:
        """(1 − p0)/(1 − P(count = 0))."""
        return Fraction(0) if self.p0 == 1 else (1 - self.p0) / (1 - self.count.pmf(0))

    @property
    def least(self) -> int:
        if self.p0 != 0:
            return 0
        n = max(self.count.least, 1)
        while self.count.pmf(n) == 0:
            n += 1
        return n

    @property
    def greatest(self) -> int | None:
        return 0 if self.p0 == 1 else self.count.greatest

    def _scaled(self, z: Exact, n: int, value: Exact) -> Exact:
        if n == 0 and z == 0:
            return self.p0
        if n == 0:
            return Fraction(1) if z == 1 else self.p0 + self.factor * (value - self.count.pmf(0))
        if self.p0 == 1:
            return Fraction(0)
        return value if is_infinite(value) else self.factor * value

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        return self._scaled(z, n, self.count.pgf_coefficient(z, n))

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        return [self._scaled(z, n, value) for n, value in enumerate(self.count.pgf_coefficients(z, terms))]

    def panjer(self) -> tuple[Exact, Exact] | None:
        if self.p0 == 1:
            return Fraction(0), Fraction(0)
        return self.count.panjer() if self.factor == 1 else None

    def sundt(self) -> Coefficients | None:
        return self.count.sundt() if self.factor == 1 else super().sundt()

    def late_sundt(self) -> tuple[Coefficients, int] | None:
        late = self.count.late_sundt()
        if self.p0 == 1 or late is None:
            return super().late_sundt()
        return late if self.factor == 1 else (late[0], max(late[1], len(late[0][0])))

    def ratio(self) -> Coefficients | None:
        if self.p0 == 1:
            return super().ratio()
        ratio = self.count.ratio()
        if ratio is None or self.factor == 1 or all(sum(side) == 0 for side in ratio):
            return ratio
        # The relation now fails at n = 1 alone, and a factor n − 1 on both sides mends that.
        a, b = (tuple(u - v for u, v in zip((0, *side), (*side, 0), strict=True)) for side in ratio)
        return a, b

    def singularity(self) -> Singularity | None:
        return super().singularity() if self.p0 == 1 else self.count.singularity()


@dataclass(frozen=True, repr=False)
class ZeroModified(Rescaled):
    """p(0) = p0 and p(n) = (1 − p0) q(n)/(1 − q(0)) for n ≥ 1, where q is the law `count` and 0 ≤ p0 ≤ 1.

    >>> from truetail.exact import Binomial
    >>> ZeroModified(Binomial(2, 0.5), 0.4).pmf(1)
    Fraction(2, 5)
    """

    count: Count
    p0: Exact

    def __post_init__(self) -> None:
        self._set(p0=parameter(self.p0, "the probability p0 of no claim", least=0, most=1))
        self._check("zero_modified")


@dataclass(frozen=True, repr=False)
class ZeroTruncated(Rescaled):
    """p(n) = q(n)/(1 − q(0)) for n ≥ 1: the law `count`, given that it is above zero.

    >>> from truetail.exact import Binomial
    >>> ZeroTruncated(Binomial(2, 0.5)).pmf(1)
    Fraction(2, 3)
    """

    count: Count

    def __post_init__(self) -> None:
        self._set(p0=Fraction(0))
        self._check("zero_truncated")


@dataclass(frozen=True, repr=False)
class Shifted(Count):
    """N − 1 for a count N ≥ 1, with the pgf P(z)/z: Hesselager (1997), (2.5).

    >>> from truetail.exact import Binomial
    >>> Shifted(ZeroTruncated(Binomial(2, 0.5))).pmf(0)
    Fraction(2, 3)
    """

    count: Count

    def __post_init__(self) -> None:
        if checked_count(self.count, "the count of shifted").least == 0:
            raise InputError(
                f"shifted takes one claim away, and {self.count!r} can be zero; apply zero_truncated first"
            )

    @property
    def least(self) -> int:
        return self.count.least - 1

    @property
    def greatest(self) -> int | None:
        return None if self.count.greatest is None else self.count.greatest - 1

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        return self.count.pmf(n + 1) if z == 0 else self.pgf_coefficients(z, n + 1)[n]

    def pgf_coefficients(self, z: Exact, terms: int) -> list[Exact]:
        if z == 0:
            return self.count.pgf_coefficients(z, terms + 1)[1:]
        values, greatest = [Fraction(0)], self.greatest
        for n, c in enumerate(self.count.pgf_coefficients(z, terms)):
            if greatest is not None and n > greatest:
                values.append(Fraction(0))
            else:
                values.append(c if is_infinite(c) else (c - values[-1]) / z)
        return values[1:]

    def late_sundt(self) -> tuple[Coefficients, int] | None:
        late = self.count.late_sundt()
        # A term b/n would become b/(n + 1), which leaves the class.
        return None if late is None or any(b != 0 for b in late[0][1]) else (late[0], max(late[1] - 1, 0))

    def ratio(self) -> Coefficients | None:
        ratio = self.count.ratio()
        if ratio is None:
            return None
        a, b = (tuple(shifted_coefficients(side)) for side in ratio)
        return a, b

    def singularity(self) -> Singularity | None:
        return self.count.singularity()
