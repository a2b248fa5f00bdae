"""Lagrange–Bürmann inversion. T is the power series with T = z Φ(T), and each law sums some terms by it.

A law takes a series that is given by its terms u(n). From ``start`` on, u(n + shift) has to be a rational function
of n times the terms of one of three forms. Φ = exp(μz) gives Abel's sums, and Φ = (1 + z)^μ gives Rothe's.
"""

from __future__ import annotations

from collections.abc import Callable

from ..algebra.facts import Facts
from ..algebra.limits import ensure
from ..algebra.terms import ZERO, Term, Z, atom, depends, gf, line
from .coefficients import at, is_regular
from .composition import compose
from .derivatives import derive
from .functions import exp, power
from .operands import base_of, later, small, weighted


def inverse_series(facts: Facts, phi: Term) -> Term:
    """T. For Φ = exp(μz) it is written by the tree function, which has μ = 1."""
    ensure(is_regular(facts, phi), "a series that may have a pole")
    if not phi.series:
        return phi * Z
    rate, _ = line(derive(facts, phi) / phi * Z, Z) or (ZERO, ZERO)
    if rate != 1 and facts.proves(rate, "!=") and phi == exp(facts, rate * Z):
        return atom("series", atom("implicit", exp(facts, Z)), ZERO, rate * Z) / rate
    return gf(atom("implicit", phi))


def implicit(facts: Facts, series: Term) -> Term:
    """T = z Φ(T)."""
    return series - Z * compose(facts, base_of(series, "implicit").args[0], series)


def diagonal(facts: Facts, series: Term, phi: Term, psi: Term, shift: Term, start: Term) -> Term:
    """The coefficients of z^n in Ψ Φ^n have the series Ψ(T)/(1 - z Φ'(T))."""
    root = inverse_series(facts, phi)
    closed = compose(facts, _regular(facts, psi), root) / (1 - Z * compose(facts, derive(facts, phi), root))
    return _related(facts, series, closed, lambda f, n: at(f, psi * power(f, phi, n), n), shift, start)


def inversion(facts: Facts, series: Term, phi: Term, psi: Term, shift: Term, start: Term) -> Term:
    """For n >= 1, the coefficient of z^n in Ψ(T) is that of z^(n - 1) in Ψ' Φ^n, over n."""
    ensure(small(start) >= 1, "a start below 1")
    closed, slope = compose(facts, _regular(facts, psi), inverse_series(facts, phi)), derive(facts, psi)
    return _related(
        facts, series, closed, lambda f, n: at(f, slope * power(f, phi, n), n - 1) / n, shift, start
    )


def inverse_power(
    facts: Facts, series: Term, phi: Term, rate: Term, order: Term, shift: Term, start: Term
) -> Term:
    """With Φ = φ^μ, the coefficient of z^n in φ(T)^c is c/(c + μn) times that in φ^(c + μn)."""
    whole = rate.integer and order.integer
    sure = whole and facts.proves(rate, ">=") and facts.proves(order, ">=")
    first = at(facts, _regular(facts, phi), ZERO)
    ensure(sure or facts.proves(first, "!=" if whole else ">"), "a power that may be undefined")
    closed = power(facts, compose(facts, phi, inverse_series(facts, power(facts, phi, rate))), order)

    def term(inside: Facts, n: Term) -> Term:
        ensure(inside.proves(order + rate * n, "!="), "an exponent may be zero")
        return order * at(inside, power(inside, phi, order + rate * n), n) / (order + rate * n)

    return _related(facts, series, closed, term, shift, start)


def _regular(facts: Facts, series: Term) -> Term:
    ensure(is_regular(facts, series), "a series that may have a pole")
    return series


def _related(
    facts: Facts, series: Term, closed: Term, form: Callable[[Facts, Term], Term], shift: Term, start: Term
) -> Term:
    """The equation between a series and a ``closed`` one, whose terms are given by ``form``."""
    (body, index), n, inside = base_of(series, "terms").args, facts.fresh, facts.over(start, None)
    first, by = small(start), small(shift)
    ensure(first >= 0 and first + by >= 0, "a start below 0")
    own, other = inside.substitute(body, {index: n + shift}), form(inside, n)
    ensure(other != 0, "the terms are zero")
    top, below = (own / other).numerator, (own / other).denominator
    plain = all(part == n.atom or not depends(part, n) for part in (*top.atoms, *below.atoms))
    ensure(plain and below * own == top * other, "the terms are not of that form")
    left = weighted(facts, below, later(facts, series, first + by) * Z**-by)
    return left - weighted(facts, top, later(facts, closed, first))
