"""The sum of an eventual form: exact where it telescopes, else enclosed by a bound on what is left."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from ..effort import Divergent, Effort, TooLate, Unshown, Unusable
from ..scalars import PRECISION, bounded, is_ball, sign
from ..unknowns import Value, known, numbers_in
from .forms import Eventual, collected
from .quotients import INDEX, UNIT, Quotient, linear, within_reach
from .terms import FLAT, Term, between

#: The largest degree of the polynomial that Gosper's algorithm looks for.
_GOSPER_DEGREE = 48
#: Terms added, past the start of the form, for each bit of accuracy that is asked for.
_TERMS_PER_BIT = 4
_MAX_GAIN = 40


class Aim(NamedTuple):
    """Terms are added until a sum is known to so many ``bits``, or until that has taken so many ``steps``."""

    bits: int
    steps: int


def antidifference(term: Term) -> Term | None:
    """A term T with T(n + 1) − T(n) = term(n) from the `steady` index of both on, by Gosper's algorithm."""
    if not term.is_exact or not term.growth.is_hypergeometric:
        return None
    quotient, base = term.quotient, term.growth.base
    if quotient.bottom.is_one() and not term.growth.products and base != 1:
        # For p(n) b^n it is u(n) b^n with b u(n + 1) − u(n) = p(n), solved from the highest power down.
        rest, u = quotient.top, fmpq_poly([])
        while not rest.is_zero():
            step = fmpq_poly([rest.leading_coefficient() / (base - 1)]).left_shift(rest.degree())
            rest, u = rest - base * step(linear(1, 1)) + step, u + step
        return replace(term, quotient=Quotient(u))
    a, b, c = _gosper_form(term.ratio.scaled(base))
    b = b(linear(1, -1))
    size, top = c.degree() - max(a.degree(), b.degree()), a.degree()
    if top == b.degree() and a[top] == b[top]:
        special = (b[top - 1] - a[top - 1]) / a[top] if top else fmpq(0)
        size = max(size + 1, int(special) if special.q == 1 else -1)
    if not 0 <= size <= _GOSPER_DEGREE:
        return None
    # Solve a(n) u(n + 1) − b(n) u(n) = c(n).
    columns = [a * linear(1, 1) ** i - b.left_shift(i) for i in range(size + 1)] + [c]
    height = max(column.degree() for column in columns) + 1
    reduced, rank = fmpq_mat([[column[row] for column in columns] for row in range(height)]).rref()
    coefficients = [fmpq(0)] * (size + 2)
    for row in range(rank):
        coefficients[next(i for i in range(size + 2) if reduced[row, i] != 0)] = reduced[row, size + 1]
    if coefficients.pop() != 0:
        return None
    return replace(term, quotient=quotient * Quotient(b * fmpq_poly(coefficients), c))


def _gosper_form(ratio: Quotient) -> tuple[Value, Value, Value]:
    """a, b and c with ratio = a(n)/b(n) × c(n + 1)/c(n), where a(n) and b(n + h) are coprime for h ≥ 0."""

    def centres(polynomial: Value) -> list[Value]:
        return [p[p.degree() - 1] / (p[p.degree()] * p.degree()) for p, _ in polynomial.factor()[1]]

    a, b, c = ratio.top, ratio.bottom, fmpq_poly([1])
    gaps = {x - y for x in centres(a) for y in centres(b)}
    for gap in sorted(int(gap) for gap in gaps if gap.q == 1 and 0 < gap <= _GOSPER_DEGREE):
        common = a.gcd(b(linear(1, gap)))
        a, b = a // common, b // common(linear(1, -gap))
        for step in range(1, gap + 1):
            c *= common(linear(1, -step))
    return a, b, c


def _converges(term: Term) -> bool:
    leibniz = term.alternates and term.is_exact
    return term.pace < (0, 0 if leibniz else -1)


def check_convergence(form: Eventual) -> None:
    """Return if the sum of a form is shown to converge. Raises Divergent if it is shown not to."""
    if any(term.reading for term in form.terms):
        raise Unshown("the terms of an infinite sum have no known size")
    wild = Eventual(tuple(term for term in form.terms if not _converges(term)), form.start)
    wild = collected((replace(term, scale=known(term.scale)) for term in wild.terms), wild.start)
    if not wild.terms:
        return
    parts = wild.by_parity()
    for part in parts:
        with suppress(Unshown):
            # Terms that do not tend to zero, or that keep one sign and are at least c/n.
            if part.leading()[0].pace >= (0, 0 if len(parts) > 1 else -1):
                raise Divergent
    with suppress(Unshown):
        if not wild.leading()[0].alternates and wild.leading()[0].pace >= (0, -1):
            raise Divergent
    raise Unshown("an infinite sum may diverge")


def _closed_tail(term: Term) -> Eventual | None:
    """term(n) + term(n + 1) + ..., for a term whose sum converges, if that has a closed form."""
    with suppress(Unshown):
        if (primitive := antidifference(term)) is not None:
            quotient = primitive.quotient
            if primitive.growth == FLAT and quotient.degree == 0:
                primitive = replace(primitive, quotient=quotient + Quotient(-quotient.lead))
            if primitive.pace < (0, 0):
                return Eventual((primitive.scaled(-1),), max(term.steady, primitive.steady))
    return None


def tails(form: Eventual) -> Eventual:
    """The form of f(n) + f(n + 1) + ..., where f has the form given."""
    check_convergence(form)
    total = Eventual((), form.start)
    for term in form.terms:
        total += _closed_tail(term) or _rough_tail(term, form.start)
    return total


def _rough_tail(term: Term, start: int) -> Eventual:
    n = max(start, 4)
    if term.alternates and term.is_exact:
        while not term.falls_from(n):
            n = within_reach(2 * n)
        return Eventual((term,), n).weakened()
    while (factor := term.tail_factor(n)) is None:
        n = within_reach(2 * n)
    if not term.pace[0]:  # the factor at a later m is at most m/n times as large
        term = term * Term(Quotient(linear(fmpq(1, n), 0)))
    if term.weak or term.alternates or not term.pace[0]:
        bound = Eventual((term.scaled(factor),), n).weakened()
        return bound - bound if term.alternates else bound
    return Eventual((replace(term, scale=term.scale * between(1, factor), rough=True),), n)


def _rest(term: Term, n: int) -> Value:
    """A ball that holds the sum from n on of a term without its scale; None if n is too early to tell."""
    if term.is_exact and term.alternates:
        return between(0, term.unit_at(n)) if term.falls_from(n) else None
    factor = term.tail_factor(n)
    if factor is None:
        return None
    first = term.unit_at(n)
    return between(-first * factor if term.alternates else 0 if term.weak else first, first * factor)


def _accelerated(term: Term, gain: int) -> tuple[Term, Term]:
    """For a slow term t: T that tends to 0, and t − (T(n) − T(n + 1)), which falls faster by ``gain`` powers of n.

    This is Kummer's transformation, with T/t a polynomial in n and 1/n that is found from its highest power down.
    """
    ratio, factor, rest = term.ratio.scaled(-term.growth.base), Quotient(0), UNIT
    while rest and rest.degree > -gain:
        step = INDEX ** (rest.degree + (not term.alternates))
        effect = step + ratio * step.moved(1, 1)
        weight = rest.lead / effect.lead
        factor, rest = factor + step.scaled(weight), rest + effect.scaled(-weight)
    return term * Term(factor), term * Term(rest)


def _split(term: Term, aim: Aim) -> tuple[Eventual, Term | None]:
    """A part of a term's tail that has a closed form, and the term whose tail is left to be bounded."""
    if (tail := _closed_tail(term)) is not None:
        return tail, None
    if term.is_exact and term.growth.is_hypergeometric and not term.pace[0]:
        with suppress(Unshown, TooLate):
            closed, rest = _accelerated(term, min(aim.bits // 5, _MAX_GAIN))
            return Eventual((closed,), max(term.steady, 1)), rest if rest.quotient else None
    return Eventual(), term


def enclosed_sum(term: Callable[[int], Value], low: int, form: Eventual, effort: Effort, aim: Aim) -> Value:
    """term(low) + term(low + 1) + ..., where the terms have that form.

    The result is exact, or a ball that holds the sum.
    """
    n, total, limit = low, 0, effort.spent + aim.steps

    def add_until(end: int) -> None:
        nonlocal n, total
        effort.spend(max(0, end - n))
        while n < end:
            total, n = term(n) + total, n + 1
        bounded(total)

    add_until(form.start)
    if not form.terms:
        return total
    effort.spend(40 * len(form.terms))
    _cross_check(form, n, term(n))
    check_convergence(form)
    form = collected(form.terms, form.start)  # without what has turned out to be zero
    parts = [_split(part, aim) for part in form.terms]
    add_until(max((tail.start for tail, _ in parts), default=n))
    others, last = [part for _, part in parts if part], n + _TERMS_PER_BIT * aim.bits
    while True:
        effort.spend(30 * len(others))
        rests = [_rest(part, n) for part in others]
        step = max(8, (n - low) // 3)
        if all(rest is not None for rest in rests):
            exact = (t.scale * t.unit_at(n, exact=True) for tail, _ in parts for t in tail.terms)
            result = sum(
                (part.scale * rest for part, rest in zip(others, rests, strict=True)), sum(exact, total)
            )
            if not others or n >= last or effort.spent > limit or is_accurate(result, aim.bits):
                return result
            step = max(step, min(_still_needed(others, n, aim.bits - _accuracy(result)), 2 * n + 16))
        add_until(within_reach(n + step))


def _still_needed(terms: list[Term], n: int, bits: int) -> int:
    """About how many more terms give so many more bits, where they fall geometrically."""
    bounds: list[Value] = [term.ratio_bound(n) if term.pace[0] else None for term in terms]
    return (
        0
        if any(b is None for b in bounds)
        else int(bits / max(-math.log2(max(1e-9, *map(float, bounds))), 0.01) * 0.8)
    )


def _accuracy(value: Value) -> int:
    """To how many bits a value is known."""
    return min((max(x.rel_accuracy_bits(), 0) for x in numbers_in(value) if is_ball(x)), default=PRECISION)


def is_accurate(value: Value, bits: int) -> bool:
    """Whether a value is exact, or known to so many bits."""
    return _accuracy(value) >= bits


def _cross_check(form: Eventual, n: int, actual: Value) -> None:
    """A form comes from rules, and a term from the definitions. A sum is given only if they agree at n."""
    if not any(term.reading for term in form.terms):
        parts = (t.scale * (t.unit_at(n) * (between(0, 1) if t.weak else 1)) for t in form.terms)
        if any(sign(x) for x in numbers_in(sum(parts, -actual))):
            raise Unusable("the form of an infinite sum disagrees with its terms")
