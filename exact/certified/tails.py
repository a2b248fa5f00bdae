"""Λ^t f with its relative accuracy, however small it is.

It is a complement while that keeps the digits. Further out it is summed backwards, from a point past which
Chernoff's bound covers the rest. A count with no such bound is composed with its own tails.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate

import numpy as np

from ..aggregates import Collective, Individual
from ..backends.balls import Ball, Balls, sharpened
from ..counts import Count
from ..recursions.operators import binomial_moments
from ..scalars import Exact
from . import chernoff, sizes
from .balls import BallEngine
from .claims import log_total
from .composition import composed
from .pmf import Law, claims_that_matter, compounded, pmf
from .recipes import expansion, log_inverse, thinned
from .series import Engine, Series, log2_above

_FURTHER, _FURTHER_POINTS = 8, 4096  # a backward sum starts within so many times the points, and so many more
_LOOSE = 20  # bits by which Chernoff's bound is first taken to overstate a tail
_MOST_TERMS = 40  # of inclusion and exclusion


@dataclass(frozen=True)
class _Small:
    """The part of a law in which no claim reaches past the points. Its claims are bounded, so it has a light tail."""

    pmf: Callable[[int], Series]
    cumulant: chernoff.Cumulant | None
    greatest: int | None
    log_large: float
    """About the chance of the other part."""


def _small_part(law: Law, points: int, engine: Engine) -> _Small:
    if isinstance(law, Individual):
        return _Small(
            partial(pmf, law, engine=engine), chernoff.individual(law.classes), law.greatest, -math.inf
        )
    severity, count = law.severity, law.count
    h = claims_that_matter(law, _FURTHER * points, points, engine)
    logs, large = h.logs(), sizes.log_survival(severity, points - 1)
    size = points - 1 if severity.greatest is None else min(points - 1, severity.greatest)
    if len(h) <= size:  # the masses that were left out count as one, at the greatest size
        logs = np.concatenate(
            [logs, np.full(size - len(h), -math.inf), [sizes.log_survival(severity, len(h) - 1)]]
        )
    cumulant = chernoff.collective(count, logs) if severity.enclosable else None
    if cumulant is not None:
        large += log2_above(engine.balls.convert(count.factorial_moment(1)))
    greatest = None if count.greatest is None else count.greatest * size
    return _Small(lambda end: compounded(law, h, end, points, engine), cumulant, greatest, large)


def _large_part(law: Collective, points: int, order: int, balls: Balls, bits: int) -> list[Ball] | None:
    """Λ^t f(points − 1) for t = 1, ..., order, over the outcomes with a claim of `points` or more.

    These are the terms in ε of E (1 + ε)^(S − points) there. With H = E (1 + ε)^Y, and B its part from large claims,
    inclusion and exclusion gives Σ_j (−1)^(j+1) P⁽ʲ⁾(H) B^j/j!. By Bonferroni's inequalities, each term of that
    bounds what is missing before it.
    """
    from flint import arb_poly

    severity, count = law.severity, law.count
    moments = [balls.convert(severity.moment(j)) for j in range(1, order)]
    rise = arb_poly([0, *binomial_moments(moments, balls)[1:]])
    large = arb_poly([balls.convert(severity.tail(points - 1, t)) for t in range(1, order + 1)])
    shift = arb_poly([math.comb(points, i) for i in range(order)])
    total, factor = [balls.zero] * order, large
    for j in range(1, _MOST_TERMS):
        c, term = count.pgf_expansion(Fraction(1), j + order), arb_poly([])
        for m in reversed(range(order)):
            term = (term * rise + balls.convert(c[j + m]) * math.comb(j + m, j)).truncate(order)
        term *= factor
        if j > 1 and all(term[t].is_zero() or term[t] * 2**bits < total[t] for t in range(order)):
            return [value + term[t].union(-term[t]) for t, value in enumerate(total)]
        total = [value + (-1) ** (j + 1) * term[t] for t, value in enumerate(total)]
        factor = (factor * large * shift).truncate(order)
    return None


def _backwards(
    law: Law, small: _Small, points: int, order: int, guess: float, engine: Engine
) -> Series | None:
    """None if the sum would have to start too far out. `guess` is about the logarithm of the last value."""
    large, bits, cumulant = [], engine.wanted + 2, small.cumulant
    assert cumulant is not None
    if isinstance(law, Collective) and small.log_large > -math.inf:
        found = _large_part(law, points, order, engine.balls, engine.bits + 16)
        if found is None:
            return None
        large = found
    # Λ^t f(s) weighs what Λ^j f(points − 1) holds by points^(t − j) at most.
    log_large = max(map(log2_above, large), default=-math.inf) + order * math.log2(points + 1)
    for _ in range(4):
        target = guess - bits - 3 - (order - 1) * math.log2(_FURTHER * points + _FURTHER_POINTS)
        reach, theta = chernoff.reach(cumulant, target, 1.5 * order / points / _FURTHER)
        end = max(math.ceil(min(reach, 1e18)), points + order, math.ceil(1.5 * order / theta))
        missing = chernoff.beyond(cumulant, end, order, theta)
        if small.greatest is not None and small.greatest < end:
            end, missing = max(small.greatest + 1, points + order), -math.inf
        if end > _FURTHER * points + _FURTHER_POINTS + order:
            return None
        tail, is_lost = small.pmf(end), log_large < target
        for t in range(order):
            if large and not is_lost:
                tail = tail.plus(engine.of([large[t]]).padded(points + 1, points))
            tail = tail.summed(backwards=True)[1:]
        missing = max(missing, log_large) + 1 if is_lost else missing
        if (covered := tail[:points].covering(np.full(points, missing), bits)) is not None:
            return covered  # type: ignore[no-any-return]
        guess = min(guess - _LOOSE, max(log2_above(tail[points - 1]), 4 * guess - 1000))
    return None


def _count_tails(count: Count, lost: Exact, order: int, terms: int, engine: Engine) -> Series:
    """Λ^order of the number of claims that are kept, for the order 1 or 2."""
    if count.greatest is not None:
        tail = thinned(count, lost, count.greatest + 1, engine)
        for _ in range(order):
            tail = tail.summed(backwards=True)[1:]
        return tail.padded(terms)

    def attempt(balls: Balls) -> list[Ball]:
        values = [1 - total for total in thinned(count, lost, terms, BallEngine(balls, balls.bits)).summed()]
        if order == 1:
            return values
        mean = balls.convert(count.factorial_moment(1) * (1 - lost))
        return [mean - total for total in accumulate(values)]

    return engine.of(sharpened(attempt, engine.bits + 4, "the count's tail"))


def _by_composition(law: Collective, points: int, order: int, engine: Engine) -> Series:
    """Λf = T Q_1(h), and Λ²f = E N Λ²h + T² Q_2(h), where T = Λh and Q_t is the generating function of Λ^t p.

    Q_t has falling terms, and the sums of claims stay at a point 1/(1 − h(0)) times at most, on average. That
    bounds the terms which the composition leaves out.
    """
    count, at_zero = law.count, law.severity.mass(0)
    lost, inner = expansion(count, at_zero, sizes.masses(law.severity, points, engine), points, engine)
    tails = [tail.scaled(1 / (1 - lost)) for tail in sizes.tails(law.severity, points, order, engine)]
    mean = count.factorial_moment(1) * (1 - lost) if order == 2 else Fraction(1)
    ceiling = log_inverse((1 - at_zero) / mean) if lost == 0 else log_inverse(1 / mean)
    weights = partial(_count_tails, count, lost, order, engine=engine)
    total = composed(weights, count.greatest, ceiling + log_total(count), inner, points, engine)
    for _ in range(order):
        total = total.times(tails[0], points)
    return (total if order == 1 else total.plus(tails[1].scaled(mean))).padded(points)


def tail(law: Law, points: int, order: int, engine: Engine) -> tuple[Series | None, str]:
    """Λ^order f at points where it is finite and not zero, and the name of its route in balls.

    The values may lack digits, which a higher precision would give. They are None if the engine found no way.
    """
    small, guess = _small_part(law, points, engine), -32.0
    if small.cumulant is not None:
        cumulant, last = small.cumulant, points + order - 1
        guess = min(
            max(chernoff.least_over(lambda x: cumulant(x) - x * last, 2.0**-40)[0], small.log_large), 0
        )
    can_compose = isinstance(law, Collective) and order <= 2 and law.severity.enclosable

    def complement() -> Series | None:
        return engine.complement(small.pmf(points), law.lattice_moments(order - 1, engine.balls))

    is_tried = guess > -engine.room
    values = complement() if is_tried else None
    if values is not None and engine.is_sharp(values):
        return values, "balls"
    if small.cumulant is not None:
        least = max(
            min(guess, -engine.room / 2) - _LOOSE, min(small.log_large, 0) - 2
        )  # a large claim is in the tail
        summed = _backwards(law, small, points, order, least, engine)
        if summed is not None:
            return summed, "backward-sum"
    if can_compose and isinstance(law, Collective):
        return _by_composition(law, points, order, engine), "no-subtraction"
    return values if is_tried else complement(), "balls"
