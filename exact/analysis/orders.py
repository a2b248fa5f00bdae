"""The least order t at which Γ^t f has a stable recursion: Dhaene, Willmot and Sundt (2003), section 5."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from ..backends import Backend, Number
from ..backends.multiprecision import MpmathBackend
from ..exceptions import InputError
from ..limits import MAX_ORDER
from ..methods.cumulative import Equation16
from ..models import Model, Portfolio, Values
from ..recursions.operators import difference
from .formats import floored
from .reference import true_values
from .run import GUARD_DIGITS, measure, resolution_of
from .stability import UndecidedError, deciders, is_negative

_MOST_ORDER = 10**15


@dataclass(frozen=True)
class StableOrder:
    """Where (16), Γ^t f(s) = Σ (b(x) + t) Γ^t f(s−x)/s, only adds. Digits are the fewest at any point."""

    points: int
    order: int | None
    """The least t with b(x) + t ≥ 0 at these points. None if that is past 10^15."""
    unbounded: bool
    """Whether b is shown to have no lower bound, so that no t serves for all x."""
    pmf_digits: float | None = None
    """Of the pmf by (15). It and the next two are None if t is past 200, or no point is scored."""
    cumulative_digits: float | None = None
    """Of Γ^t f by (16)."""
    differenced_digits: float | None = None
    """Of the pmf from Γ^t f, by t differences."""

    def __str__(self) -> str:
        least = "past 10^15" if self.order is None else f"{self.order:,}"
        text = f"The least t that makes Γ^t stable (dws-eq16) on the first {self.points:,} points is {least}."
        if self.unbounded:
            text += " No t does so for all x, as the De Pril transform has no lower bound."
        if self.order and None not in (self.pmf_digits, self.cumulative_digits, self.differenced_digits):
            text += (
                f" Γ^{self.order} keeps {floored(self.cumulative_digits)} digits. Differenced back, the pmf keeps "
                f"{floored(self.differenced_digits)}, against {floored(self.pmf_digits)} by its own recursion."
            )
        return text


def stable_order(model: Model, points: int, backend: Backend) -> StableOrder | None:
    """The least t, and the digits that `backend` keeps with it. None if (16) does not apply, or t stays open."""
    method, degree = Equation16(), model.greatest
    if degree == 0 or method.obstacle(model, "cdf"):
        return None
    points = points if degree is None else min(points, degree + 1)
    for exact in deciders(points):
        try:
            with exact.context():
                recursion = method.pmf_recursion(model, points, exact)
                b = recursion.b_to(max(points - 1 - recursion.shift, 0))
                t = _least_order(b)
                # b(x) = −Σ z^−x over the pgf's zeros, so one lies inside the unit circle if |b(x)| > degree.
                # By Pringsheim's theorem, b + t then has negative terms for every t.
                unbounded = degree is not None and any(abs(value) > degree for value in b)
            break
        except (UndecidedError, InputError):
            continue
    else:
        return None
    unbounded |= isinstance(model, Portfolio) and any(1 < 2 * q < 2 for _, q, n in model.classes if n)
    if t is None or t > MAX_ORDER:
        return StableOrder(points, t, unbounded)
    with backend.context():
        recursion = method.pmf_recursion(model, points, backend)
        cumulative = method.transform(recursion, t).run()
        pmfs = [recursion.run(), difference(cumulative, t, backend)]
    direct, back = _fewest_digits(model, 0, pmfs, backend)
    [summed] = _fewest_digits(model, t, [cumulative], backend)
    return StableOrder(points, t, unbounded, direct, summed, back)


def _fewest_digits(model: Model, t: int, runs: list[list[Number]], backend: Backend) -> list[float | None]:
    """Of each run, as Γ^t f."""
    true = true_values(
        model, "cumulative", len(runs[0]), t, MpmathBackend(resolution_of(backend) + GUARD_DIGITS)
    )
    given = [Values(run, "cumulative", "", backend, model.step) for run in runs]
    return [measure(values, values.x, true).score.min_digits for values in given]


def _least_order(b: Sequence[Number]) -> int | None:
    t = bisect_left(range(_MOST_ORDER + 1), True, key=lambda t: not any(value + t < 0 for value in b))
    # Each smaller t fails for certain. This one must hold for certain too, or `is_negative` raises.
    return None if t > _MOST_ORDER or any(is_negative(value + t) for value in b) else t
