"""What an engine for power series with no negative term offers, and what follows from its products.

No operation here subtracts. So each value keeps its relative accuracy, and a true zero comes out as an exact one.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..backends.balls import Ball, Balls
from ..progress import tracked
from ..scalars import Exact
from ..severities import BaseSeverity

Logs: TypeAlias = NDArray[np.float64]
"""Binary logarithms, with −inf for a zero."""

_FARTHEST = 1 << 900


class Unsuited(Exception):
    """An engine's bound does not cover this input."""


def log2_above(value: Ball) -> float:
    """The binary logarithm of a ball's upper end, but for a rounding. One too small for a float is raised."""
    mantissa, exponent = value.abs_upper().man_exp()
    if exponent > _FARTHEST:
        return math.inf
    return math.log2(int(mantissa)) + max(int(exponent), -_FARTHEST) if mantissa else -math.inf


class Series(Sequence[Ball]):
    """The first terms of a power series, which goes on in zeros. An item is a ball, and a slice a series.

    A scalar argument is an exact one, or a ball of the engine's `balls`.
    """

    @abstractmethod
    def __getitem__(self, index: Any) -> Any: ...

    @abstractmethod
    def logs(self) -> Logs:
        """Of the terms."""

    @abstractmethod
    def padded(self, length: int, before: int = 0) -> Self:
        """A copy of that length, cut short or ending in zeros, with `before` zeros put first."""

    def moved(self, first: int) -> Self:
        """The series times z^first, where it continues one that it was cut from at that index."""
        return self.padded(len(self) + first, first)

    @abstractmethod
    def spaced(self, gap: int, points: int) -> Self:
        """The series in z^gap, below the index `points`."""

    @abstractmethod
    def starting(self, first: Exact) -> Self:
        """The series with another constant term."""

    @abstractmethod
    def plus(self, other: Self) -> Self:
        """The sum, as far as the longer goes."""

    @abstractmethod
    def scaled(self, factor: Exact) -> Self:
        """Each term times a scalar that is not negative."""

    @abstractmethod
    def weighted(self) -> Self:
        """Each term times its index."""

    @abstractmethod
    def times(self, other: Self, points: int) -> Self:
        """The product, below the index `points`."""

    @abstractmethod
    def summed(self, *, backwards: bool = False) -> Self:
        """The running sums, each with its own term."""

    @abstractmethod
    def finished(self, ones_from: int | None = None) -> Sequence[Ball]:
        """The terms as a result that pickles. A cdf gives the index from which it is exactly 1."""

    @abstractmethod
    def _covering(self, missing: Logs, bits: int) -> Self: ...

    def covering(self, missing: Logs, bits: int) -> Self | None:
        """The terms with radii that also cover a missing part, or None unless that is below 2^-bits of each."""
        lacks = missing > -math.inf
        if not lacks.any():
            return self
        raised = missing.copy()
        raised[lacks] += 1 + abs(missing[lacks]) * 2.0**-48  # for the roundings in both logarithms
        return self._covering(raised, bits) if (raised[lacks] <= self.logs()[lacks] - bits).all() else None

    def least_step(self) -> int | None:
        """The least index above 0 with a term that is not zero."""
        for end in (64, len(self)):
            if len(places := np.flatnonzero(self[1:end].logs() > -math.inf)):
                return int(places[0]) + 1
        return None


Combiner: TypeAlias = Callable[[Series, int], Series]
"""From weights and a length to the weighted sum of some fixed series."""


class Engine(ABC):
    """An arithmetic of `Series`. It is used inside the context of its `balls`, which serve for scalars."""

    balls: Balls
    bits: int
    """Its working precision. A part that is left out on the way must be smaller than that."""
    wanted: int
    """The correct bits that a result needs."""
    room: int
    """About how many bits a result can lose in a subtraction."""

    @abstractmethod
    def of(self, values: Iterable[Exact]) -> Series:
        """A series from scalars."""

    @abstractmethod
    def masses(self, severity: BaseSeverity, points: int) -> Series:
        """The first masses of a claim size, or fewer where its support ends."""

    @abstractmethod
    def solved(self, start: Any, r: Any, u: Any, v: Any, points: int, *, divided: bool = True) -> Series:
        """f(0) = start[0], and s f(s) = r(s) + Σ_{x ≥ 1} [u(x) (s − x) + v(x)] f(s − x), for series of this engine.

        `u` may be None. Unless `divided`, it is, and the left side is f(s) alone.
        """

    @abstractmethod
    def combiner(self, rows: Iterable[Any], count: int, points: int) -> Combiner:
        """For `count` series of at most `points` terms."""

    @abstractmethod
    def policies(self, groups: Sequence[Sequence[tuple[int, Exact]]], points: int) -> list[Series]:
        """For each small group of (index, q), the product of 1 − q + q z^index."""

    @abstractmethod
    def complement(self, f: Series, moments: Sequence[Ball]) -> Series | None:
        """Λ^t f from the pmf and its first t − 1 moments, by subtraction. None if no digit may be left."""

    @abstractmethod
    def is_sharp(self, series: Series) -> bool:
        """Whether each term has the bits that are wanted."""


Kind = TypeVar("Kind", bound=Series)


def product(factors: Sequence[Kind], points: int, trim: Callable[[Kind], Kind] | None = None) -> Kind:
    """The first terms of a product of one or more series, taken in pairs. `trim` may shorten each factor first."""
    level = list(factors)
    while len(level) > 1:
        level = level if trim is None else list(map(trim, level))
        pairs = tracked(range(0, len(level) - 1, 2), "Multiplying")
        level = [level[i].times(level[i + 1], points) for i in pairs] + level[len(level) // 2 * 2 :]
    return level[0]


def raised(base: Kind, exponent: int, points: int) -> Kind:
    """The first terms of a power from 1, by squaring."""
    total = base
    for bit in tracked(f"{exponent:b}"[1:], "Multiplying"):
        total = total.times(total, points)
        if bit == "1":
            total = total.times(base, points)
    return total
