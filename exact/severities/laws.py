"""Continuous claim sizes, in ball arithmetic at flint's working precision and in lattice units."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from ..scalars import Exact, ball, exp, log, power

Ball: TypeAlias = Any
"""An `arb` of python-flint."""


class Law(ABC):
    """The law of X, with a density f that is positive between `low` and `high` and zero elsewhere.

    Its iterated tails are S_k(x) = E (X − x)+^k / k!, so that S_0 is the survival function, S_1 is the
    stop-loss transform, and the derivative of S_k is −S_(k−1).
    """

    low: Fraction = Fraction(0)

    @property
    def high(self) -> Fraction | None:
        return None

    def has_moment(self, order: int) -> bool:
        return True

    def exact_tail(self, x: Fraction, k: int) -> Exact | None:
        """S_k(x) in elementary functions, where the law has such a form."""
        return None

    @abstractmethod
    def tail(self, x: Fraction, k: int) -> Ball:
        """S_k(x). Below `low`, k is 0 or 1. With an infinite mean, S_1 is some antiderivative of −S_0."""

    @abstractmethod
    def head(self, x: Fraction, k: int) -> Ball:
        """P(X ≤ x) for k = 0, and E (x − X)+ for k = 1."""

    @abstractmethod
    def log_density(self, x: Any) -> Any:
        """log f(x) for an `arb_series`, or for an `acb` whose real part lies between `low` and `high`."""

    @abstractmethod
    def derivatives(self, x: Fraction, count: int) -> list[Ball]:
        """f(x), f'(x), ..., `count` of them, for x above `low`, where there is no `high`."""

    @abstractmethod
    def variation(self, x: Fraction, n: int, k: int) -> Ball:
        """An upper bound on ∫_x^∞ (u − x)^k |f^(n)(u)| du, under the same conditions."""


@dataclass(frozen=True)
class GeneralizedPareto(Law):
    """S_0(x) = (1 + ξ t/σ)^(−1/ξ) with t = x − low, which is exp(−t/σ) at ξ = 0.

    S_k(x) = S_0(x) (σ + ξ t)^k / ((1 − ξ) (1 − 2ξ) ... (1 − kξ)).
    """

    xi: Fraction
    sigma: Fraction
    low: Fraction = Fraction(0)

    @property
    def high(self) -> Fraction | None:
        return self.low - self.sigma / self.xi if self.xi < 0 else None

    def has_moment(self, order: int) -> bool:
        return order * self.xi < 1

    def finite_sum(self, k: int, x: Fraction, p: Any) -> Ball:
        """Σ_{i ≥ 0} p(i) S_k(x + i) for ξ < 0 and low ≤ x < high, where S_k(x) is a power of high − x."""
        from flint import fmpq, fmpq_poly

        assert self.high is not None
        far, exponent = self.high - x, k - 1 / self.xi
        near = far - math.ceil(far) + 1
        in_distance = p(fmpq_poly([fmpq(far.numerator, far.denominator), -1])).coeffs()
        powers = (ball(-exponent - i) for i in range(len(in_distance)))
        total = sum(
            c * (s.zeta(ball(near)) - s.zeta(ball(far + 1))) for c, s in zip(in_distance, powers, strict=True)
        )
        return total * self.tail(x, k) / ball(far) ** ball(exponent)

    def _tail(self, x: Fraction, k: int, lift: Any, exp: Any, log: Any, power: Any) -> Any:
        xi, sigma, t = self.xi, self.sigma, x - self.low
        if t < 0:
            return self._tail(self.low, k, lift, exp, log, power) - lift(k * t)
        spread = sigma + xi * t
        if spread <= 0:
            return lift(Fraction(0))
        if k == xi == 1:
            return -lift(sigma) * log(lift(spread / sigma))
        survival = power(lift(spread / sigma), lift(-1 / xi)) if xi else exp(lift(-t / sigma))
        return survival * lift(math.prod((spread / (1 - i * xi) for i in range(1, k + 1)), start=Fraction(1)))

    def exact_tail(self, x: Fraction, k: int) -> Exact:
        return self._tail(x, k, Fraction, exp, log, power)

    def tail(self, x: Fraction, k: int) -> Ball:
        from flint import arb

        return self._tail(x, k, ball, arb.exp, arb.log, pow)

    def head(self, x: Fraction, k: int) -> Ball:
        if x <= self.low:
            return ball(0)
        return ball(x - self.low) - self.tail(self.low, 1) + self.tail(x, 1) if k else 1 - self.tail(x, 0)

    def log_density(self, x: Any) -> Any:
        t, xi = (x - ball(self.low)) / ball(self.sigma), self.xi
        return -((t * ball(xi) + 1).log() * ball(1 + 1 / xi) if xi else t) - ball(self.sigma).log()

    def derivatives(self, x: Fraction, count: int) -> list[Ball]:
        xi, spread = ball(self.xi), ball(self.sigma + self.xi * (x - self.low))
        values = [self.tail(x, 0) / spread]
        for n in range(1, count):
            values.append(-values[-1] * (1 + n * xi) / spread)
        return values

    def variation(self, x: Fraction, n: int, k: int) -> Ball:
        # No derivative changes sign, so k + 1 integrations by parts give the integral itself.
        integral = self.tail(x, k - n) if k >= n else abs(self.derivatives(x, n - k)[-1])
        return math.factorial(k) * integral
