"""Quantiles that are decided by enclosures, and at a tie by exact arithmetic."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..aggregates import Aggregate, Collective
from ..backends.balls import Ball, Balls, accuracy
from ..backends.certified import DEFAULT_DIGITS, CertifiedBackend
from ..backends.enclosure import Enclosure
from ..backends.fraction import FRACTION
from ..backends.multiprecision import MAX_DIGITS
from ..certified import kernel, positive
from ..exceptions import InputError
from ..methods import choose_method
from ..methods.evaluation import Evaluation
from ..scalars import Constant, Exact, brief
from ..settings import working_precision
from .costs import cost_limit, model_cost
from .refusals import require_affordable, too_large
from .risk import RiskMeasures
from .routes import certify
from .search import Search

_TIE_DIGITS = 1000  # so many more digits are spent on a tie that exact arithmetic cannot settle
_QUICK_SEARCH = 1 << 17  # so far the kernel goes on by itself, whatever the guess


class Quantile(NamedTuple):
    """The lattice index of a quantile, and how it was decided."""

    at: int
    method: str
    route: str
    crossing: kernel.Crossing | None = None


def _bracket(cdf: Sequence[Ball], level: Fraction) -> tuple[int, int]:
    """The cdf is surely below the level before the first index, and surely reaches it from the second."""
    from flint import arb

    def excess(index: int) -> Ball:
        value = cdf[index]
        with working_precision(value.bits() + level.denominator.bit_length() + 64):
            return value * level.denominator - arb(level.numerator)

    indices = range(len(cdf))
    low = bisect_left(indices, True, key=lambda i: not excess(i) < 0)
    return low, bisect_left(indices, True, lo=low, key=lambda i: bool(excess(i) >= 0))


def _exact_cdf(model: Aggregate, points: int) -> list[Exact]:
    require_affordable(model, points, FRACTION)
    return Evaluation(model, choose_method(model, "cdf", None, FRACTION, points), FRACTION).cumulative(
        1, points
    )


def _reaches_exactly(model: Aggregate, index: int, level: Fraction) -> bool | None:
    """Whether the cdf reaches the level there, or None if its exact value is not rational."""
    try:
        value = _exact_cdf(model, index + 1)[index]
    except InputError:
        return None
    return None if isinstance(value, Constant) else bool(value >= level)


def quantile(model: Aggregate, level: Fraction, method: str | None) -> Quantile:
    """The least index at which the cdf reaches the level."""
    search = Search(model, level, CertifiedBackend())
    points = search.points
    if isinstance(model, Collective) and method is None:
        digits = CertifiedBackend().working_digits
        if crossing := kernel.search_cdf(model, level, digits, search.reach(_QUICK_SEARCH), points):
            return Quantile(crossing.index, positive.method_name(model, points), "kernel", crossing)
    nines = int(1 / (1 - level)).bit_length() * 3 // 10
    first = DEFAULT_DIGITS if nines < 12 else DEFAULT_DIGITS + nines
    digits, passed, rounds = first, 0, 0
    while True:
        backend = CertifiedBackend(min(digits, MAX_DIGITS))
        if not model_cost(model, points, backend).within(cost_limit()):  # the digits have risen
            raise too_large(model, points, [backend], level=level, fixed=True)
        run = certify(model, "cdf", None, points, method, backend)
        low, high = _bracket(run.balls, level)
        low = max(low, passed)
        if low >= points:
            search.grow()
            points = search.points
            continue
        if low >= high:
            return Quantile(low, run.method, run.route)
        points, rounds = min(points, high + 1), rounds + 1
        reaches = _reaches_exactly(model, low, level) if rounds > 1 else None
        if reaches:
            return Quantile(low, run.method, "exact")
        if reaches is not None:
            passed, digits = low + 1, min(2 * digits, MAX_DIGITS)
        elif digits > first + _TIE_DIGITS:
            raise InputError(
                f"the cdf at {brief(low * model.step)} agrees with the level {brief(level)} to {digits:,} digits, "
                "and has no rational form to settle the tie; move the level slightly up or down"
            )
        else:
            digits = first + 45 if rounds == 1 else max(digits, first + _TIE_DIGITS) + 1


def _from_crossing(model: Aggregate, crossing: kernel.Crossing | None, bits: int) -> list[Ball] | None:
    """E (S − VaR)+ and P(S > VaR) from the kernel's own sums, if enough digits survive the subtraction."""
    if crossing is None or model.given_masses:
        return None
    balls = Balls(bits + 64)
    with balls.context():
        parts = [model.lattice_moments(1, balls)[0] - crossing.index + crossing.shortfall, crossing.sf]
    return parts if accuracy(parts, bits) >= bits else None


def risk_measures(
    model: Aggregate, level: Fraction, method: str | None, backend: CertifiedBackend
) -> RiskMeasures:
    """VaR, then TVaR = VaR + E (S − VaR)+/(1 − p) and CTE = VaR + E (S − VaR)+/P(S > VaR)."""
    at, name, route, crossing = quantile(model, level, method)
    var = at * model.step
    if at == model.greatest:
        tvar = cte = backend.convert(var)
    elif model.finite_moments(1) < 1:
        tvar = cte = backend.infinity()
    else:
        parts = _from_crossing(model, crossing, backend.bits + 2) or [
            certify(model, quantity, None, at + 1, method, backend).balls[at]
            for quantity in ("stop-loss", "sf")
        ]
        excess, beyond = (Enclosure(part, backend.digits) for part in parts)
        tvar, cte = (var + excess * model.step / divisor for divisor in (1 - level, beyond))
    return RiskMeasures(level, var, tvar, cte, name, backend, route, model.given_masses)
