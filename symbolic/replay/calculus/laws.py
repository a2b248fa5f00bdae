"""Equations that hold whatever is assumed. Each law takes some terms, and gives one that is zero."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from flint import fmpq

from ..algebra.facts import Facts
from ..algebra.limits import Unjustified, ensure
from ..algebra.terms import ONE, ZERO, Atom, Term, Z, depends, factors, lifted, product, total
from .coefficients import at
from .composition import compose, tail, tail_at
from .convergence import coefficients_in, ratio
from .degrees import last_index
from .derivatives import derive
from .functions import binomial, power, reciprocal
from .sums import generating, multiplied, summed

MAX_TERMS = 64


def _atom(term: Term, *ops: str) -> Atom:
    if term.atom is None or term.atom.op not in ops:
        raise Unjustified("the law is not about such a term")
    return term.atom


def _base(series: Term, op: str) -> Atom:
    ensure(_atom(series, "series").args[1:] == (ZERO, Z), "the law is about a base series")
    return _atom(series.atoms[0].args[0], op)


def _small(term: Term | None) -> int:
    if term is None or term.literal is None or abs(term.literal) > MAX_TERMS:
        raise Unjustified("the law needs a small integer")
    return term.literal


def _theta(facts: Facts, polynomial: Term, series: Term) -> Term:
    """A series with each term multiplied by a polynomial in its index."""
    parts = []
    for scale in coefficients_in(polynomial, facts.fresh):
        ensure(not depends(scale, facts.fresh), "no polynomial in the index")
        parts.append(facts.substitute(scale) * series)
        series = Z * derive(facts, series)
    return total(parts)


def _later(facts: Facts, series: Term, start: int) -> Term:
    return series - total(at(facts, series, lifted(j)) * Z**j for j in range(start))


def whole(facts: Facts, series: Term) -> Term:
    """A series that was kept whole equals its formula."""
    return series - _base(series, "whole").args[0]


def polynomial(facts: Facts, series: Term) -> Term:
    """A sequence that ends early is its first terms."""
    return _later(facts, series, _small(last_index(facts, lifted(_base(series, "sequence")))) + 1)


def divisor(facts: Facts, series: Term, start: Term) -> Term:
    """Terms u(n)/q(n), multiplied by q(n) from ``start`` on."""
    body, index = _base(series, "terms").args
    ensure(_small(start) >= 0, "a start below 0")
    term = facts.over(start, None).substitute(body, {index: facts.fresh})
    plain = (
        (f, k) for f, k in factors(term)[1] if all(a.name or not depends(a, facts.fresh) for a in f.atoms)
    )
    below = product(factor**-count for factor, count in plain if count < 0)
    return _theta(facts, below, _later(facts, series, _small(start))) - generating(facts, term * below, start)


def hypergeometric(facts: Facts, series: Term, start: Term) -> Term:
    """Terms whose ratio is rational from ``start`` on obey a differential equation."""
    first = _small(start)
    ensure(first >= 0, "a start below 0")
    top, below = ratio(facts, _base(series, "terms"), first)
    below = facts.over(start + 1, None).substitute(below, {facts.fresh: facts.fresh - 1})
    later = _theta(facts, below, _later(facts, series, first + 1))
    return later - Z * _theta(facts, top, _later(facts, series, first))


def tails(facts: Facts, term: Term) -> Term:
    """A tail is the sum of the one before, as a series or at an index."""
    series, order, *index = (_base(term, "tails") if term.series else _atom(term, "tail")).args
    ensure(facts.proves(order, ">"), "a tail of order 0")
    if index:
        return (
            tail_at(facts, series, order, index[0] - 1) - term - tail_at(facts, series, order - 1, index[0])
        )
    before = tail(facts, series, order - 1)
    return (1 - Z) * term - compose(facts, before, ONE) + before


def recurrence(facts: Facts, term: Term, factor: Term) -> Term:
    """A coefficient of Q X, for a polynomial Q, from those of X."""
    (series, index), scales = _atom(term, "at").args, coefficients_in(factor.numerator, Z)
    ensure(not any(scale.series for scale in scales), "no polynomial in z")
    shifts = (scale * at(facts, series, index - j) for j, scale in enumerate(scales))
    return total(shifts) - at(facts, series * factor.numerator, index)


def powers(facts: Facts, first: Term, second: Term) -> Term:
    """Two powers of one base, whose exponents differ by an integer or have a rational ratio."""
    (*base, x), (*other, y) = _atom(first, "power", "exp").args, _atom(second, "power", "exp").args
    ensure(base == other, "powers of different bases")
    positive = not base or facts.proves(facts.constant_term(base[0]) or ZERO, ">")
    if base and x.integer and y.integer and (x - y).literal is not None:
        gap = _small(x - y)
        ensure(gap > 0, "the exponents are in the wrong order")
        law = first - second * base[0] ** gap
        sure = facts.proves(y, ">=") or facts.proves(base[0], "!=")
        return law if sure else law * x  # it fails only at 0^0
    quotient = (x / y).value or fmpq(0)
    ensure(quotient > 0, "exponents with no positive rational ratio")
    ensure(positive or (x.integer and y.integer), "the base may be negative")
    return first ** _small(lifted(quotient.q)) - second ** _small(lifted(quotient.p))


def root(facts: Facts, term: Term) -> Term:
    """(b^(p/q))^q is b^p."""
    base, exponent = _atom(term, "power").args
    count = min(exponent.top.values()).q
    start = facts.constant_term(base) or -ONE
    ensure(facts.proves(start, ">=" if (exponent.value or 0) > 0 else ">"), "the base may be negative")
    return term ** _small(lifted(count)) - power(facts, base, exponent * lifted(count))


def inverse(facts: Facts, term: Term) -> Term:
    """An inverse of x is 1/x unless x is 0."""
    x = _atom(term, "inverse").args[0]
    return x * (x * term - 1)


def factorial(facts: Facts, term: Term) -> Term:
    """x/x! is 1/(x - 1)!."""
    x = _atom(term, "reciprocal").args[0]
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


def reindexed(facts: Facts, term: Term, slope: Term, shift: Term, low: Term, high: Term) -> Term:
    """A sum in the index slope × n + shift, over a range of n that differs by a few terms."""
    body, index, first, last = _atom(term, "sum").args
    ensure(slope in (1, -1) and shift.integer, "no change of index")
    first, last = (first - shift, last - shift) if slope == 1 else (shift - last, shift - first)
    ensure(
        facts.proves(last - first + 1, ">=") and facts.proves(high - low + 1, ">="), "a range may be reversed"
    )

    def over(start: Term, end: Term) -> Term:
        moved = facts.over(start, end).substitute(body, {index: slope * facts.fresh + shift})
        return summed(facts, moved, start, end)

    def between(start: Term, stop: Term) -> Term:
        return over(start, stop - 1) if _small(stop - start) >= 0 else -over(stop, start - 1)

    return term - between(first, low) - over(low, high) - between(high + 1, last + 1)


def last_factor(facts: Facts, term: Term) -> Term:
    """A product without its last factor."""
    body, index, low, high = _atom(term, "product").args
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
    )
}
