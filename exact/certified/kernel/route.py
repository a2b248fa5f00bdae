"""Whether the kernel serves a request, and by which sums."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from fractions import Fraction

from ...aggregates import Aggregate, Collective
from ...backends import get_backend
from ...exceptions import InputError
from ...fast.jit import is_available, is_loaded
from ...limits import MAX_POINTS
from ...scalars import Exact
from ...severities import BaseSeverity, Severity
from ...severities.ladder import Ladder
from . import bound
from .compound import compound_run, ruin_run, stages
from .run import Run
from .scaled import Scaled, Unsuited
from .sums import Crossing, backward_tail, complement, crossing

_MAX_DIGITS = 28
# Products of balls that take as long as a step's own overhead, as setting a run up, and as loading numba.
_STEP_COST, _SET_UP_COST, _IMPORT_COST = 20, 5_000, 2_000_000

_forced = ContextVar("forced", default=False)


@contextmanager
def forced() -> Iterator[None]:
    """Use the kernel for small runs too."""
    token = _forced.set(True)
    try:
        yield
    finally:
        _forced.reset(token)


def _worthwhile(severity: BaseSeverity, points: int, digits: int) -> bool:
    terms = points // 2 if severity.greatest is None else min(severity.greatest, points)
    if isinstance(severity, Severity):
        terms = len(severity.masses_below(points))
    cost = points * (terms + _STEP_COST)
    is_long = _forced.get() or cost > (_SET_UP_COST if is_loaded() else _IMPORT_COST)
    return digits <= _MAX_DIGITS and is_long and is_available()


def _run(model: Aggregate, points: int, digits: int) -> Run | None:
    if (
        isinstance(model, Collective)
        and model.greatest is None
        and _worthwhile(model.severity, points, digits)
    ):
        with suppress(InputError):  # a sign that cannot be decided
            return compound_run(stages(model.count, model.severity.mass(0)), model.severity)
    return None


def _reaches(error: int, digits: int) -> bool:
    return bound.relative_radius(error) * 10.0**digits <= 0.25


def _accepted(values: Scaled | None, digits: int) -> Scaled | None:
    good = values is not None and _reaches(values.error, digits) and values.within(bound.MAX_EXPONENT // 2)
    return values if good else None


def _tail(
    model: Aggregate, run: Run, points: int, order: int, digits: int, *, inclusive: bool
) -> Scaled | None:
    """Λ^order f, one index earlier if `inclusive`. The complement comes first, for it needs no more points."""
    values = None
    if order == 1:
        values = complement(run, points, None)
    elif order == 2:
        [mean] = model.lattice_moments(1, get_backend("fraction"))
        values = complement(run, points + 1 - inclusive, mean)
        values = values and values[1 - inclusive :]
    return _accepted(values, digits) or backward_tail(run, points, order, inclusive=inclusive)


def enclose(model: Aggregate, quantity: str, order: int | None, points: int, digits: int) -> Scaled | None:
    """A quantity at the first `points` indices, with a relative radius of at most 10^-digits / 4.

    >>> from truetail.exact import Compound, Poisson, Severity
    >>> with forced():
    ...     enclose(Compound(Poisson(1000), Severity({2: 1})), "pmf", None, 3, 15).decimal(15)[0]
    ['5.07595889754946e-435', '0', '5.07595889754946e-432']
    """
    order = {"pmf": 0, "cdf": 1, "sf": 1, "stop-loss": 2}.get(quantity, order or 0)
    with suppress(Unsuited):
        run = _run(model, points, digits)
        if run is None:
            return None
        is_tail = order > 0 and quantity in ("sf", "stop-loss", "tail")
        if is_tail and run.ends is not None:
            run.reserve(points * 9 // 8)  # a backward sum runs on, and growing would hold two copies
        if not _reaches(run.error(points), digits):
            return None
        if is_tail:
            if model.finite_moments(order - 1) < order - 1:
                return None
            return _accepted(
                _tail(model, run, points, order, digits, inclusive=quantity == "stop-loss"), digits
            )
        values = run.values(points)
        del run  # its arrays are as large as the result
        for _ in range(order):
            values = values.summed(overwrite=True)
        return _accepted(values, digits)
    return None


def search_cdf(
    model: Aggregate, level: Fraction, digits: int, limit: int = MAX_POINTS, guess: int = 1
) -> Crossing | None:
    """Where the cdf first reaches `level`, within `limit` points. None at a tie, too.

    `guess` is about how many points that takes. It decides only whether the kernel is worth loading.
    """
    with suppress(Unsuited):
        run = _run(model, guess, digits)
        return None if run is None else crossing(run, level, limit)
    return None


def enclose_ruin(ladder: Ladder, theta: Exact, points: int, digits: int) -> Scaled | None:
    """P(L_1 + ... + L_M > s) for ladder heights L, and a geometric M with the mean 1/theta."""
    if _worthwhile(ladder, points, digits):
        with suppress(Unsuited):
            return _accepted(ruin_run(ladder, theta).values(points), digits)
    return None
