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
    def relative_errors(self) -> tuple[Number | None, ...]:
        """|computed − true|/|true| at each point, or None where the point is counted apart."""
        floor = self.true[0].context.mpf(10) ** -self.resolution
        errors = map(self._relative_error, self.computed, self.true)
        return tuple(error if error is None or error >= floor else 0 * error for error in errors)

    def _relative_error(self, computed: Number, true: Number) -> Number | None:
        mp = true.context
        if not (mp.isfinite(computed) and mp.isfinite(true)):
            return mp.zero if computed == true else mp.inf
        return None if self._vanishes(true) else abs((computed - true) / true)

    def _vanishes(self, number: Number) -> bool:
        return not number or abs(number) < self.least_normal

    @cached_property
    def absolute_errors(self) -> tuple[Number, ...]:
        """|computed − true| at every point. It is infinite for a NaN or a false infinity."""
        mp = self.true[0].context
        pairs = zip(self.computed, self.true, strict=True)
        return tuple(mp.zero if c == t else mp.inf if mp.isnan(c) else abs(c - t) for c, t in pairs)

    @cached_property
    def log_errors(self) -> NDArray[np.float64]:
        """log10 of each relative error: -inf where it reads as zero, and NaN where the point is counted apart."""
        from mpmath.libmp import mpf_sub

        edge = math.log10(self.least_normal) + 1 if self.least_normal else -math.inf
        logs = np.empty(len(self.true))
        for index, (computed, true) in enumerate(zip(self.computed, self.true, strict=True)):
            c, t = computed._mpf_, true._mpf_
            size = _log(t)
            if math.isfinite(size) and _log(c) < math.inf and abs(size - edge + 1) > 1e-6:
                _, mantissa, exponent, bits = mpf_sub(c, t, 60)
                # The exponents cancel as integers, so that a tiny true value costs no accuracy.
                logs[index] = math.nan if size < edge - 1 else _log((0, mantissa, exponent - t[2], bits))
                logs[index] -= math.log10(t[1])
            else:
                error = self._relative_error(computed, true)
                logs[index] = math.nan if error is None else magnitude(error)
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
        logs, mp = self.log_errors, self.true[0].context
        apart = np.flatnonzero(np.isnan(logs)).tolist()
        tenth = mp.mpf("0.1") - mp.mpf(10) ** -self.resolution
        bad = [
            i
            for i in np.flatnonzero(logs > -1.01).tolist()
            if logs[i] > -0.99 or (self._relative_error(self.computed[i], self.true[i]) or 0) >= tenth
        ]
        zeros = sum(not self.true[index] for index in apart)
        return Score(
            points=len(logs),
            min_digits=float(np.nanmin(self.digits)) if len(apart) < len(logs) else None,
            first_bad=self.x[bad[0]] if bad else None,
            bad_points=len(bad),
            negatives=sum(number._mpf_[0] for number in self.computed),
            zero_points=zeros,
            underflow_points=len(apart) - zeros,
            stray_points=sum(not self._vanishes(self.computed[index]) for index in apart),
        )

    @property
    def vanished(self) -> bool:
        """Whether every computed value is zero and some true one is not, as when a start value underflows."""
        return not any(self.computed) and any(self.true)

    def __repr__(self) -> str:
        return f"<accuracy: {self.score}>"


def magnitude(number: Number) -> float:
    """log10 |number| for an mpmath number of any size: -inf at zero, and inf if it is not finite."""
    return _log(number._mpf_)


def _log(raw: tuple[int, int, int, int]) -> float:
    """`magnitude` of mpmath's own (sign, mantissa, exponent, bits), which is many times quicker to work on."""
    _, mantissa, exponent, bits = raw
    if not mantissa:
        return math.inf if bits else -math.inf
    return math.log10(mantissa) + max(-(2**40), min(exponent, 2**40)) * _LOG_TWO  # it may not fit a double
