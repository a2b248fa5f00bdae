"""Runs of a continuous law's masses, each as an exponential times one polynomial with a proved remainder.

Around a point x, the density is f(x + z) = f(x) e^(λz) exp ψ(z), where ψ starts at about z². Let Ψ(R) bound
|ψ| on the disc |z| ≤ R. By Cauchy's estimate, K terms of the series of exp ψ then miss it on |z| ≤ R/4 by
at most e^Ψ(R) 4^−K × 4/3. A mass is an integral of the density with a positive weight, so the bound carries over.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..scalars import ball
from ..settings import series_length, working_precision
from .laws import Ball, Law

_TERMS, _BITS, _GOOD_BITS = 64, 256, 108
_SHORTEST = 12  # half a panel that costs as much as its masses do one by one
_STEEPEST = 48  # of log f


@dataclass(frozen=True)
class Panel:
    """The mass at the index first + count // 2 + d is scale × 2^(tilt d/2^bits) × (polynomial(d) ± remainder).

    That last factor is at least `least`.
    """

    first: int
    count: int
    scale: Ball
    tilt: int
    polynomial: Any
    remainder: Ball
    least: Ball


def _averaged(polynomial: Any, rate: Ball, times: int) -> tuple[Any, Ball]:
    """The mean of p(d + u) for u in (0, 1) with the weight e^(rate u), taken so many times, and the whole weight."""
    from flint import arb, arb_poly

    factorials = [arb.fac_ui(k) for k in range(_TERMS)]
    top, moments = rate.exp(), [rate.hypgeom_1f1(_TERMS, _TERMS + 1) / _TERMS]
    for k in range(_TERMS - 1, 0, -1):  # ∫ u^(k−1) e^(rate u) du, by parts
        moments.append((top - rate * moments[-1]) / k)
    weights = arb_poly([m / (moments[-1] * f) for m, f in zip(moments, reversed(factorials), strict=True)])
    derivatives = arb_poly([c * f for c, f in zip(polynomial.coeffs(), factorials, strict=False)])
    for _ in range(times):
        derivatives = (derivatives * weights).right_shift(_TERMS - 1)
    return arb_poly([c / f for c, f in zip(derivatives.coeffs(), factorials, strict=False)]), moments[
        -1
    ] ** times


def _fitted(law: Law, first: int, half: int, x: Fraction, times: int, bits: int) -> Panel | None:
    """The panel of 2 × half masses, whose middle one integrates the density from x on. None if that is too wide."""
    from flint import acb, arb, arb_poly, arb_series

    r, centre = half + times, ball(x)
    series = law.log_density(arb_series([centre, 1], prec=_TERMS))
    height, slope, rest = series[0], series[1], series.coeffs()[2:]
    if not (abs(slope) < _STEEPEST and height.rad() < 2.0**-130):
        return None
    unit = arb(2).log() / 2**bits
    tilt = round(float(slope / unit))
    psi = [arb(0), slope - tilt * unit, *rest]
    # The later terms of ψ are bounded by its size on a square round the disc |z| ≤ 6 r.
    size = (law.log_density(acb(arb(centre, 6 * r), arb(0, 6 * r))) - height).abs_upper()
    majorant, later = arb_poly([abs(term) for term in psi]), 3 * size * (arb(2) / 3) ** _TERMS
    remainder = (majorant(4 * r) + later).exp() / (3 * 4 ** (_TERMS - 1))
    least = (-majorant(r) - later).exp()
    if not (remainder * 2**_GOOD_BITS < least and least > 0.25):
        return None
    polynomial, weight = _averaged(arb_poly(arb_series(psi, prec=_TERMS).exp().coeffs()), tilt * unit, times)
    return Panel(first, 2 * half, height.exp() * weight, tilt, polynomial, remainder, least)


def panels(law: Law, cut: Fraction, times: int, points: int, bits: int) -> Iterator[Panel]:
    """Rising panels within the first points, wherever they pay. Each tilt is in units of 2^-bits.

    The mass at j is the mean of f(j − 1 + cut + u), where u is the sum of `times` uniform numbers in (0, 1).
    """
    first, half, skip = math.ceil(law.low) + 1, points, 2 * _SHORTEST
    while first < points:
        # The density is analytic as far as either end of the support, and the square stays within 3/4 of that.
        edge = first - 1 + cut
        room = min(
            (edge - law.low - 8 * times) / 7,
            points if law.high is None else (law.high - edge - 8 * times) / 9,
        )
        half, panel = min(half, math.floor(room), (points - first) // 2), None
        while half >= _SHORTEST and panel is None:
            with working_precision(_BITS), series_length(_TERMS):
                panel = _fitted(law, first, half, edge + half, times, bits)
            half = half * 2 // 3 if panel is None else half + half // 3
        if panel is None:
            first, half, skip = first + skip, 2 * _SHORTEST, skip + skip // 4
        else:
            yield panel
            first += panel.count
