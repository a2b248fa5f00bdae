"""The choice among the named methods."""

from ..aggregates import Aggregate
from ..backends import Backend, Number
from ..exceptions import InputError
from ..limits import MAX_POINTS
from ..scalars import brief
from .base import Method
from .evaluation import Evaluation

METHODS: dict[str, Method] = {}
"""Every method by name, in order of preference. The package fills it."""


def applicable(model: Aggregate, quantity: str) -> list[Method]:
    """The methods that give this quantity of this model."""
    return [method for method in METHODS.values() if _obstacle(method, model, quantity) is None]


def _obstacle(method: Method, model: Aggregate, quantity: str) -> str | None:
    obstacle = method.obstacle(model, quantity)
    differenced = method.yields == ("stop-loss",) and quantity != "stop-loss"
    if obstacle is None and differenced and not model.finite_moments(1):
        return "it goes through the stop-loss transform, which is infinite here"
    return obstacle


def choose_method(
    model: Aggregate, quantity: str, name: str | None, backend: Backend, points: int = MAX_POINTS
) -> Method:
    """The method of that name. With no name: the first that is stable if the backend rounds, else quick."""
    methods = applicable(model, quantity)
    if not methods:
        raise InputError(f"no method gives the {quantity} of {model!r}")
    if name is None:
        fit = (m for m in methods if (m.stable(model, points) if backend.rounds else m.quick(model)))
        return next(fit, methods[0])
    choices = f"methods for this model: {', '.join(method.name for method in methods)}"
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {brief(name)}; {choices}")
    if obstacle := _obstacle(METHODS[name], model, quantity):
        raise InputError(f"the method {name} does not apply, as {obstacle}; {choices}")
    return METHODS[name]


def default_pmf(model: Aggregate, points: int, backend: Backend) -> list[Number]:
    """The pmf by the default method, for a method that builds on it."""
    return Evaluation(model, choose_method(model, "pmf", None, backend, points), backend).pmf(points)
