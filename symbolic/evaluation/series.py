"""Formal Laurent series, held as the lazy sequences of their coefficients."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from . import scalars
from .effort import Undefined, Unusable
from .scalars import certain_sign, divide
from .sequences import Operators, Terms, single
from .unknowns import Value, known


def as_series(value: Value) -> Terms:
    """A series, or a number as a constant series."""
    return value if type(value) is Terms else single(value)


class SeriesOperators(Operators):
    """The operators on sequences, and those on series."""

    def plus(self, parts: Sequence[Terms]) -> Terms:
        """The sum of several series."""
        ends = [part.end for part in parts if part.end is not None]
        return Terms(
            lambda n: self.add_up(lambda i: parts[i](n), 0, len(parts)),
            max(ends, default=0) if len(ends) == len(parts) else None,
            min((part.low for part in parts), default=0),
            ("plus", *parts),
        )

    def negative(self, f: Terms) -> Terms:
        """−f."""
        return Terms(lambda n: -f(n), f.end, f.low, ("negative", f))

    def reciprocal(self, f: Terms) -> Terms:
        """1/f, from f × (1/f) = 1."""
        end = f.low + 2 * self.reach + 16 if f.end is None else f.end
        for order in range(f.low, end):
            self.effort.spend()
            if certain_sign(known(f(order))):
                break
        else:
            raise Unusable("a divisor may be zero") if f.end is None else Undefined("a divisor is zero")

        def step(g: Terms, n: int) -> Value:
            stop = n + order + 1 if f.end is None else min(n + order + 1, f.end - order)
            rest = self.add_up(lambda j: f(order + j) * g(n - j), 1, stop)
            return divide(int(n == -order) - rest, f(order))

        return self.in_order(
            step, ("reciprocal", f, order), 1 - order if f.end == order + 1 else None, -order
        )

    def integer_power(self, f: Terms, n: int) -> Terms:
        """f^n."""
        return self.power(f if n >= 0 else self.reciprocal(f), abs(n))

    def regular(self, f: Terms) -> Terms:
        """``f``, which must have no negative power of z."""
        self.effort.spend(max(0, -f.low))
        if any(certain_sign(known(f(n))) for n in range(f.low, 0)):
            raise Undefined("a series has negative powers of z")
        return f if f.low >= 0 else Terms(f, f.end, origin=("same", f))

    def _from_derivative(
        self, origin: tuple[Any, ...], first: Value, later: Callable[[Terms, int], Value]
    ) -> Terms:
        f = origin[1]
        constant = f.end is not None and f.end <= 1
        return self.in_order(lambda g, n: later(g, n) if n else first, origin, 1 if constant else None)

    def exp(self, f: Terms) -> Terms:
        """g = exp f, from g' = f' g."""
        f = self.regular(f)
        return self._from_derivative(
            ("exp", f),
            scalars.exp(f(0)),
            lambda g, n: divide(self.add_up(lambda j: f(j) * j * g(n - j), 1, n + 1), n),
        )

    def log(self, f: Terms) -> Terms:
        """g = log f, from f g' = f'."""
        f = self.regular(f)

        def later(g: Terms, n: int) -> Value:
            return divide(f(n) * n - self.add_up(lambda j: g(j) * j * f(n - j), 1, n), f(0) * n)

        return self._from_derivative(("log", f), scalars.log(f(0)), later)

    def real_power(self, f: Terms, a: Value) -> Terms:
        """g = f^a, from f g' = a f' g."""
        f, a = self.regular(f), known(a)
        if certain_sign(known(f(0))) == 0:
            raise Undefined("the base of a real power is not positive")

        def later(g: Terms, n: int) -> Value:
            return divide(self.add_up(lambda j: f(j) * (a * j - (n - j)) * g(n - j), 1, n + 1), f(0) * n)

        return self._from_derivative(("real_power", f, a), scalars.real_power(f(0), a), later)

    def deriv(self, f: Terms, k: int) -> Terms:
        """The k-th derivative."""
        scalars.bounded_count(k)

        def rule(n: int) -> Value:
            self.effort.spend(k)
            return f(n + k) * scalars.stepped(n + k, k, -1)

        start = f.low - k if f.low < 0 else max(f.low - k, 0)
        return Terms(rule, None if f.end is None else f.end - k, start, ("deriv", f, k))

    def at_number(self, f: Terms, w: Value) -> Value:
        """The sum of f(n) w^n."""
        f = self.regular(f)
        if scalars.is_zero(w):
            return f(0)
        if f.end is None:
            return self.expanded(f, known(w), 0)
        return self.add_up(lambda n: f(n) * scalars.power(w, n), 0, f.end)
