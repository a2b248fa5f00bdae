"""The estimate of a run's cost."""

import math
import os
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

from ..backends import Backend
from ..exceptions import InputError
from ..limits import MAX_GIGABYTES, MAX_POINTS, MAX_SECONDS

_COMPILED_DIGITS = 20  # about as many as the certified backend reaches without multiprecision


@dataclass(frozen=True)
class Cost:
    """The order of a run's size on a current processor, by the quickest route that the backend has."""

    seconds: float
    gigabytes: float

    def within(self, limit: "Cost") -> bool:
        return self.seconds <= limit.seconds and self.gigabytes <= limit.gigabytes

    def __str__(self) -> str:
        units = (("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("minutes", 60))
        name, length = next((unit for unit in units if self.seconds >= 2 * unit[1]), ("seconds", 1))
        return f"{_two_digits(self.seconds / length)} {name} and {_two_digits(self.gigabytes)} GB"


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.12g}"


def _setting(name: str, default: float) -> float:
    text = os.environ.get(name) or default
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{name} must be a number above 0, or inf, not {text!r}")


def estimate(points: int, reach: int, claims: int, backend: Backend) -> Cost:
    """The cost of `points` values that each draw on `reach` earlier ones, and hold up to `claims` claims."""
    reach = min(reach, points)
    terms = reach * (points - reach / 2)
    if not backend.rounds:  # each claim lengthens a fraction by about the digits of its number
        words = 1 + claims * (math.log2(claims + 1) + 4) / 128
        return Cost(terms * (2e-8 + 4e-9 * words) + points * 1e-7 * words, points * (150 + 16 * words) / 1e9)
    if backend.digits is None or (backend.name == "certified" and backend.digits <= _COMPILED_DIGITS):
        return Cost(terms * 1e-9 + points * 3e-7, points * 100 / 1e9)
    words = backend.digits / 19
    term = (5e-6 if backend.name == "mpmath" else 1e-7) + 5e-9 * words**1.6
    return Cost(terms * term, points * (200 + 8 * words) / 1e9)


def model_cost(model: Any, points: int, backend: Backend, coarser: int = 1) -> Cost:
    """The cost of a model's first `points` values, or of as many on a lattice that is `coarser` times as wide."""
    if model.greatest is not None:
        points = min(points, model.greatest // coarser + 1)
    if hasattr(model, "severity"):
        size, most = model.severity.greatest, model.count.greatest
        claims = points // max(model.severity.least // coarser, 1)
        reach = points if size is None else -(-size // coarser)
        return estimate(points, reach, claims if most is None else min(claims, most), backend)
    policies = min(points, sum(number for *_, number in getattr(model, "classes", ())))
    return estimate(points, policies, policies, backend)


def cost_limit() -> Cost:
    """The greatest cost that is allowed."""
    return Cost(
        _setting("TRUETAIL_MAX_SECONDS", MAX_SECONDS), _setting("TRUETAIL_MAX_GIGABYTES", MAX_GIGABYTES)
    )


def most_points(model: Any, *backends: Backend) -> int:
    """The most points of a model that are within the limits on each of the backends."""
    limit = cost_limit()

    def is_refused(points: int) -> bool:
        return not all(model_cost(model, points, backend).within(limit) for backend in backends)

    return bisect_left(range(1, MAX_POINTS + 1), True, key=is_refused)
