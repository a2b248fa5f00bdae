"""The functions of the claim language, applied to eventual forms."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import factorial

from flint import fmpq

from .. import scalars
from ..effort import TooLate, Unshown
from ..scalars import is_ball
from ..unknowns import Value, known
from .forms import Eventual, N, constant, defined, rational
from .quotients import MAX_DEGREE, UNIT, Quotient, linear, run_of, steady, within_reach
from .terms import FLAT, Growth, Term, between, linear_power, sure_sign, with_ratio

#: exp(−u) is bounded by k!/u^k, for this k.
_STEEPNESS = 8


def line(form: Eventual) -> tuple[int, Value]:
    """The slope, which must be whole, and the rational offset of a form that is linear in n."""
    found = form.polynomial(1)
    if found is None or any(map(is_ball, found)) or found[1].denominator != 1:
        raise Unshown("an argument is not linear in the index")
    return int(found[1]), fmpq(found[0])


def whole_line(form: Eventual) -> tuple[int, int]:
    """The slope and the offset of an integer that is linear in n."""
    slope, offset = line(form)
    if offset.denominator != 1:
        raise Unshown("an argument is not whole")
    return slope, int(offset)


def require(form: Eventual, relation: str) -> int:
    """The index from which a form is in that relation to 0, as it must be."""
    truths, start = form.truth(relation)
    if truths != {True}:
        raise Unshown("a formula is undefined at ever later indices")
    return start


def indicator(relation: str, difference: Eventual) -> Eventual:
    """1 where ``difference`` is in that relation to 0, else 0."""
    with suppress(Unshown, TooLate):
        truths, start = difference.truth(relation)
        if len(truths) == 1:
            return constant(int(truths.pop())).from_index(start)
    return defined(difference) if difference.shifts else constant(1).weakened().from_index(difference.start)


def minimum(a: Eventual, b: Eventual) -> Eventual:
    """The lesser of two forms."""
    return b + (a - b) * indicator("<=", a - b)


def absolute(a: Eventual) -> Eventual:
    """The absolute value."""
    if len(a.terms) == 1 and not a.terms[0].reading and a.terms[0].alternates:
        return absolute(a * Eventual((Term(growth=Growth(-1)),)))
    return -minimum(a, -a)


def floor(a: Eventual) -> Eventual:
    """The greatest integer that is at most ``a``."""
    if a.shifts:
        return defined(a)
    with suppress(Unshown):
        slope, offset = line(a)
        return rational(Quotient(linear(slope, offset.floor())), a.start)
    quotient = a.quotient()
    if quotient is not None and quotient.degree == 1 and quotient.lead.q == 2 and quotient.bottom.is_one():
        even, odd = (
            quotient(n).floor() - quotient.lead * n for n in (0, 1)
        )  # the rest depends on n's parity
        wobble = Eventual((Term(growth=Growth(-1)),)).scaled((even - odd) / 2)
        return rational(Quotient(linear(quotient.lead, (even + odd) / 2)), a.start) + wobble
    return a - constant(1).weakened()


def exp(a: Eventual) -> Eventual:
    """The exponential."""
    return _exponential(a, scalars.exp, a)


def _exponential(exponent: Eventual, raised: Callable[[Value], Value], logarithm: Eventual) -> Eventual:
    """b^exponent for a positive b, where ``raised`` gives b^c and ``logarithm`` is exponent × log b."""
    if (found := exponent.polynomial(2)) is not None:
        scale, base, square = map(raised, found)
        return Eventual((Term(growth=Growth(base, square)).scaled(scale),), exponent.start)
    with suppress(Unshown, TooLate):
        if all(term.pace <= (0, 0) and not term.reading for term in logarithm.terms):
            n = max(logarithm.start, 8)
            while (ball := logarithm.enclosure(n)) is None:
                n = within_reach(2 * n)
            return Eventual((Term(scale=scalars.exp(ball), rough=True),), n)
        start = require(logarithm, "<")
        return ((-logarithm) ** -_STEEPNESS).scaled(factorial(_STEEPNESS)).weakened().from_index(start)
    return defined(exponent)


def log(a: Eventual) -> Eventual:
    """The natural logarithm. That of a slowly varying u lies between −1/u and u."""
    start = require(a, ">")
    term, later = a.leading()
    growth, start = term.growth, max(start, later)
    if term.alternates:
        return defined(a).from_index(start)
    straight = N.scaled(scalars.log(growth.base)) + (N * N).scaled(scalars.log(growth.square))
    rest = Eventual((replace(term, growth=replace(growth, base=1, square=1)),), start)
    if (number := rest.polynomial(0)) is not None:
        return straight + constant(scalars.log(number[0])).from_index(start)
    if rest.terms[0].pace != (0, 0):  # with v = u or 1/u at least 2, log v lies between log 2 and log 2 + v
        direction = 1 if rest.terms[0].pace > (0, 0) else -1
        large = rest**direction
        size = (constant(scalars.log(2)) + large.weakened()).from_index(require(large - constant(2), ">="))
        return straight + size.scaled(direction)
    return straight + rest.weakened() - (rest**-1).weakened()


def power(base: Eventual, exponent: Eventual) -> Eventual:
    """A power with an integer exponent."""
    start = max(base.start, exponent.start)
    if (fixed := exponent.polynomial(0)) is not None:
        return (base ** int(fixed[0])).from_index(start)
    if not base.terms:
        return Eventual((), max(start, require(exponent, ">")))
    if base.shifts or exponent.shifts:
        return defined(base, exponent).from_index(require(exponent, ">="))
    if base.truth("<")[0] != {True}:
        return real_power(base, exponent)
    size = real_power(-base, exponent)
    parity = exponent.polynomial(2)
    if parity is None or any(is_ball(c) or c.denominator != 1 for c in parity):
        return size.weakened() - size.weakened()
    flips = Term(growth=Growth(-1) if int(parity[1] + parity[2]) % 2 else FLAT)
    return size * Eventual((flips.scaled(-1 if int(parity[0]) % 2 else 1),))


def real_power(base: Eventual, exponent: Eventual) -> Eventual:
    """A power of a positive base, or a positive power of 0."""
    if not base.terms:
        return Eventual((), max(base.start, require(exponent, ">")))
    start = max(require(base, ">"), exponent.start)
    if (number := base.polynomial(0)) is not None:
        b = number[0]
        logarithm = exponent.scaled(scalars.log(b))
        return _exponential(exponent, lambda c: scalars.real_power(b, c), logarithm).from_index(start)
    with suppress(Unshown):
        return _varying_power(*base.leading(), *line(exponent)).from_index(start)
    return defined(base, exponent).from_index(start)


def _varying_power(term: Term, start: int, k: int, c: Value) -> Eventual:
    """A positive term to the power k n + c, factor by factor."""
    growth, quotient = term.growth, term.quotient
    simple = not k and all(len(p) == 2 and p[0] > 0 for p, _ in growth.products)
    rest_of_growth = replace(growth, base=1, products=() if simple else growth.products)
    if rest_of_growth != FLAT or term.alternates or (k and term.rough):
        raise Unshown("a power has no known growth")
    scale = known(term.scale) * quotient.lead
    result = Term(
        growth=Growth(
            scalars.power(scale, k) * scalars.real_power(growth.base, c), scalars.power(growth.base, k)
        ),
        rough=term.rough,
    ).scaled(scalars.real_power(scale, c))
    result *= Term(growth=Growth(products=tuple((p, e * c) for p, e in growth.products if c)))
    rest, start = quotient.scaled(1 / quotient.lead), max(start, quotient.steady(1))
    for part, direction in ((quotient.top, 1), (quotient.bottom, -1)):
        for root, times in part.roots():
            result *= linear_power(1, -root, k * direction * times, c * direction * times)
            rest *= Quotient(linear(1, -root)) ** (-direction * times)
    if not rest.is_constant:
        level = rest * Quotient(linear(1, 0)) ** -rest.degree
        while (bounds := level.bounds(start)) is None or not 2 * bounds[0] > bounds[1] > 0:
            start = within_reach(2 * start)
        if k:
            raise Unshown("a power has no known growth")
        ball = between(*(scalars.real_power(bound, c) for bound in bounds))
        result *= linear_power(1, 0, 0, c * rest.degree) * Term(scale=ball, rough=True)
    return Eventual((result,), start)


def _gamma_ratio(slope: int, offset: Value) -> Quotient:
    """Γ(x(n + 1))/Γ(x(n)) for x(n) = slope n + offset."""
    return run_of(linear(1, 0), slope).moved(slope, offset)


def _positive_from(slope: int, offset: Value) -> int:
    return steady(linear(slope, offset))


def gamma(a: Eventual) -> Eventual:
    """The gamma function."""
    try:
        slope, offset = line(a)
    except Unshown:
        return defined(a).from_index(require(a, ">"))
    if slope <= 0 and offset.q == 1 and (slope or offset <= 0):
        raise Unshown("a formula is undefined at ever later indices")
    start = max(a.start, _positive_from(slope, offset))
    return Eventual(
        (with_ratio(_gamma_ratio(slope, offset), start, scalars.gamma(slope * start + offset)),), start
    )


def rising(x: Eventual, count: Eventual) -> Eventual:
    """x (x + 1) ..., with ``count`` factors."""
    start = max(x.start, require(count, ">="))
    if (fixed := count.polynomial(0)) is not None and fixed[0] <= MAX_DEGREE:
        product = constant(1).from_index(start)
        for step in range(int(fixed[0])):
            product *= x + constant(step)
        return product
    try:
        (slope, first), (more, length) = line(x), whole_line(count)
    except Unshown:
        return defined(x, count).from_index(start)
    # It is Γ(x + count)/Γ(x). Past the zeros of both arguments, each keeps its sign.
    ends = (slope, first), (slope + more, first + length)
    start = max(start, *(_positive_from(*end) for end in ends))
    value = scalars.stepped(slope * start + first, more * start + length, 1)
    if value == 0:
        return Eventual((), start)
    ratio = _gamma_ratio(*ends[1]) * _gamma_ratio(*ends[0]) ** -1
    later = ratio.steady(start)
    value = scalars.stepped(slope * later + first, more * later + length, 1)
    return Eventual((with_ratio(ratio, later, value),) if value != 0 else (), later)


def falling(x: Eventual, count: Eventual) -> Eventual:
    """x (x − 1) ..., with ``count`` factors."""
    return rising(x - count + constant(1), count)


def binomial(x: Eventual, k: Eventual) -> Eventual:
    """falling(x, k)/k!, and 0 for k < 0."""
    with suppress(Unshown):
        truths, start = k.truth("<")
        if truths == {True}:
            return Eventual((), max(start, x.start))
        return falling(x, k) * gamma(k + constant(1)) ** -1
    return defined(x, k)


def running_product(factor: Eventual, value: Callable[[int], Value]) -> Eventual:
    """The sequence ``value``, for which value(n + 1) = factor(n) value(n) from the factor's start on."""
    if not factor.terms:
        return Eventual((), factor.start + 1)
    term = factor.terms[0]
    growth = term.growth
    if len(factor.terms) > 1 or not term.is_exact or replace(growth, base=1) != FLAT or term.alternates:
        raise Unshown("a product has no known growth")
    start, scale = max(factor.start, term.steady), known(term.scale)
    if not sure_sign(scale):
        return Eventual((), start + 1)
    root = scalars.real_power(growth.base, fmpq(1, 2))  # b^k over k < n gives b^(n²/2 − n/2)
    rest = Term(UNIT, Growth(scalars.divide(scale, root), root))
    rest = rest.scaled(scalars.divide(1, rest.unit_at(start, exact=True)))
    return Eventual((with_ratio(term.quotient, start, 1) * rest,), start).scaled(value(start))
