"""The joint recursion of Hesselager (1997)."""

from typing import Any

from ..aggregates import Aggregate, Collective
from ..aggregates.joint import adds_only, progeny_of, progeny_pmf
from ..backends import Backend, Number
from ..certified.rates import Work
from ..counts import Count
from .base import Effort, Method


def joint_effort(count: Count, work: Work) -> Effort:
    """Of the joint recursion, or else of the powers that stand in for it."""
    progeny = progeny_of(count)
    assert progeny is not None
    form, most = progeny.offspring.sundt(), progeny.offspring.greatest
    return Effort.of(
        work.points, work.points, 3 * len(form[0]) if form else min(most or work.points, work.points / 3) + 1
    )


class JointRecursion(Method):
    """(2.14) and (2.15) for offspring in Sundt's class, and (2.7) and (2.8) by powers for any other."""

    name = "lagrangian"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if isinstance(model, Collective) and progeny_of(model.count):
            return None
        return "it needs a basic Lagrangian count, such as borel, or the shift of one"

    def stable(self, model: Collective, points: int) -> bool:
        progeny = progeny_of(model.count)
        coefficients = progeny and progeny.offspring.sundt()
        return not coefficients or adds_only(coefficients)

    def quick(self, model: Collective) -> bool:
        # Without claims of size zero, the count's own probabilities are the shorter way to exact values.
        return bool(model.severity.mass(0) != 0)

    def effort(self, model: Any, work: Work) -> Effort:
        return joint_effort(model.count, work)

    def run(
        self, model: Collective, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        h = model.severity.masses(points, backend)
        return progeny_pmf(model.count, h, model.severity.mass(0), points, backend, subtract=True)
