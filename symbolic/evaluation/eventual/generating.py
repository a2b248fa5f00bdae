"""Sequences whose generating function is a quotient of polynomials."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq, fmpq_mat, fmpq_poly

from ..effort import Divergent, Unshown
from ..scalars import is_ball
from ..unknowns import Form, Value, known, settled
from .forms import Eventual
from .quotients import MAX_DEGREE, Quotient, linear
from .terms import FLAT, Growth, Term


def decays(recurrence: list[Value]) -> bool:
    """Whether each solution of c[0] t(n) + c[1] t(n−1) + ... = 0 tends to zero, by Schur and Cohn's test."""
    while len(recurrence) > 1:
        reflection = recurrence[-1] / recurrence[0]
        if abs(reflection) >= 1:
            return False
        recurrence = [c - reflection * d for c, d in zip(recurrence[:-1], recurrence[:0:-1], strict=True)]
    return True


def annihilator(form: Eventual) -> Value:
    """The denominator of the generating function of a form made of polynomials times rational powers r^n."""
    orders: dict[Value, int] = {}
    for term in form.terms:
        growth = term.growth
        if (
            not (term.is_exact and growth.is_hypergeometric and term.quotient.bottom.is_one())
            or growth.products
        ):
            raise Unshown("a generating function is not rational")
        orders[growth.base] = max(orders.get(growth.base, 0), term.quotient.degree + 1)
    bottom = fmpq_poly([1])
    for base, order in orders.items():
        bottom *= linear(-base, 1) ** order
    return bottom


def over(bottom: Value, term: Callable[[int], Value], low: int, end: int) -> Quotient:
    """The generating function of terms from ``low`` on, whose product with ``bottom`` stops before z^end."""
    if end - low > MAX_DEGREE:
        raise Unshown("a generating function is too large")
    values = [settled(term(n)) for n in range(low, end)]
    if any(is_ball(value) or type(value) is Form for value in values):
        raise Unshown("a generating function is not rational")
    top = (fmpq_poly(values) * bottom).truncate(len(values))
    return Quotient(top.left_shift(max(low, 0)), bottom.left_shift(max(-low, 0)))


def composed(outer: Quotient, inner: Quotient) -> Quotient:
    """outer(inner(z))."""

    def horner(polynomial: Value) -> Quotient:
        total = Quotient(0)
        for coefficient in reversed(polynomial.coeffs()):
            total = total * inner + Quotient(coefficient)
        return total

    return horner(outer.top) * horner(outer.bottom) ** -1


def derivative(series: Quotient) -> Quotient:
    """The derivative in z."""
    top, bottom = series.top, series.bottom
    return Quotient(top.derivative() * bottom - top * bottom.derivative(), bottom * bottom)


def about(series: Quotient, w: Value) -> Quotient:
    """series(w + z), for a power series that must converge at the rational number w."""
    if not decays(series.bottom(linear(w, 0)).coeffs()):
        raise Divergent
    return series.moved(1, w)


def coefficients(series: Quotient, count: int) -> list[Value]:
    """The first terms of a power series."""
    bottom, found = series.bottom.coeffs(), list[Value]()
    for n in range(count):
        earlier = sum(c * t for c, t in zip(bottom[1:], reversed(found), strict=False))
        found.append((series.top[n] - earlier) / bottom[0])
    return found


def recurrence_of(series: Quotient) -> tuple[Value, int]:
    """The polynomial c, with c(0) = 1, for which c[0] t(n) + c[1] t(n−1) + ... = 0, and the first such n."""
    poles = next(i for i, c in enumerate(series.bottom.coeffs()) if c != 0)
    bottom = series.bottom.right_shift(poles)
    return bottom / bottom[0], max(series.top.degree() + 1 - poles, bottom.degree())


def closed_form(series: Quotient, term: Callable[[int], Value]) -> Eventual | None:
    """The form of the terms of a series, if its poles are rational."""
    bottom, first = recurrence_of(series)
    order, roots = bottom.degree(), bottom.roots()
    if sum(times for _, times in roots) < order:
        return None
    start = first - order
    if not order:
        return Eventual((), start)
    rows = [
        [fmpq(n) ** i / root**n for root, times in roots for i in range(times)] for n in range(start, first)
    ]
    weights = iter(fmpq_mat(rows).solve(fmpq_mat([[known(term(n))] for n in range(start, first)])).entries())
    terms = (
        Term(
            Quotient(fmpq_poly([next(weights) for _ in range(times)])),
            FLAT if root == 1 else Growth(1 / root),
        )
        for root, times in roots
    )
    return Eventual(tuple(part for part in terms if part.quotient), start)
