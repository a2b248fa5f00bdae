"""Sets of integer points that linear inequalities describe, and the bounds of a linear form on one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor, lcm

from ..effort import Effort

#: The unknown that stands for the form whose bounds are wanted.
_WANTED = -1


@dataclass(frozen=True)
class Linear:
    """``constant`` plus the sum of weight × unknown. The unknowns are numbered from 0, and are integers."""

    constant: Fraction = Fraction(0)
    weights: Mapping[int, Fraction] = field(default_factory=dict)

    def __add__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.constant + other, self.weights)
        sums = {key: self.weight(key) + other.weight(key) for key in {*self.weights, *other.weights}}
        return Linear(self.constant + other.constant, {key: w for key, w in sums.items() if w})

    def __mul__(self, factor: Fraction | int) -> Linear:
        return Linear(self.constant * factor, {key: w * factor for key, w in self.weights.items() if factor})

    def __sub__(self, other: Linear | int) -> Linear:
        return self + other * -1

    def weight(self, key: int) -> Fraction:
        """The weight of one unknown."""
        return self.weights.get(key, Fraction(0))

    @property
    def whole(self) -> Linear:
        """A positive multiple whose values are integers."""
        return self * lcm(self.constant.denominator, *(w.denominator for w in self.weights.values()))


def unknown(key: int) -> Linear:
    """One unknown."""
    return Linear(weights={key: Fraction(1)})


def bounds(facts: list[Linear], form: Linear, effort: Effort) -> tuple[int | None, int | None] | None:
    """Bounds on a form with integer values, where all ``facts`` are at least 0; None if they are so nowhere.

    The other unknowns are eliminated as by Fourier and Motzkin. The bounds need not be reached.

    >>> from truetail.symbolic.deadline import Deadline
    >>> n, k = unknown(0), unknown(1)
    >>> bounds([k - 1, n - k * 2], n + k, Effort(Deadline.after(9), 1000))
    (3, None)
    """
    rows = [*facts, form - unknown(_WANTED), unknown(_WANTED) - form]
    while keys := {key for row in rows for key in row.weights} - {_WANTED}:
        key = min(sorted(keys), key=lambda key: sum(key in row.weights for row in rows))
        lows, highs = ([row for row in rows if row.weight(key) * side > 0] for side in (1, -1))
        effort.spend(len(rows) + 4 * len(lows) * len(highs))
        rows = [row for row in rows if key not in row.weights]
        rows += [a * -b.weight(key) + b * a.weight(key) for a in lows for b in highs]
    limits = [(row.weight(_WANTED), row.constant) for row in rows]
    low = max((ceil(-c / w) for w, c in limits if w > 0), default=None)
    high = min((floor(-c / w) for w, c in limits if w < 0), default=None)
    if any(c < 0 for w, c in limits if not w) or (low is not None and high is not None and low > high):
        return None
    return low, high
