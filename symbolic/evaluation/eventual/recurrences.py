"""Eventual forms of the solutions of linear recurrences."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from flint import arb, fmpq, fmpq_poly

from ..effort import TooLate, Unshown
from ..scalars import is_zero, power
from ..unknowns import Form, Value, settled
from .forms import Eventual, defined
from .functions import running_product
from .generating import annihilator, closed_form, over
from .quotients import Quotient
from .terms import Growth, Term, between

#: The rates r that are tried for a bound M r^n, best first, and the indices from which they are.
_RATES = [fmpq(1, 16), fmpq(1, 4), *(1 - fmpq(1, 2**k) for k in range(1, 9)), *(fmpq(4**k) for k in range(6))]
_STARTS = (24, 96)


@dataclass(frozen=True)
class Recurrence:
    """f(n) = forcing(n) + the sum of weights[i](n) f(n − i), for n ≥ ``start``. ``term`` gives the values of f."""

    weights: Mapping[int, Eventual]
    forcing: Eventual
    start: int
    term: Callable[[int], Value]

    @property
    def order(self) -> int:
        """How far back it reads."""
        return max(self.weights, default=0)

    def series(self) -> Quotient:
        """The generating function of f, if the weights and the terms are rational and the forcing has one."""
        bottom, end = self.denominator()
        return over(bottom, self.term, 0, end)

    def denominator(self) -> tuple[Value, int]:
        """A polynomial whose product with the generating function of f stops before a power of z, and that power."""
        bottom = fmpq_poly([1])
        for back, weight in self.weights.items():
            quotient = weight.quotient()
            if quotient is None or not quotient.is_constant:
                raise Unshown("a generating function is not rational")
            bottom -= quotient.top.left_shift(back)
        other = annihilator(self.forcing)
        return bottom * other, self.start + other.degree()

    def form(self) -> Eventual:
        """The form of f: closed if it can be, else a bound."""
        if not self.weights:
            return self.forcing.from_index(self.start)
        first = max(self.start, self.order)
        if not self.forcing.terms:
            for end in (first, first + 1, first + 2 * self.order + 4):
                if all(is_zero(self.term(n)) for n in range(end - self.order, end)):
                    return Eventual((), end - self.order)
            with suppress(Unshown):
                if self.order == 1:
                    return running_product(self.weights[1].from_index(first).moved(1, 1), self.term)
        with suppress(Unshown):
            if (closed := closed_form(self.series(), self.term)) is not None:
                return closed
        return self.loosely()

    def loosely(self) -> Eventual:
        """A bound on f if one is found, else only that f is defined."""
        with suppress(Unshown, TooLate):
            return self._bound()
        return defined().from_index(max(self.start, self.order))

    def _bound(self) -> Eventual:
        """|f(n)| ≤ M r^n by induction, with the sign of f if all that it is made of has one sign."""
        first = max(self.start, self.order)
        positive, first = _never_negative([*self.weights.values()], first)
        for n in (max(first, start) for start in _STARTS):
            balls = {back: weight.enclosure(n) for back, weight in self.weights.items()}
            for rate in _RATES if all(ball is not None for ball in balls.values()) else ():
                slack = 1 - sum(ball.abs_upper() / rate**back for back, ball in balls.items())
                if slack > 0 and (rate < 1 or n >= _STARTS[-1]):
                    pushed = (self.forcing * Eventual((Term(growth=Growth(1 / rate)),))).enclosure(n)
                    if pushed is not None:
                        return self._by_induction(n, rate, pushed.abs_upper() / slack, positive)
        raise Unshown("a recurrence has no known bound")

    def _by_induction(self, n: int, rate: Value, forced: Value, positive: bool) -> Eventual:
        """The bound from n on. While f is linear in unknowns, each of them has a bound of its own."""
        window = [settled(self.term(m) * power(rate, -m)) for m in range(n - self.order, n)]
        values = [value if type(value) is Form else Form(value, {}) for value in window]
        cells = dict.fromkeys(cell for value in values for cell in value.weights)
        parts = [
            ([value.weights.get(cell, 0) for value in values], cell.read(), Eventual()) for cell in cells
        ]
        total = Eventual((), n)
        for numbers, scale, forcing in [*parts, ([value.constant for value in values], 1, self.forcing)]:
            most = forced if forcing.terms else arb(0)
            for number in numbers:
                most = most.max(arb(number).abs_upper())
            if most == 0:
                continue
            unit = Term(growth=Growth(rate), scale=most.abs_upper(), weak=True)
            for direction in (1, -1):
                one_sign, start = _never_negative([forcing.scaled(direction)], n)
                if positive and one_sign and start == n and all(x * direction >= 0 for x in numbers):
                    total += Eventual((unit,)).scaled(scale * direction)
                    break
            else:
                either = Term(growth=Growth(rate), scale=between(-most, most), rough=True)
                total += Eventual((either,)).scaled(scale)
        return total


def _never_negative(forms: list[Eventual], start: int) -> tuple[bool, int]:
    """Whether some forms are all shown to be at least 0, and if so from where."""
    with suppress(Unshown, TooLate):
        found = [form.truth(">=") for form in forms]
        if all(truths == {True} for truths, _ in found):
            return True, max([start, *(later for _, later in found)])
    return False, start
