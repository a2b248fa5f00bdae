"""Equations that hold whatever is assumed. Each law takes some terms, and gives one that is zero."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from flint import fmpq

from ..algebra.facts import Facts
from ..algebra.limits import ensure
from ..algebra.terms import DECLARED, ONE, ZERO, Term, Z, depends, factors, lifted, product, total
from .coefficients import at
from .composition import compose, tail, tail_at
from .convergence import coefficients_in, ratio
from .degrees import last_index
from .functions import binomial, power, reciprocal
from .lagrange import diagonal, implicit, inverse_power, inversion
from .operands import atom_of, base_of, later, small, weighted
from .products import multiplied
from .ranges import collected, interchange, reindexed
from .sums import generating, summed


def whole(facts: Facts, series: Term) -> Term:
    """A series that was kept whole equals its formula."""
    return series - base_of(series, "whole").args[0]


def polynomial(facts: Facts, series: Term) -> Term:
    """A sequence that ends early is its first terms."""
    return later(facts, series, small(last_index(facts, lifted(base_of(series, *DECLARED)))) + 1)


def divisor(facts: Facts, series: Term, start: Term) -> Term:
    """Terms u(n)/q(n), multiplied by q(n) from ``start`` on."""
    body, index = base_of(series, "terms").args
    ensure(small(start) >= 0, "a start below 0")
    term = facts.over(start, None).substitute(body, {index: facts.fresh})
    plain = (
        (f, k) for f, k in factors(term)[1] if all(a.name or not depends(a, facts.fresh) for a in f.atoms)
    )
    below = product(factor**-count for factor, count in plain if count < 0)
    return weighted(facts, below, later(facts, series, small(start))) - generating(facts, term * below, start)


def hypergeometric(facts: Facts, series: Term, start: Term) -> Term:
    """Terms whose ratio is rational from ``start`` on obey a differential equation."""
    first = small(start)
    ensure(first >= 0, "a start below 0")
    top, below = ratio(facts, base_of(series, "terms"), first)
    below = facts.over(start + 1, None).substitute(below, {facts.fresh: facts.fresh - 1})
    after = weighted(facts, below, later(facts, series, first + 1))
    return after - Z * weighted(facts, top, later(facts, series, first))


def gauss(facts: Facts, series: Term, a: Term, b: Term, c: Term) -> Term:
    """Terms with the ratio (n + a)(n + b)/((n + c)(n + 1)) add up to the first times Γ(c)Γ(c-a-b)/(Γ(c-a)Γ(c-b))."""
    n, (top, below) = facts.fresh, ratio(facts, base_of(series, "terms"), 0)
    ensure(top * (n + c) * (n + 1) == below * (n + a) * (n + b), "the terms have another ratio")
    ensure(facts.over(ZERO, None).proves(below, "!="), "the ratio may have a pole")
    ensure(facts.proves(c, ">") and facts.proves(c - a - b, ">"), "the sum may diverge")
    upper, lower = (product(reciprocal(facts, x - 1) for x in xs) for xs in ((c - a, c - b), (c, c - a - b)))
    return compose(facts, series, ONE) * lower - at(facts, series, ZERO) * upper


def shifted(facts: Facts, series: Term, start: Term) -> Term:
    """Terms counted from ``start``, where they may take a simpler form."""
    body, index = base_of(series, "terms").args
    ensure(small(start) >= 0, "a start below 0")
    term = facts.over(ZERO, None).substitute(body, {index: facts.fresh + start})
    return later(facts, series, small(start)) - Z ** small(start) * generating(facts, term, ZERO)


def tails(facts: Facts, term: Term) -> Term:
    """A tail is the sum of the one before, as a series or at an index."""
    series, order, *index = (base_of(term, "tails") if term.series else atom_of(term, "tail")).args
    ensure(facts.proves(order, ">"), "a tail of order 0")
    if index:
        return (
            tail_at(facts, series, order, index[0] - 1) - term - tail_at(facts, series, order - 1, index[0])
        )
    before = tail(facts, series, order - 1)
    return (1 - Z) * term - compose(facts, before, ONE) + before


def recurrence(facts: Facts, term: Term, factor: Term) -> Term:
    """A coefficient of Q X, for a polynomial Q, from those of X."""
    (series, index), scales = atom_of(term, "at").args, coefficients_in(factor.numerator, Z)
    ensure(not any(scale.series for scale in scales), "no polynomial in z")
    shifts = (scale * at(facts, series, index - j) for j, scale in enumerate(scales))
    return total(shifts) - at(facts, series * factor.numerator, index)


def powers(facts: Facts, first: Term, second: Term) -> Term:
    """Two powers of one base, whose exponents differ by an integer or have a rational ratio."""
    (*base, x), (*other, y) = atom_of(first, "power", "exp").args, atom_of(second, "power", "exp").args
    ensure(base == other, "powers of different bases")
    positive = not base or facts.proves(facts.constant_term(base[0]) or ZERO, ">")
    if base and x.integer and y.integer and (x - y).literal is not None:
        gap = small(x - y)
        ensure(gap > 0, "the exponents are in the wrong order")
        law = first - second * base[0] ** gap
        sure = facts.proves(y, ">=") or facts.proves(base[0], "!=")
        return law if sure else law * x  # it fails only at 0^0
    quotient = (x / y).value or fmpq(0)
    ensure(quotient > 0, "exponents with no positive rational ratio")
    ensure(positive or (x.integer and y.integer), "the base may be negative")
    return first ** small(lifted(quotient.q)) - second ** small(lifted(quotient.p))


def root(facts: Facts, term: Term) -> Term:
    """(b^(p/q))^q is b^p."""
    base, exponent = atom_of(term, "power").args
    count = min(exponent.top.values()).q
    start = facts.constant_term(base) or -ONE
    ensure(facts.proves(start, ">=" if (exponent.value or 0) > 0 else ">"), "the base may be negative")
    return term ** small(lifted(count)) - power(facts, base, exponent * lifted(count))


def inverse(facts: Facts, term: Term) -> Term:
    """An inverse of x is 1/x unless x is 0."""
    x = atom_of(term, "inverse").args[0]
    return x * (x * term - 1)


def factorial(facts: Facts, term: Term) -> Term:
    """x/x! is 1/(x - 1)!."""
    x = atom_of(term, "reciprocal").args[0]
    return x * term - reciprocal(facts, x - 1)


def pascal(facts: Facts, x: Term, k: Term) -> Term:
    """Pascal's rule."""
    return binomial(facts, x + 1, k + 1) - binomial(facts, x, k) - binomial(facts, x, k + 1)


def next_column(facts: Facts, x: Term, k: Term) -> Term:
    """The ratio of binomial coefficients along a row."""
    return (k + 1) * binomial(facts, x, k + 1) - (x - k) * binomial(facts, x, k)


def next_row(facts: Facts, x: Term, k: Term) -> Term:
    """The ratio of binomial coefficients down a column."""
    return (x + 1 - k) * binomial(facts, x + 1, k) - (x + 1) * binomial(facts, x, k)


def last_factor(facts: Facts, term: Term) -> Term:
    """A product without its last factor."""
    body, index, low, high = atom_of(term, "product").args
    ensure(facts.proves(high - low, ">="), "the product may be empty")
    rest = multiplied(facts, facts.over(low, high - 1).substitute(body, {index: facts.fresh}), low, high - 1)
    return term - rest * facts.substitute(body, {index: high})


def by_parts(facts: Facts, first: Term, second: Term, low: Term, high: Term) -> Term:
    """Summation by parts, for two formulas u and v in the index `facts.fresh`.

    The sum of (u(n) - u(n - 1)) v(n) + u(n) (v(n + 1) - v(n)) is u(high) v(high + 1) - u(low - 1) v(low).
    """
    ensure(facts.proves(high - low + 1, ">="), "the range may be reversed")
    inside, n = facts.over(low, high), facts.fresh

    def value(place: Facts, i: Term, j: Term) -> Term:
        return place.substitute(first, {n: i}) * place.substitute(second, {n: j})

    middle = value(inside, n, n)
    sums = (
        summed(facts, term, low, high)
        for term in (middle - value(inside, n - 1, n), value(inside, n, n + 1) - middle)
    )
    return total(sums) - value(facts, high, high + 1) + value(facts, low - 1, low)


LAWS: Mapping[str, Callable[..., Term]] = {
    law.__name__.replace("_", " "): law
    for law in (
        whole,
        polynomial,
        divisor,
        hypergeometric,
        tails,
        recurrence,
        powers,
        root,
        inverse,
        factorial,
        pascal,
        next_column,
        next_row,
        reindexed,
        last_factor,
        by_parts,
        interchange,
        collected,
        shifted,
        gauss,
        implicit,
        diagonal,
        inversion,
        inverse_power,
    )
}
