"""The errors of computed values, point by point and as a score.

Errors are mpmath numbers, whose exponent is unbounded: neither 1e-435 nor an error of 1e+600 is lost.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..backends import Number
from ..settings import cached_property
from .arrays import MpArray
from .growth import Growth, fit_growth

_LOG_TWO = math.log10(2)


@dataclass(frozen=True)
class Score:
    """The errors of one run in a few figures."""

    points: int
    """All the points, those counted apart among them."""
    min_digits: float | None
    """−log10 of the largest relative error, at least 0. None if every point is counted apart."""
    first_bad: Fraction | None
    """The first x with a relative error of 0.1 or more."""
    bad_points: int
    """Points with a relative error of 0.1 or more. A NaN or a false infinity is bad wherever it stands."""
    negatives: int
    """Computed values below zero, at any point."""
    zero_points: int
    """Points counted apart because the true value is zero."""
    underflow_points: int
    """Points counted apart because the true value lies below the format's least normal number."""
    stray_points: int
    """Points counted apart at which the computed value is neither zero nor below that number."""


@dataclass(frozen=True, eq=False, repr=False)
class Accuracy:
    """Computed values beside true ones, both as mpmath numbers of one context."""

    x: Sequence[Fraction]
    computed: Sequence[Number]
    true: Sequence[Number]
    resolution: int
    """The most digits that are measured. A relative error below 10^−resolution reads as zero."""
    least_normal: float = 0.0
    """A true value below this is out of the format's range."""

    @cached_property
    def arrays(self) -> tuple[MpArray, MpArray]:
        """The computed and the true values, in the form that is scored."""
        mp = self.true[0].context
        return MpArray.of(self.computed, mp), MpArray.of(self.true, mp)

    @cached_property
    def differences(self) -> MpArray:
        """computed − true."""
        return self.arrays[0] - self.arrays[1]

    def relative_error(self, index: int) -> Number | None:
        """One of `relative_errors`."""
        if not math.isfinite(log := self.log_errors[index]):
            return None if math.isnan(log) else self.arrays[1].mp.mpf(max(log, 0))
        return abs(self.differences[index] / self.arrays[1][index])

    @cached_property
    def relative_errors(self) -> tuple[Number | None, ...]:
        """|computed − true|/|true| at each point, or None where the point is counted apart."""
        return tuple(map(self.relative_error, range(len(self.true))))

    def _vanishes(self, numbers: MpArray) -> NDArray[np.bool_]:
        return np.asarray((numbers.signs == 0) | (abs(numbers.floats) < self.least_normal))

    @cached_property
    def absolute_errors(self) -> tuple[Number, ...]:
        """|computed − true| at every point. It is infinite for a NaN or a false infinity."""
        mp, is_right = self.arrays[1].mp, self.log_errors == -np.inf
        pairs = zip(self.differences, is_right.tolist(), strict=True)
        return tuple(
            abs(error) if mp.isfinite(error) else mp.zero if right else mp.inf for error, right in pairs
        )

    @cached_property
    def log_errors(self) -> NDArray[np.float64]:
        """log10 of each relative error: -inf where it reads as zero, and NaN where the point is counted apart."""
        computed, true = self.arrays
        logs = np.where(self._vanishes(true), np.nan, self.differences.logs(true))
        logs = np.where(
            self.differences.is_finite, logs, np.where(computed.special == true.special, -np.inf, np.inf)
        )
        return np.where(logs < -self.resolution, -np.inf, logs)

    @cached_property
    def digits(self) -> NDArray[np.float64]:
        """−log10 of each relative error, from 0 to `resolution`. NaN where the point is counted apart."""
        logs = np.where(
            np.abs(self.log_errors) < 1e-12, 0.0, self.log_errors
        )  # an error of 1 leaves no digit
        return np.clip(0.0 - logs, 0, self.resolution)  # -0.0 would print

    @cached_property
    def growth(self) -> Growth | None:
        """How the relative error grows along the points. None if too few are scored."""
        return fit_growth(self.log_errors)

    @cached_property
    def score(self) -> Score:
        """The summary of all points."""
        logs, (computed, true) = self.log_errors, self.arrays
        apart, tenth = np.isnan(logs), true.mp.mpf("0.1") - true.mp.mpf(10) ** -self.resolution
        is_bad = logs > -1
        for index in np.flatnonzero(abs(logs + 1) < 1e-9).tolist():
            is_bad[index] = self.relative_error(index) >= tenth
        bad, zeros = np.flatnonzero(is_bad).tolist(), int((apart & (true.signs == 0)).sum())
        return Score(
            points=len(logs),
            min_digits=float(np.nanmin(self.digits)) if not apart.all() else None,
            first_bad=self.x[bad[0]] if bad else None,
            bad_points=len(bad),
            negatives=int((computed.signs < 0).sum()),
            zero_points=zeros,
            underflow_points=int(apart.sum()) - zeros,
            stray_points=int((apart & ~self._vanishes(computed)).sum()),
        )

    @property
    def vanished(self) -> bool:
        """Whether every computed value is zero and some true one is not, as when a start value underflows."""
        return not self.arrays[0].signs.any() and bool(self.arrays[1].signs.any())

    def __repr__(self) -> str:
        return f"<accuracy: {self.score}>"


def magnitude(number: Number) -> float:
    """log10 |number| for an mpmath number of any size: -inf at zero, and inf if it is not finite."""
    _, mantissa, exponent, bits = number._mpf_
    if not mantissa:
        return math.inf if bits else -math.inf
    return math.log10(mantissa) + max(-(2**40), min(exponent, 2**40)) * _LOG_TWO  # it may not fit a double
