"""Values from factorial moments, by Hürlimann (2016), section 4, where the series provably converge."""

from fractions import Fraction
from functools import lru_cache
from typing import Any, ClassVar

from ..aggregates import Aggregate, Collective
from ..backends import Backend, Number
from ..counts.nested import CompoundCount
from ..counts.series import sums_of
from ..counts.table import CountTable
from ..exceptions import InputError
from ..recursions.factorial import factorial_series_terms
from ..recursions.operators import binomial_moments
from ..scalars import Exact, ball, is_infinite, is_symbolic, named, surely
from .base import Method

MAX_MOMENTS = 2048
MAX_ENDLESS = 512  # the moments of a series that never ends are far longer numbers
_DIVERGES = "the factorial moment series diverges: "
_UNKNOWN = "the convergence of the factorial moment series cannot be established: "


def _masses(model: Collective) -> dict[int, Exact]:
    severity = model.severity
    assert severity.greatest is not None
    return {y: mass for y in range(severity.least, severity.greatest + 1) if (mass := severity.mass(y)) != 0}


def _objection(model: Collective) -> str | None:
    """Why the series cannot be summed. They expand the pgf of S at 1, so they need its radius to pass 2."""
    singularity = model.count.singularity()
    if model.finite_moments(4) < 4:
        return _DIVERGES + "a moment is infinite"
    if singularity is not None and singularity.radius == 1:
        return _DIVERGES + "the pgf has the radius of convergence 1, and it needs 2"
    if model.severity.greatest is None:
        return _UNKNOWN + "the severity is unbounded"
    if singularity is None:
        return _UNKNOWN + "the radius of convergence of the count's pgf is not known"
    if is_infinite(singularity.radius):
        return None
    if model.severity.greatest > MAX_MOMENTS:
        return _UNKNOWN + f"the severity reaches past {MAX_MOMENTS:,} points"
    margin = singularity.radius - sum(mass * 2**y for y, mass in _masses(model).items())
    if surely(margin > 0):
        return None
    if surely(margin < 0):
        return _DIVERGES + "the pgf has a radius of convergence below 2"
    if margin == 0:
        return (
            _DIVERGES if singularity.pole else _UNKNOWN
        ) + "the pgf has the radius of convergence 2 exactly"
    return _UNKNOWN + "it depends on the symbols"


def _too_many(limit: int) -> InputError:
    return InputError(f"the factorial moment series needs more than {limit:,} moments; use another method")


@lru_cache(maxsize=4)
def _moments(model: Collective, terms: int) -> list[Exact]:
    """m_0, m_1, ...: the Taylor coefficients at 1 of the pgf of S."""
    return CompoundCount(model.count, CountTable(_masses(model))).pgf_coefficients(Fraction(1), terms)


@lru_cache(maxsize=16)
def _moment_balls(model: Collective, terms: int, precision: int) -> list[Any]:
    return [ball(moment) for moment in _moments(model, terms)]


def _sum_ball(model: Collective, equation: int, n: int) -> Any:
    """The hull of two successive partial sums, which holds the limit."""
    from flint import arb, ctx

    terms = max(64, 1 << (n + 4).bit_length())
    while terms <= MAX_ENDLESS:
        *earlier, last = factorial_series_terms(equation, n, _moment_balls(model, terms, ctx.prec))
        total = sum(earlier, arb(0))
        if last.abs_upper() <= max(total.rad(), total.abs_upper() * arb(2) ** -ctx.prec):
            return total.union(total + last)
        terms *= 2
    raise _too_many(MAX_ENDLESS)


class FactorialSeries(Method):
    """The pmf by (22) and the stop-loss transform by (23).

    With a finite support the series end, and are summed in the backend's arithmetic. Otherwise each is enclosed
    between partial sums until they agree, and rounded once.
    """

    name = "factorial-series"
    yields: ClassVar[tuple[str, ...]] = ("pmf", "stop-loss")
    stop_loss_equation = 23

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        if model.greatest is not None:
            return None
        return _objection(model) if isinstance(model, Collective) else _UNKNOWN + "the support is unbounded"

    def run(self, model: Any, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        equation = 22 if quantity == "pmf" else self.stop_loss_equation
        if max(points, model.greatest or 0) > MAX_MOMENTS:
            raise _too_many(MAX_MOMENTS)
        if model.greatest is not None:
            if isinstance(model, Collective):
                m = [backend.convert(moment) for moment in _moments(model, model.greatest + 1)]
            else:
                m = binomial_moments(model.lattice_moments(model.greatest, backend), backend)
            m += [backend.zero] * 2
            return [backend.tidy(backend.sum(factorial_series_terms(equation, n, m))) for n in range(points)]
        if not backend.rounds or any(map(is_symbolic, _moments(model, 3))):
            raise InputError(
                "this factorial moment series converges but never ends; use numbers on the certified backend"
            )
        possible = -1
        if quantity == "pmf":  # no ball can show that a sum is zero, so the support decides that
            claims = model.count.pgf_expansion(model.severity.mass(0), points)
            possible = sums_of(
                [y for y in _masses(model) if 0 < y < points], [c != 0 for c in claims], points
            )
        return [
            backend.convert(
                named("factorial_series", _sum_ball, model, equation, n) if possible >> n & 1 else 0
            )
            for n in range(points)
        ]


class FactorialSeries20(FactorialSeries):
    """The stop-loss transform by Lemma 4.1, (20)."""

    name = "factorial-series-20"
    yields = ("stop-loss",)
    stop_loss_equation = 20
