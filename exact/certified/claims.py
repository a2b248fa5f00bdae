"""The Taylor coefficients of a count's pgf, as sharp balls. Any subtraction happens here, on one short recursion."""

from functools import partial

from ..aggregates import Collective
from ..aggregates.late import LateCount
from ..backends.balls import Ball, Balls, accuracy, sharpened
from ..counts import Count, Shifted
from ..counts.lagrangian import Progeny
from ..counts.near_zero import is_tiny
from ..counts.rational import RationalCount
from ..exceptions import InputError
from ..recursions.hesselager import hesselager
from ..recursions.polynomials import Ratio, scaled_value, trimmed
from ..scalars import Exact
from ..severities import Severity

_FEW = 24  # up to so many terms, exact scalars are as quick


def coefficients(count: Count, z: Exact, terms: int, balls: Balls) -> list[Ball]:
    """P⁽ⁿ⁾(z)/n! for n below `terms`, where 0 ≤ z < 1. A zero is exact, and a negative one is refused."""
    if terms > _FEW and not is_tiny(z):
        if z == 0 and isinstance(count, Shifted):
            return coefficients(count.count, z, terms + 1, balls)[1:]
        if z == 0 and isinstance(count, RationalCount):
            return _by_ratio(count, terms, balls)
        if z == 0 and isinstance(count, Progeny) and count.greatest is None and count.offspring.panjer():
            return _by_lagrange(count, terms, balls)
        if (values := _by_thinning(count, z, terms, balls)) is not None:
            return values
    return [balls.convert(value) for value in count.pgf_expansion(z, terms)]


def _by_ratio(count: RationalCount, terms: int, balls: Balls) -> list[Ball]:
    (a, b), last = count.ratio(), terms - 1 if count.greatest is None else min(count.greatest, terms - 1)
    values = [*[balls.zero] * count.least, balls.convert(count.pmf(count.least))]
    for n in range(count.least + 1, last + 1):
        values.append(values[-1] * balls.convert(scaled_value(a, n, 1) / scaled_value(b, n, 1)))
    return values[:terms]


def _by_lagrange(count: Progeny, terms: int, balls: Balls) -> list[Ball]:
    """Hesselager (1997), (2.3), for offspring in Panjer's class."""
    from flint import arb

    pair, most = count.offspring.panjer(), count.offspring.greatest
    assert pair is not None
    a, b = map(balls.convert, pair)
    none, values = balls.convert(count.offspring.pmf(0)), [balls.zero]
    size = balls.zero if pair[0] == 0 else balls.convert(1 + pair[1] / pair[0])
    for n in range(1, terms):
        if pair[0] == 0:
            weight = (n * b) ** (n - 1)
        elif most is None:
            weight = a ** (n - 1) * (n * size + (n - 1)).gamma() / (n * size).gamma()
        else:
            weight = (-a) ** (n - 1) * arb(n * most + 1).gamma() / arb(n * most - n + 2).gamma()
        values.append(weight * none**n / arb(n + 1).gamma())
    return values


def _by_thinning(count: Count, z: Exact, terms: int, balls: Balls) -> list[Ball] | None:
    """From the law of the number of claims that are kept, when each is lost with the probability z."""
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
    kept = balls.convert(1 - z)
    return [value / kept**n for n, value in enumerate(q)]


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
