"""The recursions of Hürlimann (2016), section 5."""

from typing import Any

from ..aggregates import Aggregate, Collective
from ..aggregates.joint import solvable
from ..backends import Backend, Number
from ..certified.rates import Work
from ..recursions.stop_loss import (
    Weights,
    pseudo_poisson_weights,
    sundt_weights,
    weighted_pmf,
    weighted_stop_loss,
)
from .base import Effort, Method
from .choice import default_pmf


class _Weighted(Method):
    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if not isinstance(model, Collective) or (coefficients := model.count.sundt()) is None:
            return "it needs a count in Sundt's class R_k[a, b]"
        if not solvable(coefficients, model.severity.mass(0)):
            return "its divisor, 1 - sum of a(i) h(0)^i, is zero"
        return None

    def effort(self, model: Any, work: Work) -> Effort:
        order = len(model.count.sundt()[0])
        return Effort.of(work.points, order * work.reach, 2, is_linear=self.yields == ("pmf",))

    def weights(self, model: Collective, points: int, backend: Backend) -> tuple[Weights, Number]:
        """The weights (35), and f(0)."""
        coefficients = model.count.sundt()
        assert coefficients is not None
        a, b = ([backend.coefficient(value) for value in side] for side in coefficients)
        start = backend.convert(model.count.pgf(model.severity.mass(0)))
        return sundt_weights(a, b, model.severity.masses(points, backend), points, backend), start


def _without_mean(model: Aggregate) -> str | None:
    return None if model.finite_moments(1) else "it needs a finite mean"


class WeightedPmf(_Weighted):
    """The pmf by (39)."""

    name = "hurlimann-pmf"

    def run(
        self, model: Collective, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        return weighted_pmf(*self.weights(model, points, backend), points, backend).run()


class WeightedStopLoss(_Weighted):
    """The stop-loss transform by Theorem 5.1, (36)."""

    name = "hurlimann"
    yields = ("stop-loss",)

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        return super().obstacle(model, quantity) or _without_mean(model)

    def run(
        self, model: Collective, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        weights, start = self.weights(model, points, backend)
        return weighted_stop_loss(weights, model.lattice_moments(1, backend)[0], start, points, backend)


class PseudoPoisson(Method):
    """The stop-loss transform by (37) and (38), from the pmf by the model's own best method."""

    name = "hurlimann-pseudo"
    yields = ("stop-loss",)

    def effort(self, model: Any, work: Work) -> Effort:
        return Effort.of(work.points, work.points, 4)

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if quantity != "stop-loss":
            return "it gives only the stop-loss transform, from the pmf"
        if not isinstance(model, Collective) or (model.count.least and model.severity.least):
            return "it needs a count and a severity with P(S = 0) > 0"
        return _without_mean(model)

    def run(
        self, model: Collective, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        f = list(default_pmf(model, points, backend))
        [mean] = model.lattice_moments(1, backend)
        return weighted_stop_loss(pseudo_poisson_weights(f, backend), mean, f[0], points, backend)
