"""The one place that chooses how a request is met: a plan, with its cost, which is then run."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..aggregates import Collective, Individual
from ..backends import Backend, Number
from ..backends.balls import Balls
from ..backends.certified import CertifiedBackend
from ..certified.pmf import method_name
from ..certified.quantities import series, tail_order
from ..certified.series import Engine, Series
from ..limits import MAX_POINTS
from ..methods import Method, choose_method
from ..methods.evaluation import Evaluation
from . import prices, routes
from .costs import Cost, cost_limit
from .requests import Request
from .routes import Choice


class Outcome(NamedTuple):
    """Values in lattice units, and how they were reached. With a route, they are balls."""

    numbers: Sequence[Number]
    method: str
    route: str | None = None


class Plan(NamedTuple):
    """Nothing is computed until `run` is called."""

    cost: Cost
    run: Callable[[], Outcome]


def plan(request: Request, points: int, backend: Backend, coarser: int = 1) -> Plan:
    """For the first points. With `coarser`, the cost is that of as many on a lattice so many times as wide."""
    model, named = request.model, None
    is_certified = isinstance(backend, CertifiedBackend)
    if request.method is not None or not is_certified or not isinstance(model, Collective | Individual):
        named = choose_method(model, request.quantity, request.method, backend, points)
    if isinstance(backend, CertifiedBackend) and (named is None or _is_engines_own(request)):
        least = max(model.severity.least // coarser, 1) if isinstance(model, Collective) else points
        price = partial(prices.by_engine, request, points=points, coarser=coarser)
        choice = Choice.of(price, points // least, backend.bits)
        if named is None or choice.kernel:
            return Plan(choice.cost, partial(_by_engine, request, points, choice, named, backend.bits))
    assert named is not None
    cost = prices.by_method(request, named, backend, points, coarser)
    return Plan(cost, partial(_by_method, request, points, named, backend))


def _is_engines_own(request: Request) -> bool:
    """Whether the method that is named is the very recursion that the kernel runs."""
    if request.method != "panjer":
        return False
    return bool(getattr(request.recipe, "base", request.recipe).name == "panjer")


def _listed(request: Request, points: int) -> Request:
    model, t = request.model, tail_order(request.quantity, request.order)
    if model.given_masses and t and model.finite_moments(t - 1) == t - 1:
        return Request(routes.with_listed_masses(model, points), request.quantity, request.order)
    return request


def _by_method(request: Request, points: int, method: Method, backend: Backend) -> Outcome:
    quantity, order = request.quantity, request.order
    if isinstance(backend, CertifiedBackend):
        balls = routes.in_balls(_listed(request, points).model, quantity, order, points, method, backend.bits)
        return Outcome(balls, method.name, "balls")
    with backend.context():
        return Outcome(
            Evaluation(request.model, method, backend).values(quantity, order, points), method.name
        )


def _by_engine(request: Request, points: int, choice: Choice, named: Method | None, bits: int) -> Outcome:
    model, quantity, order = _listed(request, points).model, request.quantity, request.order
    name, route = request.method or method_name(model), "balls"
    if (t := tail_order(quantity, order)) and model.finite_moments(t - 1) < t - 1:
        return Outcome([Balls(bits).infinity()] * points, name, route)

    def job(engine: Engine) -> list[Series]:
        nonlocal route
        values, route = series(model, quantity, order, points, engine)
        return [values]

    if found := choice.by_kernel(job, bits):
        route = "kernel"
    elif named is not None:
        return Outcome(routes.in_balls(model, quantity, order, points, named, bits), name, route)
    [values] = found or routes.by_balls(job, bits, f"the {quantity}")
    is_cdf = quantity == "cdf" or (quantity, order) == ("cumulative", 1)
    return Outcome(values.finished(model.greatest if is_cdf else None), name, route)


def is_affordable(request: Request, points: int, *backends: Backend) -> bool:
    """Whether so many points are within the limits on each of the backends."""
    limit = cost_limit()
    return points <= MAX_POINTS and all(plan(request, points, each).cost.within(limit) for each in backends)


def most_points(request: Request, *backends: Backend) -> int:
    """The most points that are."""
    return bisect_left(range(1, MAX_POINTS + 1), True, key=lambda n: not is_affordable(request, n, *backends))
