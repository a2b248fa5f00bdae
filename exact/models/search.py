"""How many points to compute while looking for a quantile, and when to refuse it."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..backends import Backend
from ..backends.balls import Balls
from ..exceptions import InputError
from ..limits import MAX_POINTS
from .plans import is_affordable, most_points, plan
from .refusals import too_large
from .requests import Request

_QUICK_SECONDS = 0.3  # a run that would take longer is worth locating the quantile for
_HUGE = 10**300
_OVERSHOOT = Fraction(6, 5)  # a wider lattice adds variance, which may put its quantile this much too high


def search_range(model: Any, level: Fraction) -> tuple[int, int | None, bool]:
    """From the moments: points to try first, points within which the quantile must lie, and if the first are close."""
    ceiling = None if model.greatest is None else model.greatest + 1
    order, backend = model.finite_moments(2), Balls(256)
    if order == 0:
        return min(64, ceiling or 64), ceiling, False
    with backend.context():
        try:
            mean, *second = model.lattice_moments(order, backend)
        except InputError:  # a sympy parameter
            return 1, ceiling, False
        odds = backend.convert(level / (1 - level))
        guess, bound, is_close = mean, mean * (1 + odds), False  # Markov's inequality
        if second:
            deviation = (second[0] - mean * mean).abs_upper().sqrt()
            bound, is_close = mean + deviation * odds.sqrt(), bool(8 * deviation < mean)  # Cantelli's
            guess = mean + mean.min(deviation * (2 * odds.log()).max(0).upper().sqrt())
        last = int(min(_float(bound) * (1 + 2**-40) + 2, ceiling or _HUGE, _HUGE))
        return int(min(_float(guess) + 16, last)), last if last < _HUGE else None, is_close


def _float(value: Any) -> float:
    return float(value.upper()) if value.is_finite() else math.inf


class Search:
    """The growing number of `points` on which a quantile is sought.

    The moments give the first. Before a run that would be slow, the quantile is located on a wider lattice,
    since a heavy tail can put it far from the mean on either side.
    """

    def __init__(self, request: Request, level: Fraction, backend: Backend) -> None:
        self._request, self._level, self._backend = request, level, backend
        guess, self._last, is_close = search_range(request.model, level)
        self._locate: Callable[[Fraction, int], int] | None = request.model.rough_quantile
        self.points = 0
        if is_close and is_affordable(request, guess, backend):
            self.points = guess
        else:
            self._move_to(guess)

    @property
    def last(self) -> int:
        """The most points that may be tried."""
        return min(self._last or MAX_POINTS, MAX_POINTS)

    @property
    def exhausted(self) -> bool:
        """Whether the quantile must lie within the present points."""
        return self._last is not None and self.points >= self._last

    def grow(self) -> None:
        """Go on, since the quantile lies past the present points."""
        self._move_to(
            2 * self.points if self.exhausted else min(2 * self.points, self._last or 2 * MAX_POINTS)
        )

    def _move_to(self, wanted: int) -> None:
        request, backend = self._request, self._backend
        fits = is_affordable(request, wanted, backend)
        if self._locate and not (fits and plan(request, wanted, backend).cost.seconds <= _QUICK_SECONDS):
            rough, self._locate = self._locate(self._level, wanted), None
            rough = min(rough, self._last or rough)
            # A portfolio is located as a collective model, which may be far off, so its moments have a say.
            is_far = not is_affordable(request, int(rough / _OVERSHOOT) + 1, backend)
            if is_far and (hasattr(request.model, "severity") or not fits):
                raise too_large(request, rough, [backend], level=self._level)
            wanted = max(rough * 11 // 10 + 16, self.points * 5 // 4 + 1)
            wanted = min(wanted, self._last or wanted)
        most = wanted if is_affordable(request, wanted, backend) else most_points(request, backend)
        if self.points >= most:
            raise too_large(request, max(wanted, most + 1), [backend], level=self._level)
        self.points = most
