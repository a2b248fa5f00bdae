"""The gamma, Weibull and lognormal laws, whose iterated tails come from their partial moments."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ..scalars import ball
from ..settings import working_precision
from .laws import Ball, Law


class _PartialMoments(Law):
    """A law on (0, ∞) with closed partial moments, and with f^(n)(x) = f(x) P_n(w(x))/x^n for polynomials P_n."""

    @abstractmethod
    def partial(self, r: Fraction | int, x: Fraction, *, above: bool = True) -> Ball:
        """E X^r over X > x, or over X ≤ x. At x = 0, r is at least 0."""

    @abstractmethod
    def density(self, x: Fraction) -> tuple[Ball, Ball]:
        """f(x) and w(x)."""

    @abstractmethod
    def slopes(self) -> tuple[Any, Any]:
        """x f'(x)/f(x) and x w'(x), as polynomials in w."""

    def tail(self, x: Fraction, k: int) -> Ball:
        start, shift = max(x, Fraction(0)), ball(-x)
        terms = (math.comb(k, i) * shift ** (k - i) * self.partial(i, start) for i in range(k + 1))
        return sum(terms) / math.factorial(k)

    def head(self, x: Fraction, k: int) -> Ball:
        if x <= 0:
            return ball(0)
        below = self.partial(0, x, above=False)
        return ball(x) * below - self.partial(1, x, above=False) if k else below

    def polynomial(self, n: int) -> Any:
        """P_n, by P_(n+1) = (x f'/f − n) P_n + x w' P_n'."""
        from flint import arb_poly, ctx

        known = _polynomials(self, ctx.prec)
        if len(known) <= n:
            of_f, of_w = self.slopes()
            known[:1] = [arb_poly([1])]
            while len(known) <= n:
                known.append((of_f - (len(known) - 1)) * known[-1] + of_w * known[-1].derivative())
        return known[n]

    def derivatives(self, x: Fraction, count: int) -> list[Ball]:
        from flint import ctx

        self.polynomial(count)
        (factor, w), at, values = self.density(x), ball(x), []
        for polynomial in _polynomials(self, ctx.prec)[:count]:
            values.append(factor * polynomial(w))
            factor /= at
        return values


@lru_cache(maxsize=8)
def _polynomials(law: Law, precision: int) -> list[Any]:
    """The P_n found so far for one law at one precision."""
    return []


def _lower_gamma(a: Ball, w: Ball) -> Ball:
    """γ(a, w) = w^a e^−w Σ_n w^n/(a (a+1) ... (a+n)). flint's own is slow and loose for a large a."""
    from flint import arb, ctx

    if not w < a or (a > 16 and w > a - 4 * a.sqrt()):
        return a.gamma() - w.gamma_upper(a)
    total = term = 1 / a
    last, negligible = a, term.mid() / 2**ctx.prec
    while term.mid() > negligible:
        last += 1
        term *= w / last
        total += term
    rest = term * w / (last + 1 - w)  # the later terms fall faster than by w/(last + 1)
    return w**a * (-w).exp() * (total + arb(0, rest.abs_upper()))


@dataclass(frozen=True)
class GeneralizedGamma(_PartialMoments):
    """w = (X/scale)^τ has the gamma law of shape a and rate 1. τ = 1 is the gamma, and a = 1 the Weibull."""

    a: Fraction
    tau: Fraction
    scale: Fraction

    def _w(self, x: Fraction) -> Ball:
        return ball(x / self.scale) ** ball(self.tau) if x else ball(0)

    def partial(self, r: Fraction | int, x: Fraction, *, above: bool = True) -> Ball:
        from flint import ctx

        with working_precision(
            ctx.prec + ctx.prec // 2
        ):  # flint's incomplete gamma loses up to a third of its bits
            order, w = ball(self.a + r / self.tau), self._w(x)
            integral = (w.gamma_upper(order) if x else order.gamma()) if above else _lower_gamma(order, w)
            return ball(self.scale) ** ball(r) * integral * ball(self.a).rgamma()

    def log_density(self, x: Any) -> Any:
        log, constant = (
            (x / ball(self.scale)).log(),
            ball(self.tau / self.scale).log() - ball(self.a).lgamma(),
        )
        return log * ball(self.a * self.tau - 1) - (log * ball(self.tau)).exp() + constant

    def density(self, x: Fraction) -> tuple[Ball, Ball]:
        a, w = ball(self.a), self._w(x)
        return ball(self.tau / x) * w**a * (-w).exp() * a.rgamma(), w

    def slopes(self) -> tuple[Any, Any]:
        from flint import arb_poly

        return arb_poly([ball(self.a * self.tau - 1), ball(-self.tau)]), arb_poly([0, ball(self.tau)])

    def variation(self, x: Fraction, n: int, k: int) -> Ball:
        from flint import arb_poly

        # For any W > 0 and i ≤ n, w^i ≤ W^i (1 + (w/W)^n). Also (u − x)^k ≤ u^k, and a negative power
        # of u is at most that of x.
        pivot = (self._w(x) + ball(self.a + n)).upper()
        size = arb_poly([abs(c) for c in self.polynomial(n).coeffs()])(pivot)
        near = self.partial(k - n, x) if k >= n else ball(x) ** (k - n) * self.partial(0, x)
        r = k - n + n * self.tau
        far = self.partial(r, x) if r >= 0 else ball(x) ** ball(r) * self.partial(0, x)
        return size * (near + far / (pivot * ball(self.scale) ** ball(self.tau)) ** n)


@dataclass(frozen=True)
class Lognormal(_PartialMoments):
    """w = (log(X/scale) − μ)/σ has the standard normal law."""

    mu: Fraction
    sigma: Fraction
    scale: Fraction

    def _w(self, x: Fraction) -> Ball:
        return (ball(x / self.scale).log() - ball(self.mu)) / ball(self.sigma)

    def _tilted(self, b: Ball, x: Fraction, side: int = 1) -> Ball:
        """E exp(b w) over one side of x."""
        share = (side * (self._w(x) - b) / ball(2).sqrt()).erfc() / 2 if x else 1
        return (b * b / 2).exp() * share

    def _median_power(self, r: Ball) -> Ball:
        return (r * (ball(self.mu) + ball(self.scale).log())).exp()

    def partial(self, r: Fraction | int, x: Fraction, *, above: bool = True) -> Ball:
        return self._median_power(ball(r)) * self._tilted(ball(r * self.sigma), x, 1 if above else -1)

    def log_density(self, x: Any) -> Any:
        sigma = ball(self.sigma)
        w = ((x / ball(self.scale)).log() - ball(self.mu)) / sigma
        return -(w * w) / 2 - x.log() - (sigma * (2 * sigma.pi()).sqrt()).log()

    def density(self, x: Fraction) -> tuple[Ball, Ball]:
        w = self._w(x)
        return (-w * w / 2).exp() / (ball(self.sigma * x) * (2 * w.pi()).sqrt()), w

    def slopes(self) -> tuple[Any, Any]:
        from flint import arb_poly

        return arb_poly([-1, ball(-1 / self.sigma)]), arb_poly([ball(1 / self.sigma)])

    def variation(self, x: Fraction, n: int, k: int) -> Ball:
        # For any t > 0, |w|^i ≤ i! (exp(t w) + exp(−t w))/t^i; and (u − x)^k ≤ u^k.
        t, r = ball(2), ball(k - n)
        size, weight = ball(0), ball(1)
        for i, coefficient in enumerate(self.polynomial(n).coeffs(), 1):
            size += abs(coefficient) * weight
            weight *= i / t
        b = r * ball(self.sigma)
        return size * self._median_power(r) * (self._tilted(b + t, x) + self._tilted(b - t, x))
