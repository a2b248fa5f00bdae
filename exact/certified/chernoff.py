"""Chernoff's bound on what lies beyond a point, P(S ≥ M) ≤ E z^S/z^M for z = 2^θ > 1.

It needs f ≥ 0 at every point. So a count has a bound here only if its form shows that: a Sundt count whose
first terms alone were checked has none. Each bound is a binary logarithm, and is rounded up.
"""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterable
from functools import cache
from typing import TypeAlias

import numpy as np

from ..aggregates.joint import adds_only, progeny_of
from ..backends.balls import Ball, Balls
from ..counts import Binomial, Count, HyperPoisson, Logarithmic, PoissonBinomial
from ..counts.modified import Rescaled
from ..counts.nested import Nested
from ..scalars import Exact, enclose, surely
from .series import Logs, log2_above

Cumulant: TypeAlias = Callable[[float], float]
"""From θ to at least log2 E 2^(θ S), or to infinity."""

_SLACK = 2.0**-44  # far more than a few roundings, and the error of a library's logarithm
_TANGENTS = 400
_BALLS = Balls(128)


def pgf_bound(count: Count, w: Ball, balls: Balls) -> Ball:
    """At least E w^N, for w ≥ 1. It is not finite where that is infinite or unknown."""
    if isinstance(count, Rescaled):
        above = pgf_bound(count.count, w, balls) - balls.convert(count.count.pmf(0))
        return balls.convert(count.p0) + balls.convert(count.factor) * above
    if isinstance(count, Nested):
        inner = pgf_bound(count.inner, w, balls)
        return pgf_bound(count.outer, inner, balls) if inner.is_finite() else inner
    if progeny := progeny_of(count):
        return _progeny_bound(progeny.offspring, w, balls) / (1 if count is progeny else w)
    if isinstance(count, Binomial):
        return (1 + balls.convert(count.p) * (w - 1)) ** count.n
    if isinstance(count, PoissonBinomial):
        return math.prod((1 + balls.convert(q) * (w - 1)) ** n for q, n in Counter(count.q).items())
    if isinstance(count, HyperPoisson):  # p(n) ≤ θ^n/(λ (n−1)!)
        rate = balls.convert(count.theta) * w
        return 1 + rate / balls.convert(count.lam) * rate.exp()
    if isinstance(count, Logarithmic) and (late := count.late_sundt()):
        a = balls.convert(late[0][0][0])
        return (-a * w).log1p() / (-a).log1p()
    if (pair := count.panjer()) and pair[0] != 0 and (count.greatest is not None or surely(pair[0] > 0)):
        a, size = balls.convert(pair[0]), balls.convert(1 + pair[1] / pair[0])
        return (size * (balls.convert(1 - pair[0]) / (1 - a * w)).log()).exp()
    if (form := count.sundt()) and all(a == 0 for a in form[0]) and adds_only(form):
        return balls.sum(balls.convert(b) * (w**i - 1) / i for i, b in enumerate(form[1], 1)).exp()
    return balls.infinity()


def _progeny_bound(offspring: Count, w: Ball, balls: Balls) -> Ball:
    """P(w) is the least fixed point of u ↦ w φ(u), which rises. So any u ≥ w φ(u) is above it."""
    u = before = w.upper()
    gap = 0 * u
    for _ in range(24):  # the secant method, which stays below the root of a convex function
        excess = (w * pgf_bound(offspring, u, balls) - u).upper()
        if not excess.is_finite() or (gap > 0 and not excess < gap):
            break
        step = excess * (u - before) / (gap - excess) if gap > 0 else excess
        trial = (u + 2 * step + u / 2**100).mid()
        if step * 2**16 <= u - 1 and w * pgf_bound(offspring, trial, balls) <= trial:
            return trial
        before, gap, u = u, excess, (u + step).mid()
    return balls.infinity()


def log_pgf(logs: Logs) -> Cumulant:
    """For masses with these logarithms. θ may have either sign."""
    places = np.flatnonzero(logs > -math.inf)
    above = logs[places] + _SLACK * (abs(logs[places]) + 64)

    def at(theta: float) -> float:
        terms = above + (theta + abs(theta) * _SLACK) * places
        top = float(terms.max(initial=-math.inf))
        return top + math.log2(np.exp2(terms[terms > top - 80] - top).sum() + _SLACK) if len(places) else top

    return at


def collective(count: Count, logs: Logs) -> Cumulant | None:
    """For claims with these masses, which may sum to less than 1. None if the count has no bound."""
    from flint import arb

    with _BALLS.context():
        if not pgf_bound(count, 1 + arb(2) ** -60, _BALLS).is_finite():
            return None
    claims = log_pgf(logs)

    @cache
    def at(theta: float) -> float:
        with _BALLS.context():
            value = pgf_bound(count, (arb(2) ** arb(max(claims(theta), 2.0**-60))).upper(), _BALLS)
            return log2_above(value) if value.is_finite() else math.inf

    return at


def _log2(value: Exact) -> float:
    if value == 0 or not hasattr(value, "denominator"):
        return -math.inf if value == 0 else log2_above(enclose(value, 60))
    top, bottom = math.log2(value.numerator), math.log2(value.denominator)
    return top - bottom + _SLACK * (top + bottom)


def individual(classes: Iterable[tuple[int, Exact, int]]) -> Cumulant:
    """From the product of (1 − q + q z^index)^n. θ may have either sign."""
    log2 = cache(lambda q: (_log2(1 - q), _log2(q)))
    index, stay, pay, n = np.array([(i, *log2(q), n) for i, q, n in classes], float).T

    @cache
    def at(theta: float) -> float:
        terms = np.logaddexp2(stay, pay + (theta + abs(theta) * _SLACK) * index)
        return float((n * (terms + _SLACK * (abs(terms) + abs(pay) + 1))).sum())

    return at


def least_over(function: Callable[[float], float], low: float) -> tuple[float, float]:
    """Nearly the least value from θ = `low` up of a function that falls and then rises, and the θ that has it."""
    left, right, golden = math.log2(low), 48.0, (3 - 5**0.5) / 2
    inner = left + golden * (right - left)
    value = function(2**inner)
    for _ in range(24):
        trial = (
            inner - golden * (inner - left)
            if inner - left > right - inner
            else inner + golden * (right - inner)
        )
        (low_at, low_value), (high_at, high_value) = sorted([(inner, value), (trial, function(2**trial))])
        if low_value <= high_value:
            right, inner, value = high_at, low_at, low_value
        else:
            left, inner, value = low_at, high_at, high_value
    return value, 2**inner


def reach(cumulant: Cumulant, target: float, low: float) -> tuple[float, float]:
    """About the least M at which the bound is down to `target`, and a θ from `low` up that shows it."""
    return least_over(lambda theta: (cumulant(theta) - target) / theta, low)


def saddle(cumulant: Cumulant, index: int) -> float:
    """About the θ of either sign that gives the least bound on f(index), which is at most E z^S/z^index."""
    rising = least_over(lambda theta: cumulant(theta) - theta * index, 2.0**-40)
    falling = least_over(lambda theta: cumulant(-theta) + theta * index, 2.0**-40)
    return rising[1] if rising[0] < falling[0] else -falling[1]


def roof(cumulant: Cumulant, low: float, high: float, points: int) -> Logs:
    """A bound on each of the first values of the pmf, from some θ between `low` and `high`."""
    tried, spans = {low, high}, deque([(low, high)])
    while (
        spans and len(tried) < _TANGENTS
    ):  # halve each span over which the cumulant bends by more than a few bits
        left, right = spans.popleft()
        tried.add(middle := (left + right) / 2)
        if cumulant(left) + cumulant(right) - 2 * cumulant(middle) > 8:
            spans += [(left, middle), (middle, right)]
    thetas = np.array(sorted(tried))
    heights = np.array([cumulant(theta) for theta in thetas.tolist()])
    indices = np.arange(points)
    which = np.searchsorted(np.diff(heights) / np.maximum(np.diff(thetas), 1e-300), indices)
    parts = heights[which], -thetas[which] * indices
    return np.asarray(parts[0] + parts[1] + _SLACK * (abs(parts[0]) + abs(parts[1])))


def beyond(cumulant: Cumulant, end: int, order: int, theta: float) -> float:
    """A bound on Σ_{s ≥ end} s^(order−1) f(s), for θ ≥ 1.5 (order − 1)/end. Then s^(order−1)/z^s falls from there."""
    if theta * end < 1.5 * (order - 1):
        return math.inf
    parts = cumulant(theta), -theta * end, (order - 1) * math.log2(end)
    return sum(parts) + _SLACK * sum(map(abs, parts))
