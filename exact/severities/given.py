"""A claim size known only through a user's function."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..backends import Backend, Number
from ..exceptions import InputError
from ..scalars import Exact, brief, is_infinite, rational
from ..settings import cached_property
from .base import BaseSeverity
from .estimation import average, weighted_sum
from .lattice import CUTS, moment_weight, summed_backwards, tail_weight

_SLACK = 1e-12  # a float cdf may stray this far from [0, 1], or fall by this much
_FARTHEST = 2**62


@dataclass(frozen=True, repr=False)
class GivenCdf(BaseSeverity):
    """The masses that a float cdf gives, each float read as the decimal that it prints as."""

    cdf: Callable[[Any], Any]
    sf: Callable[[Any], Any] | None
    step: Fraction
    rule: str
    high: float = math.inf
    takes_arrays: bool = False
    _survivals: dict[int, Fraction] = field(default_factory=dict, init=False, compare=False)
    _moments: dict[int, Exact] = field(default_factory=dict, init=False, compare=False)

    @classmethod
    def of(cls, law: Any, sf: Any, step: Fraction, rule: str) -> "GivenCdf":
        cdf, sf = getattr(law, "cdf", law), sf or getattr(law, "sf", None) or getattr(law, "ccdf", None)
        if not callable(cdf) or not (sf is None or callable(sf)):
            raise InputError(f"a cdf and an sf must be functions or distributions, not {brief(law)}")
        low, high, from_scipy = 0.0, math.inf, callable(getattr(law, "support", None))
        if from_scipy:
            try:
                low, high = map(float, law.support())
            except TypeError:
                raise InputError("the distribution needs one value for each of its parameters") from None
        if math.isnan(low):
            raise InputError("the distribution's parameters are impossible")
        if low < 0:
            raise InputError(f"claims must be at least 0, and the distribution's support starts at {low}")
        severity = cls(cdf, sf, step, rule, high, from_scipy)
        severity.mass(severity.least)  # so that a function that is no cdf is refused here
        return severity

    @property
    def enclosable(self) -> bool:
        return False

    def unbiased(self) -> BaseSeverity:
        return replace(self, rule="unbiased")

    def _call(self, function: Callable[[Any], Any], x: Any) -> Any:
        try:
            values = np.array(function(x) if self.takes_arrays else [function(a) for a in x.tolist()], float)
        except (ArithmeticError, TypeError, ValueError) as error:
            raise InputError(f"the cdf or sf gives no number near {x[0]}: {error}") from error
        wrong = ~((values >= -_SLACK) & (values <= 1 + _SLACK))
        if values.shape != x.shape or wrong.any():
            raise InputError(
                f"the cdf or sf must give a probability, and near {x[0]} gives {values[wrong][:1]}"
            )
        return values.clip(0, 1)

    def claim_cdf(self, x: Fraction) -> float:
        """P(X ≤ x) for an amount of money. Where the function fails, as log x does at 0, the nearer end serves."""
        try:
            with np.errstate(all="ignore"):
                return float(self._call(self.cdf, np.array([float(x)]))[0])
        except InputError:
            return float(x > 1)

    def _side(self, function: Callable[[Any], Any], index: int) -> Fraction:
        """The cdf or the sf of the index Y, from that of the claim."""
        if self.rule == "unbiased":
            low, high = float(index * self.step), float((index + 1) * self.step)
            if high - low > 1e-9 * high:
                noise = 0.0 if self.sf else 1e-15
                return rational(average(lambda x: self._call(function, x), low, high, noise))
        x = float((index + CUTS.get(self.rule, Fraction(1, 2))) * self.step)
        if self.rule != "down":
            return rational(self._call(function, np.array([x]))[0])
        before, at = self._call(function, np.array([np.nextafter(x, 0), x]))
        return rational(before if abs(at - before) > _SLACK * at else at)  # an atom at x stays there

    def _survival(self, index: int) -> Fraction:
        if index < 0:
            return Fraction(1)
        if index not in self._survivals:
            value = self._side(self.sf, index) if self.sf else Fraction(1)
            self._survivals[index] = value if 2 * value < 1 else 1 - self._side(self.cdf, index)
        return self._survivals[index]

    def _first(self, condition: Callable[[Fraction], bool]) -> int | None:
        """The first index at which the survival function meets a condition that then stays met."""
        end = 1
        while not condition(self._survival(end - 1)):
            if end >= _FARTHEST:
                return None
            end *= 2
        return bisect_left(range(end), True, lo=end // 2, key=lambda j: condition(self._survival(j)))

    @cached_property
    def least(self) -> int:
        index = self._first(lambda survival: survival < 1)
        if index is None:
            raise InputError("the cdf never rises above 0")
        return index

    @cached_property
    def greatest(self) -> int | None:
        # A float cdf reaches 1 even where the law is unbounded, so only a stated end or a single point counts.
        ends = math.isfinite(self.high) or self._survival(self.least) == 0
        return self._first(lambda survival: survival == 0) if ends else None

    def mass(self, index: int) -> Exact:
        value = self._survival(index - 1) - self._survival(index)
        if value < -_SLACK:
            raise InputError(f"a cdf never falls, and this one does near {brief(index * self.step)}")
        return max(value, Fraction(0))

    def _sum(self, first: int, p: Any) -> Exact:
        noise = Fraction(1, 10**300 if self.sf else 10**16)
        return weighted_sum(lambda i: self._survival(first + i), p, noise)

    def moment(self, order: int) -> Exact:
        if order and order not in self._moments:
            self._moments[order] = self.least**order + self._sum(self.least, moment_weight(order, self.least))
        return self._moments[order] if order else Fraction(1)

    def has_moment(self, order: int) -> bool:
        try:
            return super().has_moment(order)
        except InputError:  # the floats cannot tell, which matters only to a caller who goes on to the value
            return True

    def tail(self, index: int, order: int = 1) -> Exact:
        if order == 1:
            return self._survival(index)
        return math.inf if is_infinite(self.moment(order - 1)) else self._sum(index + 1, tail_weight(order))

    def tails(self, points: int, order: int, backend: Backend) -> list[Number]:
        if points == 0 or is_infinite(self.moment(order - 1)):
            return [backend.infinity()] * points
        survival = [self._survival(index) for index in range(points)]
        return [
            backend.convert(v) for v in summed_backwards(survival, order, lambda t: self.tail(points - 1, t))
        ]

    def __repr__(self) -> str:
        return f"Severity.from_cdf(..., step={brief(self.step)}, discretize={self.rule!r})"
