"""The methods for a count with p(n) B(n) = p(n−1) A(n): what they share, and Hesselager's."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from ..aggregates import Aggregate, Collective
from ..backends import Backend, Number
from ..certified.rates import Work
from ..recursions.hesselager import hesselager
from ..recursions.operators import padded
from ..recursions.polynomials import Ratio, is_zero, singular_indices, trimmed
from .base import Effort, Method
from .composition import enclosed_pmf
from .convolution import Convolution

_NEAR = 32  # claims, up to which the plain convolution is quick


@dataclass(frozen=True)
class Problem:
    """What a recursion needs of a model. m is the least claim, and r the least claim above zero."""

    model: Collective
    ratio: Ratio
    f: list[Number]
    m: int
    r: int
    points: int
    backend: Backend

    @property
    def p0(self) -> Number:
        return self.backend.convert(self.model.count.pmf(0))

    def direct(self, indices: Sequence[int]) -> dict[int, Number]:
        """The pmf at a few indices, by its definition."""
        if self.m and max(indices, default=0) > _NEAR * self.m:
            far = self.backend.from_balls(lambda bits: enclosed_pmf(self.model, max(indices) + 1, bits))
            if far is not None:
                return {x: far[x] for x in indices}
        values = Convolution().run(self.model, "pmf", 0, max(indices) + 1, self.backend) if indices else []
        return {x: values[x] for x in indices}

    def supplied(self) -> dict[int, Number]:
        """The pmf where B(x/m) = 0."""
        return self.direct(singular_indices(self.ratio[1], self.m, self.points) if self.m else [])


class RatioMethod(Method):
    """A recursion for the class (1.4) of Hesselager (1994).

    Where it would divide by zero, the definition gives the value. That happens at no more than k indices,
    unless B is zero, or claims can be zero and b_k = f(0) c_k. Then it happens at all of them.
    """

    needs: ClassVar[str] = ""
    """What `fits` asks of the polynomials, to end a sentence."""

    is_quadratic: ClassVar[bool] = True
    """Whether a step sums over all earlier points, however small the claims."""

    def fits(self, a: Sequence[Number], b: Sequence[Number]) -> bool:
        """Whether the recursion takes polynomials with these exact coefficients."""
        return True

    @abstractmethod
    def solve(self, problem: Problem) -> list[Number]:
        """The first values of the pmf."""

    def _ratio(self, model: Aggregate) -> Ratio | None:
        """The count's polynomials in a form that fits. A common factor n may go or come, since n ≥ 1."""
        ratio = model.count.ratio() if isinstance(model, Collective) else None
        if ratio is None:
            return None
        a, b = trimmed(ratio)
        forms: list[Ratio] = [(a, b), ([0, *a], [0, *b])]
        while len(a) > 1 and is_zero(a[0]) and is_zero(b[0]):
            a, b = a[1:], b[1:]
            forms.append((a, b))
        return next((form for form in forms if self.fits(*form)), None)

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if self._ratio(model) is None:
            return f"it needs a count with p(n) B(n) = p(n-1) A(n) for polynomials A and B{self.needs}"
        return None

    def effort(self, model: Any, work: Work) -> Effort:
        ratio = self._ratio(model)
        assert ratio is not None
        return Effort.of(work.points, work.points if self.is_quadratic else work.reach, 2 * len(ratio[0]))

    def run(
        self, model: Collective, quantity: str, order: int, points: int, backend: Backend
    ) -> list[Number]:
        ratio, severity = self._ratio(model), model.severity
        assert ratio is not None
        (a, b), m, f0 = ratio, severity.least, severity.mass(0)
        r = next((y for y in range(max(m, 1), points) if not is_zero(severity.mass(y))), None)
        if r is None:
            return padded([backend.convert(model.count.pgf(f0))], points, backend.zero)
        if all(map(is_zero, b)) or (m == 0 and is_zero(b[-1] - f0 * a[-1])):
            return Convolution().run(model, "pmf", 0, points, backend)
        return self.solve(Problem(model, ratio, severity.masses(points + r, backend), m, r, points, backend))


class Hesselager(RatioMethod):
    """Hesselager (1994), Theorem 1. With claims of bounded size, the work is linear in the points."""

    name = "hesselager"
    is_quadratic = False

    def solve(self, problem: Problem) -> list[Number]:
        model, backend = problem.model, problem.backend
        moments = model.count.weighted_moments(model.severity.mass(0), len(problem.ratio[1]) - 1)
        start = [backend.convert(moment) for moment in moments]
        return hesselager(
            problem.ratio, problem.f, problem.m, start, problem.points, backend, problem.supplied()
        )[0]
