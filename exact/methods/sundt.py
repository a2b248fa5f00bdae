"""Compound laws whose count is in Sundt's class, from the start or after some index."""

from typing import Any

from ..aggregates import Aggregate, Collective
from ..aggregates.late import LateCount
from ..backends import Backend
from ..certified.rates import Work
from ..recursions import Recursion
from .base import Effort, LinearMethod


def late_count(model: Aggregate) -> LateCount:
    """`LateCount.of`, for a model that has passed a method's `obstacle`."""
    late = LateCount.of(model)
    assert late is not None
    return late


class SundtMethod(LinearMethod):
    """Theorem 2 of Dhaene, Willmot and Sundt (2003), which for m = 0 is the recursion of Sundt (1992)."""

    name = "sundt"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if LateCount.of(model) is None:
            return "it needs a count with p(n) = sum of (a(x) + b(x)/n) p(n-x) from some n on"
        return None

    def stable(self, model: Collective, points: int) -> bool:
        return late_count(model).stable()

    def quick(self, model: Collective) -> bool:
        late, most = late_count(model), model.count.greatest
        return most is None or 4 * max(len(late.a), late.m) < most

    def effort(self, model: Any, work: Work) -> Effort:
        late = late_count(model)
        order = max(len(late.a), late.m, 1)
        return Effort.of(
            work.points, order * work.reach, 1 + (order - 1) * work.reach / work.points, is_linear=True
        )

    def recursion(self, model: Collective, points: int, backend: Backend) -> Recursion:
        return late_count(model).recursion(points, backend)
