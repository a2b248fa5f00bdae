"""One method in one arithmetic, measured against the true values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..backends import Backend, Number
from ..backends.floats import FLOAT64
from ..models import Model, Values
from ..settings import cached_property
from ..views import view
from .accuracy import Accuracy, Score, magnitude
from .arrays import MpArray
from .bound import log_bound
from .formats import backend_label, least_normal, precision
from .growth import Growth
from .stability import Stability, loop_of, stability

GUARD_DIGITS = 10
"""Errors are measured this far past a run's precision, with true values as far again."""


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """One method in one arithmetic: its values, and how accurate they are."""

    values: Values
    accuracy: Accuracy
    model: Model | None = None
    """The model that a built-in method ran on. None for a user's function or array."""

    @property
    def label(self) -> str:
        """The method and the arithmetic, such as "panjer mpmath:50"."""
        return f"{self.values.method} {backend_label(self.values.arithmetic)}"

    @property
    def score(self) -> Score:
        """The summary of the run's errors."""
        return self.accuracy.score

    @property
    def growth(self) -> Growth | None:
        """How the relative error grows along the points. None if too few are scored, or all are bad."""
        score = self.score
        scored = score.points - score.zero_points - score.underflow_points
        return None if score.bad_points >= scored else self.accuracy.growth

    @cached_property
    def stability(self) -> Stability | None:
        """The signs of the method's coefficients. None for a user's function or array."""
        values = self.values
        if self.model is None:
            return None
        return stability(self.model, values.method, values.quantity, values.order, len(values))

    @cached_property
    def guaranteed_digits(self) -> NDArray[np.float64]:
        """−log10 of the a-priori bound on each relative error, and NaN where there is none.

        The bound ends at the first negative coefficient, and at the first true value below the format's range.
        """
        values, signs, points = self.values, self.stability, len(self.values)
        loop = self.model and loop_of(self.model, values.method, values.quantity, values.order, points)
        if not loop or not signs or signs.non_negative is None or loop.subtracts:
            return np.full(points, np.nan)
        if not values.arithmetic.rounds or values.backend == "certified":
            return np.full(points, np.nan)
        digits = -log_bound(loop, values.arithmetic, points)
        if signs.first_negative is not None:
            digits[int(signs.first_negative / values.step) :] = np.nan
        logs, true = self.accuracy.log_errors, self.accuracy.arrays[1]
        digits[np.logical_or.accumulate((np.isnan(logs) | (logs == np.inf)) & (true.signs != 0))] = np.nan
        return digits

    def to_numpy(self) -> NDArray[np.void]:
        """A record of doubles for each point. `log10_true` and `correct_digits` hold where the others underflow."""
        accuracy = self.accuracy
        with np.errstate(over="ignore"):
            columns = {
                "x": [FLOAT64.convert(point) for point in accuracy.x],
                "true": list(map(float, accuracy.true)),
                "value": list(map(float, accuracy.computed)),
                "absolute_error": list(map(float, accuracy.absolute_errors)),
                "relative_error": 10**accuracy.log_errors,
                "correct_digits": accuracy.digits,
                "guaranteed_digits": self.guaranteed_digits,
                "log10_true": list(map(magnitude, accuracy.true)),
            }
        records = np.empty(len(accuracy.x), [(name, np.float64) for name in columns])
        for name, column in columns.items():
            records[name] = column
        return records

    def to_pandas(self) -> Any:
        """`to_numpy` as a DataFrame, with the method and the backend."""
        return view(self, "frame")

    def _repr_html_(self) -> str:
        return str(view(self, "html"))

    def __repr__(self) -> str:
        score = self.score
        digits = "no point scored" if score.min_digits is None else f"{score.min_digits:.1f} digits at worst"
        bad = f", {score.bad_points:,} bad points from x = {score.first_bad}" if score.bad_points else ""
        return f"<{self.label}: {digits}{bad}>"


def measure(
    values: Values, x: Sequence[Fraction], true: Sequence[Number], resolution: int | None = None
) -> Accuracy:
    """The accuracy of values against true ones, by default to 10 digits past their own precision."""
    computed = MpArray.of(values.numbers, true[0].context)
    arithmetic = values.arithmetic
    return Accuracy(x, computed, true, resolution or resolution_of(arithmetic), least_normal(arithmetic))


def resolution_of(backend: Backend) -> int:
    return math.ceil(precision(backend)) + GUARD_DIGITS
