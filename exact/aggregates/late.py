"""A compound law whose count is in Sundt's class, from the start or after some index."""

from dataclasses import dataclass

from ..backends import Backend
from ..counts.near_zero import steadied
from ..recursions import Recursion, late_start, theorem2
from ..recursions.compounding import late_terms
from ..scalars import Exact, power, surely
from .base import Aggregate
from .collective import Collective


@dataclass(frozen=True)
class LateCount:
    """A model whose count obeys (7) of Dhaene, Willmot and Sundt (2003) for n > m, in exact scalars."""

    model: Collective
    a: tuple[Exact, ...]
    b: tuple[Exact, ...]
    m: int

    @classmethod
    def of(cls, model: Aggregate) -> "LateCount | None":
        """None unless the count has such a recursion, and the compound one can be solved for f(s)."""
        if not isinstance(model, Collective) or (form := model.count.late_sundt()) is None:
            return None
        (a, b), m = form
        late = cls(model, a, b, m)
        return None if model.greatest != 0 and late.divisor() == 0 else late

    def divisor(self) -> Exact:
        """1 − Σ a(y) h(0)^y."""
        at_zero = self.model.severity.mass(0)
        return 1 - sum(value * power(at_zero, y) for y, value in enumerate(self.a, 1))

    def first_values(self) -> list[Exact]:
        """p(0), ..., p(m)."""
        return [self.model.count.pmf(n) for n in range(self.m + 1)]

    def terms(self) -> tuple[list[Exact], list[Exact]]:
        """The values of p that stay out of the loop, and r(1..m) for the rest."""
        return late_terms(self.a, self.b, self.first_values())

    def start(self) -> Exact:
        """f(0), less what the values that stay out of the loop add to it."""
        at_zero, (head, _) = self.model.severity.mass(0), self.terms()
        if head and at_zero == 0:
            return at_zero
        count = self.model.count
        rest = count.pgf_coefficient(at_zero, 0) - sum(p * power(at_zero, n) for n, p in enumerate(head))
        return steadied(rest, count, at_zero, 0, len(head))

    def recursion(self, points: int, backend: Backend) -> Recursion:
        """Theorem 2 for the model."""
        count = late_start(self.a, self.b, self.first_values(), points, backend)
        return theorem2(count, self.model.severity.masses(points, backend), backend.convert(self.start()))

    def stable(self) -> bool:
        """Whether r ≥ 0, and a(y) + b(y) x/(y s) ≥ 0 at both ends of 0 < x/s ≤ 1."""
        ends = [y * u + v for y, (u, v) in enumerate(zip(self.a, self.b, strict=True), 1)]
        return all(surely(value >= 0) for value in (*self.a, *ends, *(self.terms()[1] if self.m else ())))
