"""Gosper's algorithm with undetermined weights, which is the heart of Zeilberger's."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import product as pairs
from math import gcd, lcm

from flint import fmpq

from ....replay.algebra.limits import ensure
from ....replay.algebra.terms import ONE, Term, depends, factors, lifted, product, renamed, total
from ....replay.calculus.convergence import coefficients_in
from .dependence import dependences

#: The highest degree of the polynomial that is looked for.
MAX_DEGREE = 40


@lru_cache(maxsize=64)
def summable(terms: tuple[Term, ...], ratio: Term, k: Term) -> list[tuple[list[Term], Term]]:
    """Weights w, free of k, and a rational function R such that the sum of w × term × t is Δ(R t).

    The terms are rational functions of k, and t is a term with t(k + 1) = ``ratio`` × t(k). There is a solution for
    each term that can be reduced to those before it.
    """
    shared = _shared(terms, k)
    a, b, c = _gosper_form(ratio * _shifted(shared, k, 1) / shared, k)
    b, right = _shifted(b, k, -1), [c * (term / shared) for term in terms]
    degree = _degree_bound(a, b, max(len(coefficients_in(side.numerator, k)) for side in right) - 1, k)
    ensure(degree <= MAX_DEGREE, "the certificate would be too large")
    left = [b * k**i - a * (k + 1) ** i for i in range(degree + 1)]  # a(k) x(k + 1) - b(k - 1) x(k) = right
    found = []
    for solution in dependences([*left, *right], k.atoms[0].__eq__):
        weights = solution[len(left) :]
        if any(weight != 0 for weight in weights):
            unit = lifted(1 / content(weights))
            x = total(scale * k**i for i, scale in enumerate(solution[: len(left)]))
            found.append(([weight * unit for weight in weights], x * unit * (b * shared / c)))
    return found


def content(polynomials: list[Term]) -> fmpq:
    """The greatest rational number of which every coefficient is a whole multiple."""
    scales = [scale for polynomial in polynomials for scale in polynomial.top.values()]
    return fmpq(gcd(*(int(scale.p) for scale in scales)), lcm(*(int(scale.q) for scale in scales)))


def _shifted(term: Term, k: Term, by: int) -> Term:
    return renamed(term, {k.atom: k + by})


def _moving(term: Term, k: Term) -> dict[Term, int]:
    return {factor: count for factor, count in factors(term)[1] if depends(factor, k)}


def _shared(terms: tuple[Term, ...], k: Term) -> Term:
    """The greatest rational function of k of which each term is a polynomial multiple."""
    each = [_moving(term, k) for term in terms if term != 0]
    every = dict.fromkeys(factor for own in each for factor in own)
    return product(factor ** min(own.get(factor, 0) for own in each) for factor in every)


def _gosper_form(ratio: Term, k: Term) -> tuple[Term, Term, Term]:
    """Polynomials with ratio = a(k)/b(k) × c(k + 1)/c(k), where a(k) and b(k + h) are coprime for each h ≥ 0."""
    counts, c = Counter(_moving(ratio, k)), ONE
    gaps = ((_distance(f, g, k), f, g) for f, g in pairs(+counts, -counts))
    for h, f, g in sorted((gap for gap in gaps if gap[0] > 0), key=lambda gap: gap[0]):
        if (times := min(counts[f], -counts[g])) > 0:
            ensure(h <= MAX_DEGREE, "the certificate would be too large")
            c *= product(_shifted(f, k, -i) for i in range(1, h + 1)) ** times
            counts.update({f: -times, g: times})
    rest = ratio * c / _shifted(c, k, 1)
    return rest.numerator, rest.denominator, c


def _distance(f: Term, g: Term, k: Term) -> int:
    """The whole number h for which f(k) is a multiple of g(k + h), or else 0."""
    first, second = coefficients_in(f, k), coefficients_in(g, k)
    if len(first) != len(second):
        return 0
    h = ((first[-2] / first[-1] - second[-2] / second[-1]) / (len(first) - 1)).literal or 0
    return h if h and not depends(_shifted(g, k, h) / f, k) else 0


def _degree_bound(a: Term, b: Term, degree: int, k: Term) -> int:
    """The highest degree of an x for which a(k) x(k + 1) - b(k) x(k) has at most that degree."""
    minus, plus = coefficients_in(a - b, k), coefficients_in(a + b, k)
    if a != b and len(minus) >= len(plus):
        return degree - len(minus) + 1
    cancelling = (-2 * minus[-1] / plus[-1]).literal if len(minus) == len(plus) - 1 else 0
    return max(degree - len(plus) + 2, cancelling or 0)
