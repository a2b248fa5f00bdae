"""Tails and stop-loss transforms without the cdf, by Dhaene, Willmot and Sundt (2003)."""

from ..aggregates import Aggregate, Collective
from ..aggregates.late import LateCount
from ..backends import Backend, Number
from ..recursions import stop_loss_from_pmf, theorem4, theorem6
from ..recursions.operators import binomial_moments
from .cumulative import Derived, Renewal
from .sundt import late_count


def _totals(model: Aggregate, t: int, backend: Backend) -> list[Number]:
    """Λ^j f(−1) for j = 1, ..., t."""
    return binomial_moments(model.lattice_moments(t - 1, backend), backend)


class Theorem4(Derived):
    """Recursion (23), with a and b differenced."""

    name = "dws-thm4"
    yields = ("tail",)

    def run(self, model: Aggregate, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        return theorem4(self.pmf_recursion(model, points, backend), _totals(model, order, backend)).run()


def _degree(late: LateCount) -> int:
    """The highest convolution power of h in the compound law's a and r."""
    return max(len(late.a), late.m)


class Theorem6(Renewal):
    """Recursion (26), corrected. It needs the whole tails of a and r, however few points are wanted."""

    name = "dws-thm6"
    yields = ("tail",)

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if obstacle := super().obstacle(model, quantity):
            return obstacle
        late = late_count(model)
        if _degree(late) > 1 and late.model.severity.greatest is None:
            return "it needs a bounded severity, or a count that is geometric from n = 1"
        return None

    def run(
        self, model: Collective, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        late, greatest, totals = late_count(model), model.severity.greatest, _totals(model, order, backend)
        if greatest is not None and (_degree(late) > 1 or greatest < points):
            whole = late.recursion(_degree(late) * greatest + 1, backend)
            return theorem6(whole.changed(points=points), totals).run()
        # a and r are multiples of h, whose tails the severity knows.
        tails = [model.severity.tails(points, j, backend) for j in range(1, order + 1)]
        a, r = (backend.convert(value / late.divisor()) for value in (late.a[0], sum(late.terms()[1])))
        a_tails, r_tail = (
            [[a * value for value in tail] for tail in tails],
            [r * value for value in tails[-1]],
        )
        return theorem6(late.recursion(points, backend), totals, a_tails, r_tail).run()


class ThreeTerm(Derived):
    """The pmf by (3), and then the stop-loss transform by its second difference."""

    name = "dws-three-term"
    yields = ("stop-loss",)

    def run(self, model: Aggregate, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        [mean] = model.lattice_moments(1, backend)
        return stop_loss_from_pmf(self.pmf_recursion(model, points, backend).run(), mean, backend)
