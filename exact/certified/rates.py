"""What the engines' operations cost, in seconds on a current processor. benchmarks/estimates.py checks them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate

from .kernel.bound import FEW_TERMS, NEAR, SPARSE


@dataclass(frozen=True)
class Rates:
    """Of the kernel, or of balls with so many bits."""

    bits: int
    is_kernel: bool

    @property
    def _words(self) -> float:
        return self.bits / 128

    @property
    def scalar(self) -> float:
        """An operation on one ball, from Python."""
        return 2e-7 + 1.2e-8 * math.pow(self._words, 1.6)

    def direct(self, terms: float) -> float:
        """Products that are added up one by one."""
        return terms * (8e-10 if self.is_kernel else self.scalar / 4)

    def product(self, length: float, terms: float = math.inf) -> float:
        """A product with that length, where one factor has at most so many terms."""
        each = 3e-7 if self.is_kernel else 1.3e-7 * self._words**1.1 * math.log2(length + 2)
        return (1e-4 if self.is_kernel else 5e-6) + length * min(each, self.direct(terms + 10))

    def solve(self, points: int, reach: float, terms: float, channels: int) -> float:
        """A linear recursion with so many terms, at lags up to `reach`."""
        if self.is_kernel:
            near, levels = min(reach, SPARSE * terms), math.log2(max(reach / NEAR, 1)) + 1
            each = 4e-10 * near if near <= FEW_TERMS else 4e-10 * NEAR + 1e-7 * levels
            return 4e-4 + points * (8e-8 + channels * each)
        levels = math.log2(max(reach / 16, 1)) + 1
        return points * (
            6 * self.scalar + channels * (12 * self.scalar + levels * self.product(reach + 8) / (reach + 8))
        )

    def tree(self, lengths: list[float], points: float) -> float:
        """The product of series with these lengths, taken in pairs."""
        total = 0.0
        while len(lengths) > 1:
            lengths = [min(sum(lengths[i : i + 2]), points) for i in range(0, len(lengths), 2)]
            total += sum(map(self.product, lengths))
        return total

    def policies(self, indices: list[float], points: float) -> float:
        """A group of policies."""
        if self.is_kernel:
            return sum(8e-6 + 2.5e-9 * min(length, points) for length in accumulate(indices))
        return len(indices) * 3e-5 + self.tree([min(index, points) for index in indices], points)

    def masses(self, count: float, *, is_table: bool, is_smooth: bool) -> float:
        """So many masses of a table, of a named continuous law, or else of a user's function."""
        if is_table:
            return count * (1e-6 if self.is_kernel else 4e-6)
        if not is_smooth:
            return count * 1e-4
        if self.is_kernel:
            return 5e-5 * min(count, 128) + 5e-3 * math.log2(max(count / 128, 1)) + 4e-8 * count
        return (4e-5 * min(count, 1000) + 5e-6 * count) * math.pow(max(self._words, 1), 1.7)

    def gigabytes(self, points: float) -> float:
        return (
            points * 160 + min(points, 1 << 20) * 256 if self.is_kernel else points * (500 + self.bits)
        ) / 1e9


@dataclass(frozen=True)
class Work:
    """The size of a run: its points, and the claims' greatest index and number of masses within them."""

    rates: Rates
    points: int
    reach: float
    terms: float
    mean: Callable[[], float]
    """About the mean of a claim above zero, capped at the points."""

    def after(self, claims: int | None) -> "Work":
        """For sums of up to so many claims."""
        reach = self.points if claims is None else min(self.reach * claims, self.points)
        return self if claims == 1 else replace(self, reach=reach, terms=reach)

    def claims(self, most: int | None) -> int:
        """How many terms of a composition matter."""
        typical = self.points / self.mean()
        return (
            int(min(typical + 2 * (self.rates.bits * typical) ** 0.5 + 40, self.points, most or self.points))
            + 1
        )

    def direct(self, terms: float) -> float:
        return self.rates.direct(terms)

    def product(self, terms: float = math.inf, length: float = math.inf) -> float:
        return self.rates.product(min(length, self.points), terms)

    def power(self, n: int) -> float:
        """The n-th power of the claims' series."""
        exponents = [n >> k for k in range(n.bit_length() - 1)]
        lengths = [(min(self.reach * k, self.points), k & 1) for k in exponents]
        return sum(
            self.product(length / 2, length) + odd * self.product(self.terms, length)
            for length, odd in lengths
        )

    def solve(self, channels: int) -> float:
        return self.rates.solve(self.points, min(self.reach, self.points), self.terms, channels)
