"""Quantiles that are decided by enclosures, and at a tie by exact arithmetic."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..aggregates import Aggregate
from ..backends.balls import Ball, Balls, accuracy
from ..backends.certified import DEFAULT_DIGITS, CertifiedBackend
from ..backends.enclosure import Enclosure
from ..backends.fraction import FRACTION
from ..backends.multiprecision import MAX_DIGITS
from ..certified.series import Series
from ..exceptions import InputError
from ..scalars import Constant, brief
from ..settings import working_precision
from .plans import is_affordable, plan
from .refusals import affordable_plan, too_large
from .requests import Request
from .risk import RiskMeasures
from .search import Search

_TIE_DIGITS = 1000  # so many more digits are spent on a tie that exact arithmetic cannot settle


class Quantile(NamedTuple):
    """The lattice index of a quantile, and how it was decided."""

    at: int
    method: str
    route: str
    cdf: Sequence[Ball]
    """At least as far as the quantile."""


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


def _reaches_exactly(model: Aggregate, index: int, level: Fraction) -> bool | None:
    """Whether the cdf reaches the level there, or None if its exact value is not rational."""
    try:
        value = affordable_plan(Request(model, "cdf"), index + 1, FRACTION).run().numbers[index]
    except InputError:
        return None
    return None if isinstance(value, Constant) else bool(value >= level)


def quantile(model: Aggregate, level: Fraction, method: str | None) -> Quantile:
    """The least index at which the cdf reaches the level."""
    request = Request(model, "cdf", method=method)
    search = Search(request, level, CertifiedBackend())
    points = search.points
    nines = int(1 / (1 - level)).bit_length() * 3 // 10
    first = DEFAULT_DIGITS if nines < 12 else DEFAULT_DIGITS + nines
    digits, passed, rounds = first, 0, 0
    while True:
        backend = CertifiedBackend(min(digits, MAX_DIGITS))
        if not is_affordable(request, points, backend):  # the digits have risen
            raise too_large(request, points, [backend], level=level, fixed=True)
        run = plan(request, points, backend).run()
        low, high = _bracket(run.numbers, level)
        low = max(low, passed)
        if low >= points:
            search.grow()
            points = search.points
            continue
        if low >= high:
            return Quantile(low, run.method, run.route or "", run.numbers)
        points, rounds = min(points, high + 1), rounds + 1
        reaches = _reaches_exactly(model, low, level) if rounds > 1 else None
        if reaches:
            return Quantile(low, run.method, "exact", run.numbers)
        if reaches is not None:
            passed, digits = low + 1, min(2 * digits, MAX_DIGITS)
        elif digits > first + _TIE_DIGITS:
            raise InputError(
                f"the cdf at {brief(low * model.step)} agrees with the level {brief(level)} to {digits:,} digits, "
                "and has no rational form to settle the tie; move the level slightly up or down"
            )
        else:
            digits = first + 45 if rounds == 1 else max(digits, first + _TIE_DIGITS) + 1


def _from_cdf(model: Aggregate, cdf: Sequence[Ball], at: int, bits: int) -> list[Ball] | None:
    """E (S − VaR)+ and P(S > VaR) from the cdf, if enough digits survive the subtraction."""
    if model.given_masses:
        return None
    balls = Balls(bits + 64)
    with balls.context():
        shortfall = cdf[:at].summed()[-1] if at and isinstance(cdf, Series) else balls.sum(cdf[:at])
        parts = [model.lattice_moments(1, balls)[0] - at + shortfall, 1 - cdf[at]]
    return parts if accuracy(parts, bits) >= bits else None


def risk_measures(
    model: Aggregate, level: Fraction, method: str | None, backend: CertifiedBackend
) -> RiskMeasures:
    """VaR, then TVaR = VaR + E (S − VaR)+/(1 − p) and CTE = VaR + E (S − VaR)+/P(S > VaR)."""
    at, name, route, cdf = quantile(model, level, method)
    var = at * model.step
    if at == model.greatest:
        tvar = cte = backend.convert(var)
    elif model.finite_moments(1) < 1:
        tvar = cte = backend.infinity()
    else:
        parts = _from_cdf(model, cdf, at, backend.bits + 2) or [
            plan(Request(model, quantity, method=method), at + 1, backend).run().numbers[at]
            for quantity in ("stop-loss", "sf")
        ]
        excess, beyond = (Enclosure(part, backend.digits) for part in parts)
        tvar, cte = (var + excess * model.step / divisor for divisor in (1 - level, beyond))
    return RiskMeasures(level, var, tvar, cte, name, backend, route, model.given_masses)
