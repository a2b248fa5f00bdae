"""The amount by which a loss passes its last record."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ..backends import Backend, Number
from ..recursions.operators import padded
from ..scalars import Exact
from .base import BaseSeverity


@dataclass(frozen=True)
class Ladder(BaseSeverity):
    """The ladder height, of density P(Y > y)/ν, rounded down (`shift` 0) or up (`shift` 1).

    For lattice claims with a mean 0 < ν < ∞, rounding down gives the integrated tail probabilities
    t_n = P(Y > n)/ν: Hürlimann (2016), (10).
    """

    claims: BaseSeverity
    shift: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "step", self.claims.step)

    @property
    def enclosable(self) -> bool:
        return self.claims.enclosable

    @property
    def least(self) -> int:
        return self.shift

    @property
    def greatest(self) -> int | None:
        return None if self.claims.greatest is None else self.claims.greatest - 1 + self.shift

    def mass(self, index: int) -> Exact:
        return (
            self.claims.tail(index - self.shift) / self.claims.moment(1)
            if index >= self.shift
            else Fraction(0)
        )

    def tail(self, index: int, order: int = 1) -> Exact:
        if index < 0 or not self.has_moment(order - 1):
            return super().tail(index, order)
        return self.claims.tail(index - self.shift, order + 1) / self.claims.moment(1)

    def has_moment(self, order: int) -> bool:
        return self.claims.has_moment(order + 1)

    def moment(self, order: int) -> Exact:
        from flint import fmpq_poly

        if not self.has_moment(order):
            return math.inf
        # ν E L^k = E Σ_{j<Y} (j + shift)^k, and that sum is a Bernoulli polynomial in Y.
        total = fmpq_poly.bernoulli_poly(order + 1)(fmpq_poly([self.shift, 1])) / (order + 1)
        terms = (
            Fraction(int(c.p), int(c.q)) * self.claims.moment(j) for j, c in enumerate(total.coeffs()) if j
        )
        return sum(terms) / self.claims.moment(1)

    def _scaled(self, points: int, order: int, backend: Backend) -> list[Number]:
        """Λ^order of the claims over ν, as far as it is not zero."""
        if self.claims.greatest is not None:
            points = min(points, self.claims.greatest)
        nu = backend.convert(self.claims.moment(1))
        with backend.context():
            return [backend.tidy(value / nu) for value in self.claims.tails(points, order, backend)]

    def masses(self, points: int, backend: Backend, first: int = 0) -> list[Number]:
        if not backend.rounds:  # refuses irrational masses before many are made
            backend.coefficient(self.mass(self.shift))
        end = first + points
        values = [*[backend.zero] * self.shift, *self._scaled(end, 1, backend)][first:end]
        return values if backend.rounds else list(map(backend.coefficient, values))

    def tails(self, points: int, order: int, backend: Backend) -> list[Number]:
        if not self.has_moment(order - 1):
            return [backend.infinity()] * points
        before = (
            [self.claims.tail(-1, order + 1) / self.claims.moment(1)] if self.shift and order > 1 else [1]
        )
        values = [*map(backend.convert, before[: self.shift]), *self._scaled(points, order + 1, backend)]
        return padded(values, points, backend.zero)
