"""The recursions that Panjer and Willmot drew from transforms, in 1982 and 1987."""

from collections.abc import Sequence

from ..aggregates import Aggregate, Collective
from ..backends import Number
from ..recursions.auxiliary import LatticeAuxiliary
from ..recursions.panjer_willmot import (
    panjer_willmot_1a,
    panjer_willmot_1b,
    panjer_willmot_1c,
    panjer_willmot_1c_log,
    panjer_willmot_2,
)
from ..recursions.polynomials import falling_form, is_zero
from ..recursions.willmot_panjer import willmot_panjer_1, willmot_panjer_2
from ..scalars import Exact
from .hesselager import Problem, RatioMethod


class WillmotPanjer(RatioMethod):
    """Hesselager (1994), (4.3) for k = 1 and (4.5) for k = 2. The work is quadratic in the points."""

    name = "willmot-panjer"
    needs = " of degree at most 2"

    def fits(self, a: Sequence[Exact], b: Sequence[Exact]) -> bool:
        return 2 <= len(b) <= 3

    def solve(self, problem: Problem) -> list[Number]:
        ratio, f, m, r, backend = problem.ratio, problem.f, problem.m, problem.r, problem.backend
        count, severity = problem.model.count, problem.model.severity
        start = backend.convert(count.pgf(severity.mass(0)))
        if len(ratio[1]) == 2:
            return willmot_panjer_1(
                ratio, f, m, problem.p0, start, problem.points, backend, problem.supplied()
            )
        supplied = problem.supplied() if m else problem.direct([r])
        return willmot_panjer_2(ratio, f, m, r, problem.p0, start, problem.points, backend, supplied)


class _Case(RatioMethod):
    """A case of Panjer and Willmot (1982), who take every claim to be above zero."""

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        obstacle = super().obstacle(model, quantity)
        if obstacle is None and isinstance(model, Collective) and model.severity.least == 0:
            return "it needs claims that are never zero"
        return obstacle

    @staticmethod
    def arguments(problem: Problem) -> tuple[list[Exact], list[Exact], LatticeAuxiliary, Number]:
        claims = LatticeAuxiliary(problem.f, problem.m, problem.points, problem.backend)
        return *falling_form(problem.ratio), claims, problem.p0


class Case1a(_Case):
    """Recursion (16)."""

    name = "pw-1a"
    is_quadratic = False
    needs = " of degree at most 1, with B(0) = 0"

    def fits(self, a: Sequence[Exact], b: Sequence[Exact]) -> bool:
        return len(b) == 2 and is_zero(b[0])

    def solve(self, problem: Problem) -> list[Number]:
        return panjer_willmot_1a(*self.arguments(problem))


class Case1b(_Case):
    """The inverse of (19)."""

    name = "pw-1b"
    needs = ", with A of degree at most 1 and B constant"

    def fits(self, a: Sequence[Exact], b: Sequence[Exact]) -> bool:
        return len(b) <= 2 and all(map(is_zero, b[1:]))

    def solve(self, problem: Problem) -> list[Number]:
        return panjer_willmot_1b(*self.arguments(problem))


class Case1c(_Case):
    """Recursion (24)."""

    name = "pw-1c"
    needs = " of degree at most 1"

    def fits(self, a: Sequence[Exact], b: Sequence[Exact]) -> bool:
        return len(b) <= 2

    def solve(self, problem: Problem) -> list[Number]:
        return panjer_willmot_1c(*self.arguments(problem), problem.supplied())


class Case1cLog(_Case):
    """Recursion (21)."""

    name = "pw-1c-log"
    needs = " of degree at most 1, with B not constant"

    def fits(self, a: Sequence[Exact], b: Sequence[Exact]) -> bool:
        return len(b) == 2 and (not is_zero(b[1]) or is_zero(b[0]))

    def solve(self, problem: Problem) -> list[Number]:
        return panjer_willmot_1c_log(*self.arguments(problem), problem.supplied())


class Case2(_Case):
    """Recursion (27)."""

    name = "pw-2"
    needs = " of degree at most 2"

    def fits(self, a: Sequence[Exact], b: Sequence[Exact]) -> bool:
        return len(b) <= 3

    def solve(self, problem: Problem) -> list[Number]:
        return panjer_willmot_2(*self.arguments(problem), problem.supplied())
