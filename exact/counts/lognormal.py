"""The Poisson-lognormal count, by rigorous quadrature."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..scalars import Exact, ball, enclose, exp, named, parameter
from ..settings import working_precision
from .base import Count, Singularity
from .panjer import Poisson


def _mixture_ball(mu: Exact, sigma: Exact, rate: Exact, n: int) -> Any:
    """E Λ^n e^(−rate Λ)/n! for a lognormal Λ, and rate > 0.

    Over t = log Λ the integrand is entire and log-concave. If its modulus integrates to at most M along every
    line within a of the real axis, the trapezoidal rule with step h errs by at most 2M/(e^(2πa/h) − 1):
    Trefethen and Weideman (2014), Theorem 5.1. Past the last node on each side, a geometric series bounds the rest.
    """
    from flint import arb, ctx

    location, variance, precision = ball(mu), ball(sigma) ** 2, ctx.prec
    untilted = location + n * variance
    lambert = (ball(rate) * variance * untilted.exp()).lambertw()
    peak, width = (untilted - lambert).mid(), (variance / (1 + lambert)).sqrt().mid()
    # With t = peak + width d: L(t) − L(peak) = d (slope − curve d) − c (e^(width d) − 1).
    c = ball(rate) * peak.exp()
    slope, curve = width * (n - (peak - location) / variance), width**2 / (2 * variance)

    skew = slope - c * width  # zero at the exact peak, and flint has no powers of a ball centred at zero
    if not (abs(skew) < 2**-16 and width > 0):
        return arb("nan")  # the precision is too low to place the peak
    digits = precision * arb(2).log()
    a = min((2 * digits).sqrt().mid(), (1.25 / width).mid())
    # At Im d = y, c shrinks to c cos(width y). A tangent to the exponential then leaves a Gaussian integral.
    log_m = (
        curve * a**2 - c * (width * a).cos().log() + skew * skew / (4 * curve) + (arb.pi() / curve).log() / 2
    )
    h = (2 * arb.pi() * a / (digits + log_m)).mid()
    if not (log_m.rad() < 1 and h > 0):
        return arb("nan")
    error = 2 * log_m.exp() / (2 * arb.pi() * a / h).expm1()
    total, tolerance = arb(1), arb(2) ** -precision
    for step in (-h, h):
        d, before, term = arb(0), arb(1), arb(1)
        while term > tolerance:
            d += step
            before, term = term, (d * (slope - curve * d) - c * (width * d).expm1()).exp()
            total += term
        if not term < before:
            return arb("nan")
        error += h * term * term / (before - term)
    top = n * peak - c - (peak - location) * (peak - location) / (2 * variance) - arb(n + 1).lgamma()
    return (h * total + error.union(-error)) * top.exp() * width / (2 * arb.pi() * variance).sqrt()


def _run_of_balls(mu: Any, variance: Any, first: int, last: int, least: Any) -> list[Any]:
    """E Λ^n e^−Λ/n! for 1 ≤ first ≤ n < last, by one set of nodes. `least` is about the least of them.

    The nodes are evenly spaced in t, so their sum is a polynomial in e^(n h). Along Im t = a, the modulus of the
    integrand integrates to at most e^(a²/2σ²) Γ(n)/cos(a)^n. The nodes left out on the left weigh most,
    against the rest, at the least n, and those on the right at the greatest.
    """
    from flint import arb, arb_poly, ctx

    digits, tolerance = ctx.prec * arb(2).log() - least.log().mid(), arb(2) ** -ctx.prec
    a = min((2 * digits / (last + 1 / variance)).sqrt().mid(), arb(1))
    log_m = a * a / (2 * variance) - last * a.cos().log()
    h, untilted = (2 * arb.pi() * a / (digits + log_m)).mid(), mu + first * variance
    peak = (untilted - (variance * untilted.exp()).lambertw()).mid()

    def weight(k: int) -> Any:
        t = peak + k * h
        return (-t.exp() - (t - mu) * (t - mu) / (2 * variance)).exp()

    weights, share = {0: weight(0)}, arb(0)
    for way, n in ((-1, first), (1, last - 1)):
        k, top = 0, weights[0]
        before = term = top
        while not (term < before and term < tolerance * top):
            k += way
            weights[k] = weight(k)
            before, term = term, weights[k] * (n * k * h).exp()
            top = term if term > top else top
        share += term * term / (before - term) / top
    low, scale = min(weights), 1 / (2 * arb.pi() * variance).sqrt()
    nodes, missed = arb_poly([weights[k] for k in sorted(weights)]), 1 + share.union(0)
    error = arb(0, (2 * scale * log_m.exp() / (2 * arb.pi() * a / h).expm1()).abs_upper())
    start, rise = (peak + low * h).exp(), h.exp()
    factor, point, values = h * scale * missed * start**first / arb.fac_ui(first), rise**first, []
    for n in range(first, last):
        values.append(factor * nodes(point) + error)
        factor, point = factor * start / (n + 1), point * rise
    return values


@dataclass(frozen=True, repr=False)
class PoissonLognormal(Count):
    """p(n) = E Λ^n e^−Λ/n!, where log Λ is normal with mean mu and standard deviation sigma ≥ 0.

    The factorial moments are exp(k mu + k² sigma²/2): Hürlimann (2016), (25). His series (22) in them diverges
    for every sigma > 0, so each probability is an integral, enclosed to any precision.

    >>> float(PoissonLognormal(0, 1).pmf(0)), PoissonLognormal(0, 1).factorial_moment(2)
    (0.38175646475548336, exp(2))
    """

    mu: Exact
    sigma: Exact

    def __post_init__(self) -> None:
        self._set(
            mu=parameter(self.mu, "the Poisson-lognormal mu", least=-1000, most=1000),
            sigma=parameter(self.sigma, "the Poisson-lognormal sigma", least=0, most=100),
        )

    def pgf_coefficient(self, z: Exact, n: int) -> Exact:
        if self.sigma == 0:
            return Poisson(exp(self.mu)).pgf_coefficient(z, n)
        if z == 1:
            return exp(n * self.mu + (n * self.sigma) ** 2 / 2) * Fraction(1, math.factorial(n))
        return named("poisson_lognormal", _mixture_ball, self.mu, self.sigma, 1 - z, n)

    def thinned_balls(self, z: Exact, terms: int, bits: int) -> list[Any]:
        """(1 − z)^n P⁽ⁿ⁾(z)/n! for n below `terms`, in arbs with that many correct bits, for z < 1 and sigma > 0."""

        def alone(n: int) -> Any:
            return enclose(self.pgf_coefficient(z, n), bits) * enclose(1 - z, bits + 32) ** n

        with working_precision(bits + 64):
            mu, values = ball(self.mu) + enclose(1 - z, bits + 64).log(), [alone(0), alone(1)]
            while (first := len(values)) < terms:
                last = min(first + min(16 * math.isqrt(first), 3 * first), terms)
                least = min(values[-1].mid(), alone(last).mid())
                is_near = least > ball(2) ** (
                    -64 * (bits + last)
                )  # else one spacing would need too many nodes
                run = _run_of_balls(mu, ball(self.sigma) ** 2, first, last, least) if is_near else []
                values += (
                    run
                    if run and min(value.rel_accuracy_bits() for value in run) >= bits
                    else map(alone, range(first, last))
                )
        return values[:terms]

    def singularity(self) -> Singularity:
        return Singularity(math.inf if self.sigma == 0 else Fraction(1))
