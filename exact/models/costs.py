"""A run's cost, and the limit on it."""

import os
from dataclasses import dataclass

from ..exceptions import InputError
from ..limits import MAX_GIGABYTES, MAX_SECONDS


@dataclass(frozen=True)
class Cost:
    """About what a run takes on a current processor."""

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


def cost_limit() -> Cost:
    """The greatest cost that is allowed."""
    return Cost(
        _setting("TRUETAIL_MAX_SECONDS", MAX_SECONDS), _setting("TRUETAIL_MAX_GIGABYTES", MAX_GIGABYTES)
    )
