"""What is asked of a model, and its size on a number of points."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..aggregates import Collective, Individual
from ..certified.policies import Amount, amounts
from ..certified.rates import Rates, Work
from ..certified.recipes import Recipe, recipe
from ..certified.sizes import log_survival
from ..counts import Binomial
from ..exceptions import InputError
from ..scalars import Constant, Exact, is_symbolic
from ..settings import cached_property
from ..severities import BaseSeverity, Severity
from ..severities.ladder import Ladder


def _bits(value: Exact) -> int:
    return int(getattr(value, "denominator", 16)).bit_length() if not is_symbolic(value) else 4


@dataclass(frozen=True)
class Request:
    """A quantity of a model, by a named method or by the default."""

    model: Any
    quantity: str = "pmf"
    order: int | None = None
    method: str | None = None
    runs: int = 1
    """How many such runs are wanted together."""

    @cached_property
    def recipe(self) -> Recipe:
        """That of a collective model's count."""
        return recipe(self.model.count, self.model.severity.mass(0))

    @cached_property
    def claims(self) -> BaseSeverity:
        """The law that a collective model's masses are made from."""
        severity: BaseSeverity = self.model.severity
        return severity.claims if isinstance(severity, Ladder) else severity

    @cached_property
    def amounts(self) -> list[Amount]:
        """A portfolio's policies, by their amounts."""
        return amounts(self.model.classes)

    @cached_property
    def rational_bits(self) -> tuple[float, float]:
        """About the bits in the denominator of f(0), and those that each claim adds to them."""
        if isinstance(self.model, Individual):
            return sum(n * _bits(q) for _, q, n in self.model.classes), 0
        if not isinstance(self.model, Collective):
            return 0, 4
        count, severity = self.model.count, self.model.severity
        mass = _bits(severity.mass(max(severity.least, 1)))
        return _bits(count.pgf(severity.mass(0))) if isinstance(count, Binomial) else 0, mass / 2 + 2

    @cached_property
    def has_many_constants(self) -> bool:
        """Whether the count's terms have different irrational factors, so that an exact value is a long sum."""
        if not isinstance(self.model, Collective):
            return False
        count = self.model.count
        if count.ratio() or count.late_sundt() or count.greatest is not None:
            return False
        first, second = (count.pmf(count.least + n) for n in (1, 2))
        return bool(first != 0 and isinstance(second / first, Constant))

    @cached_property
    def _indices(self) -> list[int] | None:
        severity = self.model.severity
        return list(severity.masses_below(severity.greatest + 1)) if isinstance(severity, Severity) else None

    @cached_property
    def log_survival(self) -> Any:
        """From an index to about log2 P(Y > index)."""

        @cache
        def at(index: int) -> float:
            try:
                return 0.0 if is_symbolic(self.claims.mass(0)) else log_survival(self.claims, index)
            except (InputError, AttributeError):  # a mass with symbols
                return 0.0

        return at

    def _mean_claim(self, points: int, coarser: int) -> float:
        """Of a claim above zero, capped at the points."""
        if self.model.severity is not self.claims or self.log_survival(0) == -math.inf:
            return float(1 + self.model.severity.least)
        doublings = range((points * coarser).bit_length() - 1)
        parts = (2 ** (k + self.log_survival(3 * 2**k // 2) - self.log_survival(0)) for k in doublings)
        return max((1 + math.fsum(parts)) / coarser, 1)

    def work(self, rates: Rates, points: int, coarser: int = 1) -> Work:
        """On the model's lattice, or on one that is `coarser` times as wide."""
        if not isinstance(self.model, Collective):
            reach = (
                self.amounts[-1].at / coarser
                if isinstance(self.model, Individual) and self.amounts
                else points
            )
            return Work(rates, points, min(reach + 1, points), min(reach + 1, points), lambda: 1.0)
        size = self.model.severity.greatest
        reach = points if size is None else min(-(-size // coarser) + 1, points)
        terms = reach if self._indices is None else min(bisect_left(self._indices, points * coarser), reach)
        return Work(rates, points, reach, terms, lambda: self._mean_claim(points, coarser))
