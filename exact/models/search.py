"""How many points to compute while looking for a quantile, and when to refuse it."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..backends import Backend
from ..backends.multiprecision import MpmathBackend
from ..exceptions import InputError
from ..limits import MAX_POINTS
from .costs import model_cost, most_points
from .refusals import too_large

_QUICK_SECONDS = 2  # a run that would take longer is worth locating the quantile for
_OVERSHOOT = Fraction(6, 5)  # a wider lattice adds variance, which may put its quantile this much too high


def search_range(model: Any, level: Fraction) -> tuple[int, int | None]:
    """A number of points to try first, and one within which the quantile must lie, from the moments."""
    ceiling = None if model.greatest is None else model.greatest + 1
    order, backend = model.finite_moments(2), MpmathBackend(60)
    if order == 0:
        return min(64, ceiling or 64), ceiling
    try:
        moments = model.lattice_moments(order, backend)
    except InputError:  # a sympy parameter
        return 1, ceiling
    mean, odds = moments[0], backend.convert(level / (1 - level))
    guess, bound = mean, mean * (1 + odds)  # Markov's inequality
    if order == 2:
        deviation = abs(moments[1] - mean**2) ** 0.5
        bound = mean + deviation * odds**0.5  # Cantelli's
        guess = mean + min(mean, deviation * max(0, 2 * backend.mp.log(odds)) ** 0.5)
    last = int(min(bound + 2, ceiling or 10**300, 10**300))
    return int(min(guess + 16, last)), last if last < 10**300 else None


class Search:
    """The growing number of `points` on which a quantile is sought.

    The moments give the first. Before a run that would be slow, the quantile is located on a wider lattice,
    since a heavy tail can put it far from the mean on either side.
    """

    def __init__(self, model: Any, level: Fraction, backend: Backend) -> None:
        self._model, self._level, self._backend = model, level, backend
        self._guess, self._last = search_range(model, level)
        self._most = most_points(model, backend)
        self._locate: Callable[[Fraction, int], int] | None = model.rough_quantile
        self.points = 0
        self._move_to(self._guess)

    @property
    def last(self) -> int:
        """The most points that may be tried."""
        return min(self._last or MAX_POINTS, MAX_POINTS)

    @property
    def exhausted(self) -> bool:
        """Whether the quantile must lie within the present points."""
        return self._last is not None and self.points >= self._last

    def reach(self, quick: int) -> int:
        """How far a run that stops at the quantile by itself may go: at least to `quick`, if that is allowed."""
        return min(max(2 * self.points, quick), self.last, self._most)

    def grow(self) -> None:
        """Go on, since the quantile lies past the present points."""
        self._move_to(
            2 * self.points if self.exhausted else min(2 * self.points, self._last or 2 * MAX_POINTS)
        )

    def _move_to(self, wanted: int) -> None:
        is_slow = (
            wanted > self._most or model_cost(self._model, wanted, self._backend).seconds > _QUICK_SECONDS
        )
        if is_slow and self._locate:
            rough, self._locate = self._locate(self._level, wanted), None
            rough = min(rough, self._last or rough)
            # A portfolio is located as a collective model, which may be far off, so its moments have a say.
            if rough > _OVERSHOOT * self._most and (hasattr(self._model, "severity") or wanted > self._most):
                raise too_large(self._model, rough, [self._backend], level=self._level)
            wanted = max(rough * 11 // 10 + 16, self.points * 5 // 4 + 1)
            wanted = min(wanted, self._last or wanted)
        if self.points >= self._most:
            raise too_large(self._model, max(wanted, self._most + 1), [self._backend], level=self._level)
        self.points = min(wanted, self._most)
