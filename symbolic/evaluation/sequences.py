"""Lazy sequences, and the operators on them as they are defined: by adding up terms."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from .effort import Divergent, Effort, Undefined
from .scalars import bounded, bounded_count, certain_sign, is_zero
from .unknowns import Form, Value, known, settled


class Terms:
    """A cached function of an integer, which is zero below ``start`` and, if there is one, from ``end``.

    ``origin`` names the operator that made it, followed by the operands. ``derived`` keeps what follows from that.
    """

    __slots__ = ("cache", "derived", "end", "origin", "powers", "rule", "start")

    def __init__(
        self,
        rule: Callable[[int], Value],
        end: int | None = None,
        start: int | None = 0,
        origin: tuple[Any, ...] = ("unknown",),
    ) -> None:
        self.rule, self.start, self.end, self.origin = rule, start, end, origin
        self.derived: dict[object, Any] = {}
        self.cache: dict[int, Value] = {}
        self.powers: dict[int, Terms] = {}

    def __call__(self, n: int) -> Value:
        value = self.cache.get(n)
        if value is None:
            if (self.end is not None and n >= self.end) or (self.start is not None and n < self.start):
                return 0
            value = self.cache[n] = bounded(self.rule(n))
        elif type(value) is Form:
            value = self.cache[n] = settled(value)
        return value

    @property
    def low(self) -> int:
        """The first index that an operator reads."""
        return self.start or 0


def single(value: Value, at: int = 0) -> Terms:
    """One term, and zeros."""
    return Terms(lambda _: value, at + 1, at)


def operand(f: Terms) -> Terms:
    """``f`` on 0, 1, 2, ... only."""
    return Terms(f, f.end, origin=("same", f)) if f.start is None else f


@dataclass
class Operators(ABC):
    """The operators. ``reach`` is an index past every number at which a sequence is expected to change."""

    effort: Effort
    reach: int

    @abstractmethod
    def expanded(self, f: Terms, w: Value, k: int) -> Value:
        """The sum of binomial(n, k) f(n) w^(n − k) over all n ≥ k, for w other than 0."""

    @abstractmethod
    def beyond(self, f: Terms, s: int, k: int) -> Value:
        """The sum of (x − s)^k f(x) over x > s, for k = 0 or 1."""

    def _past(self, shortcut: Callable[[], Value], f: Terms, s: int, k: int) -> Value:
        """`beyond`, by a ``shortcut`` through the sum of all terms, unless one of those is undefined."""
        try:
            return shortcut()
        except Undefined as error:
            if s < 0 or isinstance(error, Divergent):
                raise
        return self.beyond(f, s, k)

    def in_order(
        self,
        step: Callable[[Terms, int], Value],
        origin: tuple[Any, ...],
        end: int | None = None,
        start: int = 0,
    ) -> Terms:
        """The sequence y with y(n) = step(y, n), where a step may read the terms before it."""

        def rule(n: int) -> Value:
            first = n
            self.effort.spend()
            while first > start and first - 1 not in result.cache:
                self.effort.spend()
                first -= 1
            for earlier in range(first, n):
                result(earlier)
            return step(result, n)

        result = Terms(rule, end, start, origin)
        return result

    def add_up(self, term: Callable[[int], Value], low: int, end: int) -> Value:
        """The sum from ``low`` to before ``end``."""
        self.effort.spend(max(0, end - low))
        total = 0
        for n in range(low, end):
            total = term(n) + total
            if n % 16 == 15:
                self.effort.deadline.check()
                bounded(total)
        return total

    def total(self, f: Terms) -> Value:
        """f(0) + f(1) + ..."""
        return self.expanded(f, 1, 0) if f.end is None else self.add_up(f, 0, f.end)

    def mean(self, f: Terms) -> Value:
        """The sum of x f(x)."""
        return self.expanded(f, 1, 1) if f.end is None else self.add_up(lambda x: f(x) * x, 0, f.end)

    def cum(self, f: Terms, times: int) -> Terms:
        """Partial sums, taken ``times`` times."""
        for _ in range(bounded_count(times)):
            f = self._partial_sums(f)
        return f

    def _partial_sums(self, f: Terms) -> Terms:
        return self.in_order(lambda sums, s: sums(s - 1) + f(s), ("cum", f))

    def diff(self, f: Terms, times: int) -> Terms:
        """Backward differences, taken ``times`` times."""
        for _ in range(bounded_count(times)):
            f = self._differences(f)
        return f

    def _differences(self, f: Terms) -> Terms:
        def rule(s: int) -> Value:
            self.effort.spend()
            return f(s) - f(s - 1)

        return Terms(rule, None if f.end is None else f.end + 1, origin=("diff", f))

    def tail(self, f: Terms, times: int) -> Terms:
        """Tail sums, taken ``times`` times. Below 0 each adds up the true values of the one before."""
        for _ in range(bounded_count(times)):
            f = self._tails(f)
        return f

    def _tails(self, f: Terms) -> Terms:
        total, head = cache(lambda: self.total(f)), self._partial_sums(f)

        def rule(s: int) -> Value:
            if f.end is not None:
                return self.add_up(f, s + 1, f.end)
            return (
                self._past(lambda: total() - head(s), f, s, 0)
                if s >= 0
                else total() + self.add_up(f, s + 1, 0)
            )

        return Terms(rule, None if f.end is None else max(f.end - 1, 0), None, ("tail", f))

    def stoploss(self, f: Terms) -> Terms:
        """The sum of (x − s) f(x) over x > s."""
        moments = cache(lambda: (self.mean(f), self.total(f)))

        def rule(s: int) -> Value:
            if f.end is not None:
                return self.add_up(lambda x: f(x) * (x - s), max(s + 1, 0), f.end)
            return self._past(partial(from_moments, s), f, s, 1)

        def from_moments(s: int) -> Value:
            mean, total = moments()  # the sum over every x, less that over x <= s
            return mean - total * s - self.add_up(lambda x: f(x) * (x - s), 0, s + 1)

        return Terms(rule, f.end, None, ("stoploss", f))

    def conv(self, f: Terms, g: Terms) -> Terms:
        """The sum of f(x) g(s − x)."""

        def rule(s: int) -> Value:
            low = f.low if g.end is None else max(f.low, s - g.end + 1)
            end = s - g.low + 1 if f.end is None else min(s - g.low + 1, f.end)
            self.effort.spend(max(0, end - low))
            total = 0
            for x in range(low, end):
                total = f(x) * g(s - x) + total
            return total

        end = None if f.end is None or g.end is None else f.end + g.end - 1
        return Terms(rule, end, f.low + g.low, ("conv", f, g))

    def power(self, h: Terms, n: int) -> Terms:
        """The n-fold convolution."""
        if bounded_count(n) < 2:
            return h if n else single(1)
        if n not in h.powers:
            h.powers[n] = self.conv(self.power(h, n // 2), self.power(h, n - n // 2))
        return h.powers[n]

    def compound(self, p: Terms, h: Terms) -> Terms:
        """The sum of p(n) power(h, n)(s) over n."""
        shifted = Terms(h, h.end, 1)

        def rule(s: int) -> Value:
            if is_zero(h(0)):
                end = s + 1 if p.end is None else min(s + 1, p.end)
                return self.add_up(lambda n: p(n) * self.power(shifted, n)(s), 0, end)
            if p.end is not None:
                return self.add_up(lambda n: p(n) * self.power(h, n)(s), 0, p.end)
            return self.by_claims(p, h(0), lambda k: self.power(shifted, k)(s), s)

        if p.end is None or h.end is None:
            return Terms(rule, origin=("compound", p, h))
        return Terms(rule, max(p.end - 1, 0) * max(h.end - 1, 0) + 1)

    def by_claims(self, p: Terms, at_zero: Value, chances: Callable[[int], Value], most: int) -> Value:
        """One term of a compound, by the number k ≤ ``most`` of claims above 0, which give it with ``chances(k)``.

        The largest k comes first, since it decides convergence.
        """

        def with_claims(k: int) -> Value:
            chance = chances(k)
            if is_zero(at_zero):
                return p(k) * chance
            try:
                return 0 if is_zero(chance) else self.expanded(p, known(at_zero), k) * chance
            except Divergent:
                if certain_sign(known(chance)):
                    raise
                return 0

        return self.add_up(lambda fewer: with_claims(most - fewer), 0, most + 1)
