"""Recursions by the De Pril transform: (15) of Dhaene, Willmot and Sundt (2003)."""

from typing import Any

from ..aggregates import Aggregate, Collective, Individual
from ..aggregates.late import LateCount
from ..backends import Backend
from ..certified.rates import Work
from ..counts import PoissonBinomial
from ..recursions import (
    Recursion,
    convolution,
    de_pril_form,
    from_values,
    individual,
    m_fold,
    theorem2,
    white_greville,
)
from .base import Effort, LinearMethod
from .sundt import late_count


class _Transform(LinearMethod):
    def effort(self, model: Any, work: Work) -> Effort:
        return Effort.of(work.points, work.points, 2 + work.reach / work.points, is_linear=True)

    def quick(self, model: Aggregate) -> bool:
        return False  # the transform has no end, so time is quadratic in the points


class WhiteGreville(_Transform):
    """White and Greville (1959) for the number of claims above zero, and Theorem 2 for their amounts."""

    name = "white-greville"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if isinstance(model, Collective) and isinstance(model.count, PoissonBinomial):
            return None
        if isinstance(model, Individual) and all(index == 1 for index, _, _ in model.classes):
            return None
        return "it needs a poisson_binomial count, or a portfolio whose amounts all equal the step"

    def recursion(self, model: Collective | Individual, points: int, backend: Backend) -> Recursion:
        if isinstance(model, Individual):
            return individual(model.classes, points, backend)
        count, severity = model.count, model.severity
        assert isinstance(count, PoissonBinomial)
        above = 1 - severity.mass(0)
        claims = white_greville([q * above for q in count.q], points, backend)
        h = [mass / backend.coefficient(above) for mass in severity.masses(points - 1, backend, first=1)]
        uncertain = theorem2(claims.changed(shift=0), [backend.zero, *h])
        if not claims.shift:
            return uncertain
        one = from_values(severity.masses(points, backend, first=severity.least), points, backend)
        return convolution(uncertain, m_fold(de_pril_form(one).changed(shift=severity.least), claims.shift))


class DePril(_Transform):
    """De Pril (1989) for a portfolio. For a count in Sundt's class, the transform of the compound law."""

    name = "depril"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        late = LateCount.of(model)
        if isinstance(model, Individual) or (late is not None and late.m == 0):
            return None
        return "it needs a portfolio, or a count with p(n) = sum of (a(x) + b(x)/n) p(n-x) for all n >= 1"

    def recursion(self, model: Aggregate, points: int, backend: Backend) -> Recursion:
        if isinstance(model, Individual):
            return individual(model.classes, points, backend)
        return de_pril_form(late_count(model).recursion(points, backend))
