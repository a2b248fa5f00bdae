"""A continuous law moved onto the lattice, with its whole tail."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from ..backends import Backend, Number
from ..scalars import Exact, ball, brief, enclose, named
from ..settings import cached_property, working_precision
from .base import GUARD_BITS, BaseSeverity
from .lattice import CUTS, index_range, moment_weight, summed_backwards, tail_weight
from .laws import Ball, Law
from .panels import Panel, panels
from .summation import lattice_sum, lattice_values

_MAX_EXACT_TERMS = 10_000  # a longer finite sum is enclosed like an infinite one


def _on_last(function: Callable[..., Ball], count: int, *arguments: Fraction) -> Ball:
    return function(*map(int, arguments[-count:]))


def _falls(values: list[Ball], times: int) -> list[Ball]:
    for _ in range(times):
        values = [before - after for before, after in pairwise(values)]
    return values


@dataclass(frozen=True, repr=False)
class Discretised(BaseSeverity):
    """The index Y that a rule gives to a claim X, whose `law` is in lattice units.

    P(Y > j) is S_0(j + c), with c = 1/2 for "round", 1 for "down" and 0 for "up". For "unbiased" it is
    S_1(j) − S_1(j + 1), so that Y has the stop-loss transform of X at every lattice point.
    """

    family: str
    parameters: tuple[Fraction, ...]
    law: Law
    step: Fraction
    rule: str

    @cached_property
    def _range(self) -> tuple[int, int | None]:
        return index_range(self.law.low, self.law.high, self.rule)

    @property
    def least(self) -> int:
        return self._range[0]

    @property
    def greatest(self) -> int | None:
        return self._range[1]

    @property
    def _k(self) -> int:
        return int(self.rule == "unbiased")

    @property
    def _cut(self) -> Fraction:
        return CUTS.get(self.rule, Fraction(0))

    def has_moment(self, order: int) -> bool:
        return self.law.has_moment(order)

    def unbiased(self) -> BaseSeverity:
        return replace(self, rule="unbiased")

    def claim_cdf(self, x: Fraction) -> float:
        """P(X ≤ x) for an amount of money, as a float."""
        with working_precision(64):
            return float(self.law.head(x / self.step, 0))

    def _named(self, what: str, function: Callable[..., Ball], *indices: int) -> Exact:
        arguments = (*self.parameters, self.step, *map(Fraction, indices))
        evaluate = partial(_on_last, function, len(indices))
        return named(f"{self.family}_{self.rule}_{what}", evaluate, *arguments)

    def _ended(self, index: int) -> bool:
        return self.greatest is not None and index > self.greatest

    def _closed_survival(self, index: int) -> Exact | None:
        if index < self.least:
            return Fraction(1)
        value = self.law.exact_tail(index + self._cut, self._k)
        if value is None or not self._k:
            return value
        return value - self.law.exact_tail(Fraction(index + 1), 1)

    def mass(self, index: int) -> Exact:
        if index < self.least or self._ended(index):
            return Fraction(0)
        beyond = self._closed_survival(index)
        if beyond is None:
            return self._named("mass", self._mass_ball, index)
        return self._closed_survival(index - 1) - beyond

    def tail(self, index: int, order: int = 1) -> Exact:
        if not self.law.has_moment(order - 1):
            return math.inf
        if self._ended(index + order):
            return Fraction(0)
        closed = None
        if order == 1:
            closed = self._closed_survival(index)
        elif order == 2 and self._k:
            closed = self.law.exact_tail(Fraction(index + 1), 1)
        elif self._is_short():
            closed = self._finite_sum(index + 1, tail_weight(order))
        return self._named("tail", self._tail_ball, index, order) if closed is None else closed

    def moment(self, order: int) -> Exact:
        if not self.law.has_moment(order):
            return math.inf
        if order == 0 or self.greatest == self.least:
            return Fraction(self.least**order)
        if order == 1 and self._k:
            return self.tail(-1, 2)
        if self._is_short():
            return self.least**order + self._finite_sum(self.least, moment_weight(order, self.least))
        return self.least**order + self._named("moment", self._moment_ball, order)

    def _is_short(self) -> bool:
        """Whether the masses are few and rational, so that sums over them can be exact."""
        return (
            self.greatest is not None
            and self.greatest <= _MAX_EXACT_TERMS
            and all(isinstance(self.tail(self.least + i), Fraction) for i in range(3))
        )

    def _finite_sum(self, first: int, p: Any) -> Exact:
        indices = range(first, self.greatest or 0)
        return sum((int(p(j - first)) * self.tail(j) for j in indices), Fraction(0))

    def _is_early(self, index: int) -> bool:
        """Whether the cdf is so small there that differences of the survival function would lose it."""
        return bool(self.law.head(index + self._cut, 0).mid() < 2.0**-16)

    def _run(self, first: int, count: int, times: int) -> list[Ball]:
        """Differences of S_k along the lattice, of order k + times, from the index `first`."""
        if count <= 0:
            return []
        times += self._k
        return _falls(lattice_values(self.law, self._k, first + self._cut, count + times), times)

    def _mass_run(self, first: int, count: int) -> list[Ball]:
        k, early = (
            self._k,
            bisect_left(range(first, first + count), True, key=lambda j: not self._is_early(j)),
        )
        heads = [self.law.head(first - 1 + self._cut + i, k) for i in range(early and early + k + 1)]
        rising = [value if k else -value for value in _falls(heads, k + 1)]
        return rising + self._run(first + early - 1, count - early, 1)

    def _mass_ball(self, index: int) -> Ball:
        return self._mass_run(index, 1)[0]

    def _sum(self, first: int, p: Any) -> Ball:
        """Σ_{i ≥ 0} p(i) P(Y > first + i)."""
        from flint import fmpq_poly

        certain = max(self.least - first, 0)  # so many terms have the probability 1
        total = ball(sum(int(p(i)) for i in range(certain)) if p.degree() else certain * int(p(0)))
        first, p = first + certain, p(fmpq_poly([certain, 1]))
        if not self._k:
            return total + lattice_sum(self.law, 0, first + self._cut, p)
        rise = p(fmpq_poly([1, 1])) - p  # summation by parts
        total += self.law.tail(Fraction(first), 1) * p(0)
        return total + lattice_sum(self.law, 1, Fraction(first + 1), rise)

    def _tail_ball(self, index: int, order: int) -> Ball:
        return self._run(index, 1, 0)[0] if order == 1 else self._sum(index + 1, tail_weight(order))

    def _moment_ball(self, order: int) -> Ball:
        return self._sum(self.least, moment_weight(order, self.least))

    def mass_balls(self, points: int, bits: int, first: int = 0) -> list[Ball]:

        indices = self._indices(points, first)
        zeros = min(max(self.least - first, 0), len(indices))
        with working_precision(bits + GUARD_BITS * (1 + self._k)):
            balls = [ball(0)] * zeros + self._mass_run(first + zeros, len(indices) - zeros)
        return [
            value if value.rel_accuracy_bits() >= bits else enclose(self.mass(index), bits)
            for index, value in zip(indices, balls, strict=True)
        ]

    def panels(self, points: int, bits: int) -> Iterator[Panel]:
        """Runs of the first masses as polynomials, as `panels.panels` gives them."""
        return panels(self.law, self._cut, 1 + self._k, points, bits)

    def tail_balls(self, points: int, order: int, bits: int) -> list[Ball]:

        def sharp(value: Ball, index: int) -> Ball:
            return value if value.rel_accuracy_bits() >= needed else enclose(self.tail(index), needed)

        count = points if self.greatest is None else min(points, self.greatest)
        needed = bits + 2
        with working_precision(bits + GUARD_BITS):
            survival = list(map(sharp, self._run(0, count, 0), range(count)))
            if count:
                survival = summed_backwards(
                    survival, order, lambda t: enclose(self.tail(count - 1, t), needed)
                )
        return survival + [ball(0)] * (points - count)

    def masses(self, points: int, backend: Backend, first: int = 0) -> list[Number]:
        numbers = backend.from_balls(lambda bits: self.mass_balls(points, bits, first))
        return super().masses(points, backend, first) if numbers is None else numbers

    def tails(self, points: int, order: int, backend: Backend) -> list[Number]:
        if not self.law.has_moment(order - 1):
            return [backend.infinity()] * points
        numbers = backend.from_balls(lambda bits: self.tail_balls(points, order, bits))
        return [backend.convert(self.tail(s, order)) for s in range(points)] if numbers is None else numbers

    def __repr__(self) -> str:
        arguments = ", ".join(map(brief, self.parameters))
        return f"Severity.{self.family}({arguments}, step={brief(self.step)}, discretize={self.rule!r})"
