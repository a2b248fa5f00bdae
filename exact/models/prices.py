"""What each route and each method would cost. benchmarks/estimates.py holds these against the clock."""

import math

from ..aggregates import Collective, Individual
from ..backends import Backend
from ..certified import policies
from ..certified.quantities import tail_order
from ..certified.rates import Rates
from ..methods import Method
from ..methods.composition import Composition
from ..severities import Severity
from ..severities.discretised import Discretised
from .costs import Cost
from .requests import Request

_TAIL = 2  # times the points that a tail runs on for, on the whole


def _within(request: Request, points: int, coarser: int) -> int:
    greatest = request.model.greatest
    return points if greatest is None else min(points, greatest // coarser + 1)


def _masses(request: Request, rates: Rates, terms: float) -> float:
    if not isinstance(request.model, Collective):
        return 0
    claims = request.claims
    return rates.masses(
        terms, is_table=isinstance(claims, Severity), is_smooth=isinstance(claims, Discretised)
    )


def by_engine(request: Request, rates: Rates, points: int, coarser: int = 1) -> Cost:
    """Of the route without subtraction."""
    is_tail = bool(tail_order(request.quantity, request.order))
    n = _within(request, points * (_TAIL if is_tail else 1), coarser)
    if isinstance(request.model, Individual):
        sizes = [size._replace(at=max(size.at / coarser, 1)) for size in request.amounts]
        seconds = policies.seconds(sizes, n, rates)
    else:
        terms = request.work(rates, min(n, points), coarser).terms
        seconds = request.recipe.seconds(request.work(rates, n, coarser)) + _masses(request, rates, terms)
    sums = 1 + (request.order or request.quantity != "pmf") + 4 * is_tail
    seconds += sums * max(n, points) * (2e-8 if rates.is_kernel else 2 * rates.scalar)
    return Cost(request.runs * seconds, rates.gigabytes(max(n, points)))


def _claims(request: Request, points: int, coarser: int) -> float:
    """The most claims that make up a point."""
    model = request.model
    if isinstance(model, Collective):
        return min(points / max(model.severity.least / coarser, 1), model.count.greatest or points)
    return (
        min(points, sum(size.policies for size in request.amounts))
        if isinstance(model, Individual)
        else points
    )


def by_method(request: Request, method: Method, backend: Backend, points: int, coarser: int = 1) -> Cost:
    """Of a named method."""
    n, model = _within(request, points, coarser), request.model
    rates = Rates(64 + int(3.33 * (backend.digits or 19)), is_kernel=False)
    if isinstance(method, Composition) and backend.rounds:
        return by_engine(request, rates, points, coarser)
    work = request.work(rates, n, coarser)
    terms, sums, is_linear = method.effort(model, work) if model.greatest != 0 else (0, 0, True)
    size = 200 + rates.bits / 8
    if not backend.rounds:  # each claim lengthens a fraction by about the digits of its number
        claims = _claims(request, n, coarser)
        first, each = request.rational_bits
        words = 1 + (first + claims * (math.log2(claims + 1) + each) / 2 * bool(each)) / 64
        term = 2e-8 + 4e-9 * words if is_linear or method.name == "convolution" else 2e-6 + 2e-8 * words**1.7
        seconds, size = (
            terms * term
            + sums * (2e-6 + 1e-7 * words)
            + n * (1e-8 * words**1.6 if is_linear else 5e-9 * words**2),
            150 + 16 * words,
        )
        if request.has_many_constants:
            seconds *= 1 + claims if method.name == "convolution" else 1 + claims**2 / 40
    elif backend.digits is None:
        seconds, size = (terms * 1e-9 + sums * 6e-7 if is_linear else terms * 3e-9 + sums * 4e-6), 100
    elif backend.name == "certified":
        if not method.stable(
            model, n
        ):  # the radii then grow by about a bit at each point, and the run is repeated
            rates, terms = Rates(rates.bits + n // 2, is_kernel=False), 2 * terms
        seconds, size = (terms * 2 + sums * 20) * rates.scalar, 200 + rates.bits / 8
    else:
        seconds = (terms + 3 * sums) * (4.5e-6 + 5e-9 * (backend.digits / 19) ** 1.6)
    return Cost(request.runs * (seconds + _masses(request, rates, work.terms)), points * size / 1e9)
