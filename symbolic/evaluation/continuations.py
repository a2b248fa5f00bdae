"""Guesses at how a sequence goes on. A guess only proposes an instance, whose assumptions must then be shown."""

from __future__ import annotations

from dataclasses import dataclass
from math import comb, factorial, perm

from flint import fmpq

from .effort import Effort, Unshown
from .eventual.forms import Eventual, constant
from .eventual.recurrences import Recurrence
from .guessing import SURPLUS, fitted_recurrence
from .scalars import divide, is_ball
from .sequences import Terms
from .unknowns import Value

#: Taylor coefficients to which a differential equation is fitted.
_COEFFICIENTS = 24


@dataclass(frozen=True)
class Continuation:
    """From ``size`` on, a term is the sum of weights[i] times the term i + 1 before it.

    With ``derivatives`` that holds of n! times the term: of the derivatives at 0 of a function.
    """

    size: int
    weights: tuple[Value, ...] = ()
    derivatives: bool = False

    def term(self, f: Terms, n: int) -> Value:
        """A term from ``size`` on."""
        parts = (
            (f(n - i), weight, perm(n, i) if self.derivatives else 1)
            for i, weight in enumerate(self.weights, 1)
        )
        return sum(term * divide(weight, count) for term, weight, count in parts)

    def origin(self, f: Terms) -> tuple[object, ...]:
        """The origin of a sequence that goes on so."""
        if self.derivatives:
            return ("unknown",)
        weights = {i: constant(weight) for i, weight in enumerate(self.weights, 1)}
        return "recurrence", lambda: Recurrence(weights, Eventual(), self.size, f)


def geometric(f: Terms, count: int) -> Continuation | None:
    """Zeros or a fixed ratio, if the last of the first ``count`` terms show that."""
    last, before = f(count - 1), f(count - 2)
    if is_ball(last) or is_ball(before):
        return None
    ratio, size = divide(last, before) if before != 0 else 0, count
    while size > 1 and f(size - 1) == f(size - 2) * ratio:
        size -= 1
    return Continuation(size, (ratio,) if ratio != 0 else ()) if size + SURPLUS <= count else None


def polynomial(size: int, degree: int) -> Continuation:
    """The polynomial of that degree through the last terms before ``size``."""
    weights = tuple(-((-1) ** i) * comb(degree + 1, i) for i in range(1, degree + 2))
    return Continuation(max(size, degree + 1), weights)


def exponential(f: Terms, effort: Effort) -> Continuation:
    """The sum of polynomials times exponentials that has the Taylor coefficients f."""
    derivatives = [f(n) * factorial(n) for n in range(_COEFFICIENTS)]
    found = (
        None if any(map(is_ball, derivatives)) else fitted_recurrence(list(map(fmpq, derivatives)), effort)
    )
    if found is None:
        raise Unshown("a function is no sum of polynomials times exponentials")
    weights = tuple(-c for c in found[1:])
    return Continuation(len(weights), weights if any(c != 0 for c in weights) else (), derivatives=True)
