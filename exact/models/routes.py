"""The choice of a route to certified values, in lattice units."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from ..aggregates import Aggregate, Collective, Individual
from ..backends import Backend, Number
from ..backends.balls import Ball, Balls, accuracy, sharpened
from ..backends.certified import CertifiedBackend
from ..certified import kernel, positive
from ..certified.remainder import cutoff
from ..counts import Count, Schroeter, Sundt
from ..methods import Method, choose_method
from ..methods.evaluation import Evaluation
from ..recursions.operators import padded
from ..severities import Severity

_LISTED = 10_000


class Certified(NamedTuple):
    """Balls with the digits that were asked for, and how they were reached."""

    balls: Sequence[Ball]
    method: str
    route: str


class _Positive(Method):
    """The routes of `positive`, in the form from which an `Evaluation` derives every quantity."""

    name = "positive"

    def __init__(self) -> None:
        self.latest: list[Ball] = []

    def obstacle(self, model: Aggregate, quantity: str) -> str | None:
        return None

    def run(self, model: Any, quantity: str, order: int, points: int, backend: Backend) -> list[Number]:
        assert isinstance(backend, Balls)
        self.latest = positive.pmf(model, points, backend)
        return self.latest


def certify(
    model: Aggregate,
    quantity: str,
    order: int | None,
    points: int,
    method: str | None,
    backend: CertifiedBackend,
) -> Certified:
    """The kernel if it accepts, else a route without subtraction. A named method runs in balls."""
    known = isinstance(model, Collective | Individual)
    named = None if method is None and known else choose_method(model, quantity, method, backend, points)
    if model.given_masses and (t := _tail_order(quantity, order)) and model.finite_moments(t - 1) == t - 1:
        model = _with_listed_masses(model, points)
    if isinstance(model, Collective) and method in (None, "panjer"):
        scaled = kernel.enclose(model, quantity, order, points, backend.working_digits)
        if scaled is not None:
            return Certified(scaled, method or positive.method_name(model, points), "kernel")
    if named is not None:
        return Certified(_by_method(model, quantity, order, points, named, backend.bits), named.name, "balls")
    assert isinstance(model, Collective | Individual)
    return _by_default(model, quantity, order, points, backend.bits)


def _with_listed_masses(model: Aggregate, points: int) -> Aggregate:
    """A float cdf soon reaches 1. As a table, its masses have an end and exact moments, which far tails need."""
    assert isinstance(model, Collective)
    severity, ends = model.severity, range(max(points, _LISTED))
    if severity.tail(ends[-1]) != 0:
        return model
    end = bisect_left(ends, True, key=lambda index: bool(severity.tail(index) == 0))
    masses = {index * model.step: severity.mass(index) for index in range(end + 1)}
    total = sum(masses.values())  # above 1 only where the cdf fell by a rounding error
    return Collective(model.count, Severity({x: mass / total for x, mass in masses.items()}, model.step))


def _tail_order(quantity: str, order: int | None) -> int:
    """The t of the tail Λ^t behind a quantity, or 0 if there is none."""
    return {"sf": 1, "stop-loss": 2, "tail": order or 0}.get(quantity, 0)


def _by_default(
    model: Collective | Individual, quantity: str, order: int | None, points: int, bits: int
) -> Certified:
    t, method = _tail_order(quantity, order), _Positive()
    route = "balls" if t else "no-subtraction"

    def attempt(balls: Balls) -> list[Ball]:
        nonlocal route
        values = Evaluation(model, method, balls).values(quantity, order, points)
        if not t or accuracy(values, bits) >= bits:
            return values
        # Subtraction from the whole would need as many more bits as the tail is small.
        last = next((mass for mass in reversed(method.latest) if mass > 0), None)
        far = None if last is None else cutoff(model, t, points, last.mid() / 2**balls.bits)
        route = "balls" if far is None else "backward-sum"
        if far is None:
            return values
        tails = _summed_backwards(Evaluation(model, method, balls).pmf(far[0]), far[1])
        return tails[:points] if quantity == "stop-loss" else tails[1 : points + 1]

    values = sharpened(attempt, bits, f"the {quantity}")
    return Certified(values, positive.method_name(model, points), route)


def _summed_backwards(f: list[Ball], ends: list[Ball]) -> list[Ball]:
    """Λ^t f from −1 to M − 1, given f below M and Λ^j f(M−1) for j = 1, ..., t."""
    values = f[:1] + f
    for end in ends:
        values = list(accumulate(reversed(values[1:]), initial=end))[::-1]
    return values


def _may_turn_negative(count: Count) -> bool:
    """Whether the count holds one of Sundt's, of which only the first terms were checked when it was made."""
    parts = (part for part in vars(count).values() if isinstance(part, Count))
    return isinstance(count, Sundt | Schroeter) or any(map(_may_turn_negative, parts))


def _by_method(
    model: Aggregate, quantity: str, order: int | None, points: int, method: Method, bits: int
) -> list[Ball]:
    zeros: list[bool] = []
    if isinstance(model, Collective) and _may_turn_negative(model.count):
        _zeros(model, "pmf", None, points)  # that route refuses a negative term

    def attempt(balls: Balls) -> list[Ball]:
        values = Evaluation(model, method, balls).values(quantity, order, points)
        if not zeros and not _tail_order(quantity, order) and accuracy(values, bits) < bits:
            zeros.extend(_zeros(model, quantity, order, points))
        marks = padded(zeros, points, False)
        return [balls.zero if zero else value for value, zero in zip(values, marks, strict=True)]

    return sharpened(attempt, bits, f"the method {method.name}")


def _zeros(model: Aggregate, quantity: str, order: int | None, points: int) -> list[bool]:
    """Where a pmf or a cumulative function is zero. A recursion that subtracts leaves a ball around zero there."""
    if not isinstance(model, Collective | Individual):
        return []
    balls = Balls(64)
    with balls.context():
        return [
            value.is_zero() for value in Evaluation(model, _Positive(), balls).values(quantity, order, points)
        ]
