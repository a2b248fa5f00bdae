"""What errors in the values do to the mean, VaR and TVaR.

Where no value is given the true one stands in, so that a difference is due to errors and not to truncation.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..analysis.arrays import MpArray
from ..backends import Number
from ..exceptions import InputError
from .truth import Truth

_NEGLIGIBLE = 1e-9  # a mass that may be left out below VaR
_REACH = 2048  # a true VaR past the values is sought this far, or twice as far as they go
_SPOILT = "a value that it needs is NA, NaN or infinite"


@dataclass(frozen=True)
class Effect:
    """The mean, or VaR or TVaR at a level, in money: from the values under audit, and true."""

    measure: str
    """One of "mean", "var" and "tvar"."""
    level: Fraction | None
    value: Number | None
    """None where the values cannot show it; `reason` then says why."""
    true: Number | None
    reason: str = ""

    @property
    def relative_error(self) -> Number | None:
        """(value − true)/true, where that has a meaning."""
        return None if self.value is None or not self.true else (self.value - self.true) / self.true


def _carried(quantity: str, errors: MpArray, step: Number) -> tuple[MpArray, Callable[[int], Number]]:
    """The errors that follow in the cdf, and the one in the stop-loss transform at an index."""
    if quantity == "stop-loss":
        rises = errors[1:] - errors[:-1]
        return rises if step == 1 else MpArray.of(
            (rise / step for rise in rises), errors.mp
        ), errors.__getitem__
    if quantity == "pmf":
        cdf, sf = errors.summed(), errors[1:].summed(backwards=True).placed(slice(-1), len(errors))
    else:
        cdf = errors if quantity == "cdf" else errors.times(-1)
        sf = cdf.times(-1)
    totals = sf.summed(backwards=True)
    return cdf, lambda index: step * totals[index]


def effects(
    truth: Truth, quantity: str, indices: list[int], given: MpArray, levels: Sequence[Fraction]
) -> Iterator[Effect]:
    """The mean, then VaR = min{x: F(x) ≥ p} and TVaR = VaR + E (S − VaR)+/(1 − p) at each level."""
    if quantity not in ("pmf", "cdf", "sf", "stop-loss"):
        return
    mp, convert, size = truth.backend.mp, truth.backend.convert, indices[-1] + 1
    step, true, stop_loss = convert(truth.model.step), truth(quantity), truth("stop-loss")
    errors = (given - true[indices]).placed(indices, size)
    errors = replace(errors, special=np.where(errors.is_finite, 0, np.nan))
    cdf_errors, loss_error = _carried(quantity, errors, step)
    true_sf, is_missing = truth("sf")[:size], np.ones(size + 1, bool)
    sf, is_missing[indices] = true_sf[: len(cdf_errors)] - cdf_errors, False

    further = Truth(truth.model, max(2 * size, _REACH), truth.backend)

    def effect(measure: str, level: Fraction | None, value: Number, right: Number | None) -> Effect:
        if mp.isfinite(value):
            return Effect(measure, level, value, right)
        return Effect(measure, level, None, right, "it is infinite" if mp.isinf(stop_loss[0]) else _SPOILT)

    def shown(index: int) -> bool:
        if quantity == "pmf":
            return bool(true.floats[: index + 1][is_missing[: index + 1]].sum() < _NEGLIGIBLE)
        needed = range(max(index - 1, 0), index + 1 + (quantity == "stop-loss"))
        return not any(is_missing[i] and truth("pmf")[i] for i in needed)

    if quantity == "stop-loss" and is_missing[0]:
        yield Effect("mean", None, None, stop_loss[0], "there is no value at 0")
    else:
        yield effect("mean", None, stop_loss[0] + loss_error(0), stop_loss[0])
    for level in levels:
        beyond = convert(1 - level)
        tie = beyond * (1 + 100 * mp.eps)
        near = np.flatnonzero(~(sf.floats > float(tie) * (1 + 1e-9) + 1e-300)).tolist()
        at = next((i for i in near if mp.isnan(sf[i]) or sf[i] <= tie), None)
        var = tvar = None
        with suppress(InputError):  # past the limits, the true figures stay unknown
            if true_sf[-1] <= tie or (at is not None and further("sf")[-1] <= tie):
                right = truth.model.risk_measures(level)
                var, tvar = convert(right.var), mp.mpf(right.tvar)
        if at is None:
            reason = "the values end before it" if var is None else "the values never reach this level"
        else:
            reason = _SPOILT if mp.isnan(sf[at]) else "" if shown(at) else "points that it needs are left out"
        if at is None or reason:
            yield from (Effect("var", level, None, var, reason), Effect("tvar", level, None, tvar, reason))
        else:
            yield Effect("var", level, convert(at * truth.model.step), var)
            yield effect("tvar", level, at * step + (stop_loss[at] + loss_error(at)) / beyond, tvar)
