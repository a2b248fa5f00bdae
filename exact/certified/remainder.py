"""How far a pmf must be followed for its tails to be summed backwards, and a bound on what lies beyond.

For z > 1 and j ≥ 0, C(j, t−1) (z−1)^(t−1) ≤ z^j. So Λ^t f(M−1) = Σ_{s≥M} C(s−M, t−1) f(s) is at most
E z^S/(z^M (z−1)^(t−1)), which for t = 1 is Chernoff's bound. It needs f ≥ 0 at every point. So a count has a
bound here only if its form shows that: a Sundt count whose first terms alone were checked has none.
"""

import math
from collections.abc import Callable

from ..aggregates import Collective, Individual
from ..aggregates.joint import adds_only
from ..backends.balls import Ball, Balls
from ..counts import Count, HyperPoisson, Logarithmic, PoissonBinomial
from ..counts.modified import Rescaled
from ..counts.nested import Nested
from ..scalars import surely

_LONGEST_SEVERITY = 100_000


def _count_bound(count: Count, w: Ball, balls: Balls) -> Ball:
    """At least E w^N, for w ≥ 1. It is not finite where that is infinite or unknown."""
    if isinstance(count, Rescaled):
        return 1 + balls.convert(count.factor) * _count_bound(count.count, w, balls)
    if isinstance(count, Nested):
        inner = _count_bound(count.inner, w, balls)
        return _count_bound(count.outer, inner, balls) if inner.is_finite() else inner
    if isinstance(count, PoissonBinomial):
        return math.prod(1 + balls.convert(q) * (w - 1) for q in count.q)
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


def _pgf_bound(model: Collective | Individual, balls: Balls) -> Callable[[Ball], Ball] | None:
    from flint import arb_poly

    if isinstance(model, Individual):
        rows = [(index, balls.convert(q), n) for index, q, n in model.classes]
        return lambda z: math.prod((1 + q * (z**index - 1)) ** n for index, q, n in rows)
    greatest = model.severity.greatest
    if greatest is None or greatest > _LONGEST_SEVERITY:
        return None
    h = arb_poly(model.severity.masses(greatest + 1, balls))
    return lambda z: _count_bound(model.count, h(z), balls)


def cutoff(
    model: Collective | Individual, order: int, points: int, negligible: Ball
) -> tuple[int, list[Ball]] | None:
    """M ≥ points, and balls for Λ^t f(M−1) from t = 1 to `order` of about the size `negligible`.

    None if there is no such bound within a few times the points.
    """
    from flint import arb

    balls, furthest = Balls(128), 8 * points + 4096
    best, chosen = furthest, None
    with balls.context():
        pgf = _pgf_bound(model, balls)
        for step in range(-80, 32) if pgf else ():
            assert pgf is not None
            z = arb(2 ** (step / 4)).exp().mid()
            if not (value := pgf(z)).is_finite():
                break
            needed = float((value / negligible / min(z - 1, arb(1)) ** (order - 1)).log() / z.log())
            if needed < best:
                best, chosen = max(math.ceil(needed), points), (z, value)
        if model.greatest is not None and model.greatest < best:
            return max(model.greatest + 1, points), [arb(0)] * order
        if chosen is None:
            return None
        z, value = chosen
        return best, [(value / z**best / (z - 1) ** t).union(0) for t in range(order)]
