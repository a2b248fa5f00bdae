"""A count that is made from others, taken apart."""

from dataclasses import replace
from typing import Any

from ..aggregates import Aggregate, Collective
from ..aggregates.joint import adds_only, progeny_of, progeny_pmf, solvable
from ..backends import Backend, Number
from ..backends.floats import FLOAT64
from ..certified.rates import Work
from ..counts import Count, GenPoisson
from ..counts.modified import Rescaled
from ..counts.nested import Nested
from ..recursions.operators import convolve, padded
from ..recursions.stop_loss import sundt_weights, weighted_pmf
from ..scalars import Exact
from .base import Effort, Method
from .choice import choose_method, default_pmf
from .convolution import horner_effort
from .lagrangian import joint_effort


def _rescaled(count: Rescaled, f: list[Number], at_zero: Exact, backend: Backend) -> list[Number]:
    factor = backend.convert(count.factor)
    return [backend.convert(count.pgf(at_zero)), *(backend.tidy(factor * value) for value in f[1:])]


def _compound(count: Count, h: list[Number], at_zero: Exact, backend: Backend) -> list[Number]:
    """The compound pmf for a severity that was itself computed. `at_zero` is h(0), exactly."""
    points, exact = len(h), not backend.rounds
    if isinstance(count, Rescaled):
        return _rescaled(count, _compound(count.count, h, at_zero, backend), at_zero, backend)
    if isinstance(count, Nested):
        return _compound(
            count.outer, _compound(count.inner, h, at_zero, backend), count.inner.pgf(at_zero), backend
        )
    if progeny_of(count):
        return progeny_pmf(count, h, at_zero, points, backend, subtract=exact)
    late = count.late_sundt()
    if (
        late
        and late[1] <= min(count.least, 1)
        and (exact or adds_only(late[0]))
        and solvable(late[0], at_zero)
    ):
        a, b = ([backend.convert(value) for value in side] for side in late[0])
        weights = sundt_weights(a, b, h, points, backend)
        recursion = weighted_pmf(weights, backend.convert(count.pgf(at_zero)), points, backend)
        if late[1]:  # a count that starts at 1 adds p(1) h(x)
            first = backend.convert(count.pmf(1)) / (1 - weights.A[0])
            recursion = replace(recursion, g=[first * x * h[x] for x in range(1, points)])
        return recursion.run()
    terms = points if count.greatest is None else min(points, count.greatest + 1)
    f: list[Number] = []
    for n, c in reversed(list(enumerate(count.pgf_expansion(at_zero, terms)))):  # Horner's rule at h(0)
        f = [backend.convert(c), *convolve(h[1:], f, points - n - 1, backend)]
    return padded(f, points, backend.zero)


class TwoStep(Method):
    """The compound law of the count inside by its own best method, and then the step outside it.

    For `compound` and general Lagrangian counts, the first law is the severity of the second step: Hesselager
    (1997), section 2. For a zero-modified count the second step is a change of scale above zero.
    """

    name = "two-step"

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if isinstance(model, Collective) and isinstance(model.count, Nested | Rescaled):
            return None
        return "it needs a compound, generalized Poisson, zero-modified or zero-truncated count"

    def stable(self, model: Collective, points: int) -> bool:
        return True

    def quick(self, model: Collective) -> bool:
        return not (isinstance(model.count, GenPoisson) and model.severity.mass(0) == 0)

    def effort(self, model: Any, work: Work) -> Effort:
        count = model.count
        first = Collective(count.count if isinstance(count, Rescaled) else count.inner, model.severity)
        inner = choose_method(first, "pmf", None, FLOAT64, work.points).effort(first, work)
        if isinstance(count, Rescaled):
            return inner
        dense, late = work.after(None), count.outer.late_sundt()
        if progeny_of(count.outer):
            outer = joint_effort(count.outer, dense)
        elif late and adds_only(late[0]):
            outer = Effort.of(work.points, work.points, len(late[0][0]), is_linear=True)
        else:
            outer = horner_effort(count.outer.greatest, dense)
        return Effort(inner.terms + outer.terms, inner.sums + outer.sums, inner.is_linear and outer.is_linear)

    def run(
        self, model: Collective, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        count, at_zero = model.count, model.severity.mass(0)
        if isinstance(count, Rescaled):
            f = default_pmf(Collective(count.count, model.severity), points, backend)
            return _rescaled(count, f, at_zero, backend)
        assert isinstance(count, Nested)
        h = default_pmf(Collective(count.inner, model.severity), points, backend)
        return _compound(count.outer, h, count.inner.pgf(at_zero), backend)
