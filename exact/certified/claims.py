"""A count's probabilities as sharp balls. Any subtraction happens here, on one short recursion."""

import math
from functools import partial

from ..aggregates import Collective
from ..aggregates.joint import adds_only
from ..aggregates.late import LateCount
from ..backends.balls import Ball, Balls, accuracy, sharpened
from ..counts import Count, CountTable, PoissonBinomial, PoissonLognormal, Schroeter, Shifted, Sundt
from ..counts.near_zero import is_tiny
from ..counts.rational import RationalCount
from ..exceptions import InputError
from ..recursions.hesselager import hesselager
from ..recursions.operators import padded
from ..recursions.polynomials import Ratio, scaled_value, trimmed
from ..scalars import Exact
from ..severities import Severity

_FEW = 24  # up to so many terms, exact scalars are as quick


def probabilities(count: Count, z: Exact, terms: int, balls: Balls) -> list[Ball]:
    """(1 − z)^n P⁽ⁿ⁾(z)/n! for n below `terms`, where 0 ≤ z < 1. A zero is exact, and a negative one is refused.

    This is the law of the number of claims that are kept, when each is lost with the probability z.
    """
    if terms > _FEW and not is_tiny(z):
        if z == 0 and isinstance(count, Shifted):
            return probabilities(count.count, z, terms + 1, balls)[1:]
        if z == 0 and isinstance(count, RationalCount):
            return padded(_by_ratio(count, terms, balls), terms, balls.zero)
        if isinstance(count, PoissonLognormal) and count.sigma != 0:
            return count.thinned_balls(z, terms, balls.bits)
        if (values := _by_thinning(count, z, terms, balls)) is not None:
            return values
    kept = balls.convert(1 - z)
    return [balls.convert(value) * kept**n for n, value in enumerate(count.pgf_expansion(z, terms))]


def may_turn_negative(count: Count) -> bool:
    """Whether the count holds one of Sundt's whose form does not show its sign. Only its first terms were checked."""
    if isinstance(count, Sundt | Schroeter):
        return not ((form := count.sundt()) and adds_only(form))
    return any(may_turn_negative(part) for part in vars(count).values() if isinstance(part, Count))


def log_total(count: Count) -> float:
    """The binary logarithm of a bound on the sum of the count's terms, without their signs."""
    return math.inf if may_turn_negative(count) else 0


def seconds_each(count: Count, bits: int) -> float:
    """About how long one of those takes."""
    words = math.pow(max(bits / 160, 1), 1.5)
    if isinstance(count, RationalCount | CountTable | PoissonBinomial | Shifted) or count.late_sundt():
        return 2e-5 * words
    return (6e-5 if isinstance(count, PoissonLognormal) else 5e-4) * words


def _by_ratio(count: RationalCount, terms: int, balls: Balls) -> list[Ball]:
    (a, b), last = count.ratio(), terms - 1 if count.greatest is None else min(count.greatest, terms - 1)
    values = [*[balls.zero] * count.least, balls.convert(count.pmf(count.least))]
    for n in range(count.least + 1, last + 1):
        values.append(values[-1] * balls.convert(scaled_value(a, n, 1) / scaled_value(b, n, 1)))
    return values[:terms]


def _by_thinning(count: Count, z: Exact, terms: int, balls: Balls) -> list[Ball] | None:
    """By the recursion for claims of the sizes 0 and 1, if the count has one."""
    model = Collective(count, Severity({0: z, 1: 1 - z}))
    if (late := LateCount.of(model)) is not None:
        q = _by_sundt(late, terms, balls.bits)
    elif z != 0 and count.greatest is None and (ratio := count.ratio()) and _solves(ratio, z):
        q = sharpened(
            partial(_by_hesselager, count, trimmed(ratio), z, terms), balls.bits, "the count's recursion"
        )
    else:
        q = None
    if q is None:
        return None
    if any(value < 0 for value in q):
        raise InputError(f"{count!r} is not a distribution: p(n) is negative for some large n")
    return q


def _solves(ratio: Ratio, z: Exact) -> bool:
    a, b = trimmed(ratio)
    return any(value != 0 for value in b) and b[-1] != z * a[-1]


def _by_hesselager(count: Count, ratio: Ratio, z: Exact, terms: int, balls: Balls) -> list[Ball]:
    start = [balls.convert(moment) for moment in count.weighted_moments(z, len(ratio[1]) - 1)]
    return hesselager(ratio, [balls.convert(z), balls.convert(1 - z)], 0, start, terms, balls)[0]


def _by_sundt(late: LateCount, terms: int, bits: int) -> list[Ball] | None:
    """None if a value stays a ball around zero, which only exact arithmetic can settle."""
    for extra in (64, 64 + 2 * terms, 64 + 16 * terms):
        balls = Balls(bits + extra)
        with balls.context():
            values = late.recursion(terms, balls).run()
        if accuracy(values, bits) >= bits:
            return values
    return None
