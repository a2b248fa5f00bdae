"""The routes to certified values, in lattice units."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple

from ..aggregates import Aggregate, Collective, Individual
from ..backends.balls import Ball, Balls, accuracy, sharpened
from ..certified.balls import BallEngine
from ..certified.claims import may_turn_negative
from ..certified.kernel.engine import KernelEngine
from ..certified.kernel.loops import arrays
from ..certified.quantities import series, tail_order
from ..certified.rates import Rates
from ..certified.series import Engine, Series, Unsuited
from ..exceptions import InputError
from ..fast.native import is_available
from ..methods import Method
from ..methods.evaluation import Evaluation
from ..recursions.operators import padded
from ..severities import Severity
from .costs import Cost, cost_limit

_LISTED = 10_000
_KERNEL_BITS = 106 - 9  # less what one step of a recursion loses

_forced = ContextVar("forced", default=False)


@contextmanager
def forced_kernel() -> Iterator[None]:
    """Use the kernel for small runs too."""
    token = _forced.set(True)
    try:
        yield
    finally:
        _forced.reset(token)


class Choice(NamedTuple):
    """Whether the kernel is tried, and what it and the balls would cost."""

    kernel: Cost | None
    balls: Cost

    @classmethod
    def of(cls, price: Callable[[Rates], Cost], steps: int, bits: int) -> "Choice":
        """The kernel is tried if its bound leaves the bits after so many steps, and it repays being loaded."""
        balls = price(Rates(bits + 64, is_kernel=False))
        start = arrays.start_seconds()
        if bits + steps.bit_length() > _KERNEL_BITS or not (_forced.get() or balls.seconds > start):
            return cls(None, balls)
        kernel = price(Rates(106, is_kernel=True))
        repays = _forced.get() or kernel.seconds + start < balls.seconds
        return cls(kernel if repays and is_available() else None, balls)

    @property
    def cost(self) -> Cost:
        return self.kernel or self.balls

    def by_kernel(self, job: Callable[[Engine], list[Series]], bits: int) -> list[Series] | None:
        """The job's series, each with those bits. None if the balls are to be used."""
        if self.kernel is None:
            return None
        engine = KernelEngine(bits)
        with suppress(Unsuited), engine.balls.context():
            if all(map(engine.is_sharp, results := job(engine))):
                return results
        if not self.balls.within(limit := cost_limit()):
            raise InputError(
                f"these values lie beyond the range or the digits of the compiled kernel, and without it would "
                f"take about {self.balls}, past the limit of {limit}; ask for fewer points or digits"
            )
        return None


def by_balls(job: Callable[[Engine], list[Series]], bits: int, what: str) -> list[Series]:
    """The job's series, at a precision that rises until each value has those bits."""
    results: list[Series] = []

    def attempt(balls: Balls) -> list[Ball]:
        results[:] = job(BallEngine(balls, bits))
        return [value for result in results for value in result]

    sharpened(attempt, bits, what)
    return results


def with_listed_masses(model: Aggregate, points: int) -> Aggregate:
    """A float cdf soon reaches 1. As a table, its masses have an end and exact moments, which far tails need."""
    assert isinstance(model, Collective)
    severity, ends = model.severity, range(max(points, _LISTED))
    if severity.tail(ends[-1]) != 0:
        return model
    end = bisect_left(ends, True, key=lambda index: bool(severity.tail(index) == 0))
    masses = {index * model.step: severity.mass(index) for index in range(end + 1)}
    total = sum(masses.values())  # above 1 only where the cdf fell by a rounding error
    return Collective(model.count, Severity({x: mass / total for x, mass in masses.items()}, model.step))


def in_balls(
    model: Aggregate, quantity: str, order: int | None, points: int, method: Method, bits: int
) -> list[Ball]:
    """A named method, at a precision that rises until each value has its bits."""
    zeros: list[bool] = []
    if isinstance(model, Collective) and may_turn_negative(model.count):
        _zeros(model, "pmf", None, points)  # that route refuses a negative term

    def attempt(balls: Balls) -> list[Ball]:
        values = Evaluation(model, method, balls).values(quantity, order, points)
        if not zeros and not tail_order(quantity, order) and accuracy(values, bits) < bits:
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
        return [value.is_zero() for value in series(model, quantity, order, points, BallEngine(balls, 32))[0]]
