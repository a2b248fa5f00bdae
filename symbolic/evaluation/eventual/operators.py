"""Eventual forms and generating functions of sequences, from the operators that made them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from flint import arb, fmpq

from ..effort import TooLate, Undefined, Unshown
from ..scalars import divide, is_zero
from ..sequences import Terms, single
from ..series import SeriesOperators
from ..unknowns import Value, known
from . import functions, generating
from .forms import Eventual, N, constant, defined, rational
from .quotients import INDEX, Quotient, linear, within_reach
from .recurrences import Recurrence
from .sums import antidifference, tails
from .terms import Growth, Term, between

T = TypeVar("T")

_ONE_MINUS_Z = Quotient(linear(-1, 1))
#: The points at which a series is majorised, and the index at which the bounds that they give are compared.
_RADII, _TYPICAL = (16, 4, 2, fmpq(3, 2), fmpq(9, 8), fmpq(33, 32)), 40
_MAX_POWERS = 24


def _remembered(f: Terms, key: object, derive: Callable[[], T]) -> T:
    """What ``derive`` gives for a sequence, or the same refusal again. It may not depend on itself."""
    if key not in f.derived:
        f.derived[key] = Unshown("a sequence is defined by its own later terms")
        try:
            f.derived[key] = derive()
        except Unshown as refusal:
            f.derived[key] = refusal
        except BaseException:
            del f.derived[key]
            raise
    found: T = f.derived[key]
    if isinstance(found, Unshown):
        raise Unshown(*found.args)
    return found


@dataclass
class Structure:
    """Reads the ``origin`` of sequences. Each method raises Unshown where it has no rule."""

    operators: SeriesOperators

    def form(self, f: Terms) -> Eventual:
        """The form of f(n). It says nothing of the terms before its start."""
        if f.end is not None:
            return Eventual((), max(f.end, 0))
        return _remembered(f, "form", partial(self._derive, f))

    def whole(self, f: Terms) -> Eventual:
        """The form of a sequence that is also defined at every index before it."""
        form = self.form(f)
        self.operators.effort.spend(max(0, form.start - f.low))
        try:
            for n in range(f.low, form.start):
                f(n)
        except Undefined:
            raise Unshown("a term of a sequence is undefined") from None
        return form

    def series(self, f: Terms) -> Quotient:
        """The generating function, if it is a quotient of polynomials with rational coefficients."""

        def derive() -> Quotient:
            if f.end is None:
                with suppress(Unshown):
                    return self._combined_series(f)
            form = self.whole(f)
            bottom = generating.annihilator(form)
            return generating.over(bottom, f, f.low, max(form.start, f.low) + bottom.degree())

        return _remembered(f, "series", derive)

    def _combined_series(self, f: Terms) -> Quotient:
        op, *parts = f.origin
        series = self.series
        rules: dict[str, Callable[..., Quotient]] = {
            "recurrence": lambda recurrence: recurrence().series(),
            "same": series,
            "made": lambda make: series(make()),
            "plus": lambda *gs: sum(map(series, gs), Quotient(0)),
            "negative": lambda g: series(g).scaled(-1),
            "conv": lambda g, h: series(g) * series(h),
            "reciprocal": lambda g, _: series(g) ** -1,
            "cum": lambda g: series(g) * _ONE_MINUS_Z**-1,
            "diff": lambda g: series(g) * _ONE_MINUS_Z,
            "tail": lambda g: _tail_series(series(g)),
            "stoploss": lambda g: _stoploss_series(series(g)),
            "deriv": lambda g, k: _derivatives(series(g), k),
            "compound": self._compound_series,
        }
        if op not in rules:
            raise Unshown("a generating function is not rational")
        self.operators.effort.spend(10)
        try:
            return rules[op](*parts)
        except Undefined:
            raise Unshown("a term of a sequence is undefined") from None

    def _compound_series(self, p: Terms, h: Terms) -> Quotient:
        outer, inner = self.series(p), self.series(h)
        generating.about(outer, inner(0))
        return generating.composed(outer, inner)

    def _derive(self, f: Terms) -> Eventual:
        op, *parts = f.origin
        if op == "unknown":
            raise Unshown("only the first terms of a sequence are known")
        self.operators.effort.spend(20)
        rules: dict[str, Callable[..., Eventual]] = {
            "formula": lambda derive: derive(),
            "recurrence": lambda recurrence: recurrence().form(),
            "same": self.form,
            "made": lambda make: self.form(make()),
            "plus": lambda *gs: sum(map(self.form, gs), Eventual()),
            "negative": lambda g: -self.form(g),
            "diff": lambda g: self.form(g) - self.form(g).moved(1, -1),
            "deriv": lambda g, k: self.form(g).moved(1, k) * functions.rising(N + constant(1), constant(k)),
            "tail": lambda g: tails(self.whole(g)).moved(1, 1),
            "stoploss": lambda g: tails(tails(self.whole(g))).moved(1, 1),
            "cum": partial(self._cum, f),
            "conv": partial(self._conv, f),
            "compound": partial(self._compound, f),
        }
        try:
            form = rules[op](*parts) if op in rules else self._function_of_series(f, op, *parts)
        except Undefined:
            raise Unshown("a term of a sequence is undefined") from None
        return form.from_index(f.low)

    def from_series(self, series: Quotient, term: Callable[[int], Value]) -> Eventual:
        """The form of the terms of a rational series."""
        bottom, first = generating.recurrence_of(series)
        weights = {i: constant(-c) for i, c in enumerate(bottom.coeffs()) if i and c != 0}
        return generating.closed_form(series, term) or Recurrence(weights, Eventual(), first, term).loosely()

    def _cum(self, f: Terms, g: Terms) -> Eventual:
        form = self.whole(g)
        if form.shifts:
            return form + defined(form.moved(1, -1))
        primitives = [found for term in form.terms if (found := antidifference(term))]
        if len(primitives) == len(form.terms):
            start = max([form.start, *(term.steady for term in (*form.terms, *primitives))])
            offset = f(start - 1) - sum(term.scale * term.unit_at(start, exact=True) for term in primitives)
            return Eventual(tuple(primitives), start).moved(1, 1) + constant(offset)
        with suppress(Unshown, Undefined):
            return constant(self.operators.total(g)) - tails(form).moved(1, 1)
        with suppress(
            Unshown, TooLate
        ):  # each of the terms added is at most the size of the latest, or of the first
            start = max([form.start, 8, *(term.steady for term in form.terms)])
            return constant(f(start - 1)) + sum(
                (_run_bound(term, start) for term in form.terms), Eventual((), start)
            )
        return defined(form)

    def _conv(self, f: Terms, g: Terms, h: Terms) -> Eventual:
        first, second = self.whole(g), self.whole(h)
        if not second.terms:
            g, h, first, second = h, g, second, first
        if not first.terms:
            return self._head_times(g, first.start, second)
        if first.shifts or second.shifts:
            # Set apart the outcomes in which one of the two is at its first terms, which read the other furthest.
            ends = [self._first_present(part) + 1 for part in (g, h)]
            rest = defined(first.moved(1, -ends[1]), second.moved(1, -ends[0])).from_index(sum(ends))
            return self._head_times(g, ends[0], second) + self._head_times(h, ends[1], first) + rest
        with suppress(Unshown):
            return self.from_series(self._combined_series(f), f)
        return self._majorised(lambda x: self._size(g, x) * self._size(h, x), g, h) or defined(first, second)

    def _first_present(self, f: Terms) -> int:
        return next((n for n in range(f.low, f.low + 8) if not is_zero(f(n))), f.low + 8)

    def _head_times(self, f: Terms, end: int, form: Eventual) -> Eventual:
        """The convolution of the terms of f before ``end`` with a sequence of that form."""
        total = Eventual()
        for n in range(f.low, end):
            if not is_zero(f(n)):
                self.operators.effort.spend(10 * len(form.terms))
                total += form.moved(1, -n).scaled(f(n))
        return total

    def _compound(self, f: Terms, p: Terms, h: Terms) -> Eventual:
        count, size, operators = self.whole(p), self.whole(h), self.operators
        if not size.terms and all(is_zero(h(n)) for n in range(size.start) if n != 1):
            return count * functions.power(constant(h(1)), N)
        with suppress(Unshown):
            return self.from_series(self._combined_series(f), f)
        if not count.terms and count.start <= _MAX_POWERS:
            used = (n for n in range(count.start) if not is_zero(p(n)))
            return self.form(
                operators.plus([operators.conv(single(p(n)), operators.power(h, n)) for n in used])
            )
        bound = self._majorised(lambda x: self._size(p, self._size(h, x)), p, h)
        if bound is None and not is_zero(h(0)):
            raise Unshown("the sums in a compound law may diverge")
        if bound or not (count.shifts or size.shifts):
            return bound or defined(count, size)
        # A total of n is one claim of n, or n claims of 1, or is made of fewer and smaller claims.
        rest = defined(count.moved(1, -1), size.moved(1, -1)).from_index(2)
        return size.scaled(p(1)) + count * functions.power(constant(known(h(1))), N) + rest

    def _function_of_series(self, g: Terms, op: str, f: Terms, extra: Value = 0) -> Eventual:
        """For g = 1/f, exp f, log f or f^a with a polynomial f, the recurrence by which g was computed."""
        form, order = self.whole(f), extra if op == "reciprocal" else 0
        with suppress(Unshown):
            return self.from_series(self._combined_series(g), g)
        if form.terms and (order or not form.shifts):
            return defined(form.moved(1, 2 * order)).from_index(-order)
        lead, weights = known(f(order)), {}
        if form.terms:  # the term f(n) enters g(n) with the derivative of the function at f(0)
            rate = (
                1
                if op == "exp"
                else divide(-1 if op == "reciprocal" else extra if op == "real_power" else 1, lead)
            )
            return form.scaled(rate if op == "log" else rate * g(0)) + defined(form.moved(1, -1))
        for j in range(1, form.start - order):
            share = rational(INDEX**-1, 1).scaled(j)  # j/n
            factor = {
                "reciprocal": constant(-1),
                "exp": share,
                "log": share - constant(1),
                "real_power": share.scaled(extra + 1) - constant(1),
            }[op]
            if not is_zero(f(order + j)):
                weights[j] = factor.scaled(f(order + j) if op == "exp" else divide(f(order + j), lead))
        return Recurrence(weights, Eventual(), max(form.start, 1 - order, 1), g).form()

    def _majorised(self, size: Callable[[Value], Value], *parts: Terms) -> Eventual | None:
        """|f(n)| ≤ size(x)/x^n, where size(x) bounds the sum of |f(n)| x^n, for f made by adding and multiplying."""
        bounds = []
        for x in _RADII:
            with suppress(Unshown, TooLate):
                if (most := size(x)).is_finite():
                    bounds.append((most.abs_upper(), fmpq(x)))
        if not bounds:
            return None
        most, x = min(bounds, key=lambda bound: (bound[0] / bound[1] ** _TYPICAL).mid())
        if all(map(self._never_negative, parts)):
            return Eventual((Term(growth=Growth(1 / x), scale=most, weak=True),))
        return Eventual((Term(growth=Growth(1 / x), scale=between(-most, most), rough=True),))

    def _size(self, f: Terms, x: Value) -> Value:
        """A bound on the sum of |f(n)| x^n."""
        x, form = arb(x).abs_upper(), self.whole(f)
        terms = [term * Term(growth=Growth(x)) for term in form.terms]
        if x == 0 or any(term.reading or term.pace[0] >= 0 for term in terms):
            raise Unshown("a series has no known bound")
        n = form.start
        while any(term.tail_factor(n) is None for term in terms):
            n = within_reach(2 * n + 4)
        self.operators.effort.spend(n + 20)
        total = sum((abs(known(f(i))) * x**i for i in range(f.low, n)), arb(0))
        return sum((abs(known(term.scale) * term.unit_at(n)) * term.tail_factor(n) for term in terms), total)

    def _never_negative(self, f: Terms) -> bool:
        with suppress(Unshown, TooLate):
            truths, start = self.form(f).truth(">=")
            return truths == {True} and all(known(f(n)) >= 0 for n in range(f.low, start))
        return False


def _run_bound(term: Term, start: int) -> Eventual:
    """A bound on term(start) + ... + term(n)."""
    if term.reading:
        raise Unshown("a formula has no known size")
    unit = Term(term.quotient, term.growth)
    if unit.falls_from(start):
        most = constant(unit.unit_at(start))
    elif (unit**-1).falls_from(start):
        most = Eventual((unit,))
    else:
        raise Unshown("a formula has no known size")
    bound = (most * N).scaled(term.scale)
    bound = Eventual(tuple(part * Term(rough=term.rough, weak=True) for part in bound.terms), start)
    return bound - bound if term.alternates else bound


def _tail_series(series: Quotient) -> Quotient:
    return (Quotient(generating.about(series, 1)(0)) + series.scaled(-1)) * _ONE_MINUS_Z**-1


def _stoploss_series(series: Quotient) -> Quotient:
    tail = _tail_series(series)
    return tail + _tail_series(tail)


def _derivatives(series: Quotient, count: int) -> Quotient:
    for _ in range(count):
        series = generating.derivative(series)
    return series
